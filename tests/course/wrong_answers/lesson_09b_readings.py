"""Plausible wrong answers to lesson 9b."""


def sway_of_choice(curve, choice, way):
    taken = curve[curve[choice] == way]
    return taken["estimate"].mean() - curve["estimate"].mean()  # against all, not the others


def replicate_error(costs):
    return 100 * costs.std(ddof=1) / costs.mean()  # the settings' effects count as error
