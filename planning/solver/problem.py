"""What a plan is asked for: the network, its items, the yearly limits and the planner's decisions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer]
Bools = NDArray[np.bool_]

MAX_YEARS = 15
MEASURES = ("fec", "dec", "budget", "crew_hours")
FEC, DEC, BUDGET, CREW_HOURS = range(4)


@dataclass(frozen=True)
class Action:
    """One level of maintenance. Cost and crew hours are per unit of quantity.

    Vegetation items take only actions that trim, and other items only those with a multiplier.
    """

    name: str
    multiplier: float | None
    cost: float
    crew_hours: float = 0.0
    trims: bool = False


@dataclass(frozen=True)
class Kind:
    name: str
    ageing: float
    corrective_cost: float
    repair_hours: float = 0.0
    actions: tuple[Action, ...] = ()


@dataclass(frozen=True, eq=False)
class Sections:
    """One entry for each section. `parent` names a section of the same network, or is empty at a head."""

    network: Sequence[str]
    name: Sequence[str]
    parent: Sequence[str]
    customers: Floats
    base_rate: Floats
    base_repair_hours: Floats


@dataclass(frozen=True, eq=False)
class Items:
    """One entry for each item. `section` and `kind` are positions; `rate` is the whole item's in year 0."""

    name: Sequence[str]
    section: Ints
    kind: Ints
    quantity: Floats
    rate: Floats


@dataclass(frozen=True, eq=False)
class Vegetation:
    """The items whose rate follows their years since trimming.

    `rate_by_age[v, a]` is the whole rate of `item[v]` at age `a` = 0, 1, 2... Ages between two columns are
    interpolated, and ages past the last column keep its rate.
    """

    item: Ints
    years_since_trim: Floats
    rate_by_age: Floats


@dataclass(frozen=True)
class Decision:
    """Forces or forbids an action, or doing nothing (`None`), for an item in a year counted from 1."""

    item: int
    year: int
    action: str | None
    force: bool


@dataclass(frozen=True, eq=False)
class Problem:
    """One group of networks over a horizon."""

    sections: Sections
    kinds: tuple[Kind, ...]
    items: Items
    years: int = 3
    interest: float = 0.1
    decisions: Sequence[Decision] = ()
    vegetation: Vegetation | None = None


Limit = float | Sequence[float | None] | None


@dataclass(frozen=True)
class Limits:
    """Each limit is absent, one value for all years, or one a year with `None` for a free year."""

    fec: Limit = None
    dec: Limit = None
    budget: Limit = None
    crew_hours: Limit = None


@dataclass(frozen=True)
class Progress:
    """`stage` is "bound", "search", "diagnosis", "curve" or "compose"; the last two count points."""

    stage: str
    done: int = 0
    total: int = 0
    cost: float | None = None
    lower_bound: float | None = None


@dataclass(frozen=True)
class Options:
    """When to stop. The time limit, in seconds, holds for each plan and each point of a curve.

    The search may stop once the plan is within `gap` (a fraction) of its bound. Problems of up to
    `prove_up_to` items get a further, fixed amount of work to prove the optimum. A gap of 0 insists on it.
    """

    gap: float = 1e-4
    time_limit: float | None = 60.0
    prove_up_to: int = 1000
    progress: Callable[[Progress], None] | None = None
