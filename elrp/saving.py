"""Writing an instance, a plan or a result, in the format that the extension names."""

from os import PathLike
from pathlib import Path

from elrp.check import check
from elrp.errors import InputError, listed
from elrp.files.disk import naming, write_whole
from elrp.files.json_files import instance_to_json, plan_to_json
from elrp.files.plan_tables import FORMATS, plan_tables
from elrp.files.sheets.writing import instance_sheets, workbook, write_folder
from elrp.instance import Instance
from elrp.plan import Plan
from elrp.result import Result

RESULT_FORMATS = (".json", ".xlsx", ".html")


def save(item: Instance | Plan | Result, path: str | PathLike[str]) -> None:
    """Write a file whole, or not at all.

    An instance goes to .json, .xlsx, or with no extension a new folder of CSV files. A result's
    plan goes to .json, to a workbook (.xlsx) or to a page with maps (.html); a bare plan to .json.
    """
    target = Path(path)
    with naming(path):
        if isinstance(item, Instance) and not target.suffix:
            write_folder(instance_sheets(item), target)
        else:
            write_whole(target, _content(item, target.suffix.lower()))


def _content(item: Instance | Plan | Result, suffix: str) -> str | bytes:
    match item, suffix:
        case Instance() as instance, ".json":
            return instance_to_json(instance)
        case Instance() as instance, ".xlsx":
            return workbook(instance_sheets(instance))
        case (Plan() as plan, ".json") | (Result(plan=plan), ".json"):
            return plan_to_json(plan)
        case Result() as result, ".xlsx" | ".html":
            if broken := check(result.instance, result.plan):  # both say that it passed
                raise InputError(f"the plan fails the checker: {listed(list(map(str, broken)))}")
            if suffix == ".xlsx":
                return workbook(plan_tables(result), FORMATS)
            from elrp.views.page import plan_page

            return plan_page(result)
    raise InputError(
        "an instance is saved as .json, .xlsx or a folder; a result as .json, .xlsx or .html; "
        "and a plan without its result as .json"
    )
