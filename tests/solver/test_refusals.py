from dataclasses import replace

import numpy as np
import pytest

from assetmaint.messages import Refused
from planning.solver import Action, Decision, Limits, Options, Planner, Vegetation
from tests.solver.small import LINE, problem, sections

THREE = {"names": ("head", "spur", "tail"), "customers": (1, 1, 1)}
FORCE = Decision(0, 1, "overhaul", force=True)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sections": sections(("", "tail", "spur"), **THREE)}, "form a loop: spur → tail → spur"),
        ({"sections": sections(("", "spur"))}, "form a loop: spur → spur"),
        ({"sections": sections(("", "gone"))}, "Section spur of network N has the parent gone"),
        ({"sections": sections(network=["N", "M"])}, "Section spur of network M has the parent head"),
        ({"sections": sections(("", ""), names=("head", "head"))}, "two sections named head"),
        ({"sections": sections(customers=(0, 0))}, "No section of N has customers"),
        ({"sections": sections(customers=(5, -1))}, "customers of spur"),
        ({"years": 0}, "1 to 15 years"),
        ({"years": 16}, "1 to 15 years"),
        ({"interest": -1}, "interest rate"),
        ({"interest": float("nan")}, "interest rate"),
        ({"items": replace(problem().items, rate=np.array([0.1, np.nan]))}, "failure_rate of b"),
        ({"items": replace(problem().items, kind=np.array([0, -1]))}, "Item b has an unknown"),
        ({"kinds": (replace(LINE, ageing=-1),)}, "ageing of line"),
        ({"kinds": (replace(LINE, actions=(Action("wash", None, 1),)),)}, "line/wash needs a multiplier"),
        ({"kinds": (replace(LINE, actions=(Action("wash", 1, -1),)),)}, "cost of line/wash"),
        ({"kinds": (replace(LINE, actions=LINE.actions * 2),)}, "line/overhaul is given twice"),
        ({"vegetation": Vegetation(np.array([1]), np.ones(1), np.array([[1, -1]]))}, "failure_rate of b"),
        ({"decisions": [replace(FORCE, action="paint")]}, "action paint, which item a"),
        ({"decisions": [replace(FORCE, action="trim")]}, "action trim, which item a"),
        ({"decisions": [replace(FORCE, year=0)]}, "years count from 1"),
        ({"decisions": [FORCE, replace(FORCE, force=False)]}, "item a in plan year 1 contradict"),
        ({"decisions": [FORCE, replace(FORCE, action=None)]}, "item a in plan year 1 contradict"),
    ],
)
def test_a_senseless_problem_is_refused_by_name(changes, words):
    with pytest.raises(Refused, match=words):
        Planner(problem(**changes))


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        (Limits(fec=[1, 2, 3]), "each of the 2 years, not 3"),
        (Limits(budget=-1), "budget must not be negative"),
    ],
)
def test_senseless_limits_are_refused(limits, words):
    with pytest.raises(Refused, match=words):
        Planner(problem()).solve(limits)


@pytest.mark.parametrize("options", [Options(gap=-0.1), Options(gap=1), Options(time_limit=-1)])
def test_senseless_options_are_refused(options):
    with pytest.raises(Refused):
        Planner(problem(), options)


def test_a_decision_past_the_horizon_is_ignored():
    assert (
        Planner(problem(decisions=[replace(FORCE, year=3)])).solve().cost == Planner(problem()).solve().cost
    )


def test_a_chain_of_sections_may_be_deeper_than_the_call_stack():
    names = [f"s{number}" for number in range(5000)]
    planner = Planner(problem(sections=sections(["", *names[:-1]], np.ones(5000), names)))
    assert planner.initial_fec == pytest.approx(0.3 + 0.4 * 4999 / 5000)
