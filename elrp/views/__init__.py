"""Pictures and tables of an instance, a plan or a fit. A plot returns its figure.

`network` draws maps, on which `labels` places the names. `costs` draws a plan's costs and a
search's progress, and `factorial` the charts of §9. `tables` shows data frames, and `style` holds
the colours and sizes that all share.
"""

from elrp.views.costs import plot_convergence, plot_cost_split
from elrp.views.network import plot_network, plot_plan
from elrp.views.style import subplots, use_style
from elrp.views.tables import show

__all__ = [
    "plot_convergence",
    "plot_cost_split",
    "plot_network",
    "plot_plan",
    "show",
    "subplots",
    "use_style",
]
