import datetime as dt
import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from assetmaint.imports.models import SavedMapping, SourceState
from assetmaint.jobs.models import LogLine
from assetmaint.work.models import Order


def add_order(foreign, number, changed, kind="MC"):
    foreign.execute(f"INSERT INTO os VALUES ('{number}', 'T1', '{kind}', '2020-07-01', 1, NULL, {changed})")


def test_rows_arrive_with_their_types_zone_and_links(foreign, sync):
    assert sync()["created"] == 3
    found = Order.objects.order_by("number").values_list(
        "number", "equipment__tag", "kind", "cost", "description"
    )
    assert list(found) == [
        ("001", "T1", "corrective", 1.234, "Óleo"),
        ("002", "T1", "preventive", None, ""),
        ("003", "T2", "corrective", 20, "=1+1"),
    ]
    assert Order.objects.get(number="001").started == dt.datetime(2020, 2, 1, 11, 30, tzinfo=dt.UTC)


def test_only_changed_rows_are_read_again(foreign, sync):
    sync()
    foreign.execute("UPDATE os SET custo = 5, alterado = '2020-08-01 00:00:00' WHERE num = '001'")
    add_order(foreign, "late", "'2020-05-31 12:00:00'")  # committed after the sync, but stamped before it
    add_order(foreign, "blank", "NULL")

    counts = sync()

    assert [counts[name] for name in ("rows", "created", "changed", "unchanged")] == [4, 2, 1, 1]
    assert Order.objects.get(number="001").cost == 5
    assert sync()["rows"] == 2
    assert sync(full=True)["rows"] == Order.objects.count() == 5


def test_a_stamp_far_in_the_future_hides_no_later_change(foreign, sync):
    add_order(foreign, "typo", "'2920-01-01 00:00:00'")
    sync()
    add_order(foreign, "new", "'2020-09-01 00:00:00'")
    assert sync()["created"] == 1


def test_a_rising_number_serves_as_the_change_column(foreign, source, sync):
    source.queries.update(sql="SELECT os.*, CAST(num AS integer) AS Serial FROM os", change_column="serial")
    sync()
    add_order(foreign, "010", "NULL")
    counts = sync()
    assert (counts["rows"], counts["created"]) == (2, 1)


def test_a_new_mapping_is_applied_to_old_rows(foreign, sync):
    sync()
    saved = SavedMapping.objects.get()
    saved.content = saved.content.replace('"preventive"', '"inspection"')
    saved.save()
    assert sync()["changed"] == 1
    assert Order.objects.get(number="002").kind == "inspection"


def test_a_bad_row_holds_back_the_source_and_is_named(foreign, sync):
    add_order(foreign, "bad", "'2020-01-01 00:00:00'", kind="XX")
    assert "Rows to mend: 1" in sync()
    assert not Order.objects.exists()
    warning = str(LogLine.objects.get(level="warning").message)
    assert all(part in warning for part in ("tipo", "XX", "bad, T1"))


def test_a_skipped_row_is_read_until_it_is_good(foreign, source, sync):
    source.skip_bad_rows = True
    source.save()
    add_order(foreign, "bad", "'2020-01-01 00:00:00'", kind="XX")
    assert (sync()["refused"], Order.objects.count()) == (1, 3)
    foreign.execute("UPDATE os SET tipo = 'MC' WHERE num = 'bad'")
    assert sync()["created"] == 1


def test_colons_percent_signs_comments_and_with_are_left_alone(foreign, source, sync):
    source.queries.update(
        sql="WITH o AS (SELECT * FROM os WHERE bem LIKE 'T%' AND tipo <> ':MI; %s') SELECT * FROM o -- all"
    )
    assert sync()["created"] == 3
    assert sync()["rows"] == 1


def test_a_query_that_finds_nothing_is_no_error(foreign, source, sync):
    source.queries.update(sql="SELECT * FROM os WHERE 1 = 0")
    assert sync()["rows"] == 0


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"sql": "SELECT * FROM nowhere"}, "nowhere"),
        ({"change_column": "when"}, "no column when"),
        ({"sql": "SELECT os.*, '31/01/2020' AS dia FROM os", "change_column": "dia"}, "start with the year"),
        ({"sql": "SELECT bem, alterado FROM os"}, "lacks columns"),
    ],
)
def test_a_wrong_query_says_what_is_wrong(foreign, source, sync, change, cause):
    source.queries.update(**change)
    assert cause in sync()


def test_the_command_prints_counts_and_a_dry_run_writes_nothing(foreign, source):
    out = StringIO()
    call_command("sync", "--dry-run", "--json", stdout=out)
    assert json.loads(out.getvalue())["sources"][0]["tables"][0]["created"] == 3
    assert not Order.objects.exists() and not SourceState.objects.exists()

    call_command("sync", "legacy", stdout=out)
    assert Order.objects.count() == 3
    with pytest.raises(CommandError, match="no database source named other"):
        call_command("sync", "other", stdout=out)
