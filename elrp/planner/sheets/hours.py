"""Lengths of time as planners write them: 7.5, 7:30 or 45 min, under headings of any wording."""

import re
from datetime import datetime, time, timedelta

from elrp.planner.sheets import words

HOURS_IN = {
    word: size
    for size, spellings in {
        1.0: "h hr hrs hs hour hours hora horas hh",
        1 / 60: "min mins minute minutes minuto minutos",
        1 / 3600: "s sec secs second seconds seg segs segundo segundos",
    }.items()
    for word in spellings.split()
}
SHIFTS = {"shift", "jornada", "turno"}
TIME_WORDS = {"time", "times", "tiempo", "tiempos", "duration", "duracion", *HOURS_IN, *SHIFTS}
IDLE_WORDS = "max maximum maxima maximo maximas maximos limit limite each cada a al en in mm "
IDLE_WORDS += "average avg promedio length longest vehicle vehiculo"
# What else a heading may say, for each field. The first that covers all its words counts.
FIELDS = {
    "hours": "working work worked trabajo laboral laborales driver conductor available disponibles "
    "disponible total period periodo day dia daily diaria diarias week semana weekly semanal "
    "semanales month mes monthly mensual mensuales",
    "trip_hours": "trip viaje route ruta recorrido round cold box chain cadena frio nevera",
    "loading_hours": "loading load carga cargue trip viaje",
    "service_hours": "service servicio unloading unload descarga descargue atencion stop parada "
    "visit visita dwell delivery entrega handling",
}
SUSPECT = {"service_hours": 4, "loading_hours": 4, "trip_hours": 100}  # more may be minutes
_NUMBER = r"\d{1,9}(?:[.,]\d{1,2})?"


def all_words(label: object) -> tuple[str, ...]:
    """A heading's words, those in brackets too."""
    return words.tokens(re.sub(r"[()\[\]]", " ", words.split_camel_case(str(label))))


def field_of(label: object) -> str:
    """The field that a heading names, such as trip_hours for "Duración máxima del viaje (h)"."""
    own = set(all_words(label))
    if own.isdisjoint(TIME_WORDS):
        return ""
    rest = own - TIME_WORDS - set(IDLE_WORDS.split())
    return next((name for name, others in FIELDS.items() if rest <= set(others.split())), "")


def unit_in_hours(label: object) -> float | None:
    """The unit that a heading states. The last counts, as in "service hours (min)"."""
    return next((HOURS_IN[word] for word in all_words(label)[::-1] if word in HOURS_IN), None)


def duration(value: object) -> float | None:
    """The hours of a cell that carries its own unit, as 7:30 and "1 h 15 min" do."""
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, datetime) and value.year <= 1900:  # Excel's way with 24:00 and more
        value = value - datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        return round(value.total_seconds()) / 3600
    text = value.casefold() if isinstance(value, str) else ""
    if clock := re.fullmatch(r"(\d{1,6}) ?[:h] ?([0-5]\d)(?::([0-5]\d))?(?: ?h)?", text):
        hours, minutes, seconds = map(int, clock.groups("0"))
        return (3600 * hours + 60 * minutes + seconds) / 3600
    part = rf"({_NUMBER}) ?([a-z]+)\.?(?: y | and | )?"
    parts = re.findall(part, text) if re.fullmatch(f"(?:{part}){{1,3}}", text) else []
    if parts and all(unit in HOURS_IN for _, unit in parts):
        return sum(float(number.replace(",", ".")) * HOURS_IN[unit] for number, unit in parts)
    return None
