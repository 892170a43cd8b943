"""Sheets as planners keep them: read rightly and quietly, read with a warning, or refused once."""

import re

import pytest

import elrp
from tests.planner.network import BASE, MATRIX, numbers, pairs, read

VANS, CUSTOMERS, DEMAND, CENTRES = (BASE[n] for n in ("vans", "customers", "demand", "centres"))
LINES = [
    (f"H{n + 1}", t, row[t])
    for n, row in enumerate([[30, 10, 25], [20, 45, 15], [35, 5, 40]])
    for t in range(3)
]


def renamed(pattern=None, **names):
    names = names or {name: pattern.format(name) for name in BASE}
    return dict.fromkeys(names) | {new: BASE[old] for old, new in names.items()}


def everywhere(old, new):
    return {name: re.sub(old, new, text) for name, text in BASE.items()}


def headed(*periods):
    return {"demand": DEMAND.replace("P1,P2,P3", ",".join(periods))}


def shuffled(first, second, third):
    return {"demand": f"id,{second},{first},{third}\nH1,10,30,25\nH2,45,20,15\nH3,5,35,40"}


def orders(header, *periods, lines=LINES):
    return {"demand": "\n".join([header, *(f"{h},{periods[t]},{n}" for h, t, n in lines)])}


def located(heading, form):
    rows = (line.split(",") for line in CUSTOMERS.splitlines()[1:])
    cells = (f'{h},"{form.format(lat=lat, lon=lon, west=lon[1:])}"' for h, lat, lon in rows)
    return {"customers": "\n".join([f"id,{heading}", *cells])}


