import csv
import io
import json
from datetime import date

import pytest
from django.core.management import call_command

from reliability.results import families_json
from tests.reliability.families import fit_everything

pytestmark = pytest.mark.django_db


def analysed(shared_data, name):
    reference = json.loads((shared_data / f"registers/{name}.json").read_text())
    call_command("import", str(shared_data / "registers" / name), stdout=io.StringIO(), stderr=io.StringIO())
    run = fit_everything(date.fromisoformat(reference["as_of"]))
    return reference["families"], {family["code"]: family for family in families_json(run)}


def exported(name, tmp_path):
    call_command("export", name, "--output", str(tmp_path / "out.csv"), stderr=io.StringIO())
    return list(csv.DictReader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines()))


def test_one_case_of_each_rule_gives_exactly_its_spells(shared_data, tmp_path):
    reference, families = analysed(shared_data, "rules")
    rows = exported("spells", tmp_path)
    for code, expected in reference.items():
        spells = [
            [float(row[key]) for key in ("time", "failed", "entry")] for row in rows if row["family"] == code
        ]
        assert spells == expected["spells_time_failed_entry"]
        assert families[code]["failures"] == expected["failures"]
        assert families[code]["exposure_days"] == expected["exposure_days"]
        assert families[code]["gap_method"]["gaps"] == len(expected["gaps"])


def test_real_transformer_histories(shared_data, tmp_path):
    reference, families = analysed(shared_data, "utility")
    cycles = {row["family"]: row for row in exported("cycles", tmp_path)}
    for code, expected in reference.items():
        found = families[code]
        for key in ("failures", "spells", "failure_rate"):
            assert found[key] == pytest.approx(expected[key], rel=1e-6)
        for key, value in expected["weibull"].items():
            assert found["fits"]["weibull"][key] == pytest.approx(value, rel=1e-6)
        assert found["gap_method"]["gaps"] == expected["gaps"]
        assert found["cycles"]["basis"] == expected["cycles"]["basis"]
        assert float(cycles[code]["recommended"]) == pytest.approx(expected["cycles"]["economic"], rel=1e-5)
