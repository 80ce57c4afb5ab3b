import io
import json
import subprocess
import sys

import openpyxl
import pytest
from django.core.management import CommandError, call_command

from tests.planning import small
from tests.planning.reckoning import cheapest


@pytest.fixture
def folder(tmp_path):
    return lambda **changed: small.write_tables(tmp_path / "group", small.TABLES | changed)


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    try:
        call_command("plan", *map(str, arguments), stdout=out, stderr=err)
    except CommandError as error:
        return error.returncode, out.getvalue(), err.getvalue() + str(error)
    return 0, out.getvalue(), err.getvalue()


def document(*arguments):
    status, out, err = run(*arguments, "--json")
    assert status == 0, err
    return json.loads(out)


def work_of(plan):
    return {(row["item"], row["year"] - 1, row["action"]) for row in plan["work"]}


@pytest.mark.parametrize("limits", [[0.85], [0.6], [0.9, 0.7, 0.55]])
def test_plan_is_the_cheapest_by_enumeration(folder, limits):
    plan = document(folder(), "--fec", *limits)
    best = cheapest(small.things(), limits, base_fec=small.BASE_FEC)
    assert plan["status"] == "optimal"
    assert (plan["cost"], plan["lower_bound"]) == pytest.approx((best.cost, best.cost))
    assert [year["fec"] for year in plan["years"]] == pytest.approx(best.fec)
    assert work_of(plan) == best.work
    assert plan["initial_fec"] == pytest.approx(0.05 + 0.3 + 0.4 * 0.5 + 0.6 * 0.3)
    assert plan["initial_dec"] == pytest.approx(0.05 * 2 + 0.3 * 4 + 0.2 * 10 + 0.18 * 2)
    assert plan["rate_sources"] == {"entered": 1, "kind": 1, "forecast": 1}
    by_section = sum(row["fec"] for row in plan["sections"] if row["year"] == 2)
    assert by_section == pytest.approx(best.fec[1])


def test_curve_and_lower_fec_are_the_cheapest_by_enumeration(folder):
    plan = document(folder(), "--fec", 0.85, "--points", 5, "--fec-step", 0.1)

    def best(limit):
        return cheapest(small.things(), limit, base_fec=small.BASE_FEC).cost

    assert len(plan["curve"]) == 5
    for point in plan["curve"]:
        assert point["cost"] == pytest.approx(best(point["limit"] + 1e-6))
    assert plan["fec_step"]["extra_cost"] == pytest.approx(best(0.75) - best(0.85))


def test_reference_cases(shared_data):
    cases = json.loads((shared_data / "planning/reference.json").read_text())
    for case in (each for each in cases if each["folder"] in ("feeder-34", "rbts-bus2")):
        flags = [part for name, value in case["limits"].items() for part in (f"--{name}", value)]
        path = shared_data / "planning" / case["folder"]
        status, out, _ = run(path, "--years", case["years"], "--interest", case["interest"], *flags, "--json")
        plan = json.loads(out)
        assert (status, plan["status"]) == (0 if case["cost"] else 3, case["status"])
        assert plan["cost"] == (case["cost"] and pytest.approx(case["cost"], rel=1e-6))
        assert plan["lowest_fec"] == pytest.approx(case["lowest_fec"], abs=1e-6)


def test_composition_shows_both_curves_and_never_wins(shared_data):
    arguments = (shared_data / "planning/group-3x38", "--fec", 0.2828, "--compose", "--points", 4)
    plan = document(*arguments)
    assert plan["joint_cost"] == pytest.approx(32771.4536)
    assert plan["cost"] > plan["joint_cost"]
    assert max(year["fec"] for year in plan["years"]) <= 0.2828
    assert len(plan["curve"]) == len(plan["joint_curve"]) == 4
    assert "Composed cost" in run(*arguments)[1]


def test_unreachable_limit_exits_with_3_and_needs_no_database(folder, tmp_path):
    data = tmp_path / "data"
    command = [sys.executable, "manage.py", "plan", folder(), "--fec", "0.1", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, env={"ASSETMAINT_DATA_DIR": str(data)})
    plan = json.loads(done.stdout)
    assert (done.returncode, plan["status"], plan["cost"], plan["work"]) == (3, "infeasible", None, [])
    assert plan["faults"][0]["nearest"] == pytest.approx(0.05 + 0.21 + 0.12 + 0.06, rel=1e-5)
    assert "nearest value" in done.stderr and "Traceback" not in done.stderr
    assert not data.exists()


def test_decisions_count_years_from_one(folder):
    decisions = "network,item,year,action,rule\nF1,V1,2,trim,force\nF1,L1,9,service,force"
    things = small.things()
    things[2].forced = {1: "trim"}
    plan = document(folder(decisions=decisions), "--fec", 2)
    assert work_of(plan) == cheapest(things, 2).work
    assert any("past the last year" in note for note in plan["notes"])


def test_trimmed_items_without_a_forecast_age_like_their_kind(folder):
    things = small.things()
    things[2].by_age = lambda age: 0.6 * 1.5 ** (age - 3)
    plan = document(folder(vegetation=None), "--fec", 0.7)
    assert plan["cost"] == pytest.approx(cheapest(things, 0.7, base_fec=small.BASE_FEC).cost)
    assert any("no vegetation forecast" in note for note in plan["notes"])


