import io
import json
import shutil
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
from django.core.management import CommandError, call_command

from assetmaint.imports.engine import import_path
from assetmaint.jobs.engine import run_now
from assetmaint.jobs.models import SiteSettings
from assetmaint.messages import Refused
from assetmaint.network.models import Item, Kind, Section
from assetmaint.network.readers import geodatabase
from assetmaint.network.readers.bdgd import read_bdgd
from planning.results import plans_json

pyogrio = pytest.importorskip("pyogrio")

# Feeder A: s - a - [fuse] - b - c, with an open switch from c to d, beyond which nothing is reached.
LAYERS = {
    "CTMT": "COD_ID,PAC_INI\nA,s\nIDLE,z",
    "SSDMT": "CTMT,COD_ID,PAC_1,PAC_2,COMP\nA,L1,s,a,1500\nA,L2,c,b,250\nA,L3,d,e,90",
    "UNSEMT": "CTMT,COD_ID,PAC_1,PAC_2,P_N_OPE,TIP_UNID\nA,DJ,bar,s,F,29\nA,FU,b,a,F,22\nA,TIE,c,d,A,19",
    "UNTRMT": "CTMT,COD_ID,PAC_1,SIT_ATIV\nA,T1,c,AT\nA,T2,e,AT",
    "UCBT_tab": "CTMT,UNI_TR_MT,CONJ,SIT_ATIV\nA,T1,7,AT\nA,T1,7,AT\nA,T1,7,DS\nA,T2,7,AT\nA,T9,8,AT",
    "UCMT_tab": "CTMT,PAC,CONJ,SIT_ATIV\nA,a,7,AT",
    "CONJ": "COD_ID,NOME\n7,SÃO JOÃO",
}


@pytest.fixture
def bdgd(tmp_path):
    def write(**changes):
        path = tmp_path / "model.gdb"
        shutil.rmtree(path, ignore_errors=True)
        for layer, text in (LAYERS | changes).items():
            if text:
                rows = pd.read_csv(io.StringIO(text))
                values = [np.array(rows[c], float if rows[c].dtype.kind in "if" else object) for c in rows]
                pyogrio.raw.write(path, None, values, list(rows), layer=layer, driver="OpenFileGDB")
        return path

    return write


def notes(model):
    return "\n".join(map(str, model.all_notes()))


def test_mux_energia_matches_its_reference(shared_data):
    model = read_bdgd(shared_data / "networks" / "mux-energia-2024.gdb.zip")
    tables = model.tables()
    expected = pd.read_csv(shared_data / "networks" / "mux-energia-2024-sections.csv", keep_default_na=False)
    amounts = tables["items"].pivot_table("quantity", ["network", "section"], "kind", "sum").reset_index()
    found = tables["sections"].merge(amounts, how="left").fillna(0)
    both = found.merge(expected, on=["network", "section", "parent", "customers"])
    assert len(found) == len(both) == 90
    assert (both.customers.sum(), both.transformer.sum()) == (12_977, 273)
    assert (both.transformer == both.transformers).all()
    np.testing.assert_allclose(both.line, both.mv_km, atol=6e-5)
    assert tables["networks"].group.tolist() == ["TAPEJARA", "TAPEJARA"]
    assert model.notes == []


def test_sections_follow_closed_devices_and_what_is_cut_off_is_reported(bdgd, monkeypatch):
    monkeypatch.setattr(geodatabase, "ROWS_AT_A_TIME", 2)
    model = read_bdgd(bdgd())
    assert model.networks == [{"network": "A", "group": "SÃO JOÃO"}]
    assert [(s["section"], s["parent"], s["customers"]) for s in model.sections] == [
        ("A", "", 1),
        ("FU", "A", 2),
    ]
    assert [(i["section"], i["item"], i["quantity"]) for i in model.items] == [
        ("A", "A-line", 1.5),
        ("FU", "FU-line", 0.25),
        ("FU", "T1", 1),
    ]
    for expected in ("L3, T2 (2 in all)", "who are left out: 2", "several groups", "IDLE", "assumptions"):
        assert expected in notes(model)


def test_a_loop_is_reported_and_loses_no_length(bdgd):
    model = read_bdgd(bdgd(SSDMT=LAYERS["SSDMT"] + "\nA,L4,c,s,100"))
    assert "A is not radial" in notes(model)
    assert sum(item["quantity"] for item in model.items if item["kind"] == "line") == pytest.approx(1.85)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"SSDMT": ""}, "no layer SSDMT"),
        ({"CTMT": "COD_ID\nA"}, "CTMT has no column PAC_INI"),
        ({"CTMT": "COD_ID,PAC_INI\nA,nowhere"}, "reaches a customer"),
    ],
)
def test_an_incomplete_model_is_refused(bdgd, changes, cause):
    with pytest.raises(Refused, match=cause):
        read_bdgd(bdgd(**changes))


def test_a_damaged_geodatabase_is_refused(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "bad.zip", "w") as archive:
        archive.writestr("bad.gdb/a00000001.gdbtable", "not a table")
    with pytest.raises(Refused, match="cannot be read as a geodatabase"):
        read_bdgd(path)


def test_the_missing_extra_is_named(bdgd, monkeypatch):
    path = bdgd()
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(Refused, match="pip install pyogrio"):
        read_bdgd(path)


def test_an_imported_zip_file_needs_nothing_else_for_a_plan(db, bdgd, tmp_path):
    archive = shutil.make_archive(tmp_path / "Rede São João", "zip", tmp_path, bdgd().name)
    assert "assumptions" in str(import_path(archive).notes[-1])
    assert set(Kind.objects.values_list("assumed", flat=True)) == {True}
    SiteSettings(curve_points=2).save()
    (plan,) = plans_json(run_now("nightly", params={"stages": ["plans"]}))
    assert plan["status"] == "optimal"
    assert plan["initial_fec"] == pytest.approx(0.065 * 1.5 + (0.065 * 0.25 + 0.015) * 2 / 3)


def test_importing_again_keeps_the_users_figures_and_names_what_has_gone(db, bdgd):
    import_path(bdgd())
    Kind.objects.filter(name="line").update(failure_rate=0.3, assumed=False)
    again = import_path(bdgd())
    assert not any(table.created or table.changed for table in again.tables)
    assert Kind.objects.get(name="line").failure_rate == 0.3
    later = import_path(bdgd(UNSEMT=LAYERS["UNSEMT"].replace("F,22", "F,19")))
    assert "A/FU, A/FU-line (2 in all)" in str(later.notes[-1])
    assert (Section.objects.count(), Item.objects.get(name="T1").section.name) == (2, "A")


def test_convert_writes_a_folder_that_plan_reads_and_replaces_nothing(bdgd, tmp_path):
    quiet = {"stdout": io.StringIO(), "stderr": io.StringIO()}
    call_command("convert", bdgd(), tmp_path / "tables", **quiet)
    call_command("plan", str(tmp_path / "tables"), "--json", stdout=(output := io.StringIO()))
    assert json.loads(output.getvalue())["status"] == "optimal"
    with pytest.raises(CommandError, match="already exists"):
        call_command("convert", bdgd(), tmp_path / "tables", **quiet)
    with pytest.raises(CommandError, match="neither"):
        call_command("convert", tmp_path / "tables" / "items.csv", tmp_path / "other", **quiet)
