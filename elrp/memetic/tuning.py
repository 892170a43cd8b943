"""Every number of the search that can be tuned. None changes what counts as a feasible plan."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Phase:
    """How one part of a run breeds, anneals and selects."""

    newcomers: float  # the share of the children on scouted networks,
    mutants: float  # and on changed ones; the rest keep a parent's sites
    sweeps: float  # for each customer of a piece
    rounds: float  # of those, each in new pieces: at 100 customers, and growing with the square
    hot: float  # the first temperature, as a share of a typical arc's cost
    longest: float  # the share of the run that one batch may take
    on_one_network: int  # the most survivors with the same network,
    on_one_fleet: int  # with the same sites and vehicles,
    on_same_sites: int  # and with the same sites


@dataclass
class Run:
    """The loop. Times are shares of the run."""

    exploring: Phase = Phase(
        newcomers=0.1,
        mutants=0.35,
        sweeps=1,
        rounds=2,
        hot=0.25,
        longest=0.03,
        on_one_network=2,
        on_one_fleet=4,
        on_same_sites=6,
    )
    refining: Phase = Phase(
        newcomers=0,
        mutants=0.15,
        sweeps=2,
        rounds=5,
        hot=0.5,
        longest=0.14,
        on_one_network=8,
        on_one_fleet=12,
        on_same_sites=16,
    )
    refining_from: float = 0.42
    batches: int = 2  # in a generation, if the run stops on iterations; else one for each core
    batch_nodes: int = 3000  # enough to spread the cost of a numpy call
    period_overhead: int = 30  # nodes that a period has besides its customers
    seconds_a_delivery: float = 0.1  # the default limit,
    default_seconds: tuple[float, float] = (5, 60)  # within these
    last_resort: int = 2  # generations off the clock, if it left no plan


@dataclass
class PeriodSample:
    """The few periods that are searched first, in place of the whole horizon."""

    most_periods: int = 2
    least_iterations: int = 3  # a run of fewer takes no sample
    alike: float = 0.02  # periods whose demand differs by less than this share need only one
    until: float = 0.3  # the share of the run after which all periods are searched
    whole_plan_every: float = 0.12  # before that, so that Ctrl-C has a recent plan to return
    fleets_kept: int = 4  # the sample's best and its rivals, which go on to all periods


@dataclass
class Scouting:
    """The search on a surrogate cost: networks are judged by `estimate`, and not routed."""

    share: float = 0.11  # of the time
    rounds_an_iteration: int = 2  # when the run stops on iterations
    batch: int = 150  # networks in a round
    fresh: float = 0.02  # the share of those that start from nothing
    parents: int = 40  # the best networks so far, which are changed,
    parents_of_one_shape: int = 3  # but few with the same depots and number of centres
    leading: int = 10  # parents that go before the smaller networks,
    smaller: int = 4  # of which there are this many with a centre less, and with a depot less
    kept: int = 400  # networks that wait for their turn to be routed
    kept_of_one_shape: int = 60
    on_same_sites: int = 2  # among the parents, and among those kept


@dataclass
class Descent:
    """More scouting for networks of many centres, in runs that stop on seconds."""

    least_centres: int = 8
    turn: float = 0.04  # of the time; another turn follows
    least_gain: float = 0.005  # if the estimate has fallen by this share,
    until: float = 0.35  # and no more than this share of the run is over
    parents: int = 4
    batch: int = 40
    room: float = 0.7  # to spare for each centre, in typical orders


@dataclass
class Estimate:
    """The quick price of a network."""

    zones: int = 200  # beyond this, nearby customers are priced together
    far: float = 4  # between regions, in the longest trip to a zone from its nearest centre
    van_gap: float = 0.4  # the room that a van leaves unused, in typical orders,
    site_gap: float = 0.3  # and a centre, truck or depot
    subgradient_steps: int = 12  # in which the Lagrange multipliers are adjusted
    first_step: float = 0.2  # of a multiplier, as a share of the mean cost of a unit
    faster: float = 1.2  # the step's change while the multiplier keeps its direction,
    slower: float = 0.5  # and when it turns


@dataclass
class Moves:
    """Random changes to a network. An entry that is repeated is drawn more often."""

    at_once: tuple[int, ...] = (1, 1, 1, 2, 2, 3)  # moves in one change
    shared_trip: float = 0.6  # the chance that a centre joins a neighbour's truck trip
    open_depot: float = 0.5  # the chance of looking only among the depots that are open
    exchange: float = 0.8  # the chance that a site that loses its vehicle gets the taker's
    # The capacity of a random network, over the peak demand.
    spare_capacity: tuple[float, ...] = (1, 1, 1.1, 1.1, 1.3, 2, 4, 8)
    luck: tuple[float, ...] = (0.1, 1, 10)  # how far chance outweighs size in choosing its sites
    longest_polished: int = 12  # longer truck trips are rare, and dear to polish


@dataclass
class Breeding:
    """The making of children."""

    proposals: int = 6  # random changes estimated for each one that is routed
    leaders: int = 16  # the networks from which mutants come
    trial_rounds: int = 4  # a new network competes with its peers for so many generations,
    promoted: float = 0.45  # and this share goes on each time
    least_relatives: float = 0.125  # the share of the children that always keeps a parent's sites
    resupply: float = 0.4  # the chances that such a child changes its truck trips,
    borrow: float = 0.3  # or else starts each period from another,
    cross: float = 0.7  # or else takes trips from a second parent
    adopt: float = 0.5  # the chance that a new centre takes over the trips of a closed one
    drawn_away: float = 1 / 3  # a trip dissolves if this share of it is nearer to a new centre


@dataclass
class Selection:
    """Who survives. An individual is judged by its cost and these additions."""

    size: int = 24  # of the population
    merged: int = 2  # leaders that take the best regions of each generation
    greed: float = 2  # the higher, the more often the first of a ranking is picked
    any_overload: float = 0.003  # shares of the cost: for being overloaded at all,
    full_overload: float = 3  # and for an overload as large as all the demand
    trust: float = 2  # the weight of the estimate at the start, when trips are rough,
    trust_until: float = 0.7  # which falls to nothing at this share of the run


@dataclass
class Construction:
    """New trips by savings."""

    least_customers: int = 15  # fewer are put on the trips that there are
    neighbours: int = 25  # that a customer may be joined to
    shape: tuple[float, float] = (0.8, 1.6)  # the higher, the more a join of far ends is shunned


@dataclass
class Annealing:
    """The improvement of van trips."""

    piece_sizes: tuple[int, ...] = (25, 35)  # customers; one is drawn for each batch
    piece_trips: int = 4  # a piece has at least so many, on average
    spare_trips: int = 8  # the most empty trips on offer in a row
    last_round_from: float = 0.95  # of an anneal, if its time runs out before its rounds
    least_sweeps: int = 10
    cold: float = 0.025  # the last temperature
    # A unit of overload (of a van trip, of the chain) costs so many times what a unit of demand
    # would if every order had a trip of its own.
    filling_weight: tuple[float, float] = (5, 0.25)
    first_weight: tuple[float, float] = (2, 0.25)
    least_weight: float = 0.3  # as a share of the first
    weight_rise: float = 8  # over a whole anneal, in powers of e: while overloaded,
    weight_fall: float = 2  # and while not
    least_overload: float = 0.05  # even a tiny one counts for this share of the largest order
    fill_turns: int = 10  # insertions between two offers of new trips


@dataclass
class Ruin:
    """One sweep of ruin and recreate."""

    removed: tuple[float, float] = (5, 15)  # customers
    longest_string: int = 10
    strings: tuple[int, int] = (2, 5)  # of consecutive stops, among which those are shared
    blink: float = 0.02  # the chance of overlooking a position, which varies a greedy insertion
    least_discount: float = 0.3  # greed shuns new trips, not knowing that others will share them
    # The chances that customers go back at random, the large first, the far, or the near.
    orders: tuple[float, ...] = (0.25, 0.2, 0.5, 0.05)
    blur: float = 0.7  # of the distance, when the far go first


@dataclass
class Recombining:
    """Set partitioning over the trips met so far. Times are shares of the run."""

    start: float = 0.15  # before this, the trips are too rough
    share: float = 0.25  # for all its turns,
    longest: float = 0.05  # and for one
    least_seconds: float = 0.005  # for one period; in less, the model is not even built
    every: int = 4  # generations, when the run stops on iterations
    leaders: int = 4  # the networks that get a turn
    homes: int = 2  # each trip is offered from so many centres
    remembered: int = 3000  # trips, for each period
    candidates: int = 400  # of those, in the integer model
    overloaded: float = 1.01  # how much dearer the trips of an overloaded period count


@dataclass
class Extensions:
    """Hours, fleets, split loads and closed roads."""

    closed_road: float = 20  # its cost, in dearest trips of one arc
    usual_fill: float = 0.9  # of a van, in the estimate
    neighbour: int = 2  # the way to a visit is taken to come from the customer of this rank
    more_loads: tuple[int, ...] = (-1, 0, 0, 0, 1, 100)  # than now, that a truck trip may bring
    most_loads: int = 1000  # to one stop in one period


RUN = Run()
HORIZON = PeriodSample()
SCOUTING = Scouting()
DESCENT = Descent()
ESTIMATE = Estimate()
MOVES = Moves()
BREEDING = Breeding()
SELECTION = Selection()
CONSTRUCTION = Construction()
ANNEALING = Annealing()
RUIN = Ruin()
RECOMBINING = Recombining()
EXTENSIONS = Extensions()
