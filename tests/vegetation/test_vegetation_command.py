import io
import json

import pytest
from django.core.management import CommandError, call_command

HEADER = "network,year,length_km,years_since_trim,failures"


def run(*arguments):
    output, errors = io.StringIO(), io.StringIO()
    call_command("vegetation", *map(str, arguments), stdout=output, stderr=errors)
    return output.getvalue(), errors.getvalue()


def document(*arguments):
    return json.loads(run(*arguments, "--json")[0])


@pytest.fixture
def records(tmp_path, simulate):
    path = tmp_path / "records.csv"
    simulate(1, feeders=8, years=4)[0].to_csv(path, index=False)
    return path


def test_the_papers_table_gives_its_errors_and_forecasts_per_mile(shared_data):
    weather = ["precipitation=0.1", "max_temperature=60.3", "min_temperature=42.1"]
    found = document(shared_data / "vegetation" / "feeders-1993-1998.csv", "--weather", *weather)
    errors = [found["held_out_error"][model] for model in ("pooled", "published", "feeder_mean")]
    assert (found["unit"], errors) == ("mile", pytest.approx([0.2042, 1.5889, 0.2159], abs=5e-5))
    assert found["forecasts"][0]["published"][:2] == pytest.approx([0.553636, 0.53081], abs=1e-6)
    assert found["forecasts"][12]["published_negative"]


def test_a_brazilian_spreadsheet_of_rates_gives_the_same_forecast(records, tmp_path, simulate):
    rows = simulate(1, feeders=8, years=4)[0]
    rows["failures"] /= rows["length_km"]
    rows.columns = ["Alimentador", "Ano", "Extensão km", "Anos desde a poda", "Taxa de falhas", "wind"]
    rows.to_csv(tmp_path / "poda.csv", index=False, sep=";", decimal=",", encoding="cp1252")
    expected = document(records)["held_out_error"]
    assert document(tmp_path / "poda.csv")["held_out_error"] == pytest.approx(expected, rel=1e-5)


def test_costs_give_each_feeder_its_cheapest_cycle(records):
    costs = ["--trim-cost", 500, "--failure-cost", 1000, "--cycle", 2]
    feeder = document(records, *costs)["forecasts"][0]
    cycles = feeder["cycles"]
    assert cycles["cost"][1] == pytest.approx(feeder["length"] * (250 + 500 * sum(feeder["pooled"][:2])))
    assert cycles["saving"] == pytest.approx(cycles["cost"][1] - min(cycles["cost"]))
    output, warnings = run(records, *costs)
    assert "Trimming cycles" in output and "(no history)" in output
    assert "without precipitation" in warnings


def test_one_year_gives_a_forecast_and_no_held_out_error(tmp_path):
    (path := tmp_path / "one.csv").write_text(f"{HEADER}\nA,2020,10,3,5\n")
    found = document(path)
    assert found["held_out_error"]["pooled"] is None
    assert found["forecasts"][0]["pooled"] == pytest.approx([0.5] * 3, rel=1e-4)
    assert "Pooled" in run(path)[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{HEADER}\nA,2020,10,0,5\n", "row 2.*Count from 1"),
        (f"{HEADER}\nA,2020,10,1,\n", "row 2.*Write 0"),
        (f"{HEADER}\nA,2020,,1,3\n", "row 2.*length is missing"),
        (f"{HEADER}\nA,2020,0,1,3\n", "row 2.*length_km"),
        (f"{HEADER}\nA,2020,10,1,-3\n", "row 2.*failures"),
        (f"{HEADER}\nA,2020,10,1,3\nA,2020,10,1,4\n", "row 3"),
        (f"{HEADER}\nA,2020,10,1,0\n", "no failure"),
        (f"{HEADER}\n", "no .*(records|rows)"),
        (f"{HEADER},wind\nA,2020,10,1,3,1e300\n", "too large"),
        ("network,year,length_km,length_miles,years_since_trim,failure_rate\nA,2020,16,10,1,1\n", "per mile"),
    ],
)
def test_bad_records_are_refused_with_their_cause(tmp_path, text, cause):
    (path := tmp_path / "bad.csv").write_text(text)
    with pytest.raises(CommandError, match=cause):
        run(path)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--weather", "snow=3"], "no column snow"),
        (["--weather", "wind"], "NAME=VALUE"),
        (["--weather", "wind=nan"], "takes a number"),
        (["--trim-cost", "5"], "both"),
        (["--trim-cost", "-5", "--failure-cost", "1"], "takes a number"),
        (["--cycle", "0"], "from 1"),
    ],
)
def test_bad_flags_are_refused(records, flags, cause):
    with pytest.raises(CommandError, match=cause):
        run(records, *flags)


def test_no_cycle_is_cheapest_where_trimming_shows_no_effect(tmp_path, simulate):
    simulate(6, feeders=8, years=4, exponent=-0.2)[0].to_csv(path := tmp_path / "flat.csv", index=False)
    found = document(path, "--trim-cost", 500, "--failure-cost", 1000)
    assert {feeder["cycles"]["cheapest"] for feeder in found["forecasts"]} == {None}
    assert any("Do not change a trimming cycle" in note for note in found["notes"])
