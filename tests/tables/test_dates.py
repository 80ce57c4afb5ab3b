from datetime import UTC, date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assetmaint.tables import Ambiguous, BadRows
from assetmaint.tables.dates import parse_moment, to_utc

MOMENTS = st.datetimes(datetime(1930, 1, 1), datetime(2150, 1, 1)).map(lambda m: m.replace(microsecond=0))
ORDERS = st.sampled_from(["dmy", "mdy", "ymd"])
DAYS = [
    *((form, "dmy") for form in ("%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y")),
    ("%m/%d/%Y", "mdy"),
    *((form, None) for form in ("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d %b %Y", "%d-%b-%Y", "%B %d, %Y")),
]
CLOCKS = [" %H:%M:%S", "T%H:%M:%S", ", %H:%M:%S", " %I:%M:%S %p", " %H:%M:%S.000", " %H.%M.%S"]
SAO_PAULO = ZoneInfo("America/Sao_Paulo")


@given(MOMENTS, st.sampled_from(DAYS), st.sampled_from(CLOCKS), ORDERS)
def test_any_way_of_writing_a_moment_gives_that_moment(moment, day, clock, any_order):
    form, order = day
    assert parse_moment(moment.strftime(form + clock), order or any_order) == moment
    assert parse_moment(moment.strftime(form), order or any_order) == datetime.combine(moment, time())


@given(MOMENTS, ORDERS)
def test_spreadsheet_serials(moment, order):
    serial = moment.replace(tzinfo=UTC).timestamp() / 86400 + 25569  # 1 January 1970 is day 25569
    for cell in (serial, repr(serial), repr(serial).replace(".", ",")):
        assert parse_moment(cell, order) == moment


@given(MOMENTS)
def test_date_and_time_in_separate_cells(moment):
    midnight = datetime.combine(moment, time())
    since = moment - midnight
    for clock in (moment.time(), since, since / timedelta(days=1), f"{moment:%H%M%S}", f"{moment:%H:%M:%S}"):
        for day in (moment.date(), midnight, f"{moment:%d.%m.%Y}", int(f"{moment:%Y%m%d}")):
            assert parse_moment((day, clock), "dmy") == moment


@given(MOMENTS, st.integers(-48, 56), st.sampled_from(["%Y-%m-%dT%H:%M:%S%z", "%d/%m/%Y %H:%M:%S %z"]))
def test_a_stated_offset_wins_over_the_time_zone(moment, quarters, form):
    aware = moment.replace(tzinfo=timezone(timedelta(minutes=15 * quarters)))
    assert to_utc(parse_moment(aware.strftime(form), "dmy"), SAO_PAULO) == aware


@given(st.text() | st.text("0123456789/-.:T Zhapm+٣", max_size=24) | st.floats() | st.integers(), ORDERS)
def test_no_cell_crashes_or_gives_an_absurd_year(cell, order):
    for value in (parse_moment(cell, order), parse_moment(("2020-01-01", cell), order)):
        assert value is None or 1850 <= value.year <= 2200


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5 de março de 2021 às 8h30", datetime(2021, 3, 5, 8, 30)),
        ("05-FEV-99", datetime(1999, 2, 5)),
        ("5/dez/2021 8h", datetime(2021, 12, 5, 8)),
        ("31.12.2020 24:00:00", datetime(2021, 1, 1)),
        ("20210305083000", datetime(2021, 3, 5, 8, 30)),
        *(
            (bad, None)
            for bad in ("2020", "12", "31/02/2020", "2020-13-01", "01/2020", "1/1/2020 25:00", "soon")
        ),
    ],
)
def test_examples(text, expected):
    assert parse_moment(text, "dmy") == expected


def dues(table):
    return [record["due"] for record in table.records()]


@pytest.mark.parametrize(
    ("last", "first"), [("13/02/2020", date(2020, 2, 1)), ("02/13/2020", date(2020, 1, 2))]
)
def test_the_last_row_can_decide_the_order(read, last, first):
    rows = "".join(f"{number},01/02/2020\n" for number in range(3000))
    assert dues(read(f"number,due\n{rows}last,{last}\n"))[0] == first


def test_an_ambiguous_order_is_refused_with_its_flag(read):
    text = "number,due\nA,01/02/2020\nB,03/04/2020\n"
    with pytest.raises(Ambiguous, match="--date-order dmy"):
        read(text)
    assert dues(read(text, date_order="mdy")) == [date(2020, 1, 2), date(2020, 3, 4)]
    assert dues(read("number,due\nA,02/02/2020\n")) == [date(2020, 2, 2)]


def test_a_column_of_both_orders_is_refused(read):
    with pytest.raises(BadRows, match="mixes"):
        read("number,due\nA,13/02/2020\nB,02/13/2020\n")


def test_two_digit_years_are_reported(read):
    table = read("number,due\nA,25/12/68\nB,25/12/08\n")
    assert dues(table) == [date(1968, 12, 25), date(2008, 12, 25)]
    assert "two-digit" in str(table.notes[0])


def test_other_systems_empty_dates(read):
    assert dues(read("number,due\nA,00.00.0000\nB,00000000\nC,9999-12-31\nD,NULL\n")) == [None] * 4


def test_times_that_brazils_clocks_skipped_or_repeated(read):
    table = read(
        "number,started\nmidnight,2017-10-15\nskipped,2017-10-15 00:30\nrepeated,2018-02-17 23:30\n",
        time_zone="America/Sao_Paulo",
    )
    assert [record["started"] for record in table.records()] == [
        datetime(2017, 10, 15, 3, 0, tzinfo=UTC),  # 01:00, the first moment of that day
        datetime(2017, 10, 15, 3, 30, tzinfo=UTC),
        datetime(2018, 2, 18, 1, 30, tzinfo=UTC),
    ]
    assert "clocks changed" in str(table.notes[0])


@pytest.mark.parametrize(
    "header",
    ["Start date,Start time", "Data de início,Hora de início", "started,time", "started,started_time"],
)
def test_a_time_column_joins_its_date(read, header):
    table = read(f"number,{header}\nA,25/03/2020,08:30\nB,26/03/2020,\nC,,00:00:00\n")
    assert [record["started"] for record in table.records()] == [
        datetime(2020, 3, 25, 8, 30, tzinfo=UTC),
        datetime(2020, 3, 26, tzinfo=UTC),
        None,
    ]
