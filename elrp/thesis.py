"""The published tables of Arias Vega (2020) that ship with the package."""

from dataclasses import replace

import pandas as pd

from elrp.errors import InputError
from elrp.files import load
from elrp.files.disk import INSTANCES
from elrp.ga.substrings import Substrings
from elrp.instance import Instance
from elrp.language import tr


def table(number: int, as_printed: bool = False) -> pd.DataFrame:
    """One of Tables 4 to 10 and 12 to 17. `as_printed` keeps each figure as text."""
    path = INSTANCES / "thesis" / f"table_{number:02}.csv"
    if not path.exists():
        raise InputError(
            tr("Table {number} is not shipped; Tables 4 to 10 and 12 to 17 are", number=number)
        )
    labels = {4: "customer", 14: "source", 17: "source"}.get(number)
    return pd.read_csv(path, index_col=labels, dtype=str if as_printed else None)


def substrings() -> Substrings:
    """Tables 4 to 9: the thesis's best plan for its small instance."""
    return Substrings(*(table(number) for number in range(4, 10)))


def stand_in() -> Instance:
    """An instance on which Tables 4 to 9 can be read: our `small`, with room for their loads.

    The thesis's own instance is lost, so the demands and costs here are not its own.
    """
    small = load("small")
    roomy = {
        group: [replace(record, capacity=capacity) for record in getattr(small, group)]
        for group, capacity in (("vans", 100), ("centres", 520), ("trucks", 1000), ("depots", 1600))
    }
    return replace(small, name="stand-in", **roomy)  # type: ignore[arg-type]
