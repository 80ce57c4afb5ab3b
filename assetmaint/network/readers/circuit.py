"""Runs an OpenDSS script and lists what reliability needs of its circuit."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from assetmaint.messages import Message, Refused
from assetmaint.network.readers.model import optional_library

# By OpenDSS's code for the unit: miles, kft, km, m, ft, inches, cm and mm.
KM_PER_UNIT = {1: 1.609344, 2: 0.3048, 3: 1.0, 4: 1e-3, 5: 3.048e-4, 6: 2.54e-5, 7: 1e-5, 8: 1e-6}


@dataclass(frozen=True)
class Element:
    """A closed element in series, such as line.l1, with its permanent failures a year."""

    name: str
    buses: list[str]
    failure_rate: float
    repair_hours: float
    km: float = 0.0
    units_known: bool = True


@dataclass(frozen=True)
class Circuit:
    name: str
    source: str
    elements: list[Element]
    devices: dict[str, str]  # by the element that each one opens
    meters: dict[str, str]  # by the element that each one meters
    customers: Counter[str]  # by bus


def load_circuit(path: Path) -> Circuit:
    library = optional_library("opendssdirect", "opendss", "OpenDSSDirect.py")
    if '"' in str(path.resolve()):
        raise Refused(Message("OpenDSS cannot open {file}: its path has a quotation mark.", file=path.name))
    engine = library.NewContext()
    for allow in (engine.Basic.AllowDOScmd, engine.Basic.AllowEditor, engine.Basic.AllowChangeDir):
        allow(False)
    try:
        engine.Text.Command(f'Redirect "{path.resolve()}"')
        if not engine.Basic.NumCircuits():
            raise Refused(Message("{file} defines no circuit. Name the model's master file.", file=path.name))
        return _describe(engine)
    except library.DSSException as error:
        cause = " ".join(str(error).split())
        raise Refused(
            Message("OpenDSS could not run {file}: {cause}", file=path.name, cause=cause)
        ) from error
    finally:
        engine.Basic.ClearAll()


def _describe(engine: Any) -> Circuit:
    customers: Counter[str] = Counter()
    for load in engine.Loads:
        customers[_buses(engine)[0]] += load.NumCust()
    devices = {
        device.SwitchedObj().lower(): device.Name()
        for kind in (engine.Fuses, engine.Reclosers, engine.Relays)
        for device in kind
    }
    meters = {meter.MeteredElement().lower(): meter.Name() for meter in engine.Meters}
    engine.Vsources.First()
    source = _buses(engine)[0]
    return Circuit(engine.Circuit.Name(), source, list(_elements(engine)), devices, meters, customers)


def _elements(engine: Any) -> Iterator[Element]:
    code_units = {code.Name(): int(code.Units()) for code in engine.LineCodes}
    # A length with no units of its own is in those of its line code.
    lengths = {
        f"line.{line.Name()}": (
            line.Length(),
            int(line.Units()) or code_units.get(line.LineCode().lower(), 0),
            line.IsSwitch(),
        )
        for line in engine.Lines
    }
    element = engine.PDElements
    more = element.First()
    while more:
        name, buses = element.Name().lower(), _buses(engine)
        if len(buses) > 1 and not _is_open(engine.CktElement):
            length, units, is_switch = lengths.get(name, (1.0, 0, True))
            yield Element(
                name,
                buses,
                # As OpenDSS has it: the rate is per unit of length, whatever that unit is.
                element.FaultRate() * element.PctPermanent() / 100 * length,
                element.RepairTime(),
                km=length * KM_PER_UNIT.get(units, 1.0) if name in lengths else 0.0,
                units_known=bool(units) or is_switch,
            )
        more = element.Next()


def _buses(engine: Any) -> list[str]:
    """The distinct buses of the active element, without their phases."""
    return list(dict.fromkeys(bus.partition(".")[0].lower() for bus in engine.CktElement.BusNames()))


def _is_open(element: Any) -> bool:
    phases = range(1, element.NumPhases() + 1)
    return any(all(element.IsOpen(terminal, phase) for phase in phases) for terminal in (1, 2))
