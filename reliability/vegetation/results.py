"""A forecast as one JSON document, and the stored forecast of a run."""

from dataclasses import asdict
from typing import Any

from assetmaint.jobs.models import Run
from reliability.stats.vegetation import AGE, Analysis, storage
from reliability.stats.vegetation.regression import importance
from reliability.vegetation.models import Forecast
from reliability.vegetation.scenario import Entered, Feeder, Scenario

MODELS = ("pooled", "feeder_mean", "simple", "published", "selected", "per_feeder")


def scenario_of(forecast: Forecast | None) -> Scenario | None:
    return Scenario(storage.from_json(forecast.analysis), forecast.spans, Entered()) if forecast else None


def run_json(run: Run) -> dict[str, Any] | None:
    scenario = scenario_of(Forecast.objects.of(run).first())
    return scenario_json(scenario, "km") if scenario else None


def scenario_json(scenario: Scenario, unit: str) -> dict[str, Any]:
    """Rates are failures a year per `unit`. Lists of rates follow "years_since_trim"."""
    analysis, outlook = scenario.analysis, scenario.outlook
    pooled, published = analysis.pooled, analysis.regressions["published"]
    low, high = outlook.pooled.interval()
    document = {
        "unit": unit,
        "held_out_error": {m: analysis.held_out[m].overall if analysis.held_out else None for m in MODELS},
        "fitted_error": {model: analysis.fitted[model].overall for model in MODELS},
        "pooled": {
            "effects": {
                name: dict(zip(("value", "low", "high"), pooled.effect(name), strict=True))
                for name in dict.fromkeys([AGE, *pooled.variables])
            },
            "gamma_shape": pooled.gamma_shape,
            "selection": [asdict(step) for step in analysis.weather_steps],
            "held_out_coverage": analysis.coverage,
        },
        "published": {
            "variables": published.variables,
            "selection": [asdict(step) for step in analysis.regression_steps],
            "importance": importance(analysis.history, published),
        },
        "weather": dict(scenario.entered.weather),
        "years_since_trim": outlook.ages,
        "no_history": {"pooled": outlook.pooled.rate[-1], "low": low[-1], "high": high[-1]},
        "forecasts": [_feeder_json(scenario, feeder) for feeder in scenario.feeders],
        "notes": [str(note) for note in scenario.pooled_notes + scenario.published_notes],
    }
    return storage.plain(document)


def _feeder_json(scenario: Scenario, feeder: Feeder) -> dict[str, Any]:
    ages = len(scenario.outlook.ages)
    document = {
        "network": feeder.network,
        "length": feeder.length,
        "has_history": feeder.row is not None,
        "pooled": feeder.rate[:ages],
        "low": feeder.low[:ages],
        "high": feeder.high[:ages],
        "published": None,
        "cycles": {
            "current": feeder.current_cycle,
            "cheapest": feeder.cheapest_cycle,
            "saving": feeder.saving,
            "failures": feeder.failures,
            "cost": feeder.cost if feeder.at(feeder.cost, 1) is not None else None,
        },
    }
    if feeder.row is None:
        return document
    return document | {
        "published": scenario.outlook.published[feeder.row],
        "published_negative": scenario.negative[feeder.row],
        **_regression_json(scenario.analysis, feeder.row),
    }


def _regression_json(analysis: Analysis, row: int) -> dict[str, Any]:
    published = analysis.regressions["published"]
    return {
        "published_too_few_years": not published.determined[row],
        "published_intercept": published.coefficients[row, 0],
        "published_coefficients": dict(
            zip(published.variables, published.coefficients[row, 1:], strict=True)
        ),
        "fitted_error": {model: errors.by_feeder[row] for model, errors in analysis.fitted.items()},
        "held_out_error": {model: errors.by_feeder[row] for model, errors in analysis.held_out.items()},
    }
