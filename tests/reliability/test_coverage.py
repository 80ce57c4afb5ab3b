import numpy as np
import pytest

from tests.reliability.simulation import SCENARIOS


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda scenario: scenario.repair)
def test_dated_orders_give_back_the_true_life_with_honest_intervals(scenario):
    rng = np.random.default_rng(2024)
    runs = [scenario.estimates(scenario.history(rng)) for _ in range(300)]

    for name, true in scenario.truth.items():
        assert np.median([run[name][0] for run in runs]) == pytest.approx(true, rel=0.02), name
        assert 0.92 <= np.mean([run[name][1][0] <= true <= run[name][1][1] for run in runs]) <= 0.98, name
