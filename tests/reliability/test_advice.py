import math

import numpy as np
import pytest
from scipy import stats

from reliability.stats.advice import Terms, advise
from reliability.stats.spells import Spells
from reliability.stats.survival import fit_all


def advice_for(life, minimal=False, watch=np.inf, **terms):
    ages = life.ppf((np.arange(400) + 0.5) / 400)
    spells = Spells.of(np.minimum(ages, watch), ages <= watch)
    return advise(fit_all(spells, minimal), Terms(**terms), spells.oldest)


def said(advice):
    return " ".join(map(str, advice.notes()))


WEARING, STEADY = stats.weibull_min(3, scale=1000), stats.expon(scale=500)


def test_wear_out_gets_the_economic_cycle_and_no_warning():
    advice = advice_for(WEARING, ratio=5, current_cycle=730)
    assert (advice.choice.basis, advice.notes()) == ("economic", [])
    low, high = advice.intervals["recommended"]
    assert low < advice.choice.cycle < high < 730
    saving = advice.saving()
    assert 0 < saving["interval"][0] < saving["amount"] < saving["interval"][1]


@pytest.mark.parametrize("minimal", [False, True])
def test_no_wear_out_gets_the_cutoff_cycle_and_its_price(minimal):
    advice = advice_for(STEADY, minimal)
    assert (advice.choice.basis, advice.choice.cycle) == ("cutoff", pytest.approx(809, rel=0.01))
    assert "no wear-out" in said(advice)
    assert f"costs {31 if minimal else 12}% more than running to failure" in said(advice)


def test_the_cutoff_cycle_never_shortens_the_current_one():
    advice = advice_for(STEADY, current_cycle=1000)
    assert (advice.choice.cycle, advice.saving()["amount"]) == (1000, 0)
    assert "the current cycle stays" in said(advice)


def test_wear_out_that_does_not_pay_gets_the_cutoff_cycle():
    advice = advice_for(stats.weibull_min(1.4, scale=1000))
    assert (advice.wear_out, advice.choice.basis) == (True, "cutoff")
    assert "no cycle saves 2%" in said(advice)


def test_without_a_cutoff_cycle_it_runs_to_failure():
    cycles = advice_for(WEARING, ratio=1).to_json()
    assert (cycles["basis"], cycles["recommended"], cycles["cutoff"]) == ("run_to_failure", None, None)


def test_pins():
    cutoff = advice_for(WEARING, ratio=5, pinned_basis="cutoff").choice
    assert (cutoff.basis, cutoff.cycle) == ("cutoff", cutoff.cutoff.cycle)
    assert advice_for(STEADY, pinned_basis="economic").choice.cycle == math.inf
    assert advice_for(WEARING, pinned_distribution="lognormal").to_json()["distribution"] == "lognormal"
    assert "cycles use the Weibull" in said(advice_for(WEARING, True, pinned_distribution="lognormal"))


def test_it_warns_of_a_cycle_beyond_the_records():
    assert "beyond the oldest age observed, 600" in said(advice_for(WEARING, watch=600))


def test_it_warns_when_a_better_fit_disagrees():
    assert "The lognormal fits better and disagrees" in said(
        advice_for(stats.lognorm(0.7, scale=500), ratio=5)
    )


def test_dearer_failures_shorten_the_cycle():
    cycles = [row["economic"] for row in advice_for(WEARING).to_json()["by_cost_ratio"]]
    assert cycles == sorted(set(cycles), reverse=True)
