import numpy as np
import pandas as pd
import pytest

from assetmaint.imports.engine import import_sheets
from assetmaint.jobs.engine import run_now
from assetmaint.tables import Sheet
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


@pytest.fixture
def load(db):
    def store(**tables):
        return import_sheets([Sheet.from_frame(name, pd.DataFrame(rows)) for name, rows in tables.items()])

    return store


@pytest.fixture
def forecast_site(load, simulate):
    """Six feeders with records, of which F000 has spans to trim, and NEW with spans and no records."""
    rows = simulate(1, feeders=6, years=7, wind_effect=0.1)[0]
    spans = {"network": ["F000", "NEW"], "section": "S"}
    load(
        vegetation=rows,
        sections={**spans, "customers": 100},
        kinds={"kind": ["trees"], "ageing": 1.3, "corrective_cost": 1000},
        actions={"kind": ["trees"], "action": "trim", "multiplier": None, "trims": "yes", "cost": 400},
        items={**spans, "item": "V", "kind": "trees", "quantity": 12, "years_since_trim": 2},
    )
    return rows, run_now("nightly", params={"stages": ["vegetation"]})
