"""A small synthetic network as a planner's sheets, and ways to save and read it."""

import csv
import io

import openpyxl

from elrp.files import account_of
from elrp.planner.sheets.cells import guess_number

BASE = {
    "depots": "id,capacity,opening_cost,lat,lon\nD1,900,5000,7.08,-73.17",
    "centres": "id,capacity,opening_cost,lat,lon\nR1,400,1500,7.06,-73.85\nR2,300,1200,6.55,-73.13",
    "customers": "id,lat,lon\nH1,7.12,-73.12\nH2,6.99,-73.05\nH3,6.47,-73.26",
    "demand": "id,P1,P2,P3\nH1,30,10,25\nH2,20,45,15\nH3,35,5,40",
    "trucks": "id,capacity,period_cost\nT1,600,200",
    "vans": "id,capacity,period_cost\nV1,120,80\nV2,90,60",
}
IDS = ["R1", "R2", "H1", "H2", "H3"]
COSTS = [
    [0, 44, 17, 28, 34],
    [41, 0, 91, 72, 24],
    [20, 94, 0, 27, 49],
    [31, 75, 24, 0, 93],
    [37, 26, 52, 96, 0],
]
MATRIX = "\n".join(
    ",".join(map(str, row)) for row in [["", *IDS], *([n, *r] for n, r in zip(IDS, COSTS))]
)


def pairs(header, line):
    """The matrix as a list, each row made from a pattern with a, b and cost."""
    rows = (
        line.format(a=a, b=b, cost=COSTS[i][j], i=i, j=j)
        for i, a in enumerate(IDS)
        for j, b in enumerate(IDS)
    )
    return "\n".join([header, *rows])


def read(folder, changes, encoding="utf-8", base=BASE):
    """The account of `base` with some files changed. None deletes one."""
    folder.mkdir(exist_ok=True)
    for name, text in (base | changes).items():
        if text is not None:
            (folder / f"{name}.csv").write_bytes(text.encode(encoding))
    return account_of(folder)


def numbers(instance):
    """All that a plan depends on, without the ids."""
    return [
        instance.demand.tolist(),
        [costs.round(5).tolist() for costs in (instance.truck_costs, instance.van_costs)],
        [(s.capacity, s.opening_cost) for s in (*instance.depots, *instance.centres)],
        [(v.capacity, v.period_cost, v.trip_cost) for v in (*instance.trucks, *instance.vans)],
    ]


def typed(text):
    """The rows of a CSV text, with numbers as numbers."""
    rows = csv.reader(io.StringIO(text))
    return [
        [(cell or None) if guess_number(cell) is None else guess_number(cell) for cell in row]
        for row in rows
    ]


def workbook(changes, edit=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in (BASE | changes).items():
        sheet = book.create_sheet(name)
        for row in typed(text):
            sheet.append(row)
    edit(book)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
