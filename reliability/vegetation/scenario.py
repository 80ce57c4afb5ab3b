"""Every feeder's forecast and trimming cycles, under the recorded or entered weather and costs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from assetmaint.messages import Message, Refused
from reliability.stats.vegetation import AGE, Analysis
from reliability.stats.vegetation.notes import negative_forecasts, pooled_notes, published_notes
from reliability.stats.vegetation.trimming import LONGEST_CYCLE, compare_cycles, recorded_cycles


@dataclass(frozen=True)
class Entered:
    """What a user tries in place of the recorded figures."""

    weather: Mapping[str, float] = field(default_factory=dict)
    trim_cost: float | None = None
    failure_cost: float | None = None
    current_cycle: int | None = None


@dataclass(frozen=True)
class Feeder:
    """Arrays run over years since trimming (rates) or cycles (the rest), from 1."""

    network: str
    row: int | None  # in the history; None for a feeder that has none
    length: float
    rate: np.ndarray
    low: np.ndarray
    high: np.ndarray
    failures: np.ndarray
    cost: np.ndarray
    current_cycle: int | None
    cheapest_cycle: int | None

    def at(self, by_cycle: np.ndarray, cycle: int | None) -> float | None:
        value = by_cycle[cycle - 1] if cycle else np.nan
        return None if np.isnan(value) else float(value)

    @property
    def saving(self) -> float | None:
        """A year, from moving to the cheapest cycle."""
        now, best = self.at(self.cost, self.current_cycle), self.at(self.cost, self.cheapest_cycle)
        return None if now is None or best is None else now - best


class Scenario:
    def __init__(self, analysis: Analysis, spans: Mapping[str, Mapping[str, Any]], entered: Entered) -> None:
        history = analysis.history
        if unknown := [name for name in entered.weather if name not in history.weather]:
            raise Refused(
                Message(
                    "The records have no column {name}. Their weather columns are: {names}.",
                    name=unknown[0],
                    names=", ".join(history.weather) or "-",
                )
            )
        self.analysis, self.entered = analysis, entered
        self.outlook = analysis.outlook(weather=entered.weather)
        self.negative = negative_forecasts(self.outlook)
        self.feeders = self._feeders(spans)
        self.pooled_notes = pooled_notes(analysis, entered.weather) + self._cycle_notes()
        self.published_notes = published_notes(analysis, self.outlook)

    @property
    def trimming_matters(self) -> bool:
        """Whether the records show failures rising with the years since trimming."""
        return self.analysis.pooled.effect(AGE)[1] > 0

    def _feeders(self, spans: Mapping[str, Mapping[str, Any]]) -> list[Feeder]:
        history, entered = self.analysis.history, self.entered
        row_of = {network: row for row, network in enumerate(history.networks)}
        networks = sorted({*row_of, *spans})
        rows = np.array([row_of.get(network, -1) for network in networks])
        latest_length = history.latest(history.length)
        length = np.array(
            [latest_length[row_of[n]] if n in row_of else spans[n]["length"] for n in networks], dtype=float
        )

        def costs(name: str, instead: float | None) -> np.ndarray:
            own = [spans.get(network, {}).get(name) if instead is None else instead for network in networks]
            return np.array(own, dtype=float)

        longest = max(LONGEST_CYCLE, history.oldest, entered.current_cycle or 0)
        forecast = self.analysis.outlook(longest, entered.weather).pooled
        rate, low, high = (values[rows] for values in (forecast.rate, *forecast.interval()))
        cycles = compare_cycles(
            rate, length, costs("trim_cost", entered.trim_cost), costs("failure_cost", entered.failure_cost)
        )
        current = np.append(recorded_cycles(history), 0)[rows].tolist()
        # Without that evidence, the longest cycle would look cheapest only because it trims least.
        cheapest = (cycles.cheapest * self.trimming_matters).tolist()
        return [
            Feeder(
                network=network,
                row=row_of.get(network),
                length=float(length[n]),
                rate=rate[n],
                low=low[n],
                high=high[n],
                failures=cycles.failures[n],
                cost=cycles.cost[n],
                current_cycle=entered.current_cycle or current[n] or None,
                cheapest_cycle=cheapest[n] or None,
            )
            for n, network in enumerate(networks)
        ]

    def _cycle_notes(self) -> list[Message]:
        oldest = self.analysis.history.oldest
        beyond = sum((feeder.cheapest_cycle or 0) > oldest for feeder in self.feeders)
        if not beyond:
            return []
        return [
            Message(
                "No record is more than {oldest} years from a trim, so a longer cycle is an extrapolation. "
                "Feeders whose cheapest cycle is longer: {count}.",
                oldest=oldest,
                count=beyond,
            )
        ]