QUIET = {
    "synonyms": renamed(depots="Warehouses", centres="Hubs", customers="Pharmacies", demand="Orders", trucks="Lorries", vans="Van fleet"),
    "sinónimos": renamed(depots="Bodegas", centres="CEDIs", customers="Centros de salud", demand="Demanda por cliente", trucks="Flota de camiones", vans="Furgones"),
    "a workbook's name first": renamed("Hospital network 2026.xlsx - {}"),
    "a table's name last": renamed("{}-Table 1"),
    "downloaded twice": renamed("red_norte_{} (2)"),
    "numbered": renamed("03_{}"),
    "facility_id": everywhere("^id", "facility_id"),
    "código sede": everywhere("^id", "Código de la sede"),
    "names alone": everywhere("^id", "Nombre"),
    "no heading over the ids": everywhere("^id", ""),
    "demand by name": {"customers": "id,name,lat,lon\nA,H1,7.12,-73.12\nB,H2,6.99,-73.05\nC,H3,6.47,-73.26"},
    "columns' synonyms": {"centres": CENTRES.replace("capacity,opening_cost", "Max capacity,Fixed cost"), "vans": VANS.replace("capacity", "Payload")},
    "addresses and telephones": {"customers": "id,lat,lon,Dirección,Teléfono,Zone\nH1,7.12,-73.12,Cra 5 # 12,6076345,a\nH2,6.99,-73.05,45,6076346,b\nH3,6.47,-73.26,,6076347,b"},
    "a sheet of notes": {"Léeme": "Prepared in March\nAsk logistics"},
    "ids like totals": everywhere("H1", "Sumy") | {n: BASE[n].replace("H1", "Sumy").replace("H3", "SUM-2024") for n in ("customers", "demand")},
    "a customer called Suma, last": everywhere("H3", "Suma"),
    "a customer called Total Care, last": everywhere("H3", "Total Care"),
    "a van called SUM-2": everywhere("V2", "SUM-2"),
    "sums": {"vans": VANS + "\nToda la flota,210,140", "demand": DEMAND + "\nAll hospitals,85,60,80"},
    "sums without a label": {"vans": VANS + "\n,210,140", "demand": DEMAND + "\n,85,60,80"},
    "sums under any label": {"demand": DEMAND + "\nSantander,85,60,80"},
    "averages": {"vans": VANS + "\nPromedio,105,70", "demand": DEMAND + "\nTotal,85,60,80\nAverage,28.3,20,26.7"},
    "sums on top": {"vans": VANS.replace("\nV1", "\nTotal vans,210,140\nV1")},
    "subtotals": {"demand": DEMAND.replace("\nH3", "\nTotal north,50,55,40\nH3") + "\nTotal south,35,5,40\nGrand total,85,60,80"},
    "sums without coordinates": {"centres": CENTRES + "\nTotal capacity,700,2700"},
    "a column of averages": {"demand": "id,P1,P2,P3,Promedio,Year,Zone\nH1,30,10,25,21.7,65,a\nH2,20,45,15,26.7,80,b\nH3,35,5,40,26.7,80,a"},
    "a remark below": {"vans": VANS + "\n\nPrices are those of last March"},
    "several order lines": orders("Customer,Week,Quantity", 1, 2, 3, lines=[("H1", 0, 18), ("H1", 0, 12), *LINES[1:]]),
    "weeks": headed("Semana 52", "Semana 53", "Semana 1"),
    "weeks with gaps": headed("W48", "W52", "W4"),
    "weeks shuffled over new year": shuffled("Wk 52", "Wk 1", "Wk 2"),
    "weeks shuffled": shuffled("Week 1", "Week 2", "Week 3"),
    "weeks with years": shuffled("2025-W52", "2026-W01", "2026-W02"),
    "quarters": headed("Q3", "Q4", "Q1"),
    "trimestres": headed("4º trimestre", "1er trimestre", "2do trimestre"),
    "quarters with years": shuffled("Q4 25", "Q1 26", "Q2 26"),
    "quarters shuffled": shuffled("T1", "T2", "T3"),
    "days over new year": headed("Dec 22", "Jan 5", "Jan 19"),
    "días": headed("22 de diciembre", "5 de enero", "19 de enero"),
    "days shuffled": shuffled("Jan 19", "Feb 2", "Feb 16"),
    "days with weekdays": headed("Mon 29 Dec", "Tue 30 Dec", "Fri 2 Jan"),
    "days without a year": headed("22/12", "29/12", "05/01"),
    "months with years, shuffled": shuffled("Dec-25", "Jan-26", "Feb-26"),
    "plainly shuffled": shuffled("P1", "P2", "P3"),
    "rotated": {"demand": "id,P2,P3,P1\nH1,10,25,30\nH2,45,15,20\nH3,5,40,35"},
    "orders by week": orders("id,semana,demanda", 51, 52, 1),
    "orders by week, sorted": orders("id,week,demand", 52, 1, 2, lines=sorted(LINES, key=lambda line: (line[1] + 2) % 3)),
    "orders by quarter": orders("id,period,demand", "Q4", "Q1", "Q2"),
    "orders by day": orders("id,date,demand", "Dec 22", "Jan 5", "Jan 19"),
    "orders by year and month": orders("id,año,mes,demanda", "2025,enero", "2025,junio", "2026,enero"),
    "one unit": everywhere("capacity", "capacity (cajas)") | headed("P1 (boxes)", "P2 (boxes)", "P3 (boxes)"),
    "units that convert": everywhere("capacity", "capacity_kg") | headed("P1 kg", "P2 kg", "P3 kg") | {"vans": "id,Capacidad en toneladas,period_cost\nV1,0.12,80\nV2,0.09,60"},
    "a cost per week, in weeks": headed("Week 1", "Week 2", "Week 3") | {"vans": VANS.replace("period_cost", "period_cost (USD/week)")},
    "X and Y that repeat the degrees": {n: re.sub(r"([\d.]+|lat),(-[\d.]+|lon)$", lambda m: m[0] + (",X,Y" if m[1] == "lat" else f",{m[2]},{m[1]}"), BASE[n], flags=re.M) for n in ("depots", "centres", "customers")},
    "one cell": located("Ubicación", "({lat}, {lon})"),
    "one cell, no space": located("GPS", "{lat},{lon}"),
    "one cell, longitude first": located("lon/lat", "{lon} {lat}"),
    "one cell, WKT": located("WKT", "POINT ({lon} {lat})"),
    "one cell, compass": located("Coordenadas", "{lat}° N, {west}° O"),
    "minutes and seconds": {"customers": CUSTOMERS.replace("7.12,-73.12", "7°07′12″N,73°07′12″W")},
}  # fmt: skip

LISTS = {
    "plain": pairs("from,to,cost", "{a},{b},{cost}"),
    "español": pairs("Origen;Destino;Distancia (km)", "{a};{b};{cost},0"),
    "de, a": pairs("De,A,Costo", "{a},{b},{cost}"),
    "QGIS": pairs("InputID,TargetID,Distance", "{a},{b},{cost}"),
    "QNEAT3": pairs("origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost", "{a},{b},1,5,1,{cost}"),
    "ArcGIS": pairs("ObjectID,Name,OriginID,DestinationID,OriginName,DestinationName,DestinationRank,Total_Kilometers", "1,{a} - {b},{i},{j},{a},{b},1,{cost}"),
    "ArcGIS, names joined": pairs("ObjectID,Name,OriginID,DestinationID,DestinationRank,Total_Kilometers", "1,{a} - {b},{i},{j},1,{cost}"),
    "pgRouting": pairs("start_vid,end_vid,agg_cost", "{a},{b},{cost}"),
    "a status": pairs("origin,destination,status,distance_km", "{a},{b},OK,{cost}"),
}  # fmt: skip

