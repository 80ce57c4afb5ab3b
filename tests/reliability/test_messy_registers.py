import csv
import io
import json
from zoneinfo import ZoneInfo

import pytest
from django.core.management import call_command

from tests.reliability import messy


def command(*arguments):
    output = io.StringIO()
    call_command(*map(str, arguments), stdout=output, stderr=io.StringIO())
    return output.getvalue()


def rounded(spells):
    return sorted(
        (tag, round(float(time), 5), int(failed), round(float(entry), 5))
        for tag, time, failed, entry in spells
    )


def check_nightly(tables, as_of, zone):
    expected = messy.histories(tables, as_of, ZoneInfo(zone))
    families = json.loads(command("nightly", "--as-of", as_of, "--json"))["families"]
    spells = list(csv.reader(io.StringIO(command("export", "spells"))))[1:]
    assert {family["code"] for family in families} == set(expected)
    for family in families:
        right = expected[family["code"]]
        assert rounded(row[1:] for row in spells if row[0] == family["code"]) == rounded(right["spells"])
        assert family["failures"] == right["failures"]
        assert family["exposure_days"] == pytest.approx(right["days"])
        assert family["gap_method"]["gaps"] == len(right["gaps"])
        rate = right["failures"] / right["days"] * 365.25 if right["days"] else None
        assert family["failure_rate"] == pytest.approx(rate)


def test_spells_match_plain_loops_at_any_as_of_date(db, settings, tmp_path):
    settings.TIME_ZONE = "America/Sao_Paulo"
    tables = messy.register(1, units=20)
    command("import", messy.write(tables, tmp_path))
    for as_of in (messy.AS_OF, "2017-10-15", "2001-01-01"):
        check_nightly(tables, as_of, settings.TIME_ZONE)


def test_spells_follow_records_that_arrive_late_or_change(db, tmp_path):
    tables, other = messy.register(2), messy.register(3)
    late = {"requests": tables["requests"][::2], "equipment": tables["equipment"][::3]}
    early = {name: [row for row in rows if row not in late.get(name, ())] for name, rows in tables.items()}
    command("import", messy.write(early, tmp_path / "early"))
    check_nightly(early, messy.AS_OF, "UTC")
    command("import", messy.write(late, tmp_path / "late"))
    check_nightly(tables, messy.AS_OF, "UTC")
    # The other register has the same tags and request numbers, with other dates and links.
    changed = {name: other[name] for name in ("requests", "equipment")}
    command("import", messy.write(changed, tmp_path / "changed"))
    check_nightly(tables | changed, messy.AS_OF, "UTC")
