import csv
import io
import json

import pytest
from django.core.management import CommandError
from django.db import transaction

from assetmaint.tables.registry import input_tables


@pytest.mark.parametrize("target", ["all.xlsx", "all.zip", "all"])
def test_an_export_loads_back_to_the_same_records(load, run, stored, tmp_path, texts, target):
    with transaction.atomic():
        load(**texts)
        before = stored()
        run("export", "all", "--output", tmp_path / target)
        again = json.loads(run("import", tmp_path / target, "--json")[0])
        assert [table["unchanged"] for table in again["tables"]] == [len(rows) for rows in before.values()]
        transaction.set_rollback(True)
    assert all(before.values()) and not any(stored().values())
    run("import", tmp_path / target)
    assert stored() == before


def test_each_table_is_known_by_its_columns_alone(every_table, run, tmp_path):
    for name in input_tables():
        (tmp_path / "saved.csv").write_bytes(run("export", name)[0].encode())
        (table,) = json.loads(run("import", tmp_path / "saved.csv", "--json")[0])["tables"]
        assert (table["table"], table["unchanged"]) == (name, table["rows"])


def test_standard_output_is_csv_with_keys_as_typed_and_no_formulas(every_table, run):
    orders = list(csv.DictReader(io.StringIO(run("export", "orders")[0])))
    assert [(row["request"], row["equipment"]) for row in orders] == [("R1", ""), ("R9", "B")]
    assert (orders[0]["cost"], orders[0]["started"]) == ("-1.234", "2018-02-19T00:00:00-03:00")
    assert "0308,'=Recloser" in run("export", "families")[0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["order"], "The tables are: families, .*spells"),
        (["all"], "--output"),
        (["orders", "-o", "a.pdf"], ".xlsx"),
    ],
)
def test_refusals(run, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        run("export", *arguments)
