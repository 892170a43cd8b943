"""Exact models, solved by HiGHS: the one the thesis prints, and one of the operating rules."""

from elrp.milp.exact import Settings, export, run
from elrp.milp.printed import broken_equations

__all__ = ["Settings", "broken_equations", "export", "run"]
