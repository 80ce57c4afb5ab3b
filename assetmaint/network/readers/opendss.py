"""OpenDSS models. Their files are scripts, so only the command line may reach this reader."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path

from assetmaint.messages import Message, Refused, some
from assetmaint.network.readers.circuit import Circuit, Element, load_circuit
from assetmaint.network.readers.model import NetworkModel
from assetmaint.network.readers.tracing import Branch, Tracing, trace

# Far above any real overhead line, and far below OpenDSS's default on a length in feet or metres.
MOST_FAILURES_PER_KM = 5


def read_opendss(path: Path) -> NetworkModel:
    """Each outermost energy meter heads a feeder. With no meter, the whole circuit is one."""
    circuit, model = load_circuit(path), NetworkModel()
    metered, _elements = _trace(circuit, circuit.meters)
    heads = {
        element: meter
        for element, meter in circuit.meters.items()
        if metered.parents.get(meter) == circuit.name
    }
    tracing, elements = _trace(circuit, heads | circuit.devices)
    networks = _networks(circuit, heads, tracing, elements)

    customers: Counter[str | None] = Counter()
    for bus, count in circuit.customers.items():
        customers[tracing.section_of_node.get(bus)] += count
    if not any(customers[section] for section in networks):
        raise Refused(Message("{file} has no load that its source reaches.", file=path.name))
    model.note_faults(circuit.name, tracing, customers.pop(None, 0))
    if unmetered := sum(count for section, count in customers.items() if section not in networks):
        model.notes.append(
            Message("Customers outside every energy meter's zone are left out: {count:,}.", count=unmetered)
        )

    within: dict[str, list[Element]] = defaultdict(list)
    for element, section in elements:
        within[section].append(element)
    model.networks = [{"network": network} for network in dict.fromkeys(networks.values())]
    for section, network in networks.items():
        parent = tracing.parents[section] if tracing.parents[section] in networks else ""
        _add_section(model, network, section, parent, customers[section], within[section])
    model.notes += _doubts(circuit, heads, [element for section in networks for element in within[section]])
    return model


def _trace(circuit: Circuit, starts: Mapping[str, str]) -> tuple[Tracing, list[tuple[Element, str]]]:
    """The sections that begin at these elements, and each reached element with its section."""
    branches = [Branch(e.name, e.buses[0], e.buses[1], starts.get(e.name, "")) for e in circuit.elements]
    # A third winding hangs on the second.
    branches += [Branch(e.name, e.buses[1], bus) for e in circuit.elements for bus in e.buses[2:]]
    tracing = trace(circuit.name, circuit.source, branches)
    reached = tracing.section_of_branch
    return tracing, [(e, reached[place]) for place, e in enumerate(circuit.elements) if place in reached]


def _networks(
    circuit: Circuit, heads: Mapping[str, str], tracing: Tracing, elements: list[tuple[Element, str]]
) -> dict[str, str]:
    """The feeder of each section that is in one, parents first."""
    starts = {
        section: circuit.name if len(heads) == 1 else f"{circuit.name}-{heads[element.name]}"
        for element, section in elements
        if element.name in heads
    } or {circuit.name: circuit.name}
    networks: dict[str, str] = {}
    for section, parent in tracing.parents.items():
        if network := networks.get(parent) or starts.get(section):
            networks[section] = network
    return networks


def _add_section(
    model: NetworkModel, network: str, section: str, parent: str, customers: int, elements: list[Element]
) -> None:
    """Repair time belongs to a kind, so each repair time in the model makes a kind of its own."""
    place = {"network": network, "section": section}
    lines: dict[float, list[Element]] = defaultdict(list)
    others = []

    def add_item(name: str, like: str, quantity: float, parts: list[Element]) -> None:
        kind = f"{like} ({parts[0].repair_hours:g} h)"
        model.add_starter_kind(kind, like, repair_hours=parts[0].repair_hours)
        rate = sum(part.failure_rate for part in parts)
        model.items.append({**place, "item": name, "kind": kind, "quantity": quantity, "failure_rate": rate})

    for element in elements:
        if element.failure_rate <= 0:
            continue
        if element.name.startswith("line."):
            lines[element.repair_hours].append(element)
        elif element.name.startswith("transformer."):
            add_item(element.name, "transformer", 1.0, [element])
        else:
            others.append(element)
    for hours, parts in lines.items():
        name = f"{section}-line" if len(lines) == 1 else f"{section}-line-{hours:g}h"
        add_item(name, "line", round(sum(part.km for part in parts), 6), parts)
    rate = sum(element.failure_rate for element in others)
    hours = sum(element.failure_rate * element.repair_hours for element in others) / rate if rate else 0.0
    model.sections.append(
        {
            **place,
            "parent": parent,
            "customers": customers,
            "base_failure_rate": rate,
            "base_repair_hours": hours,
        }
    )


def _doubts(circuit: Circuit, heads: Mapping[str, str], elements: list[Element]) -> list[Message]:
    notes = []
    if unprotected := [meter for element, meter in heads.items() if element not in circuit.devices]:
        notes.append(
            Message(
                "No protective device stands at these meters, so a breaker is assumed: {names}. "
                "OpenDSS's own SAIFI leaves out the trunk there, and is lower.",
                names=some(unprotected),
            )
        )
    if frail := [e.name for e in elements if e.km and e.failure_rate > MOST_FAILURES_PER_KM * e.km]:
        notes.append(
            Message(
                "These lines fail over {most} times a km each year: {names} ({count:,} in all). "
                "OpenDSS multiplies faultrate by the length as written, so lengths in feet or metres need "
                "a faultrate per foot or metre.",
                most=MOST_FAILURES_PER_KM,
                names=some(frail),
                count=len(frail),
            )
        )
    unmeasured = [element for element in elements if element.failure_rate and not element.units_known]
    if sum(element.km for element in unmeasured) > 0.01 * sum(element.km for element in elements):
        notes.append(
            Message(
                "Lines with no units are taken to be in km: {names} ({count:,} in all, {km:,.2f} km). "
                "If they are in feet, their failure rates and costs are far too high.",
                names=some([element.name for element in unmeasured]),
                count=len(unmeasured),
                km=sum(element.km for element in unmeasured),
            )
        )
    return notes
