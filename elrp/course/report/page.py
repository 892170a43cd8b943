"""Writes report.html, a CSV file for each of its tables, and the verdicts as text."""

import textwrap
from base64 import b64encode
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from elrp.course.outputs import Outputs
from elrp.course.pictures.replication import plot_specification
from elrp.course.processes import receive
from elrp.course.replication import readings, scatter, statements
from elrp.course.replication.runs import OPEN_READINGS
from elrp.course.report import beside, evidence, provenance
from elrp.course.report.evidence import Studies
from elrp.views.style import png, use_style


def write_report(folder: str, parameters: Mapping[str, Any]) -> None:
    """The template computes nothing but counts: it shows the tables that are written beside it."""
    keep = Outputs(folder)
    studies = evidence.gather(keep, parameters)
    tables = _tables(studies, parameters)
    for name, table in tables.items():
        keep.table(_file(name), table, index=False)
    keep.file("claims.txt", _as_text(tables["claims"], studies))

    use_style()
    curves = {f: plot_specification(tables["effects"], f) for f in statements.FACTORS}
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    page = templates.get_template("page.html").render(
        tables=tables,
        full=studies.full,
        facts=dict(tables["provenance"].to_numpy()),
        margins=statements.MARGINS,
        open_readings=OPEN_READINGS,
        curves={factor: b64encode(png(curve)).decode() for factor, curve in curves.items()},
        file=_file,
        shown=_shown,
    )
    keep.file("report.html", page)


def _tables(studies: Studies, parameters: Mapping[str, Any]) -> dict[str, pd.DataFrame]:
    effects = readings.effects_by_reading(studies.readings)
    published = evidence.on_published_runs()
    every = evidence.under_every_reading(studies, effects)
    tables = {
        "claims": evidence.claims_table(evidence.on_our_runs(studies), published, every),
        "published": published,
        "every_reading": every,
        "effects": effects,
        "conclusions": readings.conclusions(effects),
        "sway": readings.sway_of_choices(studies.readings),
        "errors": readings.errors_by_reading(studies.readings),
        "scatter": scatter.sources(studies.scatter),
        "plans": beside.plans(studies.seed),
        "doubling": beside.doubling(studies.doubling),
        "summaries": beside.summaries(studies.design),
        "replicates": beside.replicates(),
        "provenance": provenance.record(studies, parameters),
        "fingerprints": provenance.fingerprints(studies),
    }
    for size in beside.TABLES:
        tables[f"settings_{size}"] = beside.settings(studies.design, size)
        tables[f"terms_{size}"] = beside.terms(studies.design, size)
    for name in ("design", "doubling", "starts", "scatter", "readings"):
        tables[f"runs_{name}"] = getattr(studies, name)
    return tables


def _file(name: str) -> str:
    return name if name == "claims" else f"report_{name}"


def _shown(value: Any, column: str) -> str:
    if not isinstance(value, float):
        return str(value)
    if column in statements.FACTORS:
        return f"{value:g}"
    digits = 3 if column.startswith(("p,", "seconds, ours")) else 2
    return f"{value:,.{digits}f}".replace("-", "−")


def _as_text(claims: pd.DataFrame, studies: Studies) -> str:
    lines = [
        f"The thesis's claims over {evidence.INSTANCES} synthetic instances of each size: "
        f"{studies.replicates} replicates, seed {studies.seed}.",
        "This is our default reading; report.html has the others. Estimates are % of the mean.",
        "Inconclusive is no refutation. Verdicts on time depend on the clock.",
        "",
    ]
    for row in claims.itertuples():
        head, indent = f"{row.verdict:<14}{row.claim} (§{row.section})", " " * 14
        lines += textwrap.wrap(head, 100, subsequent_indent=indent)
        lines.append(f"{indent}  {row.evidence}, power {row.power:.0%}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    write_report(".", receive())
