"""Which of the fields that go beyond the thesis an instance or a plan uses."""

from typing import Any

import numpy as np

from elrp.errors import InputError
from elrp.instance import GROUPS, MATRICES, TIMES, Instance
from elrp.plan import Plan

DEFAULTS = {
    "service_hours": 0,
    "loading_hours": 0,
    "trip_hours": None,
    "hours": None,
    "max_vehicles": 1,
}
PARALLEL = ("truck_vehicles", "van_vehicles", "truck_amounts", "van_amounts")  # to a period's trips


def set_fields(record: Any) -> dict[str, Any]:
    """A place's or vehicle's fields, without those that are blank or that change nothing."""
    given = {key: value for key, value in vars(record).items() if value not in (None, "")}
    return {key: value for key, value in given.items() if value != DEFAULTS.get(key)}


def road_fields(instance: Instance) -> list[str]:
    """The names of those that change the rules."""
    if "_road_fields" not in vars(
        instance
    ):  # an instance never changes, and the checker asks often
        vars(instance)["_road_fields"] = _road_fields(instance)
    return list(vars(instance)["_road_fields"])


def _road_fields(instance: Instance) -> list[str]:
    records = [vars(record) for group in GROUPS for record in getattr(instance, group)]
    names = [name for name in TIMES if getattr(instance, name) is not None]
    names += [k for k, usual in DEFAULTS.items() if any(r.get(k, usual) != usual for r in records)]
    if instance.split:
        names.append("split")
    names += [f"closed roads in {m}" for m in MATRICES if np.isinf(getattr(instance, m)).any()]
    return names


def hubs(instance: Instance) -> set[str]:
    """The ids that a centre and a customer share."""
    return {centre.id for centre in instance.centres} & {place.id for place in instance.customers}


def has_parallel_lists(plan: Plan) -> bool:
    """Whether a plan names the vehicle or the amounts of any trip."""
    return any(getattr(period, name) for period in plan.periods for name in PARALLEL)


def goes_beyond(instance: Instance, plan: Plan | None = None) -> bool:
    """Whether the thesis's rules, and format 1, are not enough for them."""
    return bool(road_fields(instance) or hubs(instance) or (plan and has_parallel_lists(plan)))


def refuse_road_fields(instance: Instance, who: str) -> None:
    """A solver that does not know these rules must not ignore them."""
    if names := road_fields(instance):
        cause = f"{who} knows nothing of {', '.join(names)}, which {instance.name} uses"
        raise InputError(f"{cause}: use the method memetic")
