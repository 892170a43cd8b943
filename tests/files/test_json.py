import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elrp
from elrp.files import from_bytes
from elrp.files.json_files import instance_to_json, plan_from_json
from tests.helpers import OPTIMA, ROOT, assert_feasible, awkward_instances, case

FOUR = (ROOT / "tests" / "cases" / "four.json").read_text()
PLAN = (ROOT / "tests" / "stored" / "four-plan.json").read_text()


@given(awkward_instances())
def test_an_instance_survives_json(instance):
    assert from_bytes(instance_to_json(instance).encode(), "other") == instance


def test_a_plan_stored_in_format_1_opens_and_is_written_the_same(tmp_path):
    plan = plan_from_json(PLAN)
    assert plan.cost == OPTIMA["four"]
    assert_feasible(case("four"), plan)
    elrp.save(plan, tmp_path / "plan.json")
    assert json.loads((tmp_path / "plan.json").read_text()) == json.loads(PLAN)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(encoding):
    assert from_bytes(FOUR.replace("four", "Girón").encode(encoding), "").name == "Girón"


def test_coordinates_stand_in_for_a_missing_matrix():
    data = json.loads(FOUR)
    del data["van_costs"]
    assert from_bytes(json.dumps(data).encode(), "").van_costs[0, 2] == 65**0.5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 3', "format 3.*upgrade"),
        ('"trip_cost"', '"trip_costs"', "trucks, entry 1: unknown key 'trip_costs'"),
        ('"capacity": 266', '"capacity": 266, "capacity": 1', "'capacity' appears twice"),
        ('"capacity": 266', '"capacity": "266"', "depots, D1: capacity must be a number"),
        ('"capacity": 266,', "", "depots, entry 1: it lacks 'capacity'"),
        ("640", "null", "truck_costs, row 1, column 2"),
        ("640", "NaN", "truck_costs, D1 to D2"),
        ('"depots"', "depots", r"line \d+, column \d+"),
    ],
)
def test_a_fault_names_the_file_the_place_and_the_cause(old, new, message, tmp_path):
    (tmp_path / "mine.json").write_text(json.dumps(json.loads(FOUR)).replace(old, new, 1))
    with pytest.raises(elrp.InputError, match=f"mine.json: .*{message}"):
        elrp.load(tmp_path / "mine.json")


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "a.json").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(elrp.InputError, match="No space"):
        elrp.save(case("four"), tmp_path / "a.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def damaged(data, draw):
    """The data with one value, at any depth, replaced or removed."""
    if not isinstance(data, dict | list) or not data or draw(st.integers(0, 5)) == 5:
        return draw(
            st.sampled_from(
                [None, True, -1, 10**400, 1e300, "", "x", "\ud800", [], {}, [[]], [None]]
            )
        )
    key = draw(st.sampled_from(list(data) if isinstance(data, dict) else range(len(data))))
    data[key] = damaged(data[key], draw)
    if draw(st.integers(0, 5)) == 5:
        del data[key]
    return data


@settings(max_examples=400)
@given(st.data())
def test_damaged_json_gives_a_result_or_our_own_error(data):
    for text, use in (
        (FOUR, lambda text: instance_to_json(from_bytes(text.encode(), "")).encode()),
        (PLAN, lambda text: repr(elrp.check(case("four"), plan_from_json(text)))),
    ):
        try:
            assert use(json.dumps(damaged(json.loads(text), data.draw)))
        except elrp.InputError as error:
            assert str(error)


def test_an_unknown_key_that_could_be_a_limit_is_reported(tmp_path):
    elrp.save(elrp.load("example"), path := tmp_path / "mine.json")
    path.write_text(
        path.read_text().replace('"capacity"', '"street": "x", "shift": 8, "capacity"', 1)
    )
    with pytest.warns(elrp.InputWarning, match="depots: the key 'shift' is not read") as said:
        elrp.load(path)
    assert len(said) == 1
