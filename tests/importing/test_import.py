import json
from datetime import UTC, datetime

import pytest
from django.db import connection

from assetmaint.assets.models import Equipment, Family
from assetmaint.imports import bulk
from assetmaint.imports.engine import ImportOptions, import_path
from assetmaint.imports.report import Change, ImportReport
from assetmaint.jobs.models import DataVersion
from assetmaint.messages import Refused
from assetmaint.network.models import Item, Network, Section
from assetmaint.work.models import Order, Request
from planning.models import Decision

FAMILIES = "code,name\nF,Fuses\n"


def counts(report):
    return {table.table: (table.created, table.changed, table.unchanged) for table in report.tables}


def test_every_table_is_stored_with_its_links(every_table):
    unit = Equipment.objects.get(tag="B")
    assert (unit.family.code, unit.parent.tag, unit.serial) == ("0308", "A", "007")
    assert unit.specification.family == unit.family != unit.parent.specification.family
    assert unit.parent.attributes == {"kVA": 75}
    assert dict(Network.objects.values_list("name", "group__name")) == {"N1": "North", "N2": "N2"}
    assert Section.objects.get(name="S2").parent == Section.objects.get(network__name="N1", name="S1")
    assert Item.objects.get(name="I2").quantity == 1
    assert sorted(Decision.objects.values_list("item__network__name", "action__kind__name")) == [
        ("N1", "line"),
        ("N2", "trees"),
    ]
    order = Order.objects.get(number="W1")
    assert (order.equipment.tag, order.crew.name, order.request.status) == ("A", "Crew 1", "closed")
    assert order.started == datetime(2018, 2, 19, 3, tzinfo=UTC)


def test_repeating_an_import_changes_nothing(every_table, load, stored):
    def state():
        return stored(), Equipment.history.count(), DataVersion.objects.count()

    before = state()
    report = load(**every_table)
    assert all(table.unchanged == table.rows > 0 for table in report.tables)
    assert state() == before


def test_a_missing_column_keeps_its_values_and_an_empty_cell_clears_one(every_table, load, stored):
    before = stored()
    report = load(
        families="code,name\n0211,Regulator\n",
        equipment="tag,family\nB,0308\n",
        networks="network\nN1\n",
        sections="network,section,customers\nN1,S2,5\n",
        actions="kind,action,multiplier,cost\ntrees,service,,80\n",
        orders="number,kind\nW2,preventive\n",
    )
    assert stored() == before
    assert set(counts(report).values()) == {(0, 0, 1)}
    load(equipment="tag,family,serial,parent\nB,0308,,\n")
    assert Equipment.objects.values_list("serial", "parent").get(tag="B") == ("", None)


def test_an_item_keeps_the_year_in_which_it_was_first_stored(every_table, load):
    Item.objects.update(rate_year=2001)
    load(items="network,section,item,kind,quantity,rate_year\nN1,S2,I1,line,9,\n")
    assert Item.objects.values_list("quantity", "rate_year").get(kind__name="line") == (9, 2001)


def test_changes_to_equipment_keep_who_when_and_what(every_table, load, admin_user):
    load({"user": admin_user}, equipment="tag,family,serial\nA,0211,\nB,0211,008\n")
    latest, first = Equipment.history.filter(tag="B")
    assert (first.history_type, first.parent.tag) == ("+", "A")
    assert (latest.history_type, latest.history_user) == ("~", admin_user)
    changes = {change.field: (change.old, change.new) for change in latest.diff_against(first).changes}
    assert changes["serial"] == ("007", "008")
    assert Equipment.objects.get(tag="B").specification.family.code == "0211"
    assert Equipment.history.filter(tag="A").count() == 1


def test_broken_links_are_kept_counted_and_mended_when_the_record_arrives(load):
    report = load(orders="number,request,equipment,kind\nW1,R1,,corrective\nW2,,E1,corrective\n")
    assert report.broken_links == {
        "requests_without_equipment": 0,
        "orders_without_equipment": 1,
        "orders_without_request": 1,
    }
    load(requests="number,equipment,opened\nR1,E1,2020-01-01\n")
    report = load(families=FAMILIES, equipment="tag,family\nE1,F\n")
    assert not any(report.broken_links.values())
    assert Order.objects.filter(equipment__tag="E1").count() == 2


