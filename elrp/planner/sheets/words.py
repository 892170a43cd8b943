"""The names that sheets, columns and settings go by, in English and Spanish.

Labels are compared in their `plain` form, in which "Costo de Apertura ($)" is "costoapertura". The
tables named OTHER hold looser synonyms, which count only where no usual name is found.
"""

import re
import unicodedata
from functools import lru_cache

from elrp.language import current_language

FILLERS = {"de", "del", "por", "la", "el", "los", "las", "of", "per", "the"}


@lru_cache(10_000, typed=True)
def tokens(label: object) -> tuple[str, ...]:
    """A label's words, without case, accents, small words, or a unit in brackets."""
    text = unicodedata.normalize("NFKD", str(label)[:200]).casefold()
    text = "".join(c for c in text if unicodedata.category(c) not in ("Mn", "Cf"))
    found = re.findall(r"[^\W_]+", re.sub(r"(?<=.)[(\[].*?[)\]]", " ", text))
    return tuple(word.replace("coste", "costo") for word in found if word not in FILLERS)


def plain(label: object) -> str:
    """A label's words, run together."""
    return "".join(tokens(label))


def split_camel_case(name: str) -> str:
    """VanCosts is Van Costs."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)


def _by_word(**names: str) -> dict[str, str]:
    """Our name for each spelling, from each name's spellings."""
    return {word: name for name, words in names.items() for word in (plain(name), *words.split())}


def _joined(first: str, second: str) -> str:
    """Each of the first words with each of the second, in both orders."""
    return " ".join(f"{a}{b} {b}{a}" for a in first.split() for b in second.split())


def _costs_of(*vehicles: str) -> str:
    forms = "{0}cost {0}costs costo{0} costos{0} matriz{0} matrizcostos{0}"
    return " ".join(map(forms.format, vehicles))


_VANS = "van vans furgoneta furgonetas camioneta camionetas furgon furgones"
_TRUCKS = "truck trucks camion camiones"
_DEPOTS = "depot deposito depositos depositoprimario depositosprimarios dp dps"
_CENTRES = "centre center centers centro centros cd cds centrodistribucion centrosdistribucion"
_CUSTOMERS = "customer cliente clientes client clients hospital hospitals hospitales"
_OTHER_TRUCKS = "lorry lorries hgv hgvs tractomula tractomulas"
_OTHER_DEPOTS = "warehouse warehouses almacen almacenes bodega bodegas plant plants planta plantas"
_OTHER_CENTRES = (
    "dc dcs hub hubs satellite satellites satelite satelites cedi cedis crossdock crossdocks "
    "distributioncentre distributioncenter plataformas"
)
_OTHER_CUSTOMERS = (
    "clinic clinics clinica clinicas pharmacy pharmacies farmacia farmacias droguerias ips store "
    "stores tienda tiendas deliverypoints puntosentrega healthcentres healthcenters centrossalud "
    "healthfacilities demandpoints puntosdemanda"
)
_TRAVEL = "distance distances distancia distancias km kms matrix od travelcosts costmatrix "
_TRAVEL += "distancematrix matrizdistancias roaddistances"

_TIMES = "times time traveltimes traveltime drivingtimes durations duration tiempos tiempo "
_TIMES += "tiemposviaje tiempoviaje duraciones timematrix matriztiempos minutes minutos hours horas"


def _in_any_unit(names: str) -> str:
    endings = ("", "min", "minutes", "minutos", "h", "hours", "horas", "seconds", "segundos")
    return " ".join(name + ending for name in names.split() for ending in endings)


