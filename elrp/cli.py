"""The command line. Exit status: 0 done, 1 no plan or a failed check, 2 bad input or usage."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import elrp
from elrp import course
from elrp.course.language import LANGUAGES
from elrp.display import amount
from elrp.errors import InputError, NoPlanError, listed, require_whole
from elrp.files import account_of, locate
from elrp.files.account import Account, Today
from elrp.files.disk import naming, write_whole
from elrp.files.saving import RESULT_FORMATS, save_all
from elrp.solve import METHODS

SOURCE = "a file, a folder of CSV files, or a shipped name such as small"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and turn any expected failure into one message."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console may lack the letters of a name
    options = _parser().parse_args(arguments)
    try:
        return int(options.command(options))
    except InputError as error:
        return _fail(error, status=2)
    except (NoPlanError, course.NotebookError) as error:
        return _fail(error, status=1)
    except MemoryError:
        return _fail("there is not enough memory for this", status=1)
    except KeyboardInterrupt:
        return _fail("interrupted", status=130)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141


def _fail(message: object, status: int) -> int:
    print(f"elrp: {message}", file=sys.stderr)
    return status


def _solve(options: argparse.Namespace) -> int:
    instance = _read(options.instance).instance
    given = _search_options(options, instance)
    if options.start:
        given["start"] = elrp.load_plan(options.start)
    return _save_and_print(elrp.solve(instance, options.method, **given), options.out)


def _compare(options: argparse.Namespace) -> int:
    account = _read(options.instance)
    today = account.today
    if today.problems:
        raise InputError(f"{options.instance}: {listed(today.problems)}")
    if options.today:
        today = Today(sites=options.today, served_by={}, supplied_by={}, problems=[])
    if not today.sites:
        advice = "add a column open_today to depots and centres, or name each with --today"
        raise InputError(f"{options.instance}: it does not say which sites are open now: {advice}")
    given = _search_options(options, account.instance)
    found = elrp.compare(account.instance, today.sites, today.served_by, today.supplied_by, **given)
    return _save_and_print(found, options.out)


def _stress(options: argparse.Namespace) -> int:
    instance = _read(options.instance).instance
    plan = elrp.load_plan(options.plan)
    names = ("spread", "together", "draws", "seed", "seconds")
    print(elrp.stress(instance, plan, **{name: getattr(options, name) for name in names}))
    return 0


def _search_options(options: argparse.Namespace, instance: elrp.Instance) -> dict[str, Any]:
    for out in options.out:  # before the search, so that no plan is found and then lost
        _require_target(out, locate(options.instance))
        with naming(out):
            if out.suffix.lower() not in RESULT_FORMATS:
                raise InputError(f"a plan is written as {', '.join(RESULT_FORMATS)}")
            if out.suffix.lower() == ".geojson":
                from elrp.planner.geojson import require_located

                require_located(instance)
    given = {name: getattr(options, name) for name in ("seed", "seconds", "open", "closed", "jobs")}
    return {name: value for name, value in given.items() if value not in (None, [])}


def _save_and_print(result: elrp.Result, paths: list[Path]) -> int:
    written, problems = save_all(result, paths)  # first, since printing can fail too
    print(f"{result}\nFound in {result.seconds:.1f} s.")
    for out in written:
        print(f"Wrote {out}")
    if problems:
        raise InputError("\n".join(problems))
    return 0


def _check(options: argparse.Namespace) -> int:
    instance = _read(options.instance).instance
    plan = elrp.load_plan(options.plan)
    if broken := elrp.check(instance, plan):
        print(*broken, sep="\n")
        return 1
    print(f"feasible, cost {amount(elrp.cost_split(instance, plan).total).replace(',', '')}")
    return 0


def _convert(options: argparse.Namespace) -> int:
    account = _read(options.source)
    _require_target(options.target, locate(options.source))
    elrp.save(account.instance, options.target)
    if any(account.today):
        print("elrp: warning: the columns on today's network are not carried over", file=sys.stderr)
    print(f"Wrote {options.target}")
    return 0


def _inspect(options: argparse.Namespace) -> int:
    print(account_of(options.source))
    return 0


def _lab(options: argparse.Namespace) -> int:
    copied = course.copy_course(options.dir, options.lang)
    print(f"The course is in {options.dir} ({copied} files copied, none replaced).", flush=True)
    return 0 if options.copy_only else course.open_lab(options.dir.resolve(), options.lang)


def _reproduce(options: argparse.Namespace) -> int:
    parameters = {"scheduler": options.scheduler} if options.scheduler else {}
    for name, least in (("replicates", 2), ("seed", 0), ("jobs", 1)):
        if (value := getattr(options, name)) is not None:
            require_whole(f"--{name}", value, least)
            parameters[name] = value
    if options.full:
        parameters["full"] = True
    for page in course.reproduce(options.out, parameters):
        print(f"Wrote {page}", flush=True)
    print(f"\n{(options.out / 'claims.txt').read_text(encoding='utf-8')}")
    print(f"report.html, the notebooks, figures and CSV files are in {options.out.resolve()}")
    return 0


def _grade(options: argparse.Namespace) -> int:
    from elrp.course.grading import grade
    from elrp.planner.sheets.writing import csv_file, workbook

    out = options.out or options.folder / "grades.csv"
    if out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{out}: the marks are written as .csv or .xlsx")
    table, remarks = grade(options.folder, options.seconds)
    for student, *states, total in table[1:]:
        print(f"{student}: {total} of {len(states)} right")
    for remark in remarks:
        print(f"elrp: {remark}", file=sys.stderr)
    with naming(out):
        is_workbook = out.suffix.lower() == ".xlsx"
        write_whole(out, workbook({"grades": table}) if is_workbook else csv_file(table))
    print(f"Wrote {out}")
    return 0


def _read(source: str) -> Account:
    account = account_of(source)
    for text in account.instance.input_warnings:
        print(f"elrp: warning: {source}: {text}", file=sys.stderr, flush=True)
    return account


def _require_target(target: Path, source: Path) -> None:
    with naming(target):
        if target.exists() and target.samefile(source):
            raise InputError("this is the instance itself, which would be overwritten")
        if target.suffix and target.is_dir():
            raise InputError("this is a folder")
        if not target.parent.is_dir() or not os.access(target.parent, os.W_OK):
            raise InputError(f"the folder {target.parent} does not exist or cannot be written to")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="elrp", description="Two-echelon location-routing.")
    parser.add_argument("--version", action="version", version=f"elrp {elrp.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    _add_planning_commands(commands)
    _add_course_commands(commands)
    return parser


def _command(commands: Any, function: Callable, name: str, purpose: str) -> Callable:
    """Add a command, and return the function that adds its arguments."""
    parser = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
    parser.set_defaults(command=function)
    return parser.add_argument


def _add_planning_commands(commands: Any) -> None:
    add = _command(commands, _solve, "solve", "find a checked plan")
    _add_search_arguments(add)
    add("--method", choices=METHODS, default=METHODS[0], help="default: %(default)s")
    add("--start", metavar="PLAN", help="a JSON plan to improve on")

    add = _command(commands, _compare, "compare", "set today's network beside a proposal")
    _add_search_arguments(add)
    purpose = "a site that is open now, in place of the workbook's columns; may be repeated"
    add("--today", action="append", default=[], metavar="ID", help=purpose)

    add = _command(commands, _stress, "stress", "try a plan's network on other demand")
    add("instance", help=SOURCE)
    add("plan", help="a JSON plan")
    add("--spread", type=float, default=0.2, help="of each order; default: %(default)s")
    add("--together", type=float, default=0, help="of a whole period; default: %(default)s")
    add("--draws", type=int, default=30, metavar="N", help="default: %(default)s")
    add("--seed", type=int, default=0, metavar="N")
    add("--seconds", type=float, metavar="S", help="the time limit for each draw")

    add = _command(commands, _check, "check", "print a plan's cost, or the rules it breaks")
    add("instance", help=SOURCE)
    add("plan", help="a JSON plan")

    add = _command(commands, _inspect, "inspect", "print what was read, and all that was left out")
    add("source", help=SOURCE)

    add = _command(commands, _convert, "convert", "write an instance in another format")
    add("source", help=SOURCE)
    add("target", type=Path, help="a .json or .xlsx file, or a new folder for CSV files")


def _add_search_arguments(add: Callable) -> None:
    add("instance", help=SOURCE)
    add("--seed", type=int, default=0, metavar="N")
    add("--seconds", type=float, metavar="S", help="the time limit of a search")
    formats = f"write the plan as {', '.join(RESULT_FORMATS)}; may be repeated"
    add("--out", type=Path, action="append", default=[], metavar="FILE", help=formats)
    for state in ("open", "closed"):
        purpose = f"a site that must be {state}; may be repeated"
        add(f"--{state}", action="append", default=[], metavar="ID", help=purpose)
    add("--jobs", type=int, metavar="N", help="cores for the memetic search")


def _add_course_commands(commands: Any) -> None:
    add = _command(commands, _lab, "lab", "copy the course to a folder and open JupyterLab")
    add("dir", type=Path, nargs="?", default=Path("elrp-course"), help="default: %(default)s")
    add("--lang", choices=LANGUAGES, default="en", help="the edition; default: %(default)s")
    add("--copy-only", action="store_true", help="do not open JupyterLab")

    add = _command(commands, _grade, "grade", "mark a class's notebooks; this runs their code")
    add("folder", type=Path, help="holds a folder, or a notebook, for each student")
    add("--out", type=Path, metavar="FILE", help=".csv or .xlsx; default: grades.csv in the folder")
    add("--seconds", type=float, default=120, metavar="S", help="for a cell; default: %(default)s")

    add = _command(commands, _reproduce, "reproduce", "rerun the thesis's experiments")
    add("--out", type=Path, default=Path("results"), metavar="DIR", help="default: %(default)s")
    add("--replicates", type=int, metavar="N", help="runs of each setting")
    add("--seed", type=int, metavar="N")
    add("--full", action="store_true", help="also make the stored runs of every reading afresh")
    add("--jobs", type=int, metavar="N", help="cores to use; default: all")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
