VALUES: dict = {}


def P(name, default):
    return VALUES.get(name, default)
