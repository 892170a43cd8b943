"""Plan it yourself: a game on a map, in which the player chooses sites and the trips follow.

`rounds` has the networks to plan, and `planning` turns the player's choices into a plan. `board`
draws that plan, `scoring` reports on it, and `panel` joins them into the widget, `Game`.
"""

from elrp.course.game import rounds
from elrp.course.game.panel import Game
from elrp.course.game.planning import Choices, plan_for

__all__ = ["Choices", "Game", "plan_for", "rounds"]
