import io
import json
import os
import random
import sys

import pytest
from django.core.management import call_command

from assetmaint.imports.engine import import_path
from assetmaint.messages import Refused
from assetmaint.network.models import Section
from assetmaint.network.readers.opendss import read_opendss

opendssdirect = pytest.importorskip("opendssdirect")

FEEDER = """
New Line.trunk bus1=sourcebus bus2=a length=2 units=km
New Line.spur bus1=b bus2=a length=1 units=km
New Fuse.f1 Line.spur 2
New Load.one bus1=a numcust=30
New Load.two bus1=b.1 phases=1 numcust=10
"""


@pytest.fixture
def script(tmp_path):
    def write(text):
        path = tmp_path / "my model.dss"
        path.write_text(f"Clear\nNew Circuit.test basekv=12.47\n{text}")
        return path

    return write


def indices(model):
    """SAIFI and SAIDI by walking up from each section's customers."""
    hours = {kind["kind"]: kind["repair_hours"] for kind in model.kinds}
    sections = {section["section"]: section for section in model.sections}
    saifi = saidi = 0
    for section in model.sections:
        share, above = section["customers"] / sum(s["customers"] for s in model.sections), section
        while above:
            failures = [
                (i["failure_rate"], hours[i["kind"]]) for i in model.items if i["section"] == above["section"]
            ]
            for rate, repair in [*failures, (above["base_failure_rate"], above["base_repair_hours"])]:
                saifi, saidi = saifi + share * rate, saidi + share * rate * repair
            above = sections.get(above["parent"])
    return saifi, saidi


def notes(model):
    return "\n".join(map(str, model.notes))


def test_the_ieee_8500_node_feeder_gives_opendss_figures(shared_data, tmp_path):
    quiet = {"stdout": io.StringIO(), "stderr": io.StringIO()}
    folder = os.getcwd()
    call_command("convert", shared_data / "networks" / "ieee8500" / "relcalc.dss", tmp_path / "out", **quiet)
    call_command("plan", str(tmp_path / "out"), "--json", stdout=(output := io.StringIO()))
    plan = json.loads(output.getvalue())
    assert (plan["initial_fec"], plan["initial_dec"]) == pytest.approx((2.001473, 6.004419), abs=1e-6)
    assert len((tmp_path / "out" / "sections.csv").read_text().splitlines()) == 1 + 31
    assert os.getcwd() == folder


@pytest.mark.parametrize("seed", range(8))
def test_random_feeders_agree_with_opendss(script, seed):
    draw, lines = random.Random(seed), []
    for n in range(20):
        parent = f"b{draw.randrange(n)}" if n else "sourcebus"
        rates = (
            f"faultrate={draw.uniform(0, 0.3)} pctperm={draw.choice([20, 100])} repair={draw.choice([2, 5])}"
        )
        length = f"length={draw.uniform(0.1, 3)} units={draw.choice(['km', 'mi', 'kft'])}"
        lines.append(f"New Line.l{n} bus1={parent} bus2=b{n} {length} {rates}")
        lines.append(f"New Load.c{n} bus1=b{n} kw=1 numcust={draw.randint(1, 50)}")
        if n == 0 or draw.random() < 0.3:
            lines.append(f"New {draw.choice(['Fuse', 'Recloser'])}.d{n} Line.l{n} 1")
    path = script(
        "\n".join([*lines, "New EnergyMeter.m Line.l0 1", "Set controlmode=off", "Solve", "RelCalc"])
    )
    model = read_opendss(path)
    peer = opendssdirect.NewContext()
    peer.Text.Command(f'Redirect "{path}"')
    peer.Meters.First()
    assert len(model.sections) == peer.Meters.NumSections()
    assert indices(model) == pytest.approx((peer.Meters.SAIFI(), peer.Meters.SAIDI()))


def test_a_head_with_no_device_keeps_its_trunk(script):
    model = read_opendss(script(FEEDER + "New EnergyMeter.m Line.trunk 1"))
    assert indices(model)[0] == pytest.approx(0.04 + 0.02 / 4)
    assert "a breaker is assumed" in notes(model)
    assert indices(read_opendss(script(FEEDER))) == indices(model)


def test_each_outermost_meter_heads_a_feeder(script):
    meters = "".join(f"New EnergyMeter.{line} Line.{line} 1\n" for line in ("trunk", "spur", "other"))
    others = "New Line.other sourcebus c units=km\nNew Load.c bus1=c\nNew Load.station bus1=sourcebus\n"
    model = read_opendss(script(FEEDER + others + meters))
    assert {(s["network"], s["section"], s["parent"]) for s in model.sections} == {
        ("test-trunk", "trunk", ""),
        ("test-trunk", "f1", "trunk"),
        ("test-other", "other", ""),
    }
    assert "outside every energy meter's zone are left out: 1" in notes(model)


def test_transformers_and_other_elements_keep_their_rates(script):
    parts = (
        "New Transformer.t buses=(b c) faultrate=0.01 pctperm=100 repair=9\nNew Reactor.r c d faultrate=0.1\n"
    )
    model = read_opendss(script(FEEDER + parts))
    assert indices(model) == pytest.approx((0.04 + 0.13 / 4, 0.12 + (0.06 + 0.09 + 0.3) / 4))


@pytest.mark.parametrize(
    ("addition", "warning"),
    [
        ("New Line.tie b sourcebus units=km", "not radial"),
        ("Open Line.spur 1", "customers that no closed path reaches, who are left out: 10"),
        ("New Line.island x y", "left out: line.island"),
        ("Edit Line.trunk length=6000 units=ft", "per foot or metre"),
        ("New Line.bare b c length=900", "no units"),
    ],
)
def test_doubtful_models_are_reported(script, addition, warning):
    assert notes(read_opendss(script(FEEDER))) == ""
    assert warning in notes(read_opendss(script(FEEDER + addition)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Redirect absent.dss", "absent.dss"),
        ("New Nothing.x", "could not run"),
        ("", "no load"),
        ("Clear", "no circuit"),
    ],
)
def test_a_broken_script_is_refused(script, text, cause):
    with pytest.raises(Refused, match=cause):
        read_opendss(script(text))


def test_the_missing_extra_is_named(script, monkeypatch):
    monkeypatch.setitem(sys.modules, "opendssdirect", None)
    with pytest.raises(Refused, match="pip install OpenDSSDirect"):
        read_opendss(script(FEEDER))


def test_only_the_command_line_runs_a_script(db, script):
    with pytest.raises(Refused, match="only the command line"):
        import_path(script(FEEDER))
    call_command("import", str(script(FEEDER)), stdout=io.StringIO(), stderr=io.StringIO())
    assert dict(Section.objects.values_list("name", "customers")) == {"test": 30, "f1": 10}
