"""The two matrices of centres that the thesis builds for its example, to cross and to mutate."""

import numpy as np

from elrp.instance import Array


def _matrix(*periods: list[int]) -> Array:
    """[customer, period], with centres from 0, from a row of centres from 1 for each period."""
    matrix = np.transpose(periods) - 1
    matrix.flags.writeable = False  # every lesson and every cell sees the same one
    return matrix


FIGURE_25 = _matrix(  # by nearest neighbour
    [4, 1, 2, 1, 2, 2, 2, 4, 2, 4],
    [4, 5, 3, 4, 1, 1, 3, 4, 1, 3],
    [5, 3, 5, 1, 1, 1, 1, 5, 1, 5],
)
FIGURE_26 = _matrix(  # at random
    [3, 5, 3, 3, 5, 5, 4, 4, 5, 2],
    [3, 4, 1, 1, 4, 3, 1, 4, 3, 4],
    [2, 1, 1, 2, 5, 5, 2, 2, 1, 5],
)
