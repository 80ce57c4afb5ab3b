"""What the planner answers."""

from dataclasses import dataclass

from assetmaint.messages import Message
from planning.solver.problem import Floats, Ints, Limits

OPTIMAL = "optimal"
BOUNDED = "bounded"
INFEASIBLE = "infeasible"
UNKNOWN = "unknown"


@dataclass(frozen=True, eq=False)
class Figures:
    """Undiscounted figures. The last axis of each array is the plan's year."""

    fec: Floats
    dec: Floats
    preventive_cost: Floats
    corrective_cost: Floats
    crew_hours: Floats
    failures: Floats


@dataclass(frozen=True, eq=False)
class Plan:
    """`actions[item, year - 1]` is 0 for nothing, or k for the k-th action of the item's kind.

    A network's FEC and DEC are over its own customers. A section's are what its failures add to the group's.
    """

    actions: Ints
    cost: float
    years: Figures
    networks: Figures
    sections: Figures

    @property
    def worst_fec(self) -> float:
        return float(self.years.fec.max())


@dataclass(frozen=True)
class Fault:
    """A limit that cannot be met in a year, and the nearest value that can.

    `alone` says that no plan meets it even with no other limit. `proven` says that nothing nearer can be met.
    """

    measure: str
    year: int
    limit: float
    nearest: float
    alone: bool
    proven: bool
    message: Message


@dataclass(frozen=True, eq=False)
class Result:
    """`status` is optimal, bounded, infeasible (proven) or unknown (no plan found in time).

    Raising every limit in `faults` to its nearest value gives limits that a plan meets. `other_faults` is
    another way to the same end. `prices[measure, year - 1]` is what one unit less of a limit would add to
    the bound.
    """

    status: str
    limits: Limits
    plan: Plan | None
    lower_bound: float | None
    seconds: float
    timed_out: bool
    prices: Floats
    faults: tuple[Fault, ...] = ()
    other_faults: tuple[Fault, ...] = ()

    @property
    def cost(self) -> float | None:
        return None if self.plan is None else self.plan.cost

    @property
    def gap(self) -> float | None:
        if self.plan is None or self.lower_bound is None:
            return None
        return (self.plan.cost - self.lower_bound) / self.plan.cost if self.plan.cost else 0.0


@dataclass(frozen=True, eq=False)
class CurvePoint:
    """The cheapest plan found whose FEC is within `limit` in every year."""

    limit: float
    plan: Plan
    lower_bound: float
    result: Result

    @property
    def fec(self) -> float:
        return self.plan.worst_fec

    @property
    def cost(self) -> float:
        return self.plan.cost


@dataclass(frozen=True)
class FecStep:
    """What a lower FEC would cost. `extra_cost` is `None` when `status` is infeasible or unknown."""

    step: float
    status: str
    extra_cost: float | None


@dataclass(frozen=True, eq=False)
class Work:
    """One entry for each planned action, by year and then most valuable first.

    The avoided figures are sums over the horizon, against the same plan without that one action. `value` is
    the discounted corrective cost avoided, plus the FEC and DEC avoided at their limits' prices.
    """

    item: Ints
    year: Ints
    action: Ints
    cost: Floats
    crew_hours: Floats
    failures_avoided: Floats
    fec_avoided: Floats
    value: Floats


@dataclass(frozen=True, eq=False)
class Part:
    """The curve of one network or group: the worst-year FEC and the cost of each of its points."""

    customers: float
    fec: Floats
    cost: Floats


@dataclass(frozen=True)
class Composition:
    """One point of each part. `fec` is their customer-weighted mean; the bound holds for such choices."""

    limit: float
    fec: float
    cost: float
    lower_bound: float
    points: tuple[int, ...]
