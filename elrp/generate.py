"""Synthetic instances of any size, after Prodhon (2006) as in Arias Vega 2020, §8."""

from math import ceil

import numpy as np

from elrp.errors import require_whole
from elrp.geometry import straight_line
from elrp.instance import Array, Customer, Facility, Instance, Vehicle
from elrp.shipped_notes import GENERATED

# The sizes of Table 3. The seeds were fixed before any experiment was run.
_ARGUMENTS = ("periods", "customers", "centres", "depots", "trucks", "vans", "seed")
THESIS_SIZES = {
    "small": dict(zip(_ARGUMENTS, (3, 50, 10, 7, 10, 14, 1))),
    "medium": dict(zip(_ARGUMENTS, (5, 80, 14, 10, 14, 17, 2))),
    "robust": dict(zip(_ARGUMENTS, (10, 100, 20, 15, 20, 25, 3))),
}


def generate(
    customers: int,
    periods: int = 1,
    *,
    centres: int | None = None,
    depots: int | None = None,
    trucks: int | None = None,
    vans: int | None = None,
    seed: int = 0,
    name: str | None = None,
) -> Instance:
    """A synthetic instance that can be served. Counts left out follow from the customers.

    Places lie on a 50 × 50 grid and demands run from 11 to 20. A van's arc costs ceil(100 d), and
    a truck's twice that. Every customer fits every van, and every centre fits every truck.
    """
    require_whole("customers", customers, 1)
    require_whole("periods", periods, 1)
    require_whole("seed", seed, 0)
    centres = _count("centres", centres, max(3, ceil(customers / 5)))
    depots = _count("depots", depots, max(2, ceil(centres * 0.7)))
    trucks = _count("trucks", trucks, ceil(depots * 1.3))
    vans = _count("vans", vans, ceil(centres * 1.25))

    rng = np.random.default_rng(seed)
    points = rng.integers(0, 51, size=(depots + centres + customers, 2))
    demand = rng.integers(11, 21, size=(customers, periods))
    peak = demand.sum(axis=0).max()
    # Tables 6 and 9 show up to 26 customers at a centre, and two centres on a truck trip. Sites
    # shrink for a few customers, to leave a choice, and grow if they would otherwise fall short.
    centre_size = max(100, min(340, 0.6 * peak), 1.6 * peak / min(centres, vans))
    depot_size = max(3.5 * centre_size, 1.6 * peak / min(depots, trucks) + 2 * centre_size)
    arcs = np.ceil(100 * straight_line(points))
    return Instance(
        name=name or f"generated-{customers}x{periods}-{seed}",
        depots=_facilities("D", points[:depots], depot_size, 24_000, rng),
        centres=_facilities("R", points[depots : depots + centres], centre_size, 9_000, rng),
        customers=[
            Customer(f"C{n + 1}", demand[n].tolist(), x=x, y=y)
            for n, (x, y) in enumerate(points[-customers:].tolist())
        ],
        trucks=_vehicles("V", trucks, 2.1 * centre_size, 5_000, rng),
        vans=_vehicles("W", vans, 70, 1_000, rng),
        truck_costs=2 * arcs[: depots + centres, : depots + centres],
        van_costs=arcs[depots:, depots:],
        notes=GENERATED.format(seed=seed),
    )


def _count(name: str, given: int | None, default: int) -> int:
    count = default if given is None else given
    require_whole(name, count, 1)
    return count


def _sizes_and_prices(
    count: int, size: float, price: float, rng: np.random.Generator
) -> list[tuple[int, int]]:
    """Capacities within a quarter of `size`, all different if they can be; larger costs more."""
    options = np.arange(ceil(0.75 * size), ceil(1.25 * size))
    capacity = rng.choice(options, count, replace=count > len(options))
    cost = np.rint(price * capacity / size * rng.uniform(0.8, 1.2, count)).astype(int)
    return list(zip(capacity.tolist(), cost.tolist()))


def _facilities(
    letter: str, points: Array, size: float, price: float, rng: np.random.Generator
) -> list[Facility]:
    drawn = zip(_sizes_and_prices(len(points), size, price, rng), points.tolist())
    return [
        Facility(f"{letter}{number}", capacity, cost, x=x, y=y)
        for number, ((capacity, cost), (x, y)) in enumerate(drawn, start=1)
    ]


def _vehicles(
    letter: str, count: int, size: float, price: float, rng: np.random.Generator
) -> list[Vehicle]:
    drawn = enumerate(_sizes_and_prices(count, size, price, rng), start=1)
    return [Vehicle(f"{letter}{number}", capacity, cost) for number, (capacity, cost) in drawn]
