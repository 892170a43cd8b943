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
from elrp.language import tr, tr_context, tr_noop
from elrp.solve import settings_for
from elrp.views.style import Figure
from elrp.views.tables import Tables, show

KEPT_RUNS = 6
INSTANCES = ("example", "small", "medium", "robust")
SLIDERS: dict[str, tuple[float, float, float]] = {  # lowest, highest, step
    "population": (4, 60, 1),
    "generations": (1, 60, 1),
    "elites": (0, 3, 1),
    "savings_share": (0.0, 1.0, 0.05),
    "nearest_share": (0.0, 1.0, 0.05),
    "tournament_size": (1, 10, 1),
    "win_probability": (0.5, 1.0, 0.05),
    "crossover_rate": (0.0, 1.0, 0.05),
    "mutation_rate": (0.0, 1.0, 0.025),
}
MENUS = OPERATORS | {
    "replacement": REPLACEMENTS,
    "child_trips": TRIP_ORDERS,
    "mutant_trips": TRIP_ORDERS,
}
TABS = {  # all the controls at once would leave no room for the picture
    tr_noop("Size"): ("instance", "population", "generations", "elites"),
    tr_noop("Initial mix"): ("savings_share", "nearest_share"),
    tr_noop("Selection"): ("selection", "tournament_size", "win_probability"),
    tr_noop("Crossover"): ("crossover", "crossover_rate", "replacement", "child_trips"),
    tr_noop("Mutation"): ("mutation", "mutation_rate", "mutant_trips"),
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
            raise InputError(tr("the playground stops on generations, not on seconds"))
        start = instance if isinstance(instance, Instance) else load(instance)
        self.instances = {start.name: start}  # the others are loaded when they are first chosen
        self.runs: list[Run] = []
        self._adjusting = False
        controls = {
            "instance": choice(list(dict.fromkeys([*INSTANCES, start.name])), start.name),
            "seed": slider(int(seed), max(0, int(seed) - 20), int(seed) + 20),
            **_controls_for(self.settings),
            "generation": slider(1, 0, 1),
            "period": slider(1, 1, 1),
        }
        for name, label in _labels().items():
            controls[name].description = label
        for share in TABS["Initial mix"]:  # before the panel's observer, so that this goes first
            controls[share].observe(self._keep_shares_within_one, "value")
        super().__init__(self._draw, **controls)
        self.forget = button(tr("forget runs"), self._forget)
        self._arrange()

    def refresh(self, _: object = None) -> None:
        """Draw again, unless the playground itself is moving a control."""
        if not self._adjusting:
            super().refresh()

    def snapshot(self) -> Figure:
        """The present picture, as a figure that stays when the notebook is saved."""
        return self._draw(**self.values())[0]

    def __repr__(self) -> str:
        return tr("Interactive: the playground (run the notebook to use the controls)")

    def _arrange(self) -> None:
        """The settings in tabs, and beneath them the controls that are wanted at all times."""
        for name in (*SLIDERS, "seed", "period"):
            self.controls[name].layout.width = "245px"
        pages = [ipywidgets.HBox([self.controls[name] for name in tab]) for tab in TABS.values()]
        tabs = ipywidgets.Tab(pages, layout={"width": "100%", "margin": "0"})
        for number, title in enumerate(TABS):  # ipywidgets 7 has no `titles`
            tabs.set_title(number, tr(title))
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
                error.add_note(tr("The picture is of the last settings that worked."))
            raise
        instance = self.instances[choices["instance"]]
        generation, period = self._fit_sliders(len(run.best) - 1, instance.periods)
        # The costs of another instance do not compare.
        alike = [other for other in self.runs if other.choices["instance"] == choices["instance"]]
        bests = {other.number: other.best for other in alike}
        return plot_runs(instance, bests, run.number, generation, period), _table(self.runs)


def _labels() -> dict[str, str]:
    """Of each control, and of its column in the table. The initials are the thesis's own."""
    return {
        "instance": tr("instance"),
        "population": "TP",
        "generations": "NG",
        "elites": tr("elites"),
        "savings_share": tr("savings"),
        "nearest_share": tr_context("share of the initial mix", "nearest"),
        "selection": tr("selection"),
        "tournament_size": tr("tournament"),
        "win_probability": "Rm",
        "crossover": tr("crossover"),
        "crossover_rate": "TC",
        "replacement": tr("replacement"),
        "child_trips": tr("child trips"),
        "mutation": tr("mutation"),
        "mutation_rate": "TM",
        "mutant_trips": tr("mutant trips"),
        "seed": tr("seed"),
        "generation": tr("show generation"),
        "period": tr("show period"),
    }


def _controls_for(settings: Settings) -> dict[str, Any]:
    """A control for each setting, stretched to take a value that it would not offer."""
    controls = {}
    for name, (low, high, step) in SLIDERS.items():
        value = type(step)(getattr(settings, name))
        controls[name] = slider(value, min(low, value), max(high, value), step)
    for name, shipped in MENUS.items():
        menu = {option: option for option in shipped}
        chosen = getattr(settings, name)
        if callable(chosen):
            menu[_name(chosen)] = chosen
        controls[name] = choice(menu, chosen)
    return controls


def _name(value: Any) -> Any:
    if not callable(value):
        return value
    name = getattr(value, "__name__", None)
    return tr("your {function}", function=name) if name else tr("your operator")


def _table(runs: list[Run]) -> Tables:
    """The runs, with only those settings in which they differ."""
    columns: dict[str, list[Any]] = {tr("run"): [run.number for run in runs]}
    for name in runs[0].choices:
        values = [run.choices[name] for run in runs]
        if any(value != values[0] for value in values):
            columns[_labels()[name]] = [_name(value) for value in values]
    columns[tr("cost")] = [run.best.cost.min() for run in runs]
    return show(pd.DataFrame(columns), index=False)
