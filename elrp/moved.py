"""Modules that have moved since a release. Their old import paths keep working."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {  # the old name: the modules that now hold its contents
    "elrp.factorial.claims": ["elrp.course.claims"],
    "elrp.ga.substrings": ["elrp.course.substrings"],
    "elrp.intervals": ["elrp.factorial.intervals"],
    "elrp.saving": ["elrp.files.saving"],
    "elrp.thesis": ["elrp.course.thesis"],
    "elrp.views.benchmarks": ["elrp.course.pictures.benchmarks"],
    "elrp.views.encoding": ["elrp.course.pictures.encoding", "elrp.course.pictures.samples"],
    "elrp.views.model": ["elrp.course.pictures.model"],
    "elrp.views.operators": ["elrp.course.pictures.operators", "elrp.course.pictures.samples"],
    "elrp.views.outputs": ["elrp.course.outputs"],
    "elrp.views.page": ["elrp.files.page"],
    "elrp.views.playground": ["elrp.course.playground"],
    "elrp.views.upload": ["elrp.course.upload"],
    "elrp.views.widgets": ["elrp.course.widgets"],
}


class OldPaths:
    """Python asks this for a module only when it has found no file of that name."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None  # an ordinary empty module will do

    def exec_module(self, old: ModuleType) -> None:
        homes = [import_module(name) for name in MOVED[old.__name__]]
        if len(homes) == 1:
            sys.modules[old.__name__] = homes[0]
            return
        for home in homes:
            vars(old).update({k: v for k, v in vars(home).items() if not k.startswith("__")})
