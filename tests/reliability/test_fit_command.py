import io
import json

import pytest
from django.core.management import CommandError, call_command

DATA_SETS = [
    "hong-transformers.csv",
    "circuit-breaker.csv",
    "lz-bearings.csv",
    "bearing-cage.csv",
    "electronics.csv",
    "gilardoni-transformers.csv",
    "valve-seats.csv",
]
WEARING = "time,failed\n" + "".join(f"{60 + 4 * step},{int(step % 4 > 0)}\n" for step in range(24))


def run(*arguments):
    out, errors = io.StringIO(), io.StringIO()
    call_command("fit", *map(str, arguments), stdout=out, stderr=errors)
    return out.getvalue(), errors.getvalue()


def fit(*arguments):
    return json.loads(run(*arguments, "--json")[0])


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "lives.csv").write_text(text)
        return tmp_path / "lives.csv"

    return write


def assert_matches(found, expected):
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("name", DATA_SETS)
def test_reference_fits_and_cycles(shared_data, name):
    reference = json.loads((shared_data / "lifetimes/reference.json").read_text())[name]
    result = fit(shared_data / "lifetimes" / name)
    for distribution, expected in reference.pop("fits").items():
        assert_matches(result["fits"][distribution], expected)
    economic = {f"{row['ratio']:g}": row["economic"] for row in result["cycles"]["by_cost_ratio"]}
    for by_ratio in reference.values():
        assert_matches(economic, by_ratio)


def test_the_published_overhaul_period_of_the_gilardoni_transformers(shared_data):
    result = fit(shared_data / "lifetimes/gilardoni-transformers.csv", "--cost-ratio", 15)
    assert (round(result["cycles"]["recommended"]), result["cycles"]["basis"]) == (6286, "economic")
    assert result["fits"]["power_law"] == result["fits"]["weibull"]


def test_reference_edge_cases(shared_data, file):
    cases = json.loads((shared_data / "lifetimes/edge-cases.json").read_text())
    for name, case in cases["cases"].items():
        path = file("\n".join(",".join(map(str, row)) for row in [cases["columns"], *case["rows"]]))
        if "refused" in name:
            with pytest.raises(CommandError, match="row 2"):
                fit(path)
        elif case["expected"]:
            assert_matches(fit(path)["fits"][case["distribution"]], case["expected"])
        else:
            result = fit(path)
            assert (result["fits"]["weibull"], result["cycles"]["recommended"]) == (None, None)
            assert "There is no Weibull fit" in " ".join(result["notes"])


def test_tables_go_to_standard_output_and_warnings_to_standard_error(file):
    out, errors = run(file("time;failed\n1,5;sim\n2,5;sim\n4;não\n"))
    assert all(word in out for word in ("weibull", "MTBF", "B10 life", "recommended"))
    assert "Failures: 2. Needed: 10." in errors
    assert "Needed" not in out


def test_rows_that_watch_nothing_are_left_out_with_a_note(file):
    result = fit(file("time,failed,entry,count\n0,0,0,1\n5,1,5,1\n7,1,0,0\n3,1,0,2\n9,0,,\n"))
    assert (result["failures"], result["spells"]) == (2, 3)
    assert "nothing was watched in them: 3" in " ".join(result["notes"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,failed\n", "no rows"),
        ("time,failed\n3,1\n0,1\n", "row 3.*above zero"),
        ("time,failed\nsoon,1\n", "row 2"),
        ("time,failed\n3,1\ninf,1\n", "row 3"),
        ("time,failed,entry\n3,1,4\n", "row 2.*after the time"),
        ("unit,time,event\nA,5,0\nA,6,1\n", "row 3.*after the end"),
        ("time,colour\n1,red\n", "failed"),
    ],
)
def test_bad_files_are_refused_by_row(file, text, cause):
    with pytest.raises(CommandError, match=cause):
        fit(file(text))


@pytest.mark.parametrize(
    "flag", ["--cost-ratio=0", "--cost-ratio=nan", "--current-cycle=-1", "--plot=plot.doc"]
)
def test_bad_flags_are_refused(file, flag):
    with pytest.raises(CommandError, match="must"):
        fit(file(WEARING), flag)


@pytest.mark.parametrize(
    ("text", "drawn"),
    [
        (WEARING, ["lognormal", "run to failure"]),
        ("unit,time,event\nA,4,1\nA,7,1\nA,8,1\nA,9,0\n", ["power law", "economic cost"]),
        ("time,failed\n1,0\n", ["No fit to draw"]),
        ("time,failed\n0,0\n", ["No fit to draw"]),
    ],
)
def test_the_plot(file, tmp_path, text, drawn):
    fit(file(text), "--plot", tmp_path / "plot.svg")
    image = (tmp_path / "plot.svg").read_text()
    assert all(label in image for label in ["Probability plot", "Cost curve", *drawn])
