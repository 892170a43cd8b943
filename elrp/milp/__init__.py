"""Exact models, solved by HiGHS: the one the thesis prints, and one of the operating rules.

`exact` solves or exports either, through `model`. The printed model is `symbols`, `equations` and
`printed`. The other is `operating`.
"""

from elrp.milp.exact import Settings, export, run
from elrp.milp.printed import broken_equations

__all__ = ["Settings", "broken_equations", "export", "run"]