SHEETS = _by_word(
    depots=_DEPOTS,
    centres=f"{_CENTRES} distributioncentres distributioncenters",
    customers=_CUSTOMERS,
    demand="demands demanda demandas",
    trucks=f"{_TRUCKS} vehiculosprimerescalon",
    vans=f"{_VANS} vehiculossegundoescalon",
    truck_costs=_costs_of(*_TRUCKS.split(), "primerescalon"),
    van_costs=_costs_of(*_VANS.split(), "segundoescalon"),
    truck_times="tiemposcamiones",
    van_times="tiemposfurgonetas",
    settings="setting ajustes configuracion parametros opciones",
)
_DEMAND = "demand demands demanda demandas orders orderlines pedidos ordenes forecast pronostico "
_DEMAND += "consumption consumo consumos deliveries entregas requirements"
OTHER_SHEETS = _by_word(
    depots=_OTHER_DEPOTS,
    centres=_OTHER_CENTRES,
    customers=_OTHER_CUSTOMERS,
    demand=f"{_DEMAND} "
    + _joined(_DEMAND, f"{_CUSTOMERS} bycustomer byperiod periodo weekly semanal monthly mensual"),
    trucks=f"{_OTHER_TRUCKS} {_joined(_TRUCKS, 'fleet flota types tipos')}",
    vans=_joined(_VANS, "fleet flota types tipos"),
    truck_costs=_joined(f"{_TRUCKS} {_OTHER_TRUCKS}", _TRAVEL),
    van_costs=_joined(_VANS, _TRAVEL),
    distances=f"{_TRAVEL} matriz odmatrix matrizod matrizcostos distanciascarretera kilometros "
    + _joined("km", f"{_TRAVEL} matriz odmatrix"),
    truck_times=_in_any_unit(_joined(f"{_TRUCKS} {_OTHER_TRUCKS} primerescalon", _TIMES)),
    van_times=_in_any_unit(_joined(f"{_VANS} segundoescalon", _TIMES)),
    times=_in_any_unit(_TIMES),
    settings="parameters params options config configuration assumptions supuestos",
)
# Words that may follow a sheet's name, and sheets that hold no data.
SHEET_ENDINGS = r"\d+|v\d+|table|tabla|(sheet|hoja)\d*|list|lista|data|datos|export|final|csv|xlsx"
NOTES_SHEETS = (
    "readme|leeme|notes|notas|instructions|instrucciones|help|ayuda|about|acerca|cover|portada|"
    "legend|leyenda|glossary|glosario|licen[cs]e|licencia|changelog|contacts|contactos|index|indice"
)

COLUMNS = _by_word(
    id="code codigo cod identificador identificacion",
    name="nombre",
    capacity="capacidad",
    opening_cost="openingcosts costoapertura costosapertura apertura costoabrir",
    period_cost="costperiod costoperiodo costouso",
    trip_cost="costtrip costoviaje costoruta costorecorrido",
    count="cantidad unidades quantity",
    max_vehicles="maxvehiculos maximovehiculos",
    x="coordenadax coordx",
    y="coordenaday coordy",
    lat="latitude latitud",
    lon="longitude longitud long lng",
    period="periodo mes month fecha date semana week dia day",
    demand="demanda",
)
_SPEED = "speed velocidad averagespeed avgspeed velocidadmedia velocidadpromedio kmh kph "
_SPEED += "speedkmh speedkph speedmph velocidadkmh"
_RATE = "tarifa costkm costokm ratekm tarifakm"
_OTHER_COLUMNS = {
    "name": "description descripcion razonsocial "
    + _joined("name nombre", f"site sede facility {_CUSTOMERS} {_CENTRES} {_DEPOTS}"),
    "capacity": "cap payload throughput cargautil load carga "
    + _joined("capacity capacidad load carga", "max maximum maxima storage almacenamiento load"),
    "opening_cost": "fixedcost fixedcosts costofijo costosfijos setupcost opencost costtoopen "
    "costopening opening investment inversion costoinstalacion",
    "count": "qty number numero numbervehicles numerovehiculos fleetsize available disponibles",
    "rate": f"{_RATE} kmcost costokilometro costkilometre costkilometer pricekm preciokm valorkm",
    "open_today": _joined(
        "open abierto abierta operating opera", "today now currently hoy ahora actualmente"
    ),
    "served_by": "suppliedby servedtodayby servedbytoday servedfrom currentcentre currentcenter "
    "currentdepot atendido atendida atendidohoy abastecido abastecida centroactual depositoactual",
    "speed": _SPEED,
    "max_vehicles": _joined(
        "max maximum maximo maximos maximas numeromaximo maxnumber maximumnumber limit limite",
        f"vehicles vehicle vehiculos {_VANS} {_TRUCKS}",
    ),
    "x": "easting xcoord xcoordinate pointx este",
    "y": "northing ycoord ycoordinate pointy norte",
    "lat": _joined("lat latitude latitud", "gps dd deg decimal"),
    "lon": _joined("lon long lng longitude longitud", "gps dd deg decimal"),
    "coordinates": "coords coordenadas location ubicacion gps latlon latlong latlng lonlat longlat "
    "lnglat latitudelongitude latitudlongitud longitudelatitude longitudlatitud wkt geometry geom "
    "position posicion geolocation georreferenciacion gpscoordinates coordenadasgps xy",
    "period": "quarter trimestre wk "
    + _joined("date fecha week semana", "order delivery pedido entrega number no iso"),
    "year": "ano anio",
    "demand": "quantity qty cantidad units unidades amount volume volumen weight peso "
    + _joined("quantity qty cantidad", "order ordered pedida pedido solicitada demand"),
    "unit": "unidad uom unitmeasure unidadmedida",
}
OTHER_COLUMNS = {name: {plain(name), *words.split()} for name, words in _OTHER_COLUMNS.items()}
# Columns that cannot change a plan even if they hold numbers; and words that can.
REMARKS = re.compile(
    r"address|direccion|street|calle|phone|telefono|celular|^tel$|fax|mobile|zip|postal|postcode|"
    r"^nit$|mail|remark|comment|comentario|observacion|^not[ae]s?$|contact|plate|placa|dane|"
    r"^(no|n|num|item|row|fila|index|fid|objectid|order|pedido|invoice|factura|sku|line|linea)$|"
    r"id$|^id[^l]|code$|^cod|^(order|invoice|line)(no|number)$|^(no|n|numero)(pedido|orden)$"
)
STATES = re.compile(r"status|estado|activ|availab|disponib|closed|cerrad|^open|abiert|inclu|cancel")

