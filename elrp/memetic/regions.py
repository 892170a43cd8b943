"""Parts of the map that lie far from each other, such as islands. Most instances have one.

In a region that lacks room, the Lagrange multipliers pass orders from one full centre to the next,
and never rise far enough to show the price of a van from outside. So that price is counted here.
"""

import numpy as np

from elrp.instance import Array
from elrp.memetic.network import Chains
from elrp.memetic.tuning import ESTIMATE


class Regions:
    """Centres near to the same zone share a region. `zone_trip` is [centre, zone]."""

    def __init__(self, zone_trip: Array) -> None:
        nearest = zone_trip.min(axis=0)
        is_near = zone_trip <= ESTIMATE.far * nearest.max()
        linked = (is_near @ is_near.T) | np.eye(len(zone_trip), dtype=bool)
        for _ in range(len(linked).bit_length()):  # and so do their neighbours' neighbours
            linked = linked @ linked
        self.of_centre = linked.argmax(axis=1)  # a region is named after its first centre
        self.count = len(np.unique(self.of_centre))
        self.of_zone = self.of_centre[zone_trip.argmin(axis=0)]
        # [zone]: how much longer the way is from another region
        from_outside = np.where(self.of_centre[:, None] != self.of_zone, zone_trip, np.inf)
        self.detour = from_outside.min(axis=0) - nearest

    def cost_of_shortage(self, at: Chains, need: Array, limits: Array, payload: Array) -> Array:
        """[row]: the detours of the vans that must come from outside. `need` is [row, zone]."""
        cost = np.zeros(len(limits))
        capacity, largest_van = limits[:, : at.real.shape[1]], payload.max(axis=1) + 1e-9
        for region in np.unique(self.of_zone):
            zones, links = self.of_zone == region, at.real & (self.of_centre[at.centres] == region)
            shortage = need[:, zones].sum(axis=1) - (capacity * links).sum(axis=1)
            vans = np.ceil(np.maximum(shortage, 0) / largest_van)
            # With no centre of its own, all its trips are priced from outside already.
            cost += links.any(axis=1) * vans * self.detour[zones].min()
        return cost
