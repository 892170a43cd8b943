"""Our own search, for plans to act on: a population of networks, whose van trips are annealed.

A *network* is the open sites, their vehicles and the truck trips. Given one, what is left is a
routing problem for the vans in each period. The network matters most, and costs most to judge, so
thousands are ranked by a quick estimate, and only the promising ones are routed.

Read in this order:

    search          the loop
    network         what a network is; `problem` and `fleets` hold what it is made from
    scouting        a search on a surrogate cost, the `estimate`; `moves` changes networks
    individual      a network with its van trips; `population` keeps the fit and the varied
    breeding        children: changed networks, with trips by `inheritance`
    education       a child's missing trips come by `construction`; then all are cut into `pieces`
    annealing       the pieces, as the rows of a `batch`, go through `ruin` and recreate at once
    merging         gains made in different children add up; so they do in `recombination`
    refitting       cheaper vehicles for the best plan's trips
    sampling        a few periods stand for all in the first part of a run
    descent         more scouting, where a network has many centres
    regions         what the estimate adds where a far part of the map lacks room
    tuning          every number that can be tuned

The folder `extensions` adds hours, fleets, split loads and closed roads. Nothing else needs it.
"""

from elrp.memetic.search import run
from elrp.memetic.settings import Settings

__all__ = ["Settings", "run"]
