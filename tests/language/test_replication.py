"""The replication's report, tables and figures, and the charts of a factorial study."""

import re
from itertools import product

import numpy as np
import pandas as pd
import pytest

import elrp
from elrp import thesis
from elrp.cli import main
from elrp.course import EXPERIMENTS, reproduction
from elrp.course.replication import claims, report, runs, sensitivity, verdicts
from elrp.factorial.design import cells
from elrp.views import factorial
from tests.language.pseudo import assert_translated, page_text, text_of

SYMBOLS = "TP NG TC TM FO TCO"
OPTIONS = "replacement always if_better child_trips mutant_trips nearest random arcs euclidean"


def small_studies():
    """Tables laid out as the report's studies, from a few stored runs and from noise."""
    rng = np.random.default_rng(1)
    readings = runs.stored_runs().query("instance <= 2 and replicate <= 2")
    default = readings.merge(pd.DataFrame([runs.DEFAULT_READING]))
    starts = pd.DataFrame(product((1, 2), claims.MIXES), columns=["instance", "start"])
    starts[["cost", "seconds"]] = rng.uniform(1, 2, (len(starts), 2))
    scatter = pd.DataFrame(product((1, 2), repeat=3), columns=["instance", "start", "repeat"])
    scatter[["final", *sensitivity.TERMS]] = rng.uniform(1, 2, (len(scatter), 7))
    return {
        "design": pd.concat([default, default.assign(size="robust")], ignore_index=True),
        "doubling": thesis.table(10),
        "starts": starts,
        "scatter": scatter,
        "readings": readings,
    }


def test_the_report_is_translated_and_its_csv_files_are_not(pseudo, tmp_path, monkeypatch):
    monkeypatch.setattr(report, "_run_studies", lambda *_: small_studies())
    figures = []
    monkeypatch.setattr(report, "png_base64", figures.append)
    report.write_report(str(tmp_path), {})

    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert '<html lang="es">' in page and "&lt;" not in page
    text = page_text(re.sub(r"<p>C. D. Arias Vega.*\n.*", "", page))  # the reference
    text = re.sub(r"\w+\.csv|\b[0-9a-f]{40,}\b", "", text)
    typed = "elrp reproduce seed lang es commit Python numpy scipy statsmodels"
    summary = (tmp_path / "claims.txt").read_text(encoding="utf-8")
    assert_translated(text, summary, figures[0], allowed=f"{SYMBOLS} {OPTIONS} {typed}")
    assert "6.196,69" in text  # the mean time of Table 10's second case

    assert [p.name for p in tmp_path.glob("*.csv") if "⟦" in p.read_text(encoding="utf-8")] == []
    assert not pd.read_csv(tmp_path / "claims.csv")["evidence"].str.contains(r"\d,\d").any()
    assert "--lang" not in (tmp_path / "report_provenance.csv").read_text(encoding="utf-8")


def test_every_part_of_a_claim_and_both_pictures_of_verdicts_are_translated(pseudo):
    judged = claims.judge_published().head(2)
    names = [part.name for own in claims.CLAIMS.values() for c in own for part in c.contrasts]
    parts = verdicts.for_display(pd.DataFrame({"measure": names})).to_string()
    table = verdicts.readable(judged).to_string(header=False)
    pictures = verdicts.plot_verdicts(judged), verdicts.plot_studies(judged, -1)
    assert_translated(parts, table, *pictures, allowed=SYMBOLS)


def test_verdicts_are_shown_in_spanish_and_stay_keys(spanish):
    judged = claims.judge_published()
    assert set(judged["verdict"]) == {"held", "inconclusive"}
    first = verdicts.readable(judged).iloc[0]
    assert first["claim"] == "Una población mayor (TP) reduce el costo"
    assert (first["verdict"], first["evidence"]) == ("confirmada", "TP: -4,2% (-5,1 a -3,2)")
    assert verdicts.evidence(judged.assign(measure=""))[0].startswith(": -4,2%")


@pytest.mark.parametrize("chart", [*factorial.CHARTS, "intervals"])
def test_a_chart_keeps_the_names_of_a_study(pseudo, chart):
    design = pd.DataFrame(cells({"Best": (0.025, 0.05), "Centre": ("low", "high")}) * 2)
    fit = elrp.anova(design.assign(Children=[1, 2, 9, 8, 2, 1, 8, 9]), "Children", list(design))
    if chart == "intervals":
        text = text_of(factorial.plot_intervals({"runs": fit}))
    else:
        text = text_of(factorial.CHARTS[chart](fit))
    assert_translated(text, allowed="low high runs", keeps=["Children"])
    assert not re.search(r"\d\.\d", text)


def test_reproduce_runs_the_spanish_notebooks(tmp_path, monkeypatch, capsys):
    sources = []

    def call(function, arguments, *_, **__):
        sources.append(arguments[0])
        return (0, "") if len(sources) < len(EXPERIMENTS) else (-9, "")

    monkeypatch.setattr(reproduction, "call_in_process", call)
    assert main(["reproduce", "--lang", "es", "--out", str(tmp_path)]) == 1
    assert all("notebooks-es" in source for source in sources)
    assert "su proceso se interrumpió" in capsys.readouterr().err
