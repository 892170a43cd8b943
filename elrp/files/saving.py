"""Writing an instance, a plan or a result, in the format that the extension names.

JSON is written here. Every other format is `elrp.planner`'s, which is loaded only then.
"""

import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from os import PathLike
from pathlib import Path

from elrp.check import check
from elrp.errors import InputError, listed
from elrp.files.disk import naming, write_whole
from elrp.files.json_files import instance_to_json, plan_to_json
from elrp.instance import Instance
from elrp.language import all_of, tr
from elrp.plan import Plan
from elrp.result import Result

RESULT_FORMATS = (".json", ".xlsx", ".html", ".geojson")


def save(item: Instance | Plan | Result, path: str | PathLike[str]) -> None:
    """Write a file whole, or not at all.

    An instance goes to .json, .xlsx, or with no extension a new folder of CSV files. A result's
    plan goes to .json, to a workbook (.xlsx), to a page with maps (.html) or to .geojson; a bare
    plan to .json.
    """
    target = Path(path)
    with naming(path):
        if isinstance(item, Instance) and not target.suffix:
            from elrp.planner.sheets.writing import instance_sheets, write_folder

            write_folder(instance_sheets(item, "en"), target)  # programs read these
        else:
            write_whole(target, _content(item, target.suffix.lower()))


def save_all(result: Result, paths: Sequence[Path]) -> tuple[list[Path], list[str]]:
    """Write a result wherever it can be. Returns the files written, and what went wrong.

    If no path can be written, the plan goes to a fallback file, so that the search is not lost.
    """
    written = []
    problems = []
    for path in paths:
        try:
            save(result, path)
            written.append(path)
        except InputError as error:
            problems.append(str(error))
    if problems and written:
        problems.append(tr("the plan is in {files}", files=", ".join(map(str, written))))
    elif problems:
        problems.append(_save_elsewhere(result, paths[0]))
    return written, problems


def _save_elsewhere(result: Result, wanted: Path) -> str:
    """Save the plan as JSON, which always holds it, and in the wanted format too if possible."""
    for folder in (wanted.parent, Path(), Path(tempfile.gettempdir())):
        with suppress(InputError, OSError):
            stems = (f"plan-{time.strftime('%Y%m%d-%H%M%S')}-{n}" for n in count(1))
            stem = next(stem for stem in stems if not any(folder.glob(f"{stem}.*")))
            fallback = folder.resolve() / f"{stem}.json"
            save(result, fallback)
            saved = [fallback]
            if wanted.suffix.lower() != ".json":
                with suppress(InputError):
                    save(result, fallback.with_suffix(wanted.suffix))
                    saved.append(fallback.with_suffix(wanted.suffix))
            return tr("the plan was saved instead as {files}", files=all_of(map(str, saved)))
    excuse = tr("no file could be written, so here is the plan as JSON:")
    return f"{excuse}\n{plan_to_json(result.plan)}"


def _content(item: Instance | Plan | Result, suffix: str) -> str | bytes:
    match item, suffix:
        case Instance() as instance, ".json":
            return instance_to_json(instance)
        case Instance() as instance, ".xlsx":
            from elrp.planner.sheets.writing import instance_sheets, workbook

            return workbook(instance_sheets(instance))
        case (Plan() as plan, ".json") | (Result(plan=plan), ".json"):
            return plan_to_json(plan)
        case Result() as result, ".xlsx" | ".html" | ".geojson":
            if broken := check(result.instance, result.plan):  # they say that it passed
                rules = listed(list(map(str, broken)))
                raise InputError(tr("the plan fails the checker: {rules}", rules=rules))
            return _for_people(result, suffix)
    formats = tr(
        "an instance is saved as .json, .xlsx or a folder; a result as .json, .xlsx, .html or "
        ".geojson; and a plan without its result as .json"
    )
    raise InputError(formats)


def _for_people(result: Result, suffix: str) -> str | bytes:
    if suffix == ".geojson":
        from elrp.planner.geojson import plan_to_geojson

        return plan_to_geojson(result.instance, result.plan)
    if suffix == ".xlsx":
        from elrp.planner.plan_tables import plan_workbook

        return plan_workbook(result)
    from elrp.planner.page import plan_page

    return plan_page(result)
