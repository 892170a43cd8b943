"""The units that headings state. They are converted where that is certain, or else warned of."""

import re
from typing import NamedTuple

from elrp.language import all_of, tr, tr_noop
from elrp.planner.sheets import words
from elrp.planner.sheets.cell_reader import CellReader
from elrp.planner.sheets.cells import Grid


class Unit(NamedTuple):
    """Units of one `measure` convert by their `size`."""

    name: str
    measure: str
    size: float = 1
    is_ours: bool = True  # or else a word of the user's

    @property
    def shown(self) -> str:
        return tr(self.name) if self.is_ours and self.name in IN_WORDS else self.name


def _units(measure: str, **spellings: tuple[float, str]) -> dict[str, Unit]:
    return {
        word: Unit(name, measure, size)
        for name, (size, others) in spellings.items()
        for word in (name, *others.split())
    }


def _counted(**spellings: str) -> dict[str, Unit]:
    """Units that convert to no other, such as boxes."""
    return {w: Unit(name, name) for name, more in spellings.items() for w in (name, *more.split())}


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
BASES = _counted(  # what an amount may be "per"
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
QUALIFIERS = re.compile(  # words in brackets that are no unit
    "max|maximum|maxima|total|optional|opcional|forecast|est|estimated|approx|aprox|net|neto|"
    "actual|real|plan|en|in|a|al|each"
)
# The names that are translated. The others are symbols, or are only ever typed as they stand.
IN_WORDS = {tr_noop("litres"), tr_noop("gallons"), tr_noop("boxes"), tr_noop("pallets")}
IN_WORDS |= {tr_noop("units"), tr_noop("doses"), tr_noop("crates"), tr_noop("bags")}
IN_WORDS |= {tr_noop("parcels"), tr_noop("vials"), tr_noop("thousands"), tr_noop("millions")}
IN_WORDS |= {tr_noop("hour"), tr_noop("day"), tr_noop("week"), tr_noop("month"), tr_noop("quarter")}
IN_WORDS |= {tr_noop("year"), tr_noop("trip"), tr_noop("period"), tr_noop("mile"), tr_noop("miles")}
OTHER_BASIS = tr_noop("{label!r:.60} is per {basis}, but was read as the amount for one {period}")
OTHER_BASES = {
    "opening_cost": tr_noop(
        "{label!r:.60} is per {basis}, but was read as one sum for the whole horizon"
    ),
    "trip_cost": tr_noop("{label!r:.60} is per {basis}, but was read as the cost of one trip"),
    "rate": tr_noop("{label!r:.60} is per {basis}, but was read as the cost of one km"),
}


class Heading(NamedTuple):
    """A column of numbers of some `kind`, such as capacity, and a label that may give its unit."""

    grid: Grid
    row: int
    column: int
    kind: str
    label: object

    @property
    def place(self) -> str:
        return self.grid.place([self.row], [self.column])

    @property
    def is_money(self) -> bool:
        return self.kind.endswith("cost") or self.kind == "rate"

    @property
    def currency(self) -> str:
        """The name of the currency that the label states, or a bare "$", or nothing."""
        if unit := unit_of(self.label, CURRENCIES):
            return unit.name
        return "$" if "$" in str(self.label) else ""

    def warn(self, reader: CellReader, text: str) -> None:
        reader.warn(self.grid, [(self.row, self.column)], text)


def unit_of(label: object, table: dict[str, Unit]) -> Unit | None:
    """The first unit of this table that a heading states, at its end or in brackets."""
    text = str(label)[:200].casefold()
    for sign, word in SIGNS.items():
        text = text.replace(sign, word)
    inside = " ".join(re.findall(r"[(\[](.*?)[)\]]", text))
    inside = re.sub(r"\b([km])(usd|eur|cop|gbp)\b", r"\1 \2", inside)
    ending = words.tokens(label)[len(_name_words(label)) :]
    return next((table[word] for word in (*ending, *words.tokens(inside)) if word in table), None)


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


def compare_units(reader: CellReader, headings: list[Heading], period: str) -> None:
    """Set the factors that bring columns to one unit. `period` is "week", say, if known."""
    goods = [heading for heading in headings if heading.kind in ("demand", "capacity")]
    money = [heading for heading in headings if heading.is_money]
    lengths = [heading for heading in headings if heading.kind in ("x", "y")]
    hours = [heading for heading in headings if heading.kind == "hours"]
    _convert(reader, {heading: _goods_unit(heading) for heading in goods})
    _convert(reader, {heading: unit_of(heading.label, LENGTHS) for heading in lengths})
    _compare_scales(reader, money)
    _compare_bases(reader, goods + money + hours, period)


def compare_currencies(reader: CellReader, headings: list[Heading]) -> None:
    """Warn if cells and headings differ in currency. A bare $ fits any but euros and pounds."""
    found = {}
    for sign, place in reader.currencies.items():
        unit = unit_of(f"({sign})", CURRENCIES)
        found[unit.name if unit else "$"] = place
    for heading in headings:
        if heading.is_money and heading.currency:
            found.setdefault(heading.currency, heading.place)
    distinct = set(found)
    if not distinct & {"EUR", "GBP"}:
        distinct.discard("$")
    if distinct & {"COP", "MXN"}:
        distinct.discard("pesos")
    if len(distinct) > 1:
        places = [tr("{money} in {place}", money=own, place=found[own]) for own in sorted(distinct)]
        text = tr("the currencies differ, and were not converted")
        reader.warn(None, [], f"{text}: {'; '.join(places)}")
    elif found:
        reader.note("units", tr("money in {currency}", currency=min(distinct or found)))


def _goods_unit(heading: Heading) -> Unit | None:
    """A known unit of goods; or, for a capacity, any other word in brackets."""
    if unit := unit_of(heading.label, GOODS):
        return unit
    inside = re.findall(r"[(\[]([^\W\d]{3,})[)\]]", str(heading.label))
    word = words.plain(inside[0]) if inside and heading.kind == "capacity" else ""
    is_unit = word and word not in BASES and not QUALIFIERS.fullmatch(word)
    return Unit(word, word, is_ours=False) if is_unit else None


def _convert(reader: CellReader, units: dict[Heading, Unit | None]) -> None:
    """Convert the columns to the demand's unit, or else to the smallest that is stated."""
    stated = {heading: unit for heading, unit in units.items() if unit}
    if not stated:
        return
    of_demand = [unit for heading, unit in stated.items() if heading.kind == "demand"]
    common = min(of_demand or stated.values(), key=lambda unit: unit.size)
    source = next(heading for heading, unit in stated.items() if unit == common)
    if source.kind in ("x", "y"):
        note = tr_noop("x and y in {unit}, as in {place}")
        mixed = tr_noop("x and y are in both {units}")
    else:
        note = tr_noop("demand and capacity in {unit}, as in {place}")
        mixed = tr_noop("demand and capacity are in both {units}")
    reader.note("units", tr(note, unit=common.shown, place=source.place))
    for heading, unit in stated.items():
        if unit.measure != common.measure:
            message = tr_noop("this is in {unit}, but {place} is in {common}")
            clash = tr(message, unit=unit.shown, place=source.place, common=common.shown)
            heading.warn(reader, clash + ": " + tr("the numbers were compared as they stand"))
        elif unit.size != common.size:
            reader.factors[heading.grid, heading.column] = unit.size / common.size
            converted = tr(
                "converted from {unit} to {common}", unit=unit.shown, common=common.shown
            )
            reader.note("units", f"{heading.place}: {converted}")
            if unit.name == "tons":
                text = tr("converted from tons to {common}, at 1,000 kg each", common=common.shown)
                heading.warn(reader, text)
    unstated = [heading for heading, unit in units.items() if not unit]
    sizes = {unit.size for unit in stated.values() if unit.measure == common.measure}
    if unstated and len(sizes) > 1:
        names = all_of(unit.shown for unit in sorted(set(stated.values())))
        places = "; ".join(dict.fromkeys(heading.grid.place() for heading in unstated))
        assumed = tr("Where no unit is stated, {unit} was assumed", unit=common.shown)
        reader.warn(None, [], tr(mixed, units=names) + f". {assumed}: {places}")


def _compare_scales(reader: CellReader, headings: list[Heading]) -> None:
    """Thousands or millions are converted only if another column plainly has another scale."""
    scales = {h: unit for h in headings if h.kind != "rate" and (unit := unit_of(h.label, SCALES))}
    has_whole_units = any(heading.currency and heading not in scales for heading in headings)
    for heading, scale in scales.items():
        if has_whole_units or len(set(scales.values())) > 1:
            reader.factors[heading.grid, heading.column] = scale.size
            text = tr_noop("converted from {scale}; costs with no stated scale were not")
            heading.warn(reader, tr(text, scale=scale.shown))
        elif len(scales) < len(headings):
            text = tr_noop("this is in {scale}, and all the other costs were taken to be as well")
            heading.warn(reader, tr(text, scale=scale.shown))


def _compare_bases(reader: CellReader, headings: list[Heading], period: str) -> None:
    """Warn of a heading that is per month, say, where we need an amount per week or per trip."""
    for heading in headings:
        basis = unit_of(heading.label, BASES)
        if heading.kind == "hours":  # "hours a day" and "jornada" are per day, and not per hour
            basis = next((SPANS[w] for w in words.all_tokens(heading.label) if w in SPANS), None)
        if not basis:
            continue
        is_a_span = basis.name not in ("km", "mile", "hour", "trip")
        if is_a_span and heading.kind in ("demand", "capacity", "period_cost", "hours"):
            period = period or basis.name.replace("period", "")
            if basis.name in ("period", period):
                continue
        if basis.name != {"trip_cost": "trip", "capacity": "trip", "rate": "km"}.get(heading.kind):
            message = OTHER_BASES.get(heading.kind, OTHER_BASIS)
            span = BASES[period or "period"].shown
            heading.warn(reader, tr(message, label=heading.label, basis=basis.shown, period=span))
