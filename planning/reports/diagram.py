"""A feeder's sections as a tree, coloured by their share of its FEC, with each year's work."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from assetmaint.pages.formats import number, percent
from assetmaint.pages.report import Custom
from planning.plans import OpenPlan

MOST_SECTIONS = 400
HEIGHT, ROW, GAP, MARK = 46, 54, 22, 22
# A section's shade is the number of these that its share reaches.
SHADES = (0.01, 0.03, 0.1, 0.25)


@dataclass(frozen=True)
class Place:
    section: str
    parent: str
    depth: int
    row: int


def lay_out(parents: dict[str, str], weight: dict[str, float], most: int) -> list[Place]:
    """Heads on the left and heavier branches on top. Past `most` sections, the lightest are left out."""
    children: dict[str, list[str]] = {}
    for section, parent in parents.items():
        children.setdefault(parent, []).append(section)
    downward = list(children.get("", ()))
    for section in downward:
        downward += children.get(section, ())
    branch = {"": 0.0, **weight}
    for section in reversed(downward):
        branch[parents[section]] += branch[section]
    # The sort is stable, so a section never comes before its parent and what is kept stays connected.
    rank = {section: place for place, section in enumerate(sorted(downward, key=lambda s: -branch[s])[:most])}

    places, row, waiting = [], 0, [("", -1)]
    while waiting:
        section, depth = waiting.pop()
        below = sorted(
            (child for child in children.get(section, ()) if child in rank), key=lambda s: -rank[s]
        )
        waiting += [(child, depth + 1) for child in below]
        if section:
            places.append(Place(section, parents[section], depth, row))
            row += not below
    return places


def feeder_diagram(request: HttpRequest, opened: OpenPlan) -> Custom:
    sections, calendar, networks = opened.case.problem.sections, opened.case.calendar, opened.planner.networks
    year = next((each for each in calendar if str(each) == request.GET.get("year")), calendar[0])
    fec = opened.plan.sections.fec[:, calendar.index(year)]
    network = request.GET.get("network")
    if network not in networks:
        network = sections.network[int(fec.argmax())]
    own = {sections.name[place]: place for place, name in enumerate(sections.network) if name == network}
    total = sum(fec[place] for place in own.values()) or 1.0
    share = {name: float(fec[place] / total) for name, place in own.items()}
    places = lay_out({name: sections.parent[place] for name, place in own.items()}, share, MOST_SECTIONS)

    work: dict[tuple[str, int], Counter[str]] = {}
    for row in opened.work[opened.work["network"] == network].itertuples():
        work.setdefault((row.section, row.year), Counter())[row.action] += 1
    width = max(120, 50 + MARK * len(calendar))
    corner = {place.section: (2 + place.depth * (width + GAP), 2 + place.row * ROW) for place in places}
    boxes = [
        _box(
            place.section, share[place.section], sections.customers[own[place.section]], calendar, work, width
        )
        | dict(zip("xy", corner[place.section], strict=True))
        for place in places
    ]
    wires = " ".join(
        f"M{corner[p.parent][0] + width} {corner[p.parent][1] + HEIGHT // 2}h{GAP // 2}"
        f"V{corner[p.section][1] + HEIGHT // 2}h{GAP // 2}"
        for p in places
        if p.parent
    )
    context = {
        "networks": networks,
        "network": network,
        "years": [str(each) for each in calendar],
        "year": str(year),
        "boxes": boxes,
        "wires": wires,
        "box_width": width,
        "box_height": HEIGHT,
        "width": max(x for x, _y in corner.values()) + width + 2,
        "height": max(y for _x, y in corner.values()) + HEIGHT + 2,
        "legend": [f"< {percent(SHADES[0], 0)}", *(f"≥ {percent(shade, 0)}" for shade in SHADES)],
        "left_out": len(own) - len(places),
    }
    return Custom(
        _("Sections of %(network)s") % {"network": network},
        "planning/feeder.html",
        context,
        help=_(
            "Colour shows each section's share of the feeder's FEC in %(year)s. The small squares are the "
            "plan's years in turn, each with its number of actions."
        )
        % {"year": year},
    )


def _box(
    name: str, share: float, customers: float, calendar: range, work: dict[Any, Counter[str]], width: int
) -> dict[str, Any]:
    lines = [
        _("%(section)s: %(share)s of the FEC, %(customers)s customers of its own")
        % {"section": name, "share": percent(share), "customers": number(customers)}
    ]
    marks = []
    for place, year in enumerate(calendar):
        actions = work.get((name, year), Counter())
        marks.append({"x": width - 3 - MARK * (len(calendar) - place), "count": actions.total()})
        if actions:
            lines.append(f"{year}: " + ", ".join(f"{count} × {action}" for action, count in actions.items()))
    shade = sum(share >= step for step in SHADES)
    return {"name": name, "share": percent(share), "shade": shade, "tip": "\n".join(lines), "marks": marks}
