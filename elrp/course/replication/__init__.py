"""The replication of the thesis: its runs, the verdicts on its claims, and the report."""
