"""The analysis of any two-level full factorial, laid out as in Tables 13 and 14."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.diagnostic import normal_ad

from elrp.display import Summarised
from elrp.errors import InputError, require_share, require_whole, suggestion
from elrp.factorial.levels import low_and_high
from elrp.instance import Array
from elrp.language import localised, tr, tr_context, tr_noop, tr_plural

MOST_FACTORS = 10
RESERVED_NAMES = (  # the rows and columns that a fit adds to the factors
    r"Model|Blocks|Linear|\d+-way interactions|Error|Total|observed|fitted|residual| .*"
)


@dataclass(frozen=True, repr=False)
class Fit(Summarised):
    """A fitted factorial. What the data cannot estimate is NaN."""

    response: str
    levels: dict[str, tuple[Any, Any]]  # each factor's (low, high)
    alpha: float
    method: str  # "anova", or "lenth" when no run is replicated
    table: pd.DataFrame  # df, ss, ms, f, p for each source, with adjusted sums of squares
    effects: pd.DataFrame  # effect, se, t, p, low, high, significant for each term
    runs: pd.DataFrame  # the factors as -1 and 1, then observed, fitted, residual
    threshold: float  # the |t| above which an effect is significant
    lost: int  # runs left out because their response is empty
    s: float = np.nan  # the defaults are those of a saturated fit
    r2: float = 1.0
    r2_adjusted: float = np.nan
    r2_predicted: float = np.nan
    anderson_darling: tuple[float, float] = (np.nan, np.nan)  # of the residuals, and its p

    @property
    def significant(self) -> list[str]:
        """The terms whose p is below alpha."""
        return list(self.effects.index[self.effects["significant"]])

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        found = ", ".join(self.significant) or tr_context("effects", "none")
        rows = [(tr("significant at {level:g}%", level=100 * self.alpha), found)]
        for name, (low, high) in self.levels.items():
            if isinstance(low, str):  # words have no size, so say which way the effect runs
                way = tr("from {low} (low) to {high} (high)", low=low, high=high)
                rows.append((tr("effect of {factor}", factor=name), way))
        facts = [tr("{response} over {runs} runs", response=self.response, runs=len(self.runs))]
        if self.lost:
            facts.append(tr_plural("{count} lost", "{count} lost", self.lost))
        if self.method == "lenth":
            facts.append(tr("by Lenth's method"))
        else:
            shares = tr(
                "{r2:.2%}, {adjusted:.2%}, {predicted:.2%}",
                r2=self.r2,
                adjusted=self.r2_adjusted,
                predicted=self.r2_predicted,
            )
            statistic, p = map(localised, self.anderson_darling)
            rows += [
                ("S", f"{localised(self.s):.6g}"),
                (tr("R², adjusted, predicted"), shares),
                ("Anderson–Darling", f"{statistic:.3f} (p = {p:.3f})"),
            ]
        return ", ".join(facts), rows


def anova(
    frame: pd.DataFrame,
    response: str,
    factors: Sequence[str],
    *,
    block: str | None = None,
    alpha: float = 0.05,
    order: int | None = None,
) -> Fit:
    """Fit all main effects and interactions, from runs in any order and in any units.

    An effect is the change in the response from a term's low level to its high one. A run whose
    response is empty counts as lost. `block` names a column of blocks, such as the replicate.
    `order` keeps interactions of at most so many factors, and pools the rest into the error.
    """
    require_share("alpha", alpha)
    factors = [factors] if isinstance(factors, str) else list(factors)
    observed = _response(frame, response, factors, block)
    kept = observed.notna().to_numpy()
    columns = {title: frame[name] for name, title in _titles(factors).items()}
    levels = {title: low_and_high(column) for title, column in columns.items()}
    signs = {title: np.where(columns[title] == high, 1, -1) for title, (_, high) in levels.items()}
    coded = pd.DataFrame(signs, frame.index)[kept]
    y = observed.to_numpy()[kept]
    design, sources = _model_matrix(coded, frame[block][kept] if block else None, order)
    _require_estimable(design, coded, levels)

    with np.errstate(all="ignore"):  # a saturated fit has no error to divide by
        model = OLS(y - y.mean(), design.to_numpy()).fit()
        if model.df_resid and model.ssr <= 1e-20 * model.centered_tss:
            message = tr_noop("{response} has no error to test against: its replicates are equal")
            raise InputError(tr(message, response=response))
        table = _anova_table(model, sources)
        terms = [name for name in design.columns[1:] if name in sources]
        effects, threshold = _effects(model, design.columns.get_indexer(terms), terms, alpha)
        measures = _goodness_of_fit(model) if model.df_resid else {}
    table.loc[terms, "p"] = effects["p"]
    runs = coded.assign(observed=y, fitted=y - model.resid, residual=model.resid)
    method = "anova" if model.df_resid else "lenth"
    lost = len(frame) - len(runs)
    return Fit(response, levels, alpha, method, table, effects, runs, threshold, lost, **measures)


def _response(frame: Any, response: str, factors: list[str], block: str | None) -> pd.Series:
    """The response as numbers, once every named column is found to be usable."""
    if not isinstance(frame, pd.DataFrame):
        message = tr_noop("the runs must be a pandas DataFrame, not {type}")
        raise InputError(tr(message, type=type(frame).__name__))
    if not 1 <= len(factors) <= MOST_FACTORS:
        message = tr_noop("there must be 1 to {most} factors, not {count}")
        raise InputError(tr(message, most=MOST_FACTORS, count=len(factors)))
    names = [response, *factors, block] if block else [response, *factors]
    for name in names:
        if name not in frame:
            hint = suggestion(str(name), map(str, frame.columns))
            raise InputError(tr("the runs have no column {name!r}", name=name) + hint)
        if names.count(name) > 1 or list(frame.columns).count(name) > 1:
            raise InputError(tr("the column {name!r} appears twice", name=name))
        if name != response and frame[name].isna().any():
            row = frame[name].isna().idxmax()
            raise InputError(tr("{name} is empty in row {row}", name=name, row=str(row)))
    values = pd.to_numeric(frame[response], errors="coerce").astype(float)
    bad = frame[response][frame[response].notna() & ~np.isfinite(values)]
    if len(bad):
        message = tr_noop("{response} in row {row} is not a number: {value!r}")
        row = str(bad.index[0])
        raise InputError(tr(message, response=response, row=row, value=bad.tolist()[0]))
    if values.nunique() < 2:
        message = tr_noop("{response} does not vary, so there is nothing to explain")
        raise InputError(tr(message, response=response))
    return values


def _titles(factors: list[str]) -> dict[str, str]:
    """What each factor is called in the fit: its own name, unless a row or column has that."""
    titles = {}
    for name in factors:
        is_taken = re.fullmatch(RESERVED_NAMES, str(name)) or "*" in str(name)
        titles[name] = f"factor {str(name).strip().replace('*', '×')}" if is_taken else name
    if len(set(titles.values())) < len(factors):
        names = ", ".join(titles.values())
        raise InputError(tr("two factors would be shown by one name: {names}", names=names))
    return titles


def _model_matrix(
    coded: pd.DataFrame, blocks: pd.Series | None, order: int | None
) -> tuple[pd.DataFrame, dict[str, list[int]]]:
    """The model's columns, and for each row of the ANOVA table the columns that it tests."""
    if order is not None:
        require_whole("order", order, 1)
    columns: dict[str, Array] = {" constant": np.ones(len(coded))}
    sources: dict[str, list[int]] = {"Model": []}
    if blocks is not None:
        codes, names = pd.factorize(blocks)
        if len(names) < 2:
            message = tr_noop("{name} has one value only, so it forms no blocks")
            raise InputError(tr(message, name=blocks.name))
        columns |= {f" block {b}": (codes == b) - 1.0 * (codes == 0) for b in range(1, len(names))}
        sources["Blocks"] = list(range(1, len(names)))
    for size in range(1, min(order or MOST_FACTORS, coded.shape[1]) + 1):
        group = sources.setdefault("Linear" if size == 1 else f"{size}-way interactions", [])
        for term in combinations(coded.columns, size):
            name = "*".join(map(str, term))
            group.append(len(columns))
            sources[name] = [len(columns)]
            columns[name] = coded[list(term)].prod(axis=1).to_numpy()
    sources["Model"] = list(range(1, len(columns)))
    return pd.DataFrame(columns, dtype=float), sources


