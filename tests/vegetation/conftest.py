import numpy as np
import pandas as pd
import pytest

from reliability.stats.vegetation import History

PAPERS_WEATHER = ["precipitation", "max_temperature", "min_temperature"]


@pytest.fixture(scope="session")
def papers_rows(shared_data):
    return lambda span: pd.read_csv(shared_data / "vegetation" / f"feeders-{span}.csv")


@pytest.fixture(scope="session")
def history_of():
    def build(rows):
        length = rows["length_miles"] if "length_miles" in rows else rows["length_km"]
        failures = rows["failures"] if "failures" in rows else rows["failure_rate"] * length
        weather = {name: rows[name] for name in [*PAPERS_WEATHER, "wind"] if name in rows}
        return History.from_rows(rows.network, rows.year, length, rows.years_since_trim, failures, weather)

    return build


@pytest.fixture(scope="session")
def simulate():
    """Synthetic records drawn from the pooled model, with each feeder's true rate at age 1."""

    def draw(seed, feeders=40, years=8, exponent=0.6, wind_effect=0.0):
        random = np.random.default_rng(seed)
        feeder, year = np.divmod(np.arange(feeders * years), years)
        level = 0.2 * random.gamma(4, 1 / 4, feeders)
        length = random.uniform(5, 40, feeders)[feeder]
        age = (random.integers(0, 5, feeders)[feeder] + year) % 5 + 1
        wind = random.normal(20, 4, years)[year]
        mean = length * level[feeder] * age**exponent * np.exp(wind_effect * (wind - 20))
        rows = {"network": [f"F{n:03}" for n in feeder], "year": 2010 + year, "length_km": length}
        rows |= {"years_since_trim": age, "failures": random.poisson(mean), "wind": wind}
        return pd.DataFrame(rows), level

    return draw
