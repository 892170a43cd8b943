"""The units that headings state: compared, converted where that is certain, and named otherwise."""

import re
from typing import NamedTuple

from elrp.planner.sheets import words
from elrp.planner.sheets.cells import Cells
from elrp.planner.sheets.grid import Grid
from elrp.planner.sheets.hours import all_words


class Unit(NamedTuple):
    """Units of one `measure` convert by their `size`."""

    name: str
    measure: str
    size: float = 1


def _units(measure: str, **spellings: tuple[float, str]) -> dict[str, Unit]:
    return {
        word: Unit(name, measure, size)
        for name, (size, others) in spellings.items()
        for word in (name, *others.split())
    }


def _counted(**spellings: str) -> dict[str, Unit]:
    return {
        w: Unit(name, name) for name, others in spellings.items() for w in (name, *others.split())
    }


GOODS = _units(
    "mass",
    g=(0.001, "gr grams gramos"),
    kg=(1, "kgs kilo kilos kilogram kilograms kilogramo kilogramos"),
    t=(1000, "tn tm ton tonne tonnes tonelada toneladas"),
    tons=(1000, ""),
    lb=(0.45359237, "lbs"),
)
GOODS |= _units(
    "volume",
    ml=(0.001, "cc cm3"),
    litres=(1, "l lt lts litre liter liters litro litros dm3"),
    m3=(1000, "cbm"),
)
GOODS |= _counted(
    boxes="box caja cajas",
    pallets="pallet palet palets pales estiba estibas tarimas",
    units="unit unidad unidades und uds pcs pieces piezas items",
    doses="dosis",
    cases="",
    cartons="",
    crates="canastillas",
    bags="bolsas bultos sacos",
    parcels="packages packs paquetes",
    vials="viales",
    kits="",
    gallons="gal galones",
    libras="",
)
LENGTHS = _units(
    "length",
    m=(0.001, "metres meters metros"),
    km=(1, "kms kilometre kilometres kilometer kilometers kilometro kilometros"),
    miles=(1.609344, "mi mile milla millas"),
)
CURRENCIES = _counted(
    USD="usd dollars dolares", EUR="eur euro euros", GBP="gbp", COP="cop col", MXN="mxn"
)
CURRENCIES |= _counted(pesos="")
SIGNS = {"€": " eur ", "£": " gbp ", "us$": " usd ", "$": " $ ", "'000": " 000 "}
SCALES = _units(
    "money",
    thousands=(1e3, "thousand miles mil k 000 000s"),
    millions=(1e6, "million millones millon m mm"),
)
BASES = _counted(
    hour="h hr hora hourly",
    day="dia daily diario diaria",
    week="wk semana weekly semanal",
    month="mo mes monthly mensual",
    quarter="trimestre quarterly trimestral",
    year="yr ano annum annual yearly anual",
    trip="viaje",
    period="periodo",
    km="kilometre kilometer kilometro",
    mile="mi milla",
)
SPANS = {word: unit for word, unit in BASES.items() if unit.name != "hour"}
SPANS |= _counted(day="shift jornada turno diarias", week="semanales", month="mensuales")
NO_UNITS = {
    "max",
    "maximum",
    "maxima",
    "total",
    "optional",
    "opcional",
    "forecast",
    "est",
    "estimated",
}
NO_UNITS |= {
    "approx",
    "aprox",
    "net",
    "neto",
    "actual",
    "real",
    "plan",
    "en",
    "in",
    "a",
    "al",
    "each",
}


class Stated(NamedTuple):
    """A column of numbers of some `kind`, such as capacity, and a label that may give its unit."""

    grid: Grid
    row: int
    column: int
    kind: str
    label: object


def unit_words(label: object) -> list[str]:
    """The words of a heading that may be units: those in brackets, and those that end it."""
    text = str(label)[:200].casefold()
    for sign, word in SIGNS.items():
        text = text.replace(sign, word)
    inside = " ".join(re.findall(r"[(\[](.*?)[)\]]", text))
    inside = re.sub(r"\b([km])(usd|eur|cop|gbp)\b", r"\1 \2", inside)
    ending = words.tokens(label)[len(_name_words(label)) :]
    return [*ending, *words.tokens(inside)]


def without_unit(label: object) -> str:
    """A plain label less any unit at its end: capacity_kg is capacity."""
    return "".join(_name_words(label))


def _name_words(label: object) -> list[str]:
    parts = list(words.tokens(label))
    known = (GOODS, LENGTHS, CURRENCIES, SCALES, BASES, ("en", "in", "a", "al"))
    while len(parts) > 1 and any(parts[-1] in table for table in known):
        if "".join(parts) in words.COLUMNS or "".join(parts) in words.OTHER_COLUMNS["rate"]:
            break
        parts.pop()
    return parts


def unit_of(label: object, table: dict[str, Unit]) -> Unit | None:
    """The first unit of this table that a heading states."""
    return next((table[word] for word in unit_words(label) if word in table), None)


def compare(cells: Cells, columns: list[Stated], period: str) -> None:
    """Set the factors that bring columns to one unit. `period` is "week", say, if known."""
    goods = [c for c in columns if c.kind in ("demand", "capacity")]
    money = [c for c in columns if c.kind.endswith("cost") or c.kind == "rate"]
    _reconcile(cells, "demand and capacity", {c: _goods_unit(c) for c in goods})
    _reconcile(cells, "x and y", {c: unit_of(c.label, LENGTHS) for c in columns if c.kind in "xy"})
    _compare_money(cells, money)
    _compare_bases(cells, goods + money + [c for c in columns if c.kind == "hours"], period)


