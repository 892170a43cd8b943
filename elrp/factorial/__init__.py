"""Two-level factorial studies: the design, its resumable runs, and their analysis (§9)."""
