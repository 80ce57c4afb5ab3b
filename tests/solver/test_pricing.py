import numpy as np
import pytest
from numpy.testing import assert_allclose

from planning.solver import Decision, Items, Limits, Planner, Vegetation, engine
from tests.solver.small import problem, sections

OVERHAUL_A_FIRST = np.array([[1, 0], [0, 0]])


def test_figures_worked_out_on_paper():
    planner = Planner(problem())
    plan = planner.price(OVERHAUL_A_FIRST)  # rates: a 0.1, 0.15; b 0.6, 0.9
    assert (planner.initial_fec, planner.initial_dec) == pytest.approx((0.46, 1.12))
    assert_allclose(plan.years.fec, [0.44, 0.61])
    assert_allclose(plan.years.dec, [1.08, 1.42])
    assert_allclose(plan.years.preventive_cost, [80, 0])
    assert_allclose(plan.years.corrective_cost, [70, 105])
    assert_allclose(plan.years.crew_hours, [6, 0])
    assert_allclose(plan.sections.fec, [[0.2, 0.25], [0.24, 0.36]])
    assert_allclose(plan.sections.failures, [[0.2, 0.25], [0.6, 0.9]])
    assert plan.cost == pytest.approx(150 / 1.1 + 105 / 1.21)
    assert planner.do_nothing.cost == pytest.approx(90 / 1.1 + 135 / 1.21)


def test_a_networks_indices_are_over_its_own_customers():
    planner = Planner(problem(sections=sections(parents=("", ""), network=["N", "M"])))
    plan = planner.price(OVERHAUL_A_FIRST)
    assert planner.networks == ("N", "M")
    assert_allclose(plan.networks.fec, [[0.2, 0.25], [0.6, 0.9]])
    assert_allclose(plan.years.fec, np.array([0.6, 0.4]) @ plan.networks.fec)


def test_a_trim_sets_the_age_back_to_one():
    vegetation = Vegetation(np.array([1]), np.array([2.0]), np.array([[0, 0.1, 0.3, 0.7, 1.0]]))
    planner = Planner(problem(vegetation=vegetation, years=4))
    assert planner.initial_fec == pytest.approx(0.3 + 0.4 * 0.3)
    assert_allclose(planner.do_nothing.sections.failures[1], [0.7, 1, 1, 1])
    trimmed = planner.price(np.array([[0, 0, 0, 0], [0, 2, 0, 0]]))
    assert_allclose(trimmed.sections.failures[1], [0.7, 0.1, 0.3, 0.7])


def test_work_is_listed_by_year_and_most_valuable_first():
    forced = [Decision(item, year, "overhaul", force=True) for item in (0, 1) for year in (1, 2)]
    planner = Planner(problem(decisions=forced, interest=0))
    work = planner.work(planner.solve())
    assert list(zip(work.year, work.item, strict=True)) == [(1, 1), (1, 0), (2, 1), (2, 0)]
    assert_allclose(work.failures_avoided, [0.6, 0.3, 0.2, 0.1])
    assert_allclose(work.fec_avoided, [0.24, 0.3, 0.08, 0.1])
    assert_allclose(work.value, [60, 30, 20, 10])
    assert_allclose(work.cost, [40, 80, 40, 80])


def test_a_binding_limit_adds_to_the_value_of_work():
    planner = Planner(problem(years=1, interest=0))
    result = planner.solve(Limits(fec=0.3))
    work = planner.work(result)
    assert result.prices[0, 0] > 0
    assert_allclose(work.value, 100 * work.failures_avoided + result.prices[0, 0] * work.fec_avoided)


def test_a_plan_that_breaks_a_limit_is_never_returned(monkeypatch):
    make_rows = engine.make_rows
    monkeypatch.setattr(engine, "make_rows", lambda model, limits: make_rows(model, 2 * limits))
    with pytest.raises(ArithmeticError):
        Planner(problem()).solve(Limits(fec=0.3))


def test_a_group_without_items_has_only_its_base_rates():
    nothing = Items([], np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros(0), np.zeros(0))
    planner = Planner(problem(items=nothing, kinds=()))
    result = planner.solve(Limits(fec=0.1))
    assert (result.status, result.cost, len(planner.work(result).item)) == ("optimal", 0, 0)
    assert [point.fec for point in planner.curve(2)] == [0.1, 0.1]
    assert planner.solve(Limits(fec=0.05)).faults[0].nearest == 0.1
