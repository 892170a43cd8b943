"""The names that sheets, columns and settings go by, in English and Spanish."""

import re
import unicodedata
from functools import lru_cache

FILLERS = {"de", "del", "por", "la", "el", "los", "las", "of", "per", "the"}


@lru_cache(10_000)
def plain(label: object) -> str:
    """A label without case, accents, punctuation, small words, or a unit in brackets."""
    text = unicodedata.normalize("NFKD", str(label)[:200]).casefold()
    text = "".join(c for c in text if unicodedata.category(c) not in ("Mn", "Cf"))
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=.)[(\[].*?[)\]]", " ", text))
    return "".join(word for word in words if word not in FILLERS).replace("coste", "costo")


def _by_word(**names: str) -> dict[str, str]:
    return {word: name for name, words in names.items() for word in (plain(name), *words.split())}


def _costs_of(*vehicles: str) -> str:
    return " ".join(
        f"{v}cost {v}costs costo{v} costos{v} matriz{v} matrizcostos{v}" for v in vehicles
    )


_VANS = "van vans furgoneta furgonetas camioneta camionetas furgon furgones"
_TRUCKS = "truck trucks camion camiones"
_DEPOTS = "depot deposito depositos depositoprimario depositosprimarios dp dps"
_CENTRES = "centre center centers centro centros cd cds centrodistribucion centrosdistribucion"
_CUSTOMERS = "customer cliente clientes client clients hospital hospitals hospitales"

SHEETS = _by_word(
    depots=_DEPOTS,
    centres=f"{_CENTRES} distributioncentres distributioncenters",
    customers=_CUSTOMERS,
    demand="demands demanda demandas",
    trucks=f"{_TRUCKS} vehiculosprimerescalon",
    vans=f"{_VANS} vehiculossegundoescalon",
    truck_costs=_costs_of(*_TRUCKS.split(), "primerescalon"),
    van_costs=_costs_of(*_VANS.split(), "segundoescalon"),
    settings="setting ajustes configuracion parametros opciones",
)
COLUMNS = _by_word(
    id="code codigo cod identificador identificacion",
    name="nombre",
    capacity="capacidad",
    opening_cost="openingcosts costoapertura costosapertura apertura costoabrir",
    period_cost="costperiod costoperiodo costouso",
    trip_cost="costtrip costoviaje costoruta costorecorrido",
    count="cantidad unidades quantity",
    x="coordenadax coordx",
    y="coordenaday coordy",
    lat="latitude latitud",
    lon="longitude longitud long lng",
    period="periodo mes month fecha date semana week dia day",
    demand="demanda",
)
# What else may head a sheet's ids, when no column is called "id": "cliente", "CD", "id cliente".
OWN_WORDS = {
    sheet: {
        form.format(word) for word in words.split() for form in ("{}", "id{}", "{}id", "codigo{}")
    }
    for sheet, words in {
        "depots": f"{_DEPOTS} depots",
        "centres": f"{_CENTRES} centres",
        "customers": f"{_CUSTOMERS} customers",
        "demand": f"{_CUSTOMERS} customers",
        "trucks": f"{_TRUCKS} vehicle vehiculo",
        "vans": f"{_VANS} vehicle vehiculo",
    }.items()
}
SETTINGS = _by_word(
    name="nombre",
    notes="note notas nota",
    visit_all="visitartodos",
    truck_rate=" ".join(f"tarifa{word}" for word in _TRUCKS.split()),
    van_rate=" ".join(f"tarifa{word}" for word in _VANS.split()),
)
SETTINGS_HEADERS = {"key", "clave", "setting", "parametro", "ajuste", "opcion"}
TRUTH = _by_word(true="1 yes y si s verdadero", false="0 no n falso")
_TOTALS = {"total", "totals", "totales", "subtotal", "sum", "suma", "grandtotal", "grantotal"}
_TOTALS_OF = {"", "general", "anual", "annual", "year", "ano", *SHEETS, *COLUMNS}


def is_total(label: object) -> bool:
    """Whether a label heads a sum: "Total", "Total general", "Demanda total"; not "Total Care"."""
    if not isinstance(label, str) or not re.search("total|sum", word := plain(label)):
        return False
    rests = (word.replace(total, "", 1) for total in _TOTALS if total in word)
    return any(rest in _TOTALS_OF or (len(rest) == 4 and rest.isdigit()) for rest in rests)


def is_remark(label: object) -> bool:
    """Whether a lone cell is a remark under or within a table, such as "Fuente: ..."."""
    pattern = r"[#*]+\s|(source|fuente|notes?|notas?)\s*:"
    return isinstance(label, str) and bool(re.match(pattern, label, re.IGNORECASE))
