import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from reliability.stats.cycles import AgeReplacement, CutOff, Overhaul
from reliability.stats.distributions import Exponential, Lognormal, Weibull

lives = st.one_of(
    st.floats(0.5, 8).map(lambda shape: Weibull(math.log(100), shape)),
    st.floats(0.1, 1.2).map(lambda sigma: Lognormal(math.log(100), sigma)),
)


@pytest.mark.parametrize(
    ("life", "cycle", "digits"),
    [
        (Exponential(-math.log(0.002)), 809.017, 3),
        (Exponential(-math.log(0.7)), 2.3115, 4),
        (Weibull(math.log(269), 0.86), 572.349, 3),
    ],
)
def test_cutoff_cycles_of_the_celpe_study(life, cycle, digits):
    assert round(CutOff(life, 2).cycle, digits) == cycle


def test_cutoff_cost_of_the_celpe_study():
    policy = CutOff(Exponential(-math.log(0.7)), 2)
    assert round(policy.cost_at(policy.cycle), 5) == 1.92426


@pytest.mark.parametrize(
    ("life", "peer"),
    [
        (Weibull(math.log(90), 2.5), stats.weibull_min(2.5, scale=90)),
        (Lognormal(4, 0.5), stats.lognorm(0.5, scale=math.exp(4))),
    ],
)
def test_costs_match_their_integrals(life, peer):
    unused = integrate.quad(lambda x: x * peer.pdf(x), 60, np.inf)[0]
    lived = integrate.quad(peer.sf, 0, 60)[0]
    assert CutOff(life, 4).cost_at(60) == pytest.approx(4 * peer.cdf(60) + unused / 60)
    assert AgeReplacement(life, 4).cost_at(60) == pytest.approx((peer.sf(60) + 4 * peer.cdf(60)) / lived)
    assert AgeReplacement(life, 4).cost_at(math.inf) == pytest.approx(4 / peer.mean())


@settings(max_examples=200)
@given(lives, st.floats(1.1, 200), st.sampled_from([CutOff, AgeReplacement, Overhaul]))
def test_no_cycle_on_a_fine_grid_is_cheaper(life, ratio, formula):
    policy = (AgeReplacement if formula is Overhaul and isinstance(life, Lognormal) else formula)(life, ratio)
    best = policy.cost_at(policy.cycle)
    assert best <= min(policy.cost(np.geomspace(0.01, 1e6, 4000)).min(), policy.cost_without_cycle) * (
        1 + 1e-8
    )
    for edge in policy.near_best() or ():
        if edge < math.inf:
            assert policy.cost_at(edge) == pytest.approx(1.02 * best)
        else:
            assert policy.cost(policy.cycle * np.geomspace(1, 1e6, 50)).max() <= 1.02 * best


@pytest.mark.parametrize(
    "policy",
    [
        AgeReplacement(Exponential(5), 50),
        AgeReplacement(Weibull(5, 0.7), 50),
        AgeReplacement(Weibull(5, 3), 1),
        AgeReplacement(Weibull(5, 1.01), 2),
        AgeReplacement(Lognormal(5, 0.8), 5),
        Overhaul(Weibull(5, 1), 50),
        CutOff(Weibull(5, 3), 1),
        CutOff(Lognormal(5, 40), 2),
    ],
)
def test_no_optimum_is_made_up(policy):
    assert policy.cycle == math.inf
