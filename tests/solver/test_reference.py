import json

import pytest

from benchmarks.planner_instances import read_folder
from planning.solver import Limits, Planner


def test_every_reference_case(shared_data, subtests):
    cases = json.loads((shared_data / "planning" / "reference.json").read_text())
    assert cases
    for case in cases:
        with subtests.test(folder=case["folder"], years=case["years"], limits=str(case["limits"])):
            folder = shared_data / "planning" / case["folder"]
            planner = Planner(read_folder(folder, case["years"], case["interest"]))
            result = planner.solve(Limits(**{k.replace("-", "_"): v for k, v in case["limits"].items()}))
            assert result.status == case["status"]
            for key in ("cost", "lower_bound"):
                assert getattr(result, key) == (case[key] and pytest.approx(case[key], rel=1e-6))
            assert planner.lowest_fec == pytest.approx(case["lowest_fec"], abs=1e-6)
            assert planner.solve().plan.worst_fec == pytest.approx(case["cheapest_plan_fec"], abs=1e-6)
            if "initial_fec" in case:
                assert planner.initial_fec == pytest.approx(case["initial_fec"], abs=1e-6)
                assert planner.initial_dec == pytest.approx(case["initial_dec"], abs=1e-6)


def test_the_utility_register(shared_data):
    expected = json.loads((shared_data / "registers" / "utility.json").read_text())["plan"]
    folder = shared_data / "registers" / "utility"
    planner = Planner(read_folder(folder, expected["years"], expected["interest"]))
    result = planner.solve(Limits(fec=expected["fec_limit"]))
    assert result.status == "optimal"
    assert result.cost == pytest.approx(expected["cost"], rel=1e-9)
    assert planner.initial_fec == pytest.approx(expected["initial_fec"], rel=1e-12)


def test_the_utility_curve_reaches_the_gap_despite_large_and_identical_items(shared_data):
    curve = Planner(read_folder(shared_data / "registers" / "utility", 3, 0.1)).curve(8)
    assert max(point.result.gap for point in curve) <= 1e-4


def test_every_point_of_the_small_feeders_curve_is_proven(shared_data):
    curve = Planner(read_folder(shared_data / "planning" / "feeder-34", 3, 0.1)).curve()
    assert [point.result.status for point in curve] == ["optimal"] * 30
