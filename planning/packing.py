"""Stores a case and its plans in one compressed value.

A plan is kept as its schedule, one byte for each item and year, and is priced again when it is opened.
"""

import io
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from assetmaint.messages import Message
from planning.cases import Case
from planning.plans import OpenPlan, action_names, item_columns, yearly_limits
from planning.rates import Origins
from planning.solver import Planner, Result
from planning.solver.problem import (
    Action,
    Decision,
    Ints,
    Items,
    Kind,
    Limits,
    Problem,
    Sections,
    Vegetation,
)

# The action of each (network, item, calendar year) that has one.
Schedule = dict[tuple[str, str, int], str]


def pack(case: Case, results: list[Result]) -> bytes:
    """The first result is the plan itself, and the others are the points of its curve."""
    problem, years = case.problem, case.problem.years
    header: dict[str, Any] = {
        "years": years,
        "interest": problem.interest,
        "first_year": case.first_year,
        "limits": yearly_limits(case.limits, years),
        "kinds": [asdict(kind) for kind in problem.kinds],
        "decisions": [[each.item, each.year, each.action, each.force] for each in problem.decisions],
        "notes": [note.to_json() for note in case.notes],
        "results": [
            {
                "status": result.status,
                "limits": yearly_limits(result.limits, years),
                "found": result.plan is not None,
                "lower_bound": result.lower_bound,
                "seconds": result.seconds,
                "timed_out": bool(result.timed_out),
                "prices": np.asarray(result.prices).tolist(),
            }
            for result in results
        ],
    }
    idle = np.zeros(case.released.shape, dtype=int)
    # Neighbouring points mostly agree, so with the point as the last axis the bytes come in long runs.
    actions = np.stack([idle if each.plan is None else each.plan.actions for each in results], axis=-1)
    arrays: dict[str, Any] = {
        "actions": actions.astype(np.min_scalar_type(actions.max(initial=0))),
        "released": case.released,
    }
    parts = {"sections": problem.sections, "items": problem.items, "origins": case.origins}
    for name, part in {**parts, "vegetation": problem.vegetation}.items():
        for field, value in vars(part).items() if part else ():
            (arrays if isinstance(value, np.ndarray) else header)[f"{name}.{field}"] = value
    packed = io.BytesIO()
    np.savez_compressed(packed, header=np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays)
    return packed.getvalue()


@dataclass(frozen=True, eq=False)
class Unpacked:
    """Point 0 is the plan itself; the points of the curve count from 1."""

    case: Case
    results: list[dict[str, Any]]
    actions: Ints

    def has_plan(self, point: int) -> bool:
        return 0 <= point < len(self.results) and self.results[point]["found"]

    def open(self, point: int = 0) -> OpenPlan:
        stored, planner = self.results[point], Planner(self.case.problem)
        result = Result(
            status=stored["status"],
            limits=Limits(**stored["limits"]),
            plan=planner.price(self.actions[..., point].astype(int)) if stored["found"] else None,
            lower_bound=stored["lower_bound"],
            seconds=stored["seconds"],
            timed_out=stored["timed_out"],
            prices=np.array(stored["prices"]),
        )
        return OpenPlan(self.case, planner, result)

    def schedule(self, point: int = 0) -> Schedule:
        return schedule_of(self.case, self.actions[..., point])


def schedule_of(case: Case, actions: Ints) -> Schedule:
    item, year = np.nonzero(actions)
    names = item_columns(case, item)
    keys = zip(names["network"], names["item"], (year + case.first_year).tolist(), strict=True)
    return dict(zip(keys, action_names(case, item, actions[item, year].astype(int)), strict=True))


def unpack(data: bytes | memoryview) -> Unpacked:
    with np.load(io.BytesIO(data)) as arrays:
        stored = {**arrays, **json.loads(arrays["header"].tobytes())}
    vegetation = _part(stored, "vegetation")
    problem = Problem(
        Sections(**_part(stored, "sections")),
        tuple(
            Kind(**kind | {"actions": tuple(Action(**action) for action in kind["actions"])})
            for kind in stored["kinds"]
        ),
        Items(**_part(stored, "items")),
        stored["years"],
        stored["interest"],
        [Decision(*decision) for decision in stored["decisions"]],
        Vegetation(**vegetation) if vegetation else None,
    )
    case = Case(
        problem,
        Limits(**stored["limits"]),
        stored["first_year"],
        Origins(**_part(stored, "origins")),
        stored["released"],
        tuple(Message.from_json(note) for note in stored["notes"]),
    )
    return Unpacked(case, stored["results"], stored["actions"])


def _part(stored: Mapping[str, Any], name: str) -> dict[str, Any]:
    return {key.partition(".")[2]: value for key, value in stored.items() if key.startswith(f"{name}.")}
