"""An analysis as JSON and back, so that a stored run can answer for other weather without refitting."""

from dataclasses import asdict
from typing import Any

import numpy as np

from .analysis import Analysis, Errors
from .history import History
from .pooled import Pooled
from .regression import Regression, Step


def plain(value: Any) -> Any:
    """Arrays as lists, and NaN, which JSON lacks, as null."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {key: plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value


def to_json(analysis: Analysis) -> dict[str, Any]:
    stored = plain(asdict(analysis))
    # PostgreSQL reorders the keys of an object, and the order of the weather columns is the user's.
    stored["history"]["weather"] = [list(pair) for pair in stored["history"]["weather"].items()]
    return stored


def from_json(stored: dict[str, Any]) -> Analysis:
    history = stored["history"]
    weather = {name: np.array(grid) for name, grid in history["weather"]}
    return Analysis(
        history=History(**_arrays(history | {"weather": weather}, but=("networks", "weather"))),
        pooled=Pooled(**_arrays(stored["pooled"], but=("variables", "gamma_shape"))),
        weather_steps=[Step(**step) for step in stored["weather_steps"]],
        regressions={
            name: Regression(
                fit["variables"],
                np.array(fit["coefficients"]),
                np.array(fit["adjusted_r2"], dtype=float),
                np.array(fit["determined"]),
            )
            for name, fit in stored["regressions"].items()
        },
        regression_steps=[Step(**step) for step in stored["regression_steps"]],
        fitted=_errors(stored["fitted"]),
        held_out=_errors(stored["held_out"]),
        pooled_rates=np.array(stored["pooled_rates"]),
        coverage=stored["coverage"],
    )


def _arrays(fields: dict[str, Any], but: tuple[str, ...]) -> dict[str, Any]:
    return {name: value if name in but else np.array(value) for name, value in fields.items()}


def _errors(stored: dict[str, Any]) -> dict[str, Errors]:
    return {name: Errors(entry["overall"], np.array(entry["by_feeder"])) for name, entry in stored.items()}