def test_vegetation_without_a_trim_action_is_reported(folder):
    plan = document(folder(actions=small.TABLES["actions"].replace("trim,,yes", "spray,0.1,no")))
    assert "V1" not in {row["item"] for row in plan["work"]}
    assert any("no action that trims" in note for note in plan["notes"])


def test_rates_age_only_when_a_year_is_given(folder):
    def rates(*flags):
        return [row["failure_rate"] for row in document(folder(), "--rates", *flags)["rates"]]

    assert rates() == rates("--as-of-year", 2015) == pytest.approx([0.3, 0.4, 0.6])
    assert rates("--as-of-year", 2022) == pytest.approx([0.3 * 1.3**2, 0.4 * 1.2**2, 1.0])


def test_group_with_no_items_keeps_its_base_rate(folder):
    plan = document(folder(items="network,section,item,kind"), "--points", 2)
    assert (plan["cost"], plan["work"], plan["years"][2]["fec"]) == (0, [], pytest.approx(0.05))


@pytest.mark.parametrize(("limit", "status"), [(0.85, 0), (0.1, 3)])
def test_workbook(folder, tmp_path, limit, status):
    items = small.TABLES["items"].replace("L1", "=1+1")
    output = tmp_path / "plan.xlsx"
    assert run(folder(items=items), "--fec", limit, "--points", 3, "--output", output)[0] == status
    book = openpyxl.load_workbook(output)
    assert {"summary", "work", "years", "networks", "sections", "rates", "curve"} == set(book.sheetnames)
    assert (book["rates"]["C2"].value, book["rates"]["C2"].data_type) == ("=1+1", "s")
    actions = 0 if status else len(cheapest(small.things(), limit, base_fec=small.BASE_FEC).work)
    assert book["work"].max_row == 1 + actions


@pytest.mark.parametrize(
    ("table", "old", "new", "said"),
    [
        ("items", "F1,left,T1", "F1,nowhere,T1", ["items.csv", "3", "nowhere", "no such section"]),
        ("items", "T1,transformer", "T1,pole", ["items.csv", "pole", "no such kind"]),
        ("items", "0.4", "-0.4", ["items.csv", "-0.4"]),
        ("kinds", "line,0.1", "line,", ["L1", "no failure rate"]),
        ("actions", "service,1.0", "service,", ["actions.csv", "needs a multiplier"]),
        ("sections", "F1,trunk,,", "F1,trunk,left,", ["loop", "trunk"]),
        ("sections", "F1,left,trunk", "F1,left,gone", ["gone"]),
    ],
)
def test_bad_tables_are_refused_by_name(folder, table, old, new, said):
    status, out, err = run(folder(**{table: small.TABLES[table].replace(old, new)}), "--json")
    assert (status, out) == (1, "")
    assert all(words in err for words in said), err


@pytest.mark.parametrize(
    "row", ["F1,gone,1,trim,force", "F1,L1,1,trim,force", "F1,L1,1,service,force\nF1,L1,1,overhaul,force"]
)
def test_bad_decisions_are_refused(folder, row):
    status, _, err = run(folder(decisions=f"network,item,year,action,rule\n{row}"))
    assert status == 1 and ("decisions.csv" in err or "L1" in err)


@pytest.mark.parametrize(
    "flags",
    [
        "--years 0",
        "--years 16",
        "--fec 1 2",
        "--fec nan",
        "--budget -1",
        "--interest inf",
        "--fec-step inf --json",
        "--as-of-year 99999",
        "--points 1000000",
        "--time-limit -1",
        "--compose --dec 3",
        "--compose --fec 1 2 3",
        "--output plan.pdf",
        "--output missing/plan.xlsx",
    ],
)
def test_bad_flags_are_refused(folder, flags):
    status, out, err = run(folder(), *flags.split())
    assert (status, out) == (1, "") and err


def test_a_curve_that_other_limits_rule_out_is_an_empty_list(folder):
    status, out, _ = run(folder(), "--dec", 0, "--points", 3, "--json")
    assert (status, json.loads(out)["curve"]) == (3, [])


@pytest.mark.parametrize(
    ("table", "old", "new", "said"),
    [
        ("items", "2020,3", "2020,", "never trimmed"),
        ("vegetation", "2018,50,1,5", "2018,50,1,90", "sees no gain in a trim"),
        ("vegetation", "F1,2016,50,3,15\n        F1,2017,50,4,20\n        F1,2018,50,1,5", "", "rough"),
    ],
)
def test_doubtful_vegetation_is_pointed_out(folder, table, old, new, said):
    assert said not in " ".join(document(folder())["notes"])
    assert said in " ".join(document(folder(**{table: small.TABLES[table].replace(old, new)}))["notes"])


def test_rates_of_a_past_year_are_pointed_out_unless_they_are_aged(folder):
    assert "used as given: 3" in " ".join(document(folder())["notes"])
    assert "used as given" not in " ".join(document(folder(), "--as-of-year", 2022)["notes"])
