"""Seeds for many runs, such that each group in a class has runs of its own."""

import numpy as np


def seeds(seed: int, count: int) -> list[int]:
    """So many seeds, unrelated to those of any other `seed`. With `seed + n` they would overlap."""
    return np.random.SeedSequence(seed).generate_state(count).tolist()
