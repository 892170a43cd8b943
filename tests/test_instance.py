import pickle
import subprocess
import sys
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

import elrp
from elrp import Customer, Facility, InputError, Vehicle
from elrp.generate import THESIS_SIZES
from elrp.geometry import great_circle
from tests.helpers import case


def test_an_instance_cannot_be_changed_even_after_a_trip_to_another_process():
    instance = pickle.loads(pickle.dumps(case("four")))
    assert instance == case("four") != case("one-trip")
    with pytest.raises(FrozenInstanceError):
        instance.name = "other"
    for array in (instance.demand, instance.van_costs, instance.first.capacity):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


@pytest.mark.parametrize(
    ("group", "record", "message"),
    [
        ("depots", Facility("D1", -1, 5), "depots, D1: capacity must not be negative"),
        ("depots", Facility("D1", float("nan"), 5), "capacity must be a number"),
        ("depots", Facility("R1", 1, 5), "'R1' is used more than once"),
        ("centres", Facility("R1", 1, 5, lat=91, lon=0), "lat runs from -90 to 90"),
        ("centres", Facility("R1", 1, 5, x=1), "x and y must be given together"),
        ("customers", Customer("C1", [1, "2"]), "C1: period 2: demand must be a number"),
        ("customers", Customer("C1", [1]), "C2: demand has 2 periods, but C1 has 1"),
        ("vans", Vehicle(7, 10), "id must be text"),
        ("vans", Vehicle("W1", True), "capacity must be a number"),
    ],
)
def test_a_bad_record_is_named(group, record, message):
    four = case("four")
    with pytest.raises(InputError, match=message):
        replace(four, **{group: [record, *getattr(four, group)[1:]]})


def test_a_bad_matrix_is_named():
    four = case("four")
    with pytest.raises(InputError, match="van_costs must be 6 × 6"):
        replace(four, van_costs=np.zeros((5, 5)))
    with pytest.raises(InputError, match="truck_costs, D1 to D2"):
        replace(four, truck_costs=-four.truck_costs)


@pytest.mark.parametrize("name", THESIS_SIZES)
def test_the_stored_instances_are_what_the_generator_makes(name):
    instance = elrp.load(name)
    assert instance == elrp.generate(**THESIS_SIZES[name], name=name)
    first, second = instance.first, instance.second
    assert first.capacity.min() > second.capacity.max() and second.capacity.min() > 20
    assert first.vehicle_capacity.min() >= second.capacity.max() > second.vehicle_capacity.max()
    assert (instance.demand.min(), instance.demand.max()) == (11, 20)


@pytest.mark.parametrize("sizes", [{}, {"vans": 1}, {"trucks": 1, "centres": 2}, {"depots": 1}])
@pytest.mark.parametrize("customers", [1, 7, 120])
def test_generated_instances_can_be_served(customers, sizes):
    assert elrp.solve(elrp.generate(customers, 2, **sizes), "ga", generations=0).cost > 0


def test_a_quarter_of_the_equator_is_ten_thousand_kilometres():
    assert great_circle(np.array([(0, 0), (0, 90)]))[0, 1] == pytest.approx(10_007.5, abs=0.1)


def test_importing_the_package_loads_nothing_heavy():
    heavy = "{'pandas', 'scipy', 'matplotlib', 'highspy', 'openpyxl', 'joblib', 'tqdm'}"
    code = f"import sys, elrp; assert not {heavy} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
