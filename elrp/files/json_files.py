"""Instances and plans as JSON. Format 2 is written only where format 1 cannot hold them."""

import json
from collections.abc import Collection
from dataclasses import MISSING, asdict, fields, replace
from typing import Any

import numpy as np

from elrp.errors import InputError, listed, suggestion
from elrp.files.benchmarks import entry, read_schneider
from elrp.files.disk import require_size
from elrp.geometry import distances
from elrp.instance import EXTENSION_DEFAULTS, GROUPS, MATRICES, TIMES, Instance
from elrp.language import tr, tr_noop, tr_plural
from elrp.plan import Period, Plan, StopLists

FORMATS = (1, 2)
PARALLEL = ("truck_vehicles", "van_vehicles", "truck_amounts", "van_amounts")  # to a period's trips
SYNTAX_ERRORS = {  # by how the json module's own complaint begins
    "Expecting value": tr_noop("a value is missing or misspelt"),
    "Expecting ','": tr_noop("a comma or a closing bracket is missing"),
    "Expecting ':'": tr_noop("a colon is missing"),
    "Expecting property": tr_noop("a key in double quotes is missing"),
    "Illegal trailing": tr_noop("nothing follows this comma"),
    "Unterminated": tr_noop("a text lacks its closing quote"),
    "Invalid control": tr_noop("a text lacks its closing quote, or holds a tab"),
    "Invalid \\": tr_noop("a backslash must be written twice"),
    "Extra data": tr_noop("there is more after the closing bracket"),
}


def instance_to_json(instance: Instance) -> str:
    """The instance with its matrices, one record or matrix row to a line."""
    shared_ids = instance.second.facility_number.keys() & instance.second.stop_number.keys()
    version = 2 if instance.extensions or shared_ids else 1
    data: dict[str, Any] = {"format": version, "name": instance.name}
    settings = {key: getattr(instance, key) for key in ("notes", "visit_all", "split")}
    data |= {key: value for key, value in settings.items() if value}
    if instance.labels != [str(t + 1) for t in range(instance.periods)]:
        data["period_labels"] = list(instance.period_labels)
    data |= {group: list(map(given_fields, getattr(instance, group))) for group in GROUPS}
    data |= {name: getattr(instance, name).tolist() for name in instance.matrices}
    return _dumps(data)


def plan_to_json(plan: Plan) -> str:
    """The plan, one period to a line."""
    data = asdict(plan)
    version = 1
    for period in data["periods"]:
        for name in PARALLEL:
            if period[name]:
                version = 2
            else:
                del period[name]
    return _dumps({"format": version, **data})


def given_fields(record: Any) -> dict[str, Any]:
    """A place's or vehicle's fields, without those that are blank or that change nothing."""
    given = {key: value for key, value in vars(record).items() if value not in (None, "")}
    return {key: value for key, value in given.items() if value != EXTENSION_DEFAULTS.get(key)}


def instance_from_json(text: str, name: str) -> Instance:
    """Read an instance; `name` serves if it has none. Coordinates stand in for a missing matrix."""
    data = _loads(text)
    if "vehicle_capacity" in data and "centres" not in data:
        return read_schneider(data, name)
    if "vans" in data and "periods" in data and "customers" not in data:
        raise InputError(tr("this is a plan, not an instance"))
    settings = ("name", "notes", "visit_all", "split")
    optional = ("format", "period_labels", *settings, *MATRICES, *TIMES)
    _require_keys(data, tr("the instance"), GROUPS, optional)
    groups = {group: _records(group, data[group]) for group in GROUPS}
    places = sum(len(groups[group]) for group in ("depots", "centres", "customers"))
    require_size(places, max((len(c.demand) for c in groups["customers"]), default=1))
    matrices = {}
    for matrix, (homes, stops) in MATRICES.items():
        if matrix in data:
            matrices[matrix] = _matrix(matrix, data[matrix], may_close=data.get("format") != 1)
        else:
            side = len(groups[homes]) + len(groups[stops])
            matrices[matrix] = np.zeros((side, side))
    extras: dict[str, Any] = {key: data[key] for key in settings if key in data}
    extras |= {key: _matrix(key, data[key]) for key in TIMES if data.get(key) is not None}
    if not _is_list_of(labels := data.get("period_labels", []), str):
        raise InputError(tr("period_labels must be a list of texts"))
    given: dict[str, Any] = {"name": name, **groups, **matrices, **extras}
    instance = Instance(
        **given, period_labels=tuple(labels), input_warnings=_unread(data, optional)
    )
    if labels and len(labels) != instance.periods:
        message = tr_noop("there are {labels} period_labels for {periods} periods")
        raise InputError(tr(message, labels=len(labels), periods=instance.periods))
    for matrix, (homes, stops) in MATRICES.items():
        if matrix not in data:  # only now are the coordinates known to be numbers
            if (costs := distances(groups[homes] + groups[stops])) is None:
                message = tr_noop("{key} is missing, and some {homes} or {stops} lack coordinates")
                raise InputError(tr(message, key=matrix, homes=homes, stops=stops))
            instance = replace(instance, **{matrix: costs})  # type: ignore[arg-type]
    return instance


