"""The genetic algorithm with a control for each parameter, and a memory of earlier runs."""

from dataclasses import dataclass, replace
from typing import Any

import ipywidgets
import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from elrp.course.widgets import Panel, choice, slider
from elrp.display import amount
from elrp.errors import InputError, require_whole
from elrp.files import load
from elrp.ga import Settings, evolve
from elrp.ga.decoding import TRIP_ORDERS
from elrp.ga.population import Population
from elrp.ga.settings import OPERATORS
from elrp.instance import Instance
from elrp.solve import settings_for
from elrp.views.network import add_legend, plot_network
from elrp.views.style import PALETTE, Figure, plain, subplots, thousands
from elrp.views.tables import Tables, show

KEPT_RUNS = 6
INSTANCES = ("example", "small", "medium", "robust")
SLIDERS: dict[str, tuple[str, float, float, float]] = {  # label, lowest, highest, step
    "population": ("TP", 4, 60, 1),
    "generations": ("NG", 1, 60, 1),
    "crossover_rate": ("TC", 0.0, 1.0, 0.05),
    "mutation_rate": ("TM", 0.0, 1.0, 0.025),
}


@dataclass
class Run:
    """One finished run."""

    number: int
    choices: dict[str, Any]  # the controls' values
    best: Population  # the cheapest individual of each generation


class Playground(Panel):
    """Run the algorithm whenever a setting changes, and browse its best plans.

    `instance` is an instance or a shipped name. `options` are fields of `elrp.ga.Settings` to
    start from; a function given as `selection`, `crossover` or `mutation` joins that menu.
    """

    def __init__(self, instance: Instance | str = "small", seed: int = 1, **options: Any) -> None:
        require_whole("seed", seed, 0)
        self.settings: Settings = settings_for("ga", **options)
        if self.settings.seconds is not None:
            raise InputError("the playground stops on generations, not on seconds")
        start = instance if isinstance(instance, Instance) else load(instance)
        self.instances = {name: load(name) for name in INSTANCES} | {start.name: start}
        self.runs: list[Run] = []
        self._adjusting = False
        controls = {
            "instance": choice(list(self.instances), start.name),
            "seed": slider(int(seed), max(0, int(seed) - 20), int(seed) + 20),
        }
        for name, (label, low, high, step) in SLIDERS.items():
            value = type(step)(getattr(self.settings, name))
            controls[name] = slider(value, min(low, value), max(high, value), step, label)
        for kind, shipped in OPERATORS.items():
            menu, chosen = {name: name for name in shipped}, getattr(self.settings, kind)
            if callable(chosen):
                menu[_name(chosen)] = chosen
            controls[kind] = choice(menu, chosen)
        controls["mutant_trips"] = choice(TRIP_ORDERS, self.settings.mutant_trips)
        controls["generation"] = slider(1, 0, 1, label="show generation")
        controls["period"] = slider(1, 1, 1, label="show period")
        super().__init__(self._draw, **controls)
        self.forget = ipywidgets.Button(description="Forget earlier runs")
        self.forget.on_click(self._forget)
        self.children: tuple[Any, ...] = (*self.children, self.forget)

    def refresh(self, _: object = None) -> None:
        """Draw again, unless it is we who are moving a control."""
        if not self._adjusting:
            super().refresh()

    def snapshot(self) -> Figure:
        """The present picture, as a figure that stays when the notebook is saved."""
        return self._draw(**{name: control.value for name, control in self.controls.items()})[0]

    def __repr__(self) -> str:
        return "Interactive: the playground (run the notebook to use the controls)"

    def _forget(self, _: object) -> None:
        self.runs.clear()
        self.refresh()

    def _run(self, choices: dict[str, Any]) -> Run:
        """The kept run with these choices, or else a new one, which displaces the oldest."""
        for run in self.runs:
            if run.choices == choices:
                return run
        options = dict(choices)
        instance, seed = self.instances[options.pop("instance")], options.pop("seed")
        steps = evolve(instance, replace(self.settings, **options), np.random.default_rng(seed))
        best = Population.join([everyone[[everyone.cost.argmin()]] for everyone, _ in steps])
        run = Run(self.runs[-1].number + 1 if self.runs else 1, choices, best)
        self.runs = [*self.runs, run][-KEPT_RUNS:]
        return run

    def _fit_sliders(self, last: int, periods: int) -> tuple[int, int]:
        """Fit the two browsing sliders to a run. One left on the last generation stays on it."""
        generation, period = self.controls["generation"], self.controls["period"]
        at_end = generation.value == generation.max
        self._adjusting = True
        generation.max, period.max = last, periods
        if at_end:
            generation.value = last
        self._adjusting = False
        return generation.value, period.value

    def _draw(self, generation: int, period: int, **choices: Any) -> tuple[Figure, Tables]:
        run, instance = self._run(choices), self.instances[choices["instance"]]
        generation, period = self._fit_sliders(len(run.best) - 1, instance.periods)
        figure, (curves, network) = subplots(1, 2, (11, 5))
        for other in self.runs:
            if other.choices["instance"] == choices["instance"]:  # else the costs do not compare
                colour, width = PALETTE[(other.number - 1) % KEPT_RUNS], 4 if other is run else 1.5
                label = f"run {other.number}"
                curves.plot(other.best.cost, c=colour, lw=width, ds="steps-post", label=label)
        cost = run.best.cost[generation]
        curves.plot(generation, cost, "ko", markersize=9)
        curves.set(xlabel="generation", ylabel="best cost", title=plain(instance.name))
        curves.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
        curves.legend(loc="upper left", bbox_to_anchor=(1, 1))
        thousands(curves.yaxis)
        plot_network(instance, run.best.plan(instance, generation), period, network, legend=False)
        network.set_title(f"Generation {generation} (cost {amount(cost)}), period {period}")
        add_legend(figure)
        return figure, show(pd.DataFrame(map(_row, self.runs)), index=False)


def _name(value: Any) -> Any:
    return f"your {getattr(value, '__name__', 'operator')}" if callable(value) else value


def _row(run: Run) -> dict[str, Any]:
    labels = {name: label for name, (label, *_) in SLIDERS.items()} | {"mutant_trips": "trips"}
    cells = {labels.get(name, name): _name(value) for name, value in run.choices.items()}
    return {"run": run.number, **cells, "cost": run.best.cost.min()}
