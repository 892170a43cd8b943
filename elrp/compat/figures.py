"""Two of the thesis's figures and a picture, as only released notebooks ask for them."""

from elrp.course import worked
from elrp.course.pictures.operators import plot_numbered_loads
from elrp.instance import Array, Instance, read_only
from elrp.language import tr, tr_noop
from elrp.views.style import Figure, subplots

FIGURE_25 = read_only(worked.figure_25(), int)
FIGURE_26 = read_only(worked.figure_26()[0], int)


def plot_repair(instance: Instance, genes: Array, moves: Array) -> Figure:
    """The loads before repair and after each move. The moves must all be in one period."""
    figure, axes = subplots(1, len(moves) + 1, (3.1 * (len(moves) + 1), 3.8), sharey=True)
    genes = genes.copy()
    plot_numbered_loads(instance, genes, moves[0, 1] + 1, axes[0], tr("Before"))
    limits = axes[0].get_ylim()
    for ax, (_, period, customer, source, target) in zip(axes[1:], moves):
        genes[customer, period] = target
        move = tr_noop("Customer {customer}: centre {source} → {target}")
        title = tr(move, customer=customer + 1, source=source + 1, target=target + 1)
        plot_numbered_loads(instance, genes, period + 1, ax, title)
        ax.set_ylim(limits)
        ax.label_outer()
    return figure
