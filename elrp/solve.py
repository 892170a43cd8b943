"""`solve`, the entry point to all three solvers. Every plan that it returns has been checked."""

import time
from collections.abc import Iterable
from dataclasses import fields, replace
from importlib import import_module
from typing import Any

import numpy as np

from elrp.check import check
from elrp.errors import (
    MOST_LISTED,
    InfeasibleError,
    InputError,
    NoPlanError,
    listed,
    require_choice,
    require_positive,
    require_whole,
    suggestion,
)
from elrp.instance import Instance, refuse_extensions
from elrp.language import tr
from elrp.plan import Plan, to_routings
from elrp.progress import progress_bar
from elrp.result import Report, Result
from elrp.sites import Reason, Sites, shortfalls, sites

METHODS = ("memetic", "ga", "milp")


def solve(
    instance: Instance,
    method: str = "memetic",
    *,
    seed: int = 0,
    seconds: float | None = None,
    open: Iterable[str] = (),
    closed: Iterable[str] = (),
    progress: bool | Report = True,
    **options: Any,
) -> Result:
    """Find a plan, and check it. Ctrl-C returns the best plan so far.

    Parameters
    ----------
    method
        "memetic" for a plan to act on, "ga" for the thesis's algorithm, "milp" for a proof.
    seed
        Fixes any run that stops on a count of iterations or generations.
    seconds
        A time limit.
    open, closed
        Ids of depots and centres that must be open, or closed. Not for "ga".
    progress
        Whether a long run shows a bar; or a function of the share done and the best cost.
    **options
        The fields of the method's `Settings`, such as `elrp.ga.Settings`.

    Raises
    ------
    InputError
        If an argument is wrong.
    NoPlanError
        If no plan was found; its subclass `InfeasibleError` if none exists.
    """
    if not isinstance(instance, Instance):
        raise InputError(
            tr("solve needs an instance, as elrp.load returns, not {given!r:.60}", given=instance)
        )
    settings = settings_for(method, seconds=seconds, **options)
    require_whole("seed", seed, 0)
    started = time.perf_counter()
    choice = sites(instance, open, closed)
    if method == "ga" and choice != sites(instance):
        raise InputError(tr("the thesis's algorithm cannot keep sites open or closed: use memetic"))
    if method != "memetic":
        refuse_extensions(instance, method)
    if reasons := [reason.text for reason in proofs_of_no_plan(instance, choice)]:
        raise InfeasibleError(
            tr(
                "{instance} cannot be served: {reasons}",
                instance=instance.name,
                reasons=listed(reasons),
            )
        )
    if (start := options.get("start")) is not None:
        _require_feasible_start(instance, choice, start)

    solver = import_module(f"elrp.{method}")
    label = tr("{instance} by {method}", instance=instance.name, method=method)
    with progress_bar(label, progress) as report:
        try:
            result = solver.run(instance, choice, settings, np.random.default_rng(seed), report)
        except NoPlanError as error:
            if error.nearest:
                _add_advice(instance, error)
            raise
    if broken := check(instance, result.plan):
        raise RuntimeError(tr("a fault in elrp: the plan fails the checker: {rules}", rules=broken))
    return replace(result, seconds=time.perf_counter() - started)


def settings_for(method: str, **options: Any) -> Any:
    """The method's settings, once every option is known and valid."""
    require_choice("method", method, METHODS)
    if options.get("seconds") is not None:
        require_positive("seconds", options["seconds"])
    settings = import_module(f"elrp.{method}").Settings
    known = [field.name for field in fields(settings)]
    for name in options.keys() - set(known):
        problem = tr("the method {method} has no option {name!r}", method=method, name=name)
        hint = suggestion(name, known) or ": " + tr("it takes {options}", options=", ".join(known))
        raise InputError(problem + hint)
    return settings(**options)


def proofs_of_no_plan(instance: Instance, choice: Sites) -> list[Reason]:
    """The limits that rule out every plan. Finding none does not prove that one exists."""
    reasons = list(shortfalls(instance, choice))
    if instance.extensions:
        from elrp.planner.diagnosis import hour_shortfalls

        reasons += hour_shortfalls(instance, choice)
    return reasons


def _add_advice(instance: Instance, error: NoPlanError) -> None:
    from elrp.planner.diagnosis import binding_limits

    if limits := [reason.text for reason in binding_limits(instance, error.nearest)]:
        advice = tr("A longer search may find one. The plan that came nearest fails here:")
        error.args = ("\n- ".join([f"{error}. {advice}", *limits[:MOST_LISTED]]),)


def _require_feasible_start(instance: Instance, choice: Sites, start: object) -> None:
    if not isinstance(start, Plan):
        raise InputError(
            tr("start must be a plan, such as result.plan, not {given!r:.60}", given=start)
        )
    # A wrong stated cost does no harm: the solvers work out their own.
    if broken := [str(fault) for fault in check(instance, start) if fault.rule != "stated cost"]:
        raise InputError(tr("the starting plan is not feasible: {rules}", rules=listed(broken)))
    for routing, (allowed, required) in zip(to_routings(instance, start), choice):
        if not set(required) <= set(routing.vehicles) <= set(allowed):
            raise InputError(
                tr("the starting plan does not keep the sites that must be open or closed")
            )
