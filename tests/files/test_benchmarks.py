import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elrp
from elrp.files import from_bytes

# One synthetic network in the three formats: a depot, a centre and two customers.
CONTARDO = "2 1 1 70 210 11 55 0\n0 9 1 2\n1 4 5 17\n2 3 6 0\n3 3 4 500 140\n4 0 0 90 300\n"
PRODHON = "2\n1\n\n0 0\n3 4\n\n4 5\n3 6\n\n70\n210\n\n140\n\n17\n0\n\n500\n\n11\n55\n\n0\n"
NGUYEN = "\r\n1\t2\r\n210\t70\r\n55\t11\r\n0\t0\r\n3\t4\t140\t500\r\n4\t5\t17\r\n3\t6\t0\r\n"


@pytest.mark.parametrize(
    ("text", "truck_arc", "van_arc"), [(CONTARDO, 10, 2), (PRODHON, 1000, 142), (NGUYEN, 100, 15)]
)
def test_each_format_is_recognised_by_content(text, truck_arc, van_arc):
    instance = from_bytes(text.encode(), "any")
    assert instance.centres == (elrp.Facility("R1", 140, 500, x=3, y=4),)
    assert instance.trucks + instance.vans == (
        elrp.Vehicle("V1", 210, 0, 55),
        elrp.Vehicle("W1", 70, 0, 11),
    )
    assert instance.demand.tolist() == [[17], [0]] and instance.visit_all
    assert (instance.truck_costs[0, 1], instance.van_costs[0, 1]) == (truck_arc, van_arc)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PRODHON.replace("55\n", ""), "truck trip cost is missing"),
        (NGUYEN.replace("\t17", ""), "line 7: customer 1: expected 3 numbers"),
        (NGUYEN + "1 2 3", "more data"),
        (CONTARDO.replace("55 0", "55 3"), "cost per unit"),
        ("900000 1\n", "over the limit"),
        ("hello", "not JSON"),
        ("", "empty"),
    ],
)
def test_a_fault_is_refused_with_its_cause(text, message):
    with pytest.raises(elrp.InputError, match=message):
        from_bytes(text.encode(), "any")


@settings(max_examples=300)
@given(
    st.sampled_from([CONTARDO, PRODHON, NGUYEN]),
    st.integers(0, 70),
    st.integers(0, 4),
    st.text("09-.e x\n\0", max_size=4),
)
def test_a_damaged_file_gives_an_instance_or_our_own_error(text, at, cut, new):
    try:
        assert from_bytes((text[:at] + new + text[at + cut :]).encode(), "any").periods == 1
    except elrp.InputError as error:
        assert str(error)