# What else may head a sheet's ids, when no column is called "id": "cliente", "CD", "id cliente".
OWN_IDS = {
    sheet: {
        form.format(word)
        for word in words.split()
        for form in ("{}", "id{}", "{}id", "codigo{}", "{}code", "cod{}")
    }
    for sheet, words in {
        "depots": f"{_DEPOTS} depots {_OTHER_DEPOTS}",
        "centres": f"{_CENTRES} centres {_OTHER_CENTRES}",
        "customers": f"{_CUSTOMERS} customers {_OTHER_CUSTOMERS}",
        "demand": f"{_CUSTOMERS} customers {_OTHER_CUSTOMERS}",
        "trucks": f"{_TRUCKS} vehicle vehiculo {_OTHER_TRUCKS}",
        "vans": f"{_VANS} vehicle vehiculo",
    }.items()
}
_ANY = "facility site location place node point sede sitio lugar nodo punto instalacion entidad "
_ANY += "institucion establecimiento"
OTHER_IDS = {"identifier", "ref", "key", "clave"}
OTHER_IDS |= {*_joined(_ANY, "id code codigo cod no ref").split()}
LAST_IDS = {*_ANY.split(), "plate", "placa", "registration", "type", "tipo", "model", "modelo"}
LAST_IDS |= {*_joined("type tipo", f"vehicle vehiculo {_VANS} {_TRUCKS}").split()}

SETTINGS = _by_word(
    name="nombre",
    notes="note notas nota",
    visit_all="visitartodos",
    truck_rate=_joined(_TRUCKS, _RATE),
    van_rate=_joined(_VANS, _RATE),
    numbers_checked="cifrasrevisadas",
    speed=_SPEED,
    truck_speed=_joined(_TRUCKS, _SPEED) + " truckspeedkmh velocidadcamioneskmh",
    van_speed=_joined(_VANS, _SPEED) + " vanspeedkmh velocidadfurgonetaskmh",
    road_factor="detourfactor circuity circuityfactor windingfactor tortuosidad sinuosidad "
    + _joined("factor", "carretera vial via vias ruta desvio rodeo tortuosidad sinuosidad"),
    split="splitloads splitdeliveries splitorders allowsplit allowsplitloads dividir fraccionar "
    + _joined("dividir fraccionar partir", "carga cargas pedidos entregas")
    + " cargasdivididas entregasdivididas entregasparciales entregasfraccionadas",
)
KEY_HEADINGS = {"key", "setting", "parameter", "option", "clave", "parametro", "ajuste", "opcion"}
TRUTH = _by_word(true="1 yes y si s verdadero", false="0 no n falso")
IS_OPEN = TRUTH | _by_word(true="x open abierto abierta", false="closed cerrado cerrada")
IS_OPEN[""] = "false"

