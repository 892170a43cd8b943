import numpy as np


def vertical_child(first, second, cells):  # reads row by row
    return np.concatenate([first.ravel()[:cells], second.ravel()[cells:]]).reshape(first.shape)


def next_repair_move(centres, demand, capacity):  # counts an idle centre's room
    room = capacity - np.bincount(centres, demand, len(capacity))
    return np.where(centres == room.argmin(), demand, np.inf).argmin(), room.argmax()
