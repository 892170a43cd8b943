"""Our own search, for plans to act on: a population of networks, whose van trips are annealed.

A *network* is the open sites, their vehicles and the truck trips. Given one, what is left is a
routing problem for the vans in each period. The network matters most, and costs most to judge, so
thousands are ranked by a quick estimate, and only the promising ones are routed.

Read in this order:

    search          the loop
    network         what a network is; `problem` and `fleets` hold what it is made from
    scouting        good networks by `estimate` alone; `moves` changes them at random
    individual      a network with its van trips; `population` keeps the fit and the varied
    breeding        children: new networks, and trips by `inheritance`, `refitting`, `recombination`
    education       children improve: their trips are cut into `pieces`, which become `lanes`
    annealing       all lanes go through `ruin` and recreate at once
    horizon         a few periods stand for all in the first part of a run
    tuning          every number that can be tuned

The folder `road` adds hours, fleets, split loads and closed roads. Nothing else needs it.
"""

from elrp.memetic.search import run
from elrp.memetic.settings import Settings

__all__ = ["Settings", "run"]
