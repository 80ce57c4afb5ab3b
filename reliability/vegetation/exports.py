"""`export forecasts`."""

from assetmaint.messages import Message, Refused
from assetmaint.tables.registry import register_export
from assetmaint.tables.writer import Rows
from reliability.vegetation.models import Forecast


def forecast_rows() -> Rows:
    from reliability.vegetation.results import scenario_of

    scenario = scenario_of(Forecast.objects.current().first())
    if scenario is None:
        raise Refused(
            Message("There is no vegetation forecast yet. Import its records and run the nightly job.")
        )
    return ["network", "years_since_trim", "failures_per_km", "low", "high", "has_history"], [
        [
            feeder.network,
            age,
            *(float(r[age - 1]) for r in (feeder.rate, feeder.low, feeder.high)),
            feeder.row is not None,
        ]
        for feeder in scenario.feeders
        for age in scenario.outlook.ages.tolist()
    ]


register_export("forecasts", forecast_rows)