def _require_estimable(design: pd.DataFrame, coded: pd.DataFrame, levels: dict) -> None:
    if np.linalg.matrix_rank(design.to_numpy()) == design.shape[1]:
        return
    present = set(coded.itertuples(index=False, name=None))
    for cell in np.ndindex(*[2] * len(levels)):
        if tuple(2 * level - 1 for level in cell) not in present:
            missing = ", ".join(f"{name} = {levels[name][i]}" for name, i in zip(levels, cell))
            message = tr_noop(
                "there is no run with {levels}, so the effects cannot be told apart: "
                "run it, or leave out high interactions with order="
            )
            raise InputError(tr(message, levels=missing))
    raise InputError(tr("the blocks are confounded with an effect: drop them, or lower order="))


def _anova_table(model: Any, sources: dict[str, list[int]]) -> pd.DataFrame:
    rows = {}
    for source, at in sources.items():  # what the fit loses without these columns alone
        covariance = model.normalized_cov_params[np.ix_(at, at)]
        rows[source] = (len(at), model.params[at] @ np.linalg.solve(covariance, model.params[at]))
    rows["Error"] = (int(model.df_resid), model.ssr if model.df_resid else 0.0)
    rows["Total"] = (int(model.nobs) - 1, model.centered_tss)
    table = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="source"), ["df", "ss"])
    table["ms"] = (table["ss"] / table["df"]).drop("Total")
    table["f"] = (table["ms"] / table.loc["Error", "ms"]).drop("Error")
    table["p"] = stats.f.sf(table["f"], table["df"], model.df_resid)
    return table


