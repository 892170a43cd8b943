"""A thin layer over HiGHS: named variables and rows, one deadline, and a clean interruption."""

import tempfile
import time
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array

from elrp.errors import InputError
from elrp.instance import Array, Instance
from elrp.language import tr, tr_noop
from elrp.result import Report

Key = tuple[Any, ...]
Variables = dict[Key, Any]
Status = highspy.HighsModelStatus
MOST_ARCS = 300_000
OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-6,
    "mip_feasibility_tolerance": 1e-7,
}

total = highspy.Highs.qsum


class Outcome(NamedTuple):
    """How a solve ended. `values` holds the best solution by column, if there is one."""

    values: Array | None
    cost: float
    bound: float
    optimal: bool = False
    infeasible: bool = False
    interrupted: bool = False


class Model:
    """A minimisation with no negative cost. Building it past `seconds` raises TimeoutError."""

    def __init__(self, seconds: float = np.inf) -> None:
        self.started = time.perf_counter()
        self.seconds = seconds
        self.highs = highspy.Highs()
        for option, value in OPTIONS.items():
            self.highs.setOptionValue(option, value)
        self.costs: list[float] = []
        self.integers: list[int] = []
        self.column_names: list[Key] = []
        self.row_names: list[Key] = []
        self.progress: list[dict[str, float]] = []  # one row for each better solution
        self._rows: list[Any] = []  # HiGHS takes many rows at once much faster than one by one

    @property
    def elapsed(self) -> float:
        """Seconds since the model was begun."""
        return time.perf_counter() - self.started

    def variables(
        self, name: str, costs: Mapping[Any, float] | Iterable, upper: float = 1, whole: bool = True
    ) -> Variables:
        """One variable from 0 to `upper` for each key, with its cost if `costs` is a dict."""
        self.require_time()
        priced = costs if isinstance(costs, Mapping) else dict.fromkeys(costs, 0.0)
        columns = range(len(self.costs), len(self.costs) + len(priced))
        self.highs.addVars(len(priced), np.zeros(len(priced)), np.full(len(priced), float(upper)))
        self.costs += priced.values()
        if whole:
            self.integers += columns
        self.column_names += [(name, *key) for key in priced]
        return {key: highspy.highs_var(column, self.highs) for key, column in zip(priced, columns)}

    def add(self, name: str, where: Key, constraint: Any) -> None:
        """One row, such as `total(xs) <= 1`."""
        self.require_time()
        self._rows.append(constraint)
        self.row_names.append((name, *where))

    def require_time(self) -> None:
        """Stop building once the time is up."""
        if self.elapsed > self.seconds:
            raise TimeoutError

    def suggest(self, values: Mapping[int, float]) -> None:
        """A starting solution by column. Other integers are 0; HiGHS works out the flows."""
        self._flush()
        given = np.array([values.get(column, 0) for column in self.integers], dtype=float)
        self.highs.setSolution(len(given), np.array(self.integers, dtype=np.int32), given)

    def optimise(self, report: Report | None = None) -> Outcome:
        """Solve until the optimum is proved, the time is up, or the user interrupts."""
        self._flush()
        left = 0.97 * self.seconds - self.elapsed  # HiGHS is slow to notice its limit
        self.highs.setOptionValue("time_limit", max(left, 1e-3))
        interrupted = self._run(report or (lambda done, best: None))
        status = self.highs.getModelStatus()
        info = self.highs.getInfo()
        bound = max(0.0, info.mip_dual_bound) if np.isfinite(info.mip_dual_bound) else 0.0
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            infeasible = status in (Status.kInfeasible, Status.kUnboundedOrInfeasible)
            return Outcome(None, np.inf, bound, infeasible=infeasible, interrupted=interrupted)
        values = np.array(self.highs.getSolution().col_value)
        values[self.integers] = values[self.integers].round()
        cost = float((values * self.costs).sum())
        if status == Status.kOptimal:
            return Outcome(values, cost, cost, optimal=True, interrupted=interrupted)
        return Outcome(values, cost, min(bound, cost), interrupted=interrupted)

    def text(self, suffix: str) -> bytes:
        """The model in the format ".lp" or ".mps". Names count from 0."""
        self._flush()
        for number, name in enumerate(self.column_names):
            self.highs.passColName(number, _label(name))
        for number, name in enumerate(self.row_names):
            self.highs.passRowName(number, _label(name))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"model{suffix}"
            self.highs.writeModel(str(path))
            return path.read_bytes()

    def _flush(self) -> None:
        """Pass the waiting rows to HiGHS, with the costs and which variables are whole."""
        rows, self._rows = self._rows, []
        if not rows:
            return
        columns = len(self.costs)
        starts = np.cumsum([0, *(len(row.idxs) for row in rows)])
        values = [value for row in rows for value in row.vals]
        indices = [index for row in rows for index in row.idxs]
        matrix = csr_array((values, indices, starts), shape=(len(rows), columns), dtype=float)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        lower, upper = np.array([row.bounds for row in rows], dtype=float).T.copy()
        sparse = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        if self.highs.addRows(len(rows), lower, upper, *sparse) == highspy.HighsStatus.kError:
            raise InputError(tr("the instance's numbers are too large for HiGHS: use larger units"))
        self.highs.changeColsCost(columns, np.arange(columns), np.array(self.costs, dtype=float))
        kinds = np.full(len(self.integers), highspy.HighsVarType.kInteger)
        self.highs.changeColsIntegrality(len(kinds), np.array(self.integers), kinds)

    def _run(self, report: Report) -> bool:
        """Run HiGHS in a thread, which leaves this one free to hear Ctrl-C."""
        interrupted = False

        def improved(event: Any) -> None:
            best = event.data_out.objective_function_value
            bound = max(0.0, event.data_out.mip_dual_bound)
            self.progress.append({"seconds": self.elapsed, "best": best, "bound": bound})

        def solve() -> None:
            self.highs.run()
            highspy.Highs.resetGlobalScheduler(False)  # its workers must not outlive this thread

        self.highs.clearCallbacks()
        self.highs.cbMipImprovingSolution.subscribe(improved)
        self.highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(interrupted))
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(solve)
            while not running.done():
                try:
                    wait([running], timeout=0.1)
                    best = self.progress[-1]["best"] if self.progress else None
                    report(self.elapsed / self.seconds, best)
                except KeyboardInterrupt:
                    interrupted = True
            running.result()
        return interrupted