WARNED = {  # (the changes, the warning, whether the numbers are still those of BASE)
    "an unread file": ({"tolls": "road,toll\n45,12"}, "tolls.csv.*not read", True),
    "an old matrix": ({"old van costs": MATRIX}, "old van costs.csv.*not read", True),
    "a second list of customers": ({"pharmacies": "id\nF1"}, "pharmacies.csv.*as customers.csv was", True),
    "distances of other places": ({"distancias": ",A,B\nA,0,1\nB,1,0"}, "distancias.csv.*not read", True),
    "a column of numbers": ({"vans": "id,capacity,period_cost,Peajes\nV1,120,80,$ 12\nV2,90,60,"}, "column D: the column 'Peajes'", True),
    "a state": ({"vans": "id,capacity,period_cost,Estado\nV1,120,80,activo\nV2,90,60,vendido"}, "'Estado'", True),
    "a number above the header": ({"vans": "Rate per km,2.5\n" + VANS}, "row 1.*above the header", True),
    "a setting": ({"settings": "Nombre del parámetro,Valor\nJornada,8"}, "unknown setting 'Jornada'", True),
    "rates that differ": ({"vans": "id,capacity,period_cost,Costo por km\nV1,120,80,2\nV2,90,60,3"}, "per km are not used", True),
    "stale sums": ({"vans": VANS + "\nTotal,300,170"}, "row 4.*not those of the other rows", True),
    "sums or a van": ({"vans": VANS + "\nBucaramanga,210,140"}, "row 4.*may be a line of totals", False),
    "a line twice": (orders("id,period,demand", 1, 2, 3, lines=[*LINES, LINES[0]]), "rows 2 and 11.*exactly alike", False),
    "no orders": (orders("id,period,demand", 1, 2, 3, lines=LINES[:6]), "row 4.*demand is 0", False),
    "bare weeks": (headed("51", "52", "1"), "through a new year, from 51 to 1", True),
    "thousands without quotes": ({"centres": "id,lat,lon,capacity,opening_cost,Notas\nR1,7.06,-73.85,400,1,500,\nR2,6.55,-73.13,300,1200,"}, "row 2.*stray ',' in 1,500", False),
    "a shift into a column that is read": ({"vans": "id,capacity,period_cost,trip_cost\nV1,1,200,80\nV2,900,60"}, "stray ',' in 1,200", False),
    "a decimal comma": ({"vans": "id,capacity,period_cost,trip_cost\nV1,120,5,80,\nV2,90,60,"}, "row 2.*stray ','", False),
    "boxes and kilos": (headed("P1 (kg)", "P2 (kg)", "P3 (kg)") | {"vans": VANS.replace("capacity", "capacity (pallets)")}, "in pallets, but demand.csv.* in kg", True),
    "a unit in the title": ({"demand": "Demand in kg\n" + DEMAND, "vans": VANS.replace("capacity", "capacity [m³]")}, "in m3, but demand.csv.* in kg", True),
    "a rent": ({"centres": CENTRES.replace("opening_cost", "Costo de apertura mensual")}, "per month.*whole horizon", True),
    "a day's cost, in weeks": (headed("W1", "W2", "W3") | {"vans": VANS.replace("period_cost", "period_cost ($/día)")}, "per day.*one week", True),
    "thousands of pesos": ({"centres": CENTRES.replace("opening_cost", "opening_cost (miles de pesos)")}, "in thousands", True),
    "thousands and units": ({"centres": CENTRES.replace("opening_cost", "opening_cost (kUSD)").replace("1500", "1.5").replace("1200", "1.2"), "vans": VANS.replace("period_cost", "period_cost (USD)")}, "converted from thousands", True),
    "currencies": ({"centres": CENTRES.replace("opening_cost", "opening_cost (€)"), "vans": VANS.replace(",80", ",US$ 80")}, "currencies differ.*EUR.*USD", True),
    "a rate per mile": ({"settings": "key,value\nvan_rate (per mile),1"}, "per mile.*one km", True),
    "degrees as x and y": (everywhere("lat,lon", "Y,X"), "look like degrees", False),
    "both pairs": ({n: re.sub("(?m)(?<=[0-9])$", lambda m: f",{m.start()},7", BASE[n].replace("lon", "lon,x,y")) for n in ("depots", "centres", "customers")}, "both x, y and lat, lon", False),
    "a lost sign": (everywhere("-73.05", "73.05"), "row 3.*has lon the wrong sign", False),
    "a wrong sign": (everywhere("6.99", "-6.99"), "row 3.*has lat the wrong sign", False),
    "0, 0": (everywhere("6.55,-73.13", "0,0"), "centres.csv, row 3.*0 stand for unknown", False),
    "a swapped depot": (everywhere("7.08,-73.17", "-73.17,7.08"), "depots.csv, row 2.*swapped", False),
    "all nines": ({"van_costs": MATRIX.replace(",93", ",999")}, "row 5, column F: 999 .*no route", False),
    "a cut-off place": ({"van_costs": re.sub(r"(?m)\d+$", "0", MATRIX).replace("H0", "H3").replace("37,26,52,96", "0,0,0,0")}, "'H3' is 0.*no route", False),
    "one zero": ({"van_costs": MATRIX.replace(",93", ",0")}, "row 5, column F: 0 between.*no route", False),
    "metres": ({"van_costs": pairs("FROM_ID,TO_ID,distance_m", "{a},{b},{cost}000")}, "from m to km", False),
    "durations too": ({"van_costs": pairs("FROM_ID,TO_ID,DURATION_H,DIST_KM", "{a},{b},1.5,{cost}")}, "'DURATION_H' is not read", False),
}  # fmt: skip

