import json
from datetime import UTC, datetime

import pytest

from assetmaint.messages import Refused
from assetmaint.tables import Mapping, ReadOptions, Sheet, describe, load_mapping


def mapping(**jobs):
    return Mapping.from_dict({"tables": {"jobs": jobs}})


def test_every_form_of_column(read):
    columns = {
        "number": {"join": ["Site", "Id"]},
        "started": [{"date": "Real", "time": "At"}, "Planned"],
        "cost": {"sum": ["Labour", "Parts", "Absent"]},
        "urgent": {"constant": "yes"},
        "note": "Text #2",
        "people": {"ignore": True},
    }
    table = read(
        "Site;Id;Real;At;Planned;Labour;Parts;Text;Text;people;kind;Task\n"
        "N;1;25.01.2020;08:30;24.01.2020;0,1;0,2;a;b;many;pm01;0\n"
        "N;2;;;26.01.2020;;1.000;c;d;few;ZM9;0\n"
        "N;3;;;;;;;;;;Y\n",
        mapping=mapping(
            columns=columns, values={"kind": {"*": "check", "PM01": "repair"}}, skip={"Task": ["Y"]}
        ),
    )
    names = ["number", "started", "cost", "urgent", "note", "people", "kind"]
    assert [[record[name] for name in names] for record in table.records()] == [
        ["N-1", datetime(2020, 1, 25, 8, 30, tzinfo=UTC), 0.3, True, "b", None, "repair"],
        ["N-2", datetime(2020, 1, 26, tzinfo=UTC), 1000, True, "d", None, "check"],
    ]


def test_fingerprints_keep_repeats_apart_and_survive_another_form_of_the_file(read):
    def numbers(text, kind):
        columns = {"number": {"fingerprint": "J-"}}
        return (
            read(text, mapping=mapping(columns=columns, values={"kind": {"*": kind}}))
            .frame["number"]
            .tolist()
        )

    first = numbers("due,cost,kind\n2020-01-25,1.5,X\n2020-01-25,1.5,X\n2020-01-26,2,X\n", "check")
    again = numbers("kind;due;cost\nX;26/01/2020;2,00\nX;25/01/2020;1,50\nX;25/01/2020;1,50\n", "repair")
    assert len(set(first)) == 3
    assert set(first) == set(again)


def test_a_flag_overrides_the_mappings_setting(read):
    comma = Mapping.from_dict({"decimal": "comma"})
    assert read("number;cost\nA;1.234\n", mapping=comma).frame["cost"].tolist() == [1234]
    assert read("number;cost\nA;1.234\n", mapping=comma, decimal="point").frame["cost"].tolist() == [1.234]


def test_toml_and_json_files_are_alike(tmp_path):
    (tmp_path / "a.toml").write_text('[tables.jobs.columns]\nnumber = "Nº"\n', encoding="utf-8-sig")
    (tmp_path / "a.json").write_text(json.dumps(load_mapping(tmp_path / "a.toml").to_dict()))
    assert load_mapping(tmp_path / "a.json") == mapping(columns={"number": "Nº"})


@pytest.mark.parametrize(
    ("document", "entry"),
    [
        ([], "tables"),
        ({"date-order": "dmy"}, "date-order"),
        ({"decimal": ","}, "decimal"),
        ({"tables": {"jobs": {"colums": {}}}}, "tables.jobs.colums"),
        ({"tables": {"jobs": {"columns": {"cost": {"sum": []}}}}}, "tables.jobs.columns.cost"),
        ({"tables": {"jobs": {"columns": {"cost": 3}}}}, "tables.jobs.columns.cost"),
        ({"tables": {"jobs": {"values": {"kind": ["PM01"]}}}}, "tables.jobs.values.kind"),
        ({"tables": {"jobs": {"skip": {"Task": "Y"}}}}, "tables.jobs.skip.Task"),
    ],
)
def test_a_mistake_in_a_mapping_is_named(document, entry):
    with pytest.raises(Refused, match=f"entry {entry} is not understood"):
        Mapping.from_dict(document)


def test_a_column_that_the_table_lacks_is_named(read):
    with pytest.raises(Refused, match="column price, which jobs does not have"):
        read("number\nA\n", mapping=mapping(columns={"price": "Price"}))


def test_describing_a_sheet_that_cannot_be_read_yet(jobs):
    sheet = Sheet.from_rows("export", ["Id", "Tipo"], [[1, "PM01"], [2, "PM02"], [3, "PM01"]])
    layout = describe(sheet, [jobs], ReadOptions(), "jobs")
    assert (layout.headers, layout.matched, layout.missing) == (["Id", "Tipo"], {"kind": "Tipo"}, ["number"])
    assert layout.values["Tipo"] == ["PM01", "PM02"]


def test_a_header_that_the_mapping_expects_in_vain_is_reported(read):
    table = read("number\nA\n", mapping=mapping(columns={"cost": "Price"}))
    assert "the mapping gives for: cost" in str(table.notes[0])


def test_a_mapping_can_add_to_a_ready_one():
    own = {
        "columns": {"finished": {"constant": ""}},
        "values": {"kind": {"Z*": "other", "PM02": "inspection"}},
    }
    orders = Mapping.from_dict({"extends": "sap-pm", "tables": {"orders": own}}).tables["orders"]
    assert list(orders.values["kind"].items()) == [
        ("Z*", "other"),
        ("PM02", "inspection"),
        ("PM01", "corrective"),
    ]
    assert (orders.columns["finished"], orders.columns["number"]) == ({"constant": ""}, "Order")