def plan_from_json(text: str) -> Plan:
    """Read a plan. Whether it fits an instance is the checker's question."""
    data = _loads(text)
    if "customers" in data:
        raise InputError(tr("this is an instance, not a plan"))
    required = ("cost", "trucks", "vans", "periods")
    _require_keys(data, tr("the plan"), required, ("format", "instance"))
    if not _is_number(cost := data["cost"]):
        raise InputError(tr("cost must be a number, not {value!r:.60}", value=cost))
    if not isinstance(name := data.get("instance", ""), str):
        raise InputError(tr("instance must be a name, not {value!r:.60}", value=name))
    for key in ("trucks", "vans"):
        if not isinstance(data[key], dict) or not _is_list_of(list(data[key].values()), str):
            message = tr_noop("{key} must give each open site its vehicle, as in {example}")
            raise InputError(tr(message, key=key, example='{"D1": "V2"}'))
    if not isinstance(data["periods"], list):
        raise InputError(tr("{key} must be a list", key="periods"))
    periods = []
    for t, period in enumerate(data["periods"], start=1):
        keys = ("truck_trips", "van_trips")
        place = tr("period {period}", period=t)
        _require_keys(period, place, keys, PARALLEL)
        parts: dict[str, Any] = {key: _trips(period[key], f"{place}, {key}") for key in keys}
        parts |= {key: _parallel(period[key], place, key) for key in PARALLEL if key in period}
        periods.append(Period(**parts))
    return Plan(name, float(cost), data["trucks"], data["vans"], periods)


def parse_json(text: str) -> Any:
    """Any JSON value. A mistake is an `InputError` that says where it is."""
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
        if "\\ud" in text.lower():
            json.dumps(data, ensure_ascii=False).encode()  # fails on half of a character
    except json.JSONDecodeError as error:
        known = (tr(ours) for start, ours in SYNTAX_ERRORS.items() if error.msg.startswith(start))
        cause = next(known, error.msg)
        message = tr_noop("line {line}, column {column}: not valid JSON ({cause})")
        raise InputError(tr(message, line=error.lineno, column=error.colno, cause=cause)) from None
    except InputError:
        raise
    except (RecursionError, ValueError) as error:
        raise InputError(tr("not valid JSON ({cause})", cause=error)) from None
    return data