BARE = "\n".join(line.partition(",")[2] for line in MATRIX.splitlines()[1:])
REFUSED = {
    "no ids on a matrix": ({"van_costs": BARE}, "by position.*label it"),
    "positions on a matrix": ({"van_costs": re.sub("[RH]", "", MATRIX)}, "by position"),
    "ids on top alone": ({"van_costs": "R1,R2,H1,H2,H3\n" + BARE}, "by position"),
    "ids on the left alone": ({"van_costs": MATRIX.partition("\n")[2]}, "by position"),
    "numeric ids, none on the matrix": (everywhere("H1", "17") | {"van_costs": BARE}, "by position"),
    "other ids on a matrix": ({"van_costs": MATRIX.replace("H", "Hosp").replace("R", "CD")}, "none of its labels"),
    "a list by position": ({"van_costs": pairs("origin_index,destination_index,distance", "{i},{j},{cost}")}, "by position"),
    "the trucks' matrix": ({"van_costs": ",D1,R1,R2\nD1,0,5,6\nR1,5,0,4\nR2,6,4,0"}, "no row or column for 'H1', 'H2', 'H3'"),
    "minus one": ({"van_costs": MATRIX.replace(",93", ",-1")}, "row 5, column F: '-1'.*no route"),
    "the largest float": ({"van_costs": MATRIX.replace(",93", ",1.7976931348623157E+308")}, "no route"),
    "a word for no route": ({"van_costs": re.sub(",(93|96|49|52)", ",N/A", MATRIX)}, "no route.*Likewise 3 more"),
    "a status for no route": ({"van_costs": LISTS["a status"].replace("OK,93", "NOT_FOUND,0")}, "'NOT_FOUND' says"),
    "a pair left out": ({"van_costs": LISTS["plain"].replace("H2,H3,93\n", "")}, "H2 to H3 is missing.*no route"),
    "a pair twice": ({"van_costs": LISTS["plain"] + "\nH2,H3,50"}, "differs from row"),
    "demand turned round": ({"demand": "period,H1,H2,H3\n1,30,20,35\n2,10,45,5"}, "run across the top"),
    "other ids in demand": ({"demand": DEMAND.replace("H", "Hosp")}, "none of these ids"),
    "one sheet of vehicles": ({"trucks": None, "vans": None, "vehicles": VANS}, "trucks, vans are missing.*vehicles.csv"),
    "a rent alone": ({"centres": CENTRES.replace("opening_cost", "Arriendo")}, "no column opening_cost.*'Arriendo'"),
    "no header": ({"customers": CUSTOMERS.partition("\n")[2]}, "no header row"),
    "settings across": ({"settings": "truck_rate,van_rate\n2,3"}, "run across"),
    "units in every cell": ({"demand": re.sub(r",(\d+)", r",\1 kg", DEMAND)}, "'30 kg' is not a number. Likewise 8 more"),
    "two exports": (renamed("Red - {}") | {"Red - vans (1)": VANS}, "same sheet twice"),
}  # fmt: skip


