"""Write docs/santander.png: the tour's two plans, side by side."""

from pathlib import Path

import elrp
from elrp import views
from elrp.views.network import add_legend

if __name__ == "__main__":
    views.use_style()
    instance = elrp.load("santander")
    results = {
        "The thesis's algorithm": elrp.solve(instance, "ga", seed=1),
        "Our memetic search": elrp.solve(instance, seed=1, iterations=8),
    }
    figure, axes = views.subplots(1, 2, (11, 5.4))
    for ax, (name, result) in zip(axes, results.items()):
        views.plot_network(instance, result.plan, ax=ax, legend=False)
        ax.set_title(f"{name}: cost {result.cost:,.0f}")
    add_legend(figure)
    figure.savefig(Path(__file__).parents[1] / "docs" / "santander.png", dpi=90)
