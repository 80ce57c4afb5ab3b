from dataclasses import replace

import numpy as np

from reliability.stats.history import DAY, RENEWED, Rules, Units, build_history
from reliability.stats.trend import trend_test
from tests.reliability.simulation import AS_OF, SCENARIOS, events


def direction(history):
    return trend_test(history.spells, history.clocks).direction


def treated_as_renewed(shape):
    never_renewed = replace(SCENARIOS[1], shape=shape, cycle=np.inf, oldest=0)
    born, failures, _ = never_renewed.draw(np.random.default_rng(8))
    units = Units(born * DAY, np.full(born.size, np.nan))
    return build_history(units, events(failures), events([]), Rules(RENEWED, 0, AS_OF * DAY))


def test_wear_out_between_true_renewals_is_no_trend():
    rng = np.random.default_rng(7)
    assert np.mean([direction(SCENARIOS[0].history(rng)) is not None for _ in range(300)]) <= 0.07


def test_repairs_that_do_not_renew_show_as_a_trend():
    assert direction(treated_as_renewed(2.0)) == "worse"
    assert direction(treated_as_renewed(0.3)) == "better"