@pytest.fixture(scope="module")
def right(tmp_path_factory):
    return numbers(read(tmp_path_factory.mktemp("base"), {}).instance)


@pytest.mark.parametrize("form", QUIET)
def test_read_rightly_without_a_warning(form, right, tmp_path):
    instance = read(tmp_path, QUIET[form]).instance
    assert instance.input_warnings == ()
    assert numbers(instance) == right


@pytest.mark.parametrize("form", LISTS)
def test_a_list_of_pairs_is_its_matrix(form, tmp_path):
    instance = read(tmp_path / "list", {"van_costs": LISTS[form]}).instance
    assert instance.input_warnings == ()
    assert numbers(instance) == numbers(read(tmp_path / "square", {"van_costs": MATRIX}).instance)


@pytest.mark.parametrize("name", ["Distancias", "van_distances", "OD matrix km"])
def test_distances_are_priced_at_the_rate(name, tmp_path):
    instance = read(tmp_path, {name: MATRIX, "settings": "van_rate,2.5"}).instance
    assert (instance.input_warnings, instance.van_costs[0, 2], instance.van_costs[2, 0]) == (
        (),
        42.5,
        50,
    )


@pytest.mark.parametrize("form", WARNED)
def test_one_warning_names_the_place_and_the_cause(form, right, tmp_path):
    changes, words, is_same = WARNED[form]
    instance = read(tmp_path, changes).instance
    (warning,) = instance.input_warnings
    assert re.search(words, warning), warning
    assert (numbers(instance) == right) == is_same


@pytest.mark.parametrize("form", REFUSED)
def test_one_cause_gets_one_message(form, tmp_path):
    changes, words = REFUSED[form]
    with pytest.raises(elrp.InputError, match=words) as caught:
        read(tmp_path, changes)
    assert "\n" not in str(caught.value)


def test_a_one_column_file_takes_the_separator_of_the_others(tmp_path):
    sheets = BASE | {"van_costs": MATRIX, "customers": "Hospital\nH1\nH2\nH3"}
    sheets = {
        n: re.sub("H([12])", r"Sede \1, norte", t.replace(",", ";")) for n, t in sheets.items()
    }
    assert [c.id for c in read(tmp_path, sheets).instance.customers] == [
        "Sede 1, norte",
        "Sede 2, norte",
        "H3",
    ]


def test_a_remote_clinic_and_vans_of_regular_sizes_raise_no_warning(tmp_path):
    changes = everywhere("6.47,-73.26", "3.87,-67.92")
    changes["vans"] = "id,capacity\nV1,50\nV2,50\nV3,100"
    assert read(tmp_path, changes).instance.input_warnings == ()


NAMES = {
    "cp1252": ["Peñón", "CLÍNICA San José", "Nº 2 – Güepsa"],
    "mac_roman": ["Vélez", "Clínica Ocaña", "Cúcuta"],
    "cp850": ["Bogotá", "Clínica Girón", "Ocaña"],
    "cp1251": ["Городская больница", "Поликлиника Север", "Детская клиника"],
    "cp1253": ["Γενικό Νοσοκομείο", "Κέντρο Υγείας", "Κλινική Αθηνών"],
    "cp1250": ["Łódź", "Třebíč", "Győr"],
    "cp1254": ["Iğdır", "Muş", "Aydın"],
    "cp932": ["中央病院", "さくらクリニック", "東京医療センター"],
    "gb18030": ["人民医院", "中心诊所", "儿童医院"],
}


@pytest.mark.parametrize("encoding", NAMES)
@pytest.mark.parametrize("kept", [slice(3), slice(0, 1), slice(1, 2), slice(2, 3)])
def test_a_code_page_is_read_rightly_or_the_doubt_is_named(encoding, kept, tmp_path):
    names = [*NAMES[encoding][kept], "", ""][:3]
    lines = (f"{line},{name}" for line, name in zip(CUSTOMERS.splitlines(), ["name", *names]))
    instance = read(tmp_path, {"customers": "\n".join(lines)}, encoding).instance
    if encoding == "cp1252":
        assert not instance.input_warnings
    else:
        assert "encoding is not UTF-8" in instance.input_warnings[0]
    if kept == slice(3) and encoding not in ("cp1250", "cp1254"):
        assert [customer.name for customer in instance.customers] == names
