"""Solving either model within a time limit, and exporting it."""

import time
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from elrp.check import check
from elrp.errors import InfeasibleError, InputError, NoPlanError, require_choice
from elrp.files.disk import naming, write_whole
from elrp.instance import Instance, refuse_extensions
from elrp.language import tr, tr_noop
from elrp.milp.model import Outcome, model_name, require_buildable
from elrp.milp.operating import OperatingModel
from elrp.milp.printed import TINY, PrintedModel
from elrp.plan import Plan
from elrp.result import Report, Result
from elrp.sites import Sites, sites

FORMULATIONS = ("operating", "printed")
DEFAULT_SECONDS = 60.0


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of `elrp.solve(instance, "milp")`."""

    seconds: float | None = None  # 60 unless given; building the model counts
    formulation: str = "operating"
    start: Plan | None = None  # else a short memetic search supplies one

    def __post_init__(self) -> None:
        require_choice("formulation", self.formulation, FORMULATIONS)


def run(
    instance: Instance, choice: Sites, settings: Settings, rng: np.random.Generator, report: Report
) -> Result:
    """The best plan found, a lower bound, and whether the plan is proved optimal."""
    started = time.perf_counter()
    seconds = settings.seconds or DEFAULT_SECONDS
    printed = settings.formulation == "printed"
    require_buildable(instance, by_vehicle=printed)
    if printed and (settings.start or choice != sites(instance)):
        raise InputError(
            tr("the printed model takes no starting plan, and no open or closed sites")
        )
    plans: list[Plan] = []
    records = []
    outcome = Outcome(None, np.inf, 0.0)
    try:
        first = None if printed else _heuristic(instance, choice, settings, seconds, rng)
        spent = time.perf_counter() - started
        if first:
            plans.append(first.plan)
            records.append({"seconds": spent, "best": first.cost})
            if first.interrupted:
                raise KeyboardInterrupt
        model: PrintedModel | OperatingModel
        if printed:
            model = PrintedModel(instance, seconds - spent)
        else:
            model = OperatingModel(instance, seconds - spent, choice)
            if first:
                model.start_from(first.plan)
        outcome = model.optimise(report)
        records += [row | {"seconds": row["seconds"] + spent} for row in model.progress]
        if outcome.values is not None:
            found = model.plan(outcome.values)
            if not check(instance, found):  # HiGHS's tolerance on a capacity is wider than ours
                plans.insert(0, found)
    except TimeoutError:
        pass
    except KeyboardInterrupt:
        outcome = outcome._replace(interrupted=True)
    if not plans:
        raise _no_plan(instance, settings.formulation, seconds, outcome)

    best = min(plans, key=lambda plan: plan.cost)
    optimal = outcome.optimal and abs(best.cost - outcome.cost) <= 1e-6 + 1e-9 * best.cost
    bound = best.cost if optimal else min(outcome.bound, best.cost)
    records.append({"seconds": time.perf_counter() - started, "best": best.cost, "bound": bound})
    return Result(instance, "milp", best, records, 0.0, bound, optimal, outcome.interrupted)


def export(instance: Instance, path: str | PathLike[str], formulation: str = "operating") -> None:
    """Write a model as an .lp or .mps file, for another solver."""
    require_choice("formulation", formulation, FORMULATIONS)
    refuse_extensions(instance, "milp")
    with naming(path):
        suffix = Path(path).suffix.lower()
        if suffix not in (".lp", ".mps"):
            raise InputError(tr("the extension must be .lp or .mps, not {found!r}", found=suffix))
        model = PrintedModel(instance) if formulation == "printed" else OperatingModel(instance)
        if isinstance(model, PrintedModel) and model.lazy:
            message = tr_noop(
                "equations (6) and (14) are written out for at most {most} customers and "
                "centres, and a file without them would allow subtours: export the operating model"
            )
            raise InputError(tr(message, most=TINY))
        write_whole(Path(path), model.text(suffix))


def _heuristic(
    instance: Instance, choice: Sites, settings: Settings, seconds: float, rng: np.random.Generator
) -> Result | None:
    """A first plan, if a short search finds one."""
    from elrp import memetic

    iterations = max(3, int(instance.visited.sum()) // 3)
    short = memetic.Settings(seconds=seconds / 10, iterations=iterations, start=settings.start)
    try:
        return memetic.run(instance, choice, short, rng, lambda done, best: None)
    except NoPlanError:
        return None


def _no_plan(
    instance: Instance, formulation: str, seconds: float, outcome: Outcome
) -> BaseException:
    model = model_name(instance, printed=formulation == "printed")
    if outcome.infeasible:
        cause = tr("it is proved infeasible, so no plan meets all its limits")
        return InfeasibleError(f"{model}: {cause}")
    if outcome.interrupted:
        return KeyboardInterrupt()
    cause = tr("no plan in {seconds:g} s, which does not prove there is none", seconds=seconds)
    error = NoPlanError(f"{model}: {cause}")
    error.bound = outcome.bound
    return error
