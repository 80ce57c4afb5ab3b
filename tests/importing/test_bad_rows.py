import io

import pytest
from django.core.management import CommandError, call_command

from assetmaint.assets.models import Equipment, Location
from assetmaint.messages import Refused
from assetmaint.network.models import Section
from assetmaint.tables import Ambiguous, BadRows
from assetmaint.work.models import Order

SECTIONS = "network,section,parent,customers\n"
ITEMS = "network,section,item,kind,failure_rate\n"
DECISIONS = "network,item,year,action,rule\n"


@pytest.mark.parametrize(
    ("table", "text", "cause"),
    [
        ("sections", SECTIONS + "N9,A,B,1\nN9,B,A,1\n", "network N9 form a loop: A → B → A"),
        ("sections", SECTIONS + "N1,S1,S2,1\n", r"row 2 \(N1 S1\).*network N1 form a loop"),
        ("sections", SECTIONS + "N1,S3,S3,1\n", "loop: S3 → S3"),
        ("sections", SECTIONS + "N2,S3,S2,1\n", "S3 of network N2 names the parent S2, which is missing"),
        ("sections", SECTIONS + "N2,S1,,0\n", "Group N2 has no customers"),
        ("items", ITEMS + "N1,S1,I9,line,-0.1\n", r'\(N1 I9\), column failure_rate, value "-0.1".*negative'),
        ("items", ITEMS + "N2,S2,I9,line,\n", 'value "S2": No record has this key for N2'),
        ("items", ITEMS + "N1,S1,I9,Line,\n", 'Did you mean "line"'),
        ("equipment", "tag,family,parent\nA,0211,B\n", "cannot be a part of itself"),
        ("equipment", "tag,family\nC,211\n", 'Did you mean "0211"'),
        ("equipment", "tag,family\nC,X\n", "--create-missing"),
        ("equipment", "tag,family,retired\nA,0211,2009-01-01\n", "retired before it enters service"),
        ("equipment", "tag,family,attributes\nA,0211,75 kVA\n", "names and values"),
        ("equipment", f"tag,family\n{'x' * 101},0211\n", "longer than 100"),
        ("actions", "kind,action,multiplier,cost\nline,paint,,5\n", "needs a multiplier"),
        ("limits", "group,year,fec\nNorth,1,2\n", "calendar year"),
        ("limits", "group,year,fec\nSouth,2030,2\n", 'value "South": No record'),
        (
            "decisions",
            DECISIONS + "N1,I1,2030,paint,forbid\n",
            'value "paint": No record has this key for N1 I1',
        ),
        ("decisions", DECISIONS + "N1,I1,2030,paint,force\n", "these are forced: service, paint"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(every_table, load, stored, table, text, cause):
    before = stored()
    with pytest.raises(Refused, match=cause):
        load(families="code,name\nNEW,Sound\n", **{table: text})
    assert stored() == before


def test_all_bad_rows_are_named_but_not_those_that_only_depend_on_them(load):
    with pytest.raises(BadRows) as refusal:
        load(
            families="code,name,repair\nF,Fuses,mended\n",
            equipment="tag,family\nA,F\nB,G\n",
            orders="number,kind\nW1,other\nW2,odd\n",
        )
    assert [(p.source, p.row) for p in refusal.value.problems] == [
        ("families.csv", 2),
        ("equipment.csv", 3),
        ("orders.csv", 3),
    ]


def test_the_command_prints_every_bad_row(db, folder):
    errors = io.StringIO()
    with pytest.raises(CommandError, match="Rows to mend: 300"):
        call_command(
            "import",
            folder(orders="number,kind\n" + "".join(f"{n},odd\n" for n in range(300))),
            stderr=errors,
        )
    assert len(errors.getvalue().splitlines()) == 300


def test_files_of_one_table_may_overlap_but_not_disagree(load):
    first = "number,kind,cost\nW1,other,1\nW2,other,\n"
    load(orders_2020=first, orders_2021="number,kind,cost\nW2,other,\nW3,other,3\n")
    assert Order.objects.count() == 3
    with pytest.raises(BadRows, match=r"different values in orders_2020.csv, rows 2"):
        load(orders_2020=first, orders_2021="number,kind,cost\nW1,other,9\n")


def test_skipping_takes_out_what_hangs_from_a_bad_row(load):
    report = load(
        {"skip_bad_rows": True},
        families="code,name\nF,Fuses\n",
        equipment="tag,family,parent,location\nA,G,,Yard\nB,F,A,Shed\nC,F,,\n",
        sections=SECTIONS + "N,S1,,5\nN,S2,S1,many\nN,S3,S2,1\nN,S4,S3,1\nN,L1,L2,1\nN,L2,L1,1\n",
    )
    assert [table.refused for table in report.tables] == [0, 2, 5]
    assert (Equipment.objects.get().tag, Section.objects.get().name) == ("C", "S1")
    assert not Location.objects.exists()


def test_skipping_does_not_settle_an_ambiguity(load):
    with pytest.raises(Ambiguous):
        load({"skip_bad_rows": True}, orders="number,kind,started\nW,other,01/02/2020\n")


def test_refused_rows_can_be_mended_and_loaded(run, folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = folder(ordens="Ordem;Tipo;Custo\nW1;corretiva;1,5\nW2;coretiva;1.234\nW3;outra;-2,5\nW4;?;7,5\n")
    _, errors = run("import", path / "ordens.csv", "--skip-bad-rows")
    assert "row 3 (W2)" in errors and "ordens-refused.csv" in errors
    refused = tmp_path / "ordens-refused.csv"
    refused.write_text(refused.read_text().replace("coretiva", "corretiva"))
    run("import", refused, "--skip-bad-rows")
    assert dict(Order.objects.values_list("number", "cost")) == {"W1": 1.5, "W2": 1234, "W3": -2.5}
    header, row = (tmp_path / "ordens-refused-2.csv").read_text().splitlines()
    assert header == "import_problem;Ordem;Tipo;Custo" and row.endswith(";W4;?;7,5")


def test_refused_rows_of_several_tables_load_as_one_workbook(load, run, folder, tmp_path):
    path = folder(equipment="tag,family\nA,F\n", limits="group,year,fec\nN,2030,2.5\n")
    run("import", path, "--skip-bad-rows", "--refused-rows", tmp_path / "later.xlsx")
    load(families="code,name\nF,Fuses\n", networks="network\nN\n")
    run("import", tmp_path / "later.xlsx")
    assert Equipment.objects.get().tag == "A"


def test_nothing_is_kept_if_the_refused_rows_cannot_be_saved(run, folder, tmp_path):
    path = folder(orders="number,kind\nW1,other\nW2,odd\n")
    with pytest.raises(CommandError, match="cannot be written"):
        run("import", path, "--skip-bad-rows", "--refused-rows", tmp_path / "absent" / "rows.csv")
    assert not Order.objects.exists()
