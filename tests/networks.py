"""Synthetic instances with any mix of the fields that go beyond the thesis."""

from dataclasses import replace

import numpy as np

import elrp
from elrp import Customer, Facility, Instance, Vehicle

FIELDS = ("trip_hours", "hours", "max_vehicles", "split", "closed", "hub", "service")
BEST = {  # by enumeration; the last two among plans of full loads and one remainder
    "short-trips": 9233,
    "working-hours": 8995,
    "several-vans": 9399,
    "closed-roads": 10565,
    "split-loads": 9684,
    "everything": 11895,
}


def mixed(seed, fields, customers=7, periods=2):
    """It has a plan: a trip to any customer fits, and three centres with one van each cope."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(1, 20, (customers, periods)) * (rng.random((customers, periods)) > 0.15)
    if "split" in fields:
        demand[0] += 70
    service = {"service_hours": 0.25} if "service" in fields else {}
    many = {"max_vehicles": 3} if "max_vehicles" in fields else {}
    limits = {"loading_hours": 0.25} if "service" in fields else {}
    limits |= {"trip_hours": 2.6} if "trip_hours" in fields else {}
    limits |= {"hours": 2.6 * (1 + customers / (4 if many else 2))} if "hours" in fields else {}

    def matrices(homes, stops):
        times = rng.uniform(0.3, 1, (homes + stops,) * 2).round(2)
        costs = (100 * times * rng.uniform(0.7, 1.3, times.shape)).round()
        if "closed" in fields:
            is_closed = rng.random(costs.shape) < 0.3
            is_closed[:homes], is_closed[:, :homes] = False, False
            is_closed[0, homes] = True
            costs[is_closed] = np.inf
        return costs, times if {"trip_hours", "hours", "service"} & set(fields) else None

    (truck_costs, truck_times), (van_costs, van_times) = matrices(2, 3), matrices(3, customers)
    ids = ["R2" if n == 1 and "hub" in fields else f"C{n}" for n in range(customers)]
    return Instance(
        "mixed",
        [Facility(f"D{n}", 900, 300 + 50 * n, **many) for n in range(2)],
        [Facility(f"R{n}", 25 * customers + 70, 200, **many, **service) for n in range(3)],
        [Customer(name, row, **service) for name, row in zip(ids, demand.tolist())],
        [Vehicle(f"V{n}", 90 if "split" in fields else 900, 60, 5, **limits) for n in range(4)],
        [Vehicle(f"W{n}", (40, 30)[n % 2], (30, 20)[n % 2], 3, **limits) for n in range(7)],
        truck_costs,
        van_costs,
        truck_times=truck_times,
        van_times=van_times,
        split="split" in fields,
    )


def with_vans(instance, **changes):
    return replace(instance, vans=[replace(van, **changes) for van in instance.vans])


def quick(instance, **options):
    return elrp.solve(instance, iterations=3, progress=False, **options)