def _effects(model: Any, at: Array, terms: list[str], alpha: float) -> tuple[pd.DataFrame, float]:
    effect = 2 * model.params[at]  # from -1 to 1 is two units
    se, df = (2 * model.bse[at], model.df_resid) if model.df_resid else _lenth(effect)
    threshold = float(stats.t.isf(alpha / 2, df))
    p = 2 * stats.t.sf(np.abs(effect / se), df)
    columns = {"effect": effect, "se": se, "t": effect / se, "p": p}
    columns |= {"low": effect - threshold * se, "high": effect + threshold * se}
    frame = pd.DataFrame(columns | {"significant": p < alpha}, pd.Index(terms, name="term"))
    return frame, threshold


def _lenth(effect: Array) -> tuple[float, float]:
    """Lenth (1989): most effects are noise, so the small ones estimate the standard error."""
    if len(effect) < 3:
        raise InputError(
            tr("one run at each of two levels leaves nothing to estimate the error from")
        )
    size = np.abs(effect)
    if np.median(size) <= 1e-12 * size.max():
        raise InputError(
            tr("most effects are exactly 0, so Lenth's method has no noise to measure")
        )
    return 1.5 * float(np.median(size[size < 2.5 * 1.5 * np.median(size)])), len(effect) / 3


def _goodness_of_fit(model: Any) -> dict[str, Any]:
    leverage = (model.model.exog * model.model.pinv_wexog.T).sum(axis=1)
    press = ((model.resid / (1 - leverage)) ** 2).sum()
    # A run that is alone in its cell cannot be predicted from the others.
    predicted = 1 - press / model.centered_tss if leverage.max() < 1 - 1e-9 else np.nan
    return {
        "s": float(np.sqrt(model.scale)),
        "r2": float(model.rsquared),
        "r2_adjusted": float(model.rsquared_adj),
        "r2_predicted": float(predicted),
        "anderson_darling": tuple(map(float, normal_ad(model.resid))),
    }