_TIME_UNITS = _by_word(
    hours="h hr hrs hs hour hora horas hh",
    minutes="min mins minute minuto minutos",
    seconds="s sec secs second seg segs segundo segundos",
)
_IN_HOURS = {"hours": 1.0, "minutes": 1 / 60, "seconds": 1 / 3600}
HOURS_IN = {word: _IN_HOURS[unit] for word, unit in _TIME_UNITS.items()}
TIME_WORDS = {"time", "times", "tiempo", "tiempos", "duration", "duracion"}
TIME_WORDS |= {"shift", "jornada", "turno", *HOURS_IN}
_IGNORED = "max maximum maxima maximo maximas maximos limit limite each cada a al en in mm "
_IGNORED += "average avg promedio length longest vehicle vehiculo"
# What else a heading may say, for each column of hours. The first that covers all its words counts.
HOURS_COLUMNS = {
    "hours": "working work worked trabajo laboral laborales driver conductor available disponibles "
    "disponible total period periodo day dia daily diaria diarias week semana weekly semanal "
    "semanales month mes monthly mensual mensuales",
    "trip_hours": "trip viaje route ruta recorrido round cold box chain cadena frio nevera",
    "loading_hours": "loading load carga cargue trip viaje",
    "service_hours": "service servicio unloading unload descarga descargue atencion stop parada "
    "visit visita dwell delivery entrega handling",
}

# Lists of pairs of places, as routing programs head them; and what stands for no number.
_ID = "(id|fid|oid|vid|name|nombre|code|codigo|cod|node|nodo|site|place|location|point|index)"
_FROM = "origin|origen|orig|from|desde|source|src|start|input|in|salida|incident|o|i|"
_TO = "destination|destino|dest|dst|to|hasta|hacia|a|target|end|near|llegada|facility|d|j"
ORIGIN = re.compile(f"{_ID}?({_FROM}){_ID}*")
DESTINATION = re.compile(f"{_ID}?({_TO}){_ID}*")
# What the numbers may be, in order of preference.
MEASURES = {
    "cost": re.compile("(total|agg|travel)?(cost|costo|price|precio|flete)(total|viaje)?"),
    "distance": re.compile(r".*(dist|length|longitud|kilomet|meters|metres|metros|miles).*|kms?|m"),
    "time": re.compile(".*(time|tiempo|dura|minut|hour|hora|second|segund).*|min|h"),
    "value": re.compile("value|valor|weight|networkcost"),
}
ROUTING = re.compile("rank|entrycost|exitcost|networkcost|shape|text")
ROUTE_FOUND = {"ok", "success", "true", "1", "200", "found", "routeexists", "solved"}
CLOSED = re.compile("(road|via|carretera)?(closed|blocked|cerrad[ao]|bloquead[ao])")
NO_ROUTE = re.compile(  # as routing programs say it
    "inf|infinity|infinito|no(route|path|road)|zeroresults|unreachable|routenotfound|"
    "(sin|nohay)(ruta|via|paso)|inalcanzable"
)
NO_NUMBER = re.compile("nan|null|none|na|nd|notfound|x|")  # a closed road, or a gap in the data

TOTALS = {"total", "totals", "totales", "subtotal", "subtotals", "grandtotal", "grantotal"}
SUMS = {*TOTALS, "sum", "suma", "sumas", "sumatoria", "σ", "overall", "all", "todos", "todas"}
SUMS |= {"fleet", "flota", "acumulado"}
AVERAGES = {"average", "averages", "avg", "mean", "promedio", "promedios", "media", "median"}
AVERAGES |= {"mediana", "max", "maximum", "maximo", "min", "minimum", "minimo", "count", "recuento"}
_TOTALS_OF = {"", "general", "grand", "gran", "anual", "annual", "year", "ano", *SHEETS, *COLUMNS}

