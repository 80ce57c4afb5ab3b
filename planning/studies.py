"""Solves a case: its plan, what a lower FEC would cost, and its trade-off curves."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from assetmaint.messages import Message
from planning.cases import Case
from planning.plans import OpenPlan
from planning.solver import Composer, CurvePoint, Fault, FecStep, Options, Planner, Progress, Result

DEFAULT_POINTS = 30
FEC_STEP = 0.01

Report = Callable[[float, Message], None]


@dataclass(frozen=True)
class Wishes:
    """`points` of 0 asks for no curve, and an `fec_step` of 0 for no second solve."""

    points: int = 0
    compose: bool = False
    gap: float = 1e-4
    time_limit: float | None = 60.0
    fec_step: float = FEC_STEP


@dataclass(frozen=True, eq=False)
class Study:
    """When composed, `opened` is the composed plan and `joint` the group planned as one problem."""

    opened: OpenPlan
    joint: Result
    curve: Sequence[CurvePoint] | None  # None if not asked for; empty if the other limits leave no plan
    composed_curve: Sequence[CurvePoint] | None
    fec_step: FecStep | None
    seconds: float

    @property
    def reasons(self) -> list[Message]:
        """Why there is no plan."""
        result = self.opened.result
        if result.status == "unknown":
            return [Message("No plan was found in the time allowed, but one may exist: allow more time.")]
        reasons = [self._reason(fault) for fault in result.faults]
        reasons += [
            Message("Another way to reach a plan: {reason}", reason=self._reason(fault))
            for fault in result.other_faults
        ]
        return reasons

    def _reason(self, fault: Fault) -> Message:
        """The solver counts years from 1, and readers count them as the case does."""
        values = dict(fault.message.values)
        if "year" in values:
            values["year"] = self._year(fault)
        return Message(fault.message.template, **values)

    def _year(self, fault: Fault) -> int:
        return self.opened.case.first_year + int(fault.year) - 1

    def summary(self) -> dict[str, Any]:
        result, step = self.opened.result, self.fec_step
        document = self.opened.summary() | {
            "seconds": self.seconds,
            "method": "joint" if self.composed_curve is None else "composed",
            "fec_step": step and {"step": step.step, "status": step.status, "extra_cost": step.extra_cost},
            "faults": [self._fault(fault) for fault in result.faults],
            "other_faults": [self._fault(fault) for fault in result.other_faults],
            "notes": [str(note) for note in self.opened.case.notes],
        }
        if self.composed_curve is not None:
            composed, joint = _curve(self.composed_curve), _curve(self.curve or ())
            document |= {"curve": composed, "joint_curve": joint, "joint_cost": self.joint.cost}
        elif self.curve is not None:
            document["curve"] = _curve(self.curve)
        return document

    def _fault(self, fault: Fault) -> dict[str, Any]:
        return {
            "measure": fault.measure,
            "year": self._year(fault),
            "limit": float(fault.limit),
            "nearest": float(fault.nearest),
            "proven": bool(fault.proven),
            "message": str(self._reason(fault)),
        }


def _curve(points: Sequence[CurvePoint]) -> list[dict[str, Any]]:
    return [
        {
            "limit": float(point.limit),
            "fec": point.fec,
            "cost": float(point.cost),
            "lower_bound": float(point.lower_bound),
            "dec": float(point.plan.years.dec.max()),
            "preventive_cost": float(point.plan.years.preventive_cost.sum()),
        }
        for point in points
    ]


class _Progress:
    """Gives each phase an equal share of the bar. The solver counts the points within a phase."""

    def __init__(self, report: Report, phases: int) -> None:
        self.report, self.phases = report, phases
        self.phase, self.within = -1, 0.0
        self.activity = Message("Planning")

    def begin(self, activity: Message) -> None:
        self.phase, self.within, self.activity = self.phase + 1, 0.0, activity
        self.report(self.phase / self.phases, activity)

    def __call__(self, progress: Progress) -> None:
        activity = self.activity
        if progress.total and progress.stage in ("curve", "compose"):
            self.within = progress.done / progress.total
        elif self.phase == 0 and progress.cost is not None and progress.lower_bound is not None:
            activity = Message(
                "Planning: the best plan so far costs {cost:,.0f}, and none costs under {bound:,.0f}",
                cost=progress.cost,
                bound=progress.lower_bound,
            )
        self.report((self.phase + self.within) / self.phases, activity)


def study(case: Case, wishes: Wishes, report: Report) -> Study:
    """`seconds` covers the plan and the curves, and leaves out the second solve for the lower FEC."""
    points = wishes.points or (DEFAULT_POINTS if wishes.compose else 0)
    progress = _Progress(report, 2 + bool(points) + wishes.compose)
    began = time.perf_counter()
    progress.begin(Message("Planning"))
    planner = Planner(case.problem, Options(gap=wishes.gap, time_limit=wishes.time_limit, progress=progress))
    result = joint = planner.solve(case.limits)
    composed_curve = None
    if wishes.compose:
        progress.begin(Message("Composing the networks' curves"))
        composer = Composer(planner, points)
        result, composed_curve = composer.solve(case.limits), composer.curve()
    curve: Sequence[CurvePoint] | None = None
    if points:
        progress.begin(Message("Tracing the trade-off curve"))
        curve = planner.curve(points, case.limits)
    seconds = time.perf_counter() - began

    step = None
    if wishes.fec_step and joint.plan is not None and not wishes.compose:
        progress.begin(Message("Pricing a lower FEC"))
        step = planner.fec_step(joint, wishes.fec_step)
    return Study(OpenPlan(case, planner, result), joint, curve, composed_curve, step, seconds)
