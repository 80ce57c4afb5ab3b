"""A family's preventive and corrective costs, and where each came from."""

from dataclasses import dataclass

from reliability.stats.advice import DEFAULT_RATIO
from reliability.stats.spells import Floats

FEWEST_COSTS = 5
ENTERED, RECORDED, DEFAULT = "entered", "recorded", "default"


@dataclass(frozen=True)
class Cost:
    amount: float | None
    source: str
    records: int  # with a cost


@dataclass(frozen=True)
class Costs:
    preventive: Cost
    corrective: Cost

    @property
    def known(self) -> bool:
        return bool(self.preventive.amount and self.corrective.amount)

    @property
    def ratio(self) -> float:
        if self.preventive.amount and self.corrective.amount:
            return min(max(self.corrective.amount / self.preventive.amount, 1e-12), 1e12)
        return DEFAULT_RATIO


def choose_cost(entered: float | None, recorded: Floats) -> Cost:
    """As entered, else the mean on record. Zero counts as missing: it is what unbooked work shows."""
    booked = recorded[recorded > 0]
    if entered:
        return Cost(entered, ENTERED, booked.size)
    if booked.size >= FEWEST_COSTS:
        return Cost(float(booked.mean()), RECORDED, booked.size)
    return Cost(None, DEFAULT, booked.size)
