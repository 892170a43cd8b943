import numpy as np

import elrp
from elrp.course.what_if import RULES, under_rules


def test_a_reopened_road_costs_and_lasts_what_its_length_says():
    network = elrp.load("santander-road")
    closed = np.isinf(network.van_costs)
    reopened = under_rules(network, [])
    pace = network.van_times[0, 1] / network.van_costs[0, 1]  # one speed, and one cost for a km
    assert closed.any()
    assert np.isfinite(reopened.van_costs).all()
    assert np.allclose(reopened.van_times[closed], pace * reopened.van_costs[closed], rtol=0.02)


def test_under_all_its_rules_a_network_is_itself():
    network = elrp.load("santander-road")
    assert under_rules(network, RULES) == network