def _dumps(data: dict[str, Any]) -> str:
    def line(value: Any) -> str:
        return json.dumps(_tidy(value), ensure_ascii=False)

    entries = []
    for key, value in data.items():
        if isinstance(value, list):
            entries.append(f' "{key}": [\n  ' + ",\n  ".join(map(line, value)) + "\n ]")
        else:
            entries.append(f' "{key}": {line(value)}')
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _tidy(value: Any) -> Any:
    """Plain Python values, with 12.0 as 12."""
    if isinstance(value, dict):
        return {key: _tidy(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_tidy(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if value == np.inf:  # a closed road
        return None
    return int(value) if isinstance(value, float) and value.is_integer() and value < 1e16 else value


def _loads(text: str) -> dict[str, Any]:
    data = parse_json(text)
    if not isinstance(data, dict):
        raise InputError(tr("the file must hold one JSON object, in braces"))
    version = data.get("format", 1)
    if type(version) not in (int, float) or version not in FORMATS:
        problem = tr("this is format {found!r:.60}, and elrp reads 1 and 2", found=version)
        if type(version) is int and version > max(FORMATS):
            problem += ": " + tr("upgrade elrp")
        raise InputError(problem)
    return data


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(tr("the key {key!r} appears twice in one object", key=key))
        data[key] = value
    return data


def _require_keys(
    data: Any, place: str, required: Collection[str], optional: Collection[str]
) -> None:
    """Other keys are ignored, unless they look like a slip for one of ours that is absent."""
    if not isinstance(data, dict):
        message = tr_noop("{place}: it must be an object, in braces, not {value!r:.60}")
        raise InputError(tr(message, place=place, value=data))
    absent = [key for key in (*required, *optional) if key not in data]
    problems = [
        tr("{place}: unknown key {key!r}", place=place, key=key) + hint
        for key in data
        if key not in (*required, *optional) and (hint := suggestion(key.strip(), absent, 0.8))
    ]
    lacking = [
        tr("{place}: it lacks {key!r}", place=place, key=key) for key in required if key in absent
    ]
    if problems or lacking:
        raise InputError(listed(problems or lacking))


def _unread(data: dict[str, Any], optional: Collection[str]) -> tuple[str, ...]:
    """Warnings of the keys that we do not know, unless they hold text, as a remark would."""
    objects = [(tr("the instance"), data, {*GROUPS, *optional})]
    for group, record in GROUPS.items():
        names = {field.name for field in fields(record)}
        objects += [(group, row, names) for row in data[group]]
    unread = (
        tr("{place}: the key {key!r:.60} is not read", place=place, key=key)
        for place, own, known in objects
        for key, value in own.items()
        if key not in known and not isinstance(value, str | None)
    )
    return tuple(dict.fromkeys(unread))


def _records(group: str, rows: Any) -> list[Any]:
    if not isinstance(rows, list):
        raise InputError(tr("{key} must be a list", key=group))
    names = [field.name for field in fields(GROUPS[group])]
    required = [field.name for field in fields(GROUPS[group]) if field.default is MISSING]
    for number, row in enumerate(rows, start=1):
        optional = [name for name in names if name not in required]
        _require_keys(row, entry(group, number), required, optional)
    return [GROUPS[group](**{key: row[key] for key in names if key in row}) for row in rows]


def _matrix(name: str, rows: Any, may_close: bool = False) -> Any:
    if not _is_list_of(rows, list):
        raise InputError(tr("{key} must be a list of rows", key=name))
    for i, row in enumerate(rows, start=1):
        if len(row) != len(rows):
            message = tr_plural(
                "{key} has {rows} rows, but row {row} has {count} value",
                "{key} has {rows} rows, but row {row} has {count} values",
                len(row),
                key=name,
                rows=len(rows),
                row=i,
            )
            raise InputError(message)
        for j, cost in enumerate(row, start=1):
            if cost is None and may_close:
                row[j - 1] = np.inf  # a closed road
            elif type(cost) not in (int, float) or cost == np.inf:
                message = tr_noop(
                    "{key}, row {row}, column {column}: {value!r:.60} is not a number"
                )
                problem = tr(message, key=name, row=i, column=j, value=cost)
                if cost is None and name in MATRICES:
                    problem += ": " + tr("a closed road needs format 2")
                raise InputError(problem)
    return rows


def _trips(trips: Any, place: str) -> StopLists:
    if not isinstance(trips, dict):
        raise InputError(f"{place}: " + tr("it must be an object that gives each site its trips"))
    for home, tours in trips.items():
        if not isinstance(tours, list) or not all(_is_list_of(trip, str) for trip in tours):
            cause = tr("trips are lists of ids, as in {example}", example='[["C2", "C1"]]')
            raise InputError(f"{place}, {home}: {cause}")
    return trips


def _parallel(lists: Any, place: str, key: str) -> dict[str, list]:
    are_names = key.endswith("vehicles")

    def fits(item: Any) -> bool:
        if are_names:
            return isinstance(item, str)
        return isinstance(item, list) and all(map(_is_number, item))

    is_laid_out = isinstance(lists, dict) and _is_list_of(list(lists.values()), list)
    if not is_laid_out or not all(fits(item) for own in lists.values() for item in own):
        example = '{"R1": ["W1", "W2"]}' if are_names else '{"R1": [[54], [15, 20]]}'
        cause = tr("{key} must be laid out as in {example}", key=key, example=example)
        raise InputError(f"{place}, {cause}")
    return lists


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


def _is_list_of(values: Any, kind: type) -> bool:
    return isinstance(values, list) and all(isinstance(value, kind) for value in values)