# The one Spanish spelling that we write, and advise, for each of our names. The tables above must
# accept it, so it is kept beside them and not in the catalogue of messages.
SPANISH = {
    "depots": "depósitos",
    "centres": "centros",
    "customers": "clientes",
    "demand": "demanda",
    "trucks": "camiones",
    "vans": "furgonetas",
    "settings": "ajustes",
    "truck_costs": "costos_camiones",
    "van_costs": "costos_furgonetas",
    "truck_distances": "distancias_camiones",
    "van_distances": "distancias_furgonetas",
    "truck_times": "tiempos_camiones",
    "van_times": "tiempos_furgonetas",
    "name": "nombre",
    "capacity": "capacidad",
    "opening_cost": "costo_apertura",
    "period_cost": "costo_por_periodo",
    "trip_cost": "costo_por_ruta",
    "count": "cantidad",
    "max_vehicles": "máximo_vehículos",
    "service_hours": "horas_servicio",
    "loading_hours": "horas_cargue",
    "trip_hours": "horas_por_ruta",
    "hours": "horas",
    "coordinates": "coordenadas",
    "open_today": "abierto_hoy",
    "served_by": "atendido_por",
    "rate": "tarifa",
    "speed": "velocidad",
    "period": "periodo",
    "year": "año",
    "unit": "unidad",
    "cost": "costo",
    "key": "clave",
    "value": "valor",
    "notes": "notas",
    "visit_all": "visitar_todos",
    "split": "dividir_cargas",
    "numbers_checked": "cifras_revisadas",
    "truck_rate": "tarifa_camiones",
    "van_rate": "tarifa_furgonetas",
    "truck_speed": "velocidad_camiones",
    "van_speed": "velocidad_furgonetas",
    "road_factor": "factor_carretera",
    "yes": "sí",
    "closed": "cerrada",
    "from \\ to": "desde \\ hasta",
}


def spelt(name: str, language: str = "") -> str:
    """One of our names, as it is typed in that language, or else in the language in use."""
    return SPANISH.get(name, name) if (language or current_language()) == "es" else name


def column_name(label: object) -> str:
    """Our name for a column, if the label is one of its usual names."""
    return COLUMNS.get(plain(label), "")


def all_tokens(label: object) -> tuple[str, ...]:
    """A heading's words, those in brackets too."""
    return tokens(re.sub(r"[()\[\]]", " ", split_camel_case(str(label))))


def hours_column(label: object) -> str:
    """The column that a heading names, such as trip_hours for "Duración máxima del viaje (h)"."""
    own = set(all_tokens(label))
    if own.isdisjoint(TIME_WORDS):
        return ""
    rest = own - TIME_WORDS - set(_IGNORED.split())
    return next((name for name, more in HOURS_COLUMNS.items() if rest <= set(more.split())), "")


def unit_in_hours(label: object) -> float | None:
    """The unit that a heading states. The last counts, as in "service hours (min)"."""
    return next((HOURS_IN[word] for word in all_tokens(label)[::-1] if word in HOURS_IN), None)


def names_ids(label: object) -> bool:
    """Whether a label may head the ids of some sheet."""
    word = plain(label)
    is_own = any(word in own for own in OWN_IDS.values())
    return is_own or COLUMNS.get(word) in ("id", "name") or word in OTHER_IDS | LAST_IDS


def is_total(label: object) -> bool:
    """Whether a label is "Total", "Suma", "Total general" or the like, but not "Total Care"."""
    word = plain(label) if isinstance(label, str) else ""
    if not re.search("total|sum", word):
        return False
    if word in ("sum", "suma"):
        return True
    rests = [word.replace(total, "", 1) for total in TOTALS if total in word]
    if tokens(label)[0] in ("sum", "suma") and not word[-1].isdigit():
        rests.append("".join(tokens(label)[1:]))
    return any(
        (rest in _TOTALS_OF and len(rest) != 1) or re.fullmatch(r"(19|20)\d\d", rest)
        for rest in rests
    )


def summary_kind(label: object) -> str:
    """Either "sum" or "average", if a label has such a word. SUM-0012 has the form of an id."""
    if not isinstance(label, str):
        return ""
    parts = set(tokens(label))
    if is_total(label) or parts & TOTALS:
        return "sum"
    if re.search(r"\d", label) or not parts & (AVERAGES | SUMS):
        return ""
    return "average" if parts & AVERAGES else "sum"


def is_remark(label: object) -> bool:
    """Whether a lone cell is a remark under or within a table, such as "Fuente: ..."."""
    pattern = r"[#*]+\s|(source|fuente|notes?|notas?)\s*:"
    return isinstance(label, str) and bool(re.match(pattern, label, re.IGNORECASE))
