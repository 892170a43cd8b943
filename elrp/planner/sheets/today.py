"""The columns that describe today's network. Only `elrp compare` uses them."""

from elrp.errors import suggestion
from elrp.files.account import Today
from elrp.planner.sheets import words
from elrp.planner.sheets.cells import Cells
from elrp.planner.sheets.headers import Table
from elrp.planner.sheets.straight_lines import Groups

STATES = words.TRUTH | dict.fromkeys(("x", "open", "abierto", "abierta"), "true")
STATES |= dict.fromkeys(("", "closed", "cerrado", "cerrada"), "false")


def read_today(
    cells: Cells, tables: dict[str, Table], groups: Groups, spellings: dict[str, dict[str, str]]
) -> Today:
    """Takes those columns' values out of the records. `spellings` gives the sites' ids by group."""
    today = Today([], {}, {}, [])
    for group, records in groups.items():
        grid, columns = tables[group].grid, tables[group].columns
        suppliers = "centres" if group == "customers" else "depots"
        homes = today.served_by if group == "customers" else today.supplied_by
        for name, (row, values) in records.items():
            state, home = values.pop("open_today", ""), values.pop("served_by", "")
            if words.plain(state) not in STATES:
                place = grid.place([row], [columns["open_today"]])
                today.problems.append(f"{place}: write yes or no, not {state!r:.40}")
            elif STATES[words.plain(state)] == "true":
                today.sites.append(name)
            if home in spellings[suppliers]:
                homes[name] = spellings[suppliers][home]
            elif words.plain(home):
                cause = (
                    f"{home!r:.40} is not in {suppliers}{suggestion(home, spellings[suppliers])}"
                )
                today.problems.append(f"{grid.place([row], [columns['served_by']])}: {cause}")
    if any(today):
        counts = f"{len(today.sites)} open sites, {len(today.served_by)} customers with a centre"
        cells.note("today", f"{counts}; for elrp compare, and no limit on other plans")
    return today