def test_a_file_closes_a_request_unless_work_is_outstanding(load):
    tables = {
        "requests": "number,opened,status\nR1,2020-01-01,Encerrada\nR2,2020-01-01,closed\nR3,2020-01-01,\n",
        "orders": "number,request,kind,status\nW1,R2,corrective,open\n",
    }
    load(**tables)
    assert counts(load(**tables))["requests"] == (0, 0, 3)
    assert dict(Request.objects.values_list("number", "status")) == {
        "R1": "closed",
        "R2": "open",
        "R3": "open",
    }


def test_a_key_that_lost_its_zero_is_pointed_out(load):
    report = load(
        families=FAMILIES, equipment="tag,family\n0211,F\n", orders="number,equipment,kind\nW,211,other\n"
    )
    assert any("211 ≠ 0211" in str(note) for note in report.notes)
    assert Order.objects.get().equipment is None


def test_missing_equipment_and_families_are_created_on_request(load):
    report = load(
        {"create_missing": True, "new_family": "X"}, requests="number,equipment,opened\nR,E1,2020-01-01\n"
    )
    assert report.also_created == {"equipment": 1, "families": 1}
    assert Request.objects.get().equipment.family.code == "X"
    assert Equipment.history.count() == 1


def test_sections_alone_make_their_network_a_group_of_its_own(load):
    load(sections="network,section,customers\nN,S,1\n")
    assert Section.objects.get().network.group.name == "N"


def test_a_dry_run_reports_and_writes_nothing(every_table, load, stored):
    before = stored()
    report = load({"dry_run": True}, families="code,name\n0211,Voltage regulator\nF,Fuses\n")
    assert stored() == before
    assert report.tables[0].new_keys == ["F"]
    assert report.tables[0].changes == [Change("0211", "name", "Regulator", "Voltage regulator")]
    assert ImportReport.from_json(json.loads(json.dumps(report.to_json()))) == report


def test_portuguese_names_headers_and_values(load):
    load(
        Famílias="Código;Nome;Reparo\nF;Fusíveis;Substituído\n",
        Equipamentos="Equipamento;Família;Data de instalação\nE1;F;25/01/2010\n",
        Ordens_de_serviço_2020="Nº OS;Equipamento;Tipo;Situação;Custo\n1;E1;CORRETIVA;Concluída;1.200,50\n",
    )
    assert Family.objects.get().repair == "replaced"
    assert Order.objects.values_list("equipment__tag", "kind", "status", "cost").get() == (
        "E1",
        "corrective",
        "done",
        1200.5,
    )


def test_columns_tell_the_table_where_the_name_does_not(load):
    report = load(
        a="number,kind\nW,other\n",
        b="number,opened\nR,2020-01-01\n",
        plan="network,item,year,action,cost\nN,I,1,service,5\n",
    )
    assert set(counts(report)) == {"orders", "requests"}
    assert any("plan.csv" in str(note) for note in report.notes)


def test_orders_without_their_kind_do_not_pass_for_requests(load):
    with pytest.raises(Refused, match="orders needs: kind"):
        load(export="number,equipment,date,cost,crew\nW,E,2020-01-01,5,A\n")


def test_table_picks_one_from_a_folder(load):
    assert set(counts(load({"table": "families"}, families=FAMILIES, orders="number,kind\nW,bad\n"))) == {
        "families"
    }


def test_a_load_in_many_batches_keeps_its_rows_and_the_tables_indexes(db, folder, monkeypatch):
    def indexes():
        return set(connection.introspection.get_constraints(connection.cursor(), Order._meta.db_table))

    monkeypatch.setattr(bulk, "_BATCH", 700)
    before, shares = indexes(), []
    for cost, expected in ((1, (2000, 0, 0)), (2, (0, 2000, 0))):
        path = folder(
            orders="number,kind,cost\n" + "".join(f"W{n},other,{cost * (n + 1)}\n" for n in range(2000))
        )
        shares.clear()
        report = import_path(path, ImportOptions(), lambda share, step: shares.append(share))
        assert counts(report)["orders"] == expected
        assert dict(Order.objects.values_list("number", "cost")) == {
            f"W{n}": cost * (n + 1) for n in range(2000)
        }
    assert indexes() == before
    assert shares == sorted(shares) and shares[-1] == 1


def test_the_utility_register(run, shared_data):
    document = json.loads(run("import", shared_data / "registers" / "utility", "--json")[0])
    created = {table["table"]: table["created"] for table in document["tables"]}
    assert (created["equipment"], created["sections"]) == (750, 90)
    assert sum(Section.objects.values_list("customers", flat=True)) == 12_977
