"""More search on the surrogate cost, for networks of many centres, which scouting leaves rough.

There is then far to go, so only the few best networks are changed. And there will be little time
to pack their orders, so each centre must have some room to spare.
"""

import time
from random import Random

from elrp.memetic.moves import Draft
from elrp.memetic.network import Network
from elrp.memetic.problem import Problem
from elrp.memetic.ranking import pick
from elrp.memetic.scouting import Estimates, best_of, priced
from elrp.memetic.tuning import DESCENT


def descend(problem: Problem, start: list[Network], seconds: float, seed: int) -> Estimates:
    """The best networks that changes to the first of `start` lead to."""
    random, orders, deadline = Random(seed), problem.zones.average(), time.perf_counter() + seconds
    room = DESCENT.room * problem.typical_need * len(start[0].vans)
    orders = orders._replace(peak=orders.peak * (1 + room / (orders.peak.sum() or 1)))
    parents = start[: DESCENT.parents]
    guess = priced(problem, parents, orders)
    while time.perf_counter() < deadline:
        drafts = (Draft(problem, pick(parents, random), random) for _ in range(DESCENT.batch))
        changed = dict.fromkeys(draft.change() for draft in drafts)
        if not (new := [network for network in changed if network and network not in guess]):
            break
        guess |= priced(problem, new, orders)
        parents = sorted(parents + new, key=guess.__getitem__)[: DESCENT.parents]
    return best_of(guess)
