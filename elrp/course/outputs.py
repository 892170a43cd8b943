"""The files that an experiment notebook writes: figures, tables, plans and stored runs."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from elrp.factorial.levels import recorded
from elrp.factorial.store import fingerprint
from elrp.files.disk import naming, write_whole
from elrp.files.json_files import plan_to_json
from elrp.instance import Instance
from elrp.plan import Plan
from elrp.views.style import Figure, png


@dataclass(frozen=True)
class Outputs:
    """Writes into `folder`, or nowhere if that is empty."""

    folder: str

    def figure(self, name: str, figure: Figure) -> Figure:
        """Write figures/NAME.png, and return the figure."""
        if self.folder:
            self.file(f"figures/{name}.png", png(figure))
        return figure

    def table(self, name: str, frame: pd.DataFrame, index: bool = True) -> pd.DataFrame:
        """Write NAME.csv, and return the table."""
        self.file(f"{name}.csv", frame.to_csv(index=index, lineterminator="\n"))
        return frame

    def plan(self, name: str, plan: Plan) -> None:
        """Write plans/NAME.json."""
        self.file(f"plans/{name}.json", plan_to_json(plan))

    def file(self, name: str, content: str | bytes) -> None:
        """Write any other file."""
        if self.folder:
            path = Path(self.folder, name)
            with naming(path.parent):
                path.parent.mkdir(parents=True, exist_ok=True)
            with naming(path):
                write_whole(path, content)

    def study(self, instance: Instance, seed: int, design: Any = None) -> Path | None:
        """The folder of a study's runs. Another instance, seed or design gets another folder."""
        what = json.dumps([fingerprint(instance), recorded(design)])
        digest = hashlib.sha256(what.encode()).hexdigest()
        name = f"{instance.name}-seed{seed}-{digest[:8]}"
        return Path(self.folder, "studies", name) if self.folder else None

    def runs(self, name: str, seed: int) -> Path | None:
        """The folder of a named study over many instances."""
        return Path(self.folder, "studies", f"{name}-seed{seed}") if self.folder else None