def chosen(variables: Variables, values: Array) -> list[Key]:
    """The keys of the binary variables that are 1 in a solution."""
    return [key for key, variable in variables.items() if values[variable.index] > 0.5]


def require_buildable(instance: Instance, by_vehicle: bool) -> None:
    """Refuse at once a model with too many arcs."""
    arcs = 0
    for echelon in (instance.first, instance.second):
        stops = len(echelon.stops)
        copies = len(echelon.vehicles) if by_vehicle else 1
        arcs += stops * (stops - 1 + 2 * len(echelon.facilities)) * instance.periods * copies
    if arcs > MOST_ARCS:
        message = tr_noop(
            "it has {arcs:,} arc variables, over the limit of {most:,}: use the memetic method"
        )
        cause = tr(message, arcs=arcs, most=MOST_ARCS)
        raise InputError(f"{model_name(instance, printed=by_vehicle)}: {cause}")


def model_name(instance: Instance, printed: bool) -> str:
    """The heading of a message about a model."""
    if printed:
        return tr("the printed model of {instance}", instance=instance.name)
    return tr("the operating model of {instance}", instance=instance.name)


def _label(name: Any) -> str:
    """("load", (3, 4), 0) becomes "load_3_4_0"."""
    return "_".join(_label(part) for part in name) if isinstance(name, tuple) else str(name)
