import numpy as np
import pandas as pd
import pytest

from reliability.stats.vegetation.trimming import compare_cycles, recorded_cycles


def test_cycles_cost_what_living_through_them_costs():
    rates = np.array([[0.1], [0.4]]) * np.arange(1, 7) ** 0.7
    length, trim, failure = np.array([10.0, 4.0]), np.array([500.0, 300.0]), np.array([1500.0, 900.0])
    cycles = compare_cycles(rates, length, trim, failure)
    for feeder in range(2):
        lived = []
        for cycle in range(1, 7):
            ages = [year % cycle + 1 for year in range(60)]
            per_km = sum(rates[feeder, age - 1] * failure[feeder] + (age == 1) * trim[feeder] for age in ages)
            lived.append(per_km * length[feeder] / 60)
        assert cycles.cost[feeder] == pytest.approx(lived)
        assert cycles.cheapest[feeder] == np.argmin(lived) + 1


def test_no_cycle_is_cheapest_without_costs():
    unknown = np.array([np.nan])
    cycles = compare_cycles(np.array([[0.1, 0.3]]), np.array([10.0]), unknown, unknown)
    assert cycles.failures[0] == pytest.approx([1.0, 2.0])
    assert cycles.cheapest.tolist() == [0]


def test_the_current_cycle_is_the_age_at_the_last_trim(history_of):
    ages = {"A": [3, 1, 2, 1], "B": [2, 3, 4, 5], "C": [4, 5, 1, 2]}
    rows = [(name, 2000 + n, 1.0, age, 0) for name, own in ages.items() for n, age in enumerate(own)]
    frame = pd.DataFrame(rows, columns=["network", "year", "length_km", "years_since_trim", "failures"])
    assert recorded_cycles(history_of(frame)).tolist() == [2, 0, 5]
