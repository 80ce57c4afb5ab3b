"""The ready mappings, on synthetic files with the published headers, and the manual's worked example."""

import re
from datetime import UTC, datetime
from pathlib import Path

import pytest
from django.core.management import CommandError

from assetmaint.assets.models import Equipment
from assetmaint.jobs.engine import run_now
from assetmaint.work.models import Order
from reliability.results import latest_fits

SAP_HEADERS = {
    "sap-pm": (
        "Equipment;Description;Functional Loc.;Description;Superord.Equip.;Object Type;Manufacturer;"
        "ManufSerialNo.;Start-up date",
        "Notification;Equipment;Notif.date;Malfunct. start;Start Malfn (T)",
        "Order;Order Type;Notification;Description;Equipment;Functional Loc.;Bas. start date;Actual Finish;"
        "System status;Priority;Main WorkCtr;Total act.costs",
        ("TECO CNF  PRC", "REL  PRT", "TECO DLFL"),
    ),
    "sap-pm-pt": (
        "Equipamento;Denominação;Loc.instalação;Denominação;Equip.superior;Tipo de objeto;Fabricante;"
        "Nº série;Dt.entr.serviço",
        "Nota;Equipamento;Dt.criação;Data da nota;Hora da nota",
        "Ordem;Tipo de ordem;Nota;Texto breve;Equipamento;Loc.instalação;Data-base iníc.;Dt.real fim;"
        "Status sistema;Prioridade;CenTrab respon.;Custos tot.reais",
        ("ENTE CONF", "LIB  IMPR", "ENTE MREL"),
    ),
}


@pytest.mark.parametrize("mapping", SAP_HEADERS)
def test_sap_pm(run, folder, mapping):
    equipment, notifications, orders, (done, released, deleted) = SAP_HEADERS[mapping]
    path = folder(
        EXPORT1=f"{equipment}\n1001;Recloser;SE-01;North yard;;RECL;Acme;0077;15.01.2010\n",
        EXPORT2=f"{notifications}\n501;1001;22.03.2020;21.03.2020;23:10:00\n",
        EXPORT3=f"{orders}\n401;PM01;501;Leak;1001;SE-01;23.03.2020;24.03.2020;{done};1;T1;1.234,50\n"
        f"402;PM02;;Check;1001;SE-01;25.03.2020;00.00.0000;{released};3;T1;0,00\n"
        f"403;PM01;;Twice;1001;SE-01;26.03.2020;;{deleted};3;T1;12,00-\n",
    )
    run("import", path, "--mapping", mapping, "--create-missing")
    assert list(Order.objects.order_by("number").values_list("kind", "status", "cost")) == [
        ("corrective", "done", 1234.5),
        ("preventive", "open", 0),
        ("corrective", "cancelled", -12),
    ]
    order = Order.objects.get(number="401")
    assert order.request.opened == datetime(2020, 3, 21, 23, 10, tzinfo=UTC)
    unit = order.equipment
    assert (unit.family.code, unit.description, unit.serial, unit.commissioned.year) == (
        "RECL",
        "Recloser",
        "0077",
        2010,
    )


def test_maximo(run, folder):
    path = folder(
        list1="ASSETNUM,PARENT,LOCATION,ASSETTYPE,SERIALNUM,MANUFACTURER,INSTALLDATE\nT1,,YARD,XFMR,9,ACME,1/15/10\n",
        list2="SITEID,WONUM,ASSETNUM,WORKTYPE,STATUS,REPORTDATE,FAILDATE,ACTSTART,ACTFINISH,ISTASK,"
        "ACTLABCOST,ACTMATCOST,ACTTOOLCOST,ACTSERVCOST\n"
        'NORTH,1000,T1,EM,CLOSE,3/21/20 9:00 AM,3/20/20 11:30 PM,3/22/20 8:00 AM,,0,"1,000.10",20.20,0,\n'
        "NORTH,1001,T1,EM,CLOSE,3/21/20 9:00 AM,,,,1,5,0,0,0\n"
        "SOUTH,1000,T1,PM,WAPPR,3/25/20 9:00 AM,,,,0,,,,\n",
    )
    run("import", path, "--mapping", "maximo", "--create-missing")
    assert list(
        Order.objects.order_by("number").values_list("number", "equipment__tag", "kind", "status", "cost")
    ) == [
        ("NORTH-1000", "T1", "corrective", "done", 1020.3),
        ("SOUTH-1000", "T1", "preventive", "planned", None),
    ]
    assert Order.objects.get(kind="corrective").started == datetime(2020, 3, 20, 23, 30, tzinfo=UTC)


def test_an_order_type_that_the_mapping_does_not_know_is_not_guessed(run, folder):
    with pytest.raises(CommandError, match="Rows to mend: 1"):
        run("import", folder(iw39="Order;Order Type\n1;ZM07\n"), "--mapping", "sap-pm")


def test_the_manuals_worked_example(run, shared_data, tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "importing.md").read_text(encoding="utf-8")
    mapping = tmp_path / "excavators.toml"
    mapping.write_text(re.search(r"```toml\n(# excavators.toml.*?)```", manual, re.DOTALL)[1])
    for _ in range(2):
        run("import", shared_data / "exports" / "excavators.csv", "--mapping", mapping, "--create-missing")
        assert (Order.objects.exclude(equipment=None).count(), Equipment.objects.count()) == (5485, 5)
    run_now("nightly", params={"stages": ["fits"]})
    assert [fit.summary["failures"] for fit in latest_fits()] == [3002]