def compare_currencies(cells: Cells, columns: list[Stated]) -> None:
    """Those in headings, and those typed in cells. A bare $ fits any but euros and pounds."""
    met = {}
    for sign, (grid, row, column) in cells.currencies.items():
        unit = unit_of(f"({sign})", CURRENCIES)
        met[unit.name if unit else "$"] = grid.place([row], [column])
    for stated in (c for c in columns if c.kind.endswith("cost") or c.kind == "rate"):
        unit = unit_of(stated.label, CURRENCIES)
        if unit or "$" in str(stated.label):
            met.setdefault(unit.name if unit else "$", _place(stated))
    distinct = set(met) - ({"$"} if not met.keys() & {"EUR", "GBP"} else set())
    distinct -= {"pesos"} if met.keys() & {"COP", "MXN"} else set()
    if len(distinct) > 1:
        places = "; ".join(f"{name} in {met[name]}" for name in sorted(distinct))
        cells.warn(None, [], f"the currencies differ, and were not converted: {places}")
    elif met:
        cells.note("units", f"money in {min(distinct or met)}")


def _goods_unit(stated: Stated) -> Unit | None:
    if unit := unit_of(stated.label, GOODS):
        return unit
    inside = re.findall(r"[(\[]([^\W\d]{3,})[)\]]", str(stated.label))
    word = words.plain(inside[0]) if inside and stated.kind == "capacity" else ""
    return Unit(word, word) if word and word not in {*NO_UNITS, *BASES} else None


def _reconcile(cells: Cells, subject: str, found: dict[Stated, Unit | None]) -> None:
    stated = {column: unit for column, unit in found.items() if unit}
    if not stated:
        return
    of_demand = [unit for column, unit in stated.items() if column.kind == "demand"]
    common = min(of_demand or stated.values(), key=lambda unit: unit.size)
    source = next(column for column, unit in stated.items() if unit == common)
    cells.note("units", f"{subject} in {common.name}, as in {_place(source)}")
    silent = [column for column, unit in found.items() if not unit]
    for column, unit in stated.items():
        at = [(column.row, column.column)]
        if unit.measure != common.measure:
            clash = f"this is in {unit.name}, but {_place(source)} is in {common.name}"
            cells.warn(column.grid, at, f"{clash}: the numbers were compared as they stand")
        elif unit.size != common.size:
            cells.factors[column.grid, column.column] = unit.size / common.size
            converted = f"converted from {unit.name} to {common.name}"
            cells.note("units", f"{_place(column)}: {converted}")
            if unit.name == "tons":
                cells.warn(column.grid, at, f"{converted}, at 1,000 kg each")
    alike = {unit.size for unit in stated.values() if unit.measure == common.measure}
    if silent and len(alike) > 1:
        units = " and ".join(sorted({unit.name for unit in stated.values()}))
        places = "; ".join(dict.fromkeys(column.grid.place() for column in silent))
        assumed = f"Where no unit is stated, {common.name} was assumed: {places}"
        cells.warn(None, [], f"{subject} are in both {units}. {assumed}")


def _compare_money(cells: Cells, columns: list[Stated]) -> None:
    """A scale converts only against a column that is plainly in whole units of the currency."""
    scales = {c: unit for c in columns if c.kind != "rate" and (unit := unit_of(c.label, SCALES))}
    priced = {c for c in columns if unit_of(c.label, CURRENCIES) or "$" in str(c.label)}
    is_mixed = priced - scales.keys() or len(set(scales.values())) > 1
    for column, scale in scales.items():
        at = [(column.row, column.column)]
        if is_mixed:
            cells.factors[column.grid, column.column] = scale.size
            text = f"converted from {scale.name}; costs with no stated scale were not"
            cells.warn(column.grid, at, text)
        elif len(scales) < len(columns):
            text = f"this is in {scale.name}, and all the other costs were taken to be as well"
            cells.warn(column.grid, at, text)


def _compare_bases(cells: Cells, columns: list[Stated], period: str) -> None:
    """An opening cost is paid once. A capacity and a vehicle's cost are for one period."""
    for column in columns:
        basis = unit_of(column.label, BASES)
        if column.kind == "hours":  # "hours a day" and "jornada" are no month's
            spans = (SPANS[word] for word in all_words(column.label) if word in SPANS)
            basis = next(spans, None)
        if not basis:
            continue
        is_a_span = basis.name not in ("km", "mile", "hour", "trip")
        if is_a_span and column.kind in ("demand", "capacity", "period_cost", "hours"):
            period = period or basis.name.replace("period", "")
            if basis.name in ("period", period):
                continue
        needed = {
            "opening_cost": "one sum for the whole horizon",
            "trip_cost": "the cost of one trip",
            "rate": "the cost of one km",
        }.get(column.kind, f"the amount for one {period or 'period'}")
        fits = {"trip_cost": "trip", "capacity": "trip", "rate": "km"}.get(column.kind)
        if basis.name != fits:
            text = f"{column.label!r:.60} is per {basis.name}, but was read as {needed}"
            cells.warn(column.grid, [(column.row, column.column)], text)


def _place(stated: Stated) -> str:
    return stated.grid.place([stated.row], [stated.column])
