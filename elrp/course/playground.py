"""Lesson 7a's playground: the genetic algorithm with a control for each of its settings."""

from dataclasses import dataclass, replace
from typing import Any

import ipywidgets
import numpy as np
import pandas as pd

from elrp.course.pictures.runs import plot_runs
from elrp.course.widgets import Panel, button, choice, slider
from elrp.errors import InputError, require_whole
from elrp.files import load
from elrp.ga import Settings, evolve
from elrp.ga.decoding import TRIP_ORDERS
from elrp.ga.population import Population
from elrp.ga.settings import OPERATORS, REPLACEMENTS
from elrp.instance import Instance
from elrp.solve import settings_for
from elrp.views.style import Figure
from elrp.views.tables import Tables, show

KEPT_RUNS = 6
INSTANCES = ("example", "small", "medium", "robust")
SLIDERS: dict[str, tuple[str, float, float, float]] = {  # label, lowest, highest, step
    "population": ("TP", 4, 60, 1),
    "generations": ("NG", 1, 60, 1),
    "elites": ("elites", 0, 3, 1),
    "savings_share": ("savings", 0.0, 1.0, 0.05),
    "nearest_share": ("nearest", 0.0, 1.0, 0.05),
    "tournament_size": ("tournament", 1, 10, 1),
    "win_probability": ("Rm", 0.5, 1.0, 0.05),
    "crossover_rate": ("TC", 0.0, 1.0, 0.05),
    "mutation_rate": ("TM", 0.0, 1.0, 0.025),
}
MENUS = OPERATORS | {
    "replacement": REPLACEMENTS,
    "child_trips": TRIP_ORDERS,
    "mutant_trips": TRIP_ORDERS,
}
TABS = {  # all the controls at once would leave no room for the picture
    "Size": ("instance", "population", "generations", "elites"),
    "Initial mix": ("savings_share", "nearest_share"),
    "Selection": ("selection", "tournament_size", "win_probability"),
    "Crossover": ("crossover", "crossover_rate", "replacement", "child_trips"),
    "Mutation": ("mutation", "mutation_rate", "mutant_trips"),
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
        self.instances = {start.name: start}  # the others are loaded when they are first chosen
        self.runs: list[Run] = []
        self._adjusting = False
        controls = {
            "instance": choice(list(dict.fromkeys([*INSTANCES, start.name])), start.name),
            "seed": slider(int(seed), max(0, int(seed) - 20), int(seed) + 20),
            **_controls_for(self.settings),
            "generation": slider(1, 0, 1, label="show generation"),
            "period": slider(1, 1, 1, label="show period"),
        }
        for share in TABS["Initial mix"]:  # before the panel's observer, so that this goes first
            controls[share].observe(self._keep_shares_within_one, "value")
        super().__init__(self._draw, **controls)
        self.forget = button("forget runs", self._forget)
        self._arrange()

    def refresh(self, _: object = None) -> None:
        """Draw again, unless the playground itself is moving a control."""
        if not self._adjusting:
            super().refresh()

    def snapshot(self) -> Figure:
        """The present picture, as a figure that stays when the notebook is saved."""
        return self._draw(**self.values())[0]

    def __repr__(self) -> str:
        return "Interactive: the playground (run the notebook to use the controls)"

    def _arrange(self) -> None:
        """The settings in tabs, and beneath them the controls that are wanted at all times."""
        for name in (*SLIDERS, "seed", "period"):
            self.controls[name].layout.width = "245px"
        pages = [ipywidgets.HBox([self.controls[name] for name in tab]) for tab in TABS.values()]
        tabs = ipywidgets.Tab(pages, layout={"width": "100%", "margin": "0"})
        for number, title in enumerate(TABS):  # ipywidgets 7 has no `titles`
            tabs.set_title(number, title)
        always = [self.controls[name] for name in ("seed", "generation", "period")]
        self.row.children = (*always, self.forget)
        self.children: tuple[Any, ...] = (tabs, *self.children)

    def _forget(self) -> None:
        self.runs.clear()
        self.refresh()

    def _keep_shares_within_one(self, change: Any) -> None:
        """As one share of the initial mix rises, the other gives way."""
        if self._adjusting:
            return
        savings, nearest = self.controls["savings_share"], self.controls["nearest_share"]
        other = nearest if change.owner is savings else savings
        self._adjusting = True
        other.value = min(other.value, round(1 - change.new, 9))
        self._adjusting = False

    def _run(self, choices: dict[str, Any]) -> Run:
        """The kept run with these choices, or else a new one, which displaces the oldest."""
        for run in self.runs:
            if run.choices == choices:
                return run
        options = dict(choices)
        name = options.pop("instance")
        if name not in self.instances:
            self.instances[name] = load(name)
        rng = np.random.default_rng(options.pop("seed"))
        steps = evolve(self.instances[name], replace(self.settings, **options), rng)
        best = Population.join([everyone[[everyone.cost.argmin()]] for everyone, _ in steps])
        run = Run(self.runs[-1].number + 1 if self.runs else 1, choices, best)
        self.runs = [*self.runs, run][-KEPT_RUNS:]
        return run

    def _fit_sliders(self, last: int, periods: int) -> tuple[int, int]:
        """Fit the two browsing sliders to a run. One left on the last generation stays on it."""
        generation = self.controls["generation"]
        period = self.controls["period"]
        at_end = generation.value == generation.max
        self._adjusting = True
        generation.max = last
        period.max = periods
        if at_end:
            generation.value = last
        self._adjusting = False
        return generation.value, period.value

    def _draw(self, generation: int, period: int, **choices: Any) -> tuple[Figure, Tables]:
        try:
            run = self._run(choices)
        except Exception as error:
            if self.picture.value:
                error.add_note("The picture is of the last settings that worked.")
            raise
        instance = self.instances[choices["instance"]]
        generation, period = self._fit_sliders(len(run.best) - 1, instance.periods)
        # The costs of another instance do not compare.
        alike = [other for other in self.runs if other.choices["instance"] == choices["instance"]]
        bests = {other.number: other.best for other in alike}
        return plot_runs(instance, bests, run.number, generation, period), _table(self.runs)


def _controls_for(settings: Settings) -> dict[str, Any]:
    """A control for each setting, stretched to take a value that it would not offer."""
    controls = {}
    for name, (label, low, high, step) in SLIDERS.items():
        value = type(step)(getattr(settings, name))
        controls[name] = slider(value, min(low, value), max(high, value), step, label)
    for name, shipped in MENUS.items():
        menu = {option: option for option in shipped}
        chosen = getattr(settings, name)
        if callable(chosen):
            menu[_name(chosen)] = chosen
        controls[name] = choice(menu, chosen)
    return controls


def _name(value: Any) -> Any:
    return f"your {getattr(value, '__name__', 'operator')}" if callable(value) else value


def _table(runs: list[Run]) -> Tables:
    """The runs, with only those settings in which they differ."""
    columns: dict[str, list[Any]] = {"run": [run.number for run in runs]}
    for name in runs[0].choices:
        values = [run.choices[name] for run in runs]
        if any(value != values[0] for value in values):
            label = SLIDERS[name][0] if name in SLIDERS else name.replace("_", " ")
            columns[label] = [_name(value) for value in values]
    columns["cost"] = [run.best.cost.min() for run in runs]
    return show(pd.DataFrame(columns), index=False)
