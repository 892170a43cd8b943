"""What a reader needs in order to make the report again."""

import json
import platform
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from importlib.metadata import distribution, version
from typing import Any

import pandas as pd

from elrp.course.replication.runs import DEFAULT_READING, STORED, study_instance
from elrp.course.replication.starts import SUPPOSED
from elrp.course.report.evidence import ALPHA, INSTANCES, Studies
from elrp.factorial.store import RECORD, fingerprint
from elrp.files.disk import COURSE


def record(studies: Studies, parameters: Mapping[str, Any]) -> pd.DataFrame:
    """The code, the options and the versions, as rows of an item and its value."""
    every = studies.readings
    rows = {
        "command": command(parameters),
        "code": code(),
        "seed": studies.seed,
        "instances of each size": INSTANCES,
        "replicates": studies.replicates,
        "runs of the design": len(studies.design),
        "level of each family of claims": ALPHA,
        "supposed effect of the hybrid start": " and ".join(
            f"{change:g}% in {measure}" for measure, change in SUPPOSED.items()
        ),
        "default reading": ", ".join(f'{k}="{v}"' for k, v in DEFAULT_READING.items()),
        "every reading: runs": len(every),
        "every reading: instances": every["instance"].nunique(),
        "every reading: replicates": every["replicate"].nunique(),
        "every reading: seed": studies.readings_seed,
        "every reading: source": "made by this command" if studies.full else _stored_with(),
        "Python": platform.python_version(),
    }
    rows |= {name: version(name) for name in ("numpy", "scipy", "statsmodels")}
    return pd.DataFrame(rows.items(), columns=["item", "value"])


def command(parameters: Mapping[str, Any]) -> str:
    """Where the runs are made changes no cost, so the cores and the cluster are left out."""
    words = ["elrp reproduce", f"--seed {parameters.get('seed', 1)}"]
    if "replicates" in parameters:
        words.append(f"--replicates {parameters['replicates']}")
    if parameters.get("full"):
        words.append("--full")
    return " ".join(words)


def code() -> str:
    """The version, and the commit if this is a clone or was installed from one."""
    release = f"elrp {version('elrp')}"
    if (COURSE / ".git").exists():  # not just any repository that the package happens to lie in
        with suppress(OSError, subprocess.CalledProcessError):
            changed = _git("status", "--porcelain", "--", "elrp", "instances")
            edits = ", with uncommitted changes" if changed else ""
            return f"{release}, commit {_git('rev-parse', 'HEAD')}{edits}"
    origin = json.loads(distribution("elrp").read_text("direct_url.json") or "{}")
    commit = origin.get("vcs_info", {}).get("commit_id")
    return f"{release}, commit {commit}" if commit else release


def fingerprints(studies: Studies) -> pd.DataFrame:
    """The SHA-256 of each instance on which the design ran."""
    used = {
        (size, number, seed, arcs)
        for runs, seed in (
            (studies.design, studies.seed),
            (studies.readings, studies.readings_seed),
        )
        for size, number, arcs in runs[["size", "instance", "arcs"]].drop_duplicates().to_numpy()
    }
    rows = [(*key, fingerprint(study_instance(*key))) for key in sorted(used)]
    return pd.DataFrame(rows, columns=["size", "instance", "seed", "arcs", "fingerprint"])


def _git(*arguments: str) -> str:
    done = subprocess.run(["git", *arguments], cwd=COURSE, capture_output=True, check=True)
    return done.stdout.decode().strip()


def _stored_with() -> str:
    packages = json.loads((STORED / RECORD).read_text(encoding="utf-8"))["versions"][-1]["packages"]
    return "stored runs, made with Python {python} and numpy {numpy}".format(**packages)
