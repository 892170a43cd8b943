"""Plausible wrong answers to lesson 8."""

import numpy as np


def rebuild_table_4(trips, customers):
    column = [0] * customers
    for centre, own in trips.items():
        for customer in own[0]:  # only the first trip
            column[customer - 1] = centre
    return column


def share_from_nearest(reach, served_by):
    return np.mean(reach.argmin(axis=0) == served_by)  # idle centres count too
