"""Plans as tables for the terminal. Each is a title, its headers and its rows."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

Printed = tuple[str, Sequence[str], Sequence[Sequence[Any]]]

STATUS = {
    "optimal": "optimal (proven)",
    "bounded": "feasible, within the bound",
    "infeasible": "no plan meets the limits",
    "unknown": "no plan found in time",
}


def _money(amount: float | None) -> str | None:
    return None if amount is None else f"{amount:,.2f}"


def _worst(plan: dict[str, Any], measure: str) -> float | None:
    return max((year[measure] for year in plan["years"]), default=None)


def groups_table(plans: Sequence[dict[str, Any]]) -> Printed:
    headers = [
        "Group",
        "Status",
        "FEC now",
        "FEC limit",
        "Worst FEC",
        "Lowest FEC",
        "Worst DEC",
        "Actions",
        "Cost",
    ]
    rows = [
        [
            plan["group"],
            STATUS[plan["status"]],
            plan["initial_fec"],
            plan["limits"]["fec"][0],
            _worst(plan, "fec"),
            plan["lowest_fec"],
            _worst(plan, "dec"),
            sum(year["actions"] for year in plan["years"]),
            _money(plan["cost"]),
        ]
        for plan in plans
    ]
    return "Plans", headers, rows


def years_table(title: str, plan: dict[str, Any]) -> Printed:
    headers = [
        "Year",
        "FEC",
        "FEC, no work",
        "DEC",
        "DEC, no work",
        "Actions",
        "Preventive",
        "Corrective",
        "Hours",
    ]
    rows = [
        [
            year["year"],
            year["fec"],
            idle["fec"],
            year["dec"],
            idle["dec"],
            year["actions"],
            _money(year["preventive_cost"]),
            _money(year["corrective_cost"]),
            year["crew_hours"],
        ]
        for year, idle in zip(plan["years"], plan["do_nothing"]["years"], strict=True)
    ]
    return title, headers, rows


def headlines(plan: dict[str, Any]) -> list[list[Any]]:
    rows: list[list[Any]] = [["Status", STATUS[plan["status"]]]]
    if plan["cost"] is not None:
        rows += [["Cost, discounted", plan["cost"]], ["Lower bound", plan["lower_bound"]]]
        rows.append(["Gap", f"{plan['gap']:.4%}"])
    if plan["timed_out"]:
        rows.append(["Stopped by the time limit", "yes"])
    if plan.get("joint_cost") is not None:
        rows.append(["Cost when planned as one problem", plan["joint_cost"]])
    if step := plan["fec_step"]:
        extra = STATUS[step["status"]] if step["extra_cost"] is None else step["extra_cost"]
        rows.append([f"Extra cost of {step['step']:g} less FEC", extra])
    return [
        *rows,
        ["Cost of doing nothing", plan["do_nothing"]["cost"]],
        ["FEC now", plan["initial_fec"]],
        ["DEC now", plan["initial_dec"]],
        ["Lowest reachable FEC", plan["lowest_fec"]],
        ["Customers", plan["customers"]],
        *([f"Items with a rate from: {name}", count] for name, count in plan["rate_sources"].items()),
        ["Seconds", round(plan["seconds"], 3)],
    ]


def plan_tables(plan: dict[str, Any]) -> Iterator[Printed]:
    exact = [
        [label, _money(value) if isinstance(value, float) and value >= 100 else value]
        for label, value in headlines(plan)
    ]
    yield "Plan", ["Figure", "Value"], exact
    if plan["years"]:
        yield years_table("Years", plan)
    if "joint_curve" in plan:
        pairs: Iterator[Any] = zip_longest(plan["joint_curve"], plan["curve"], fillvalue={})
        rows = [
            [place, *_point(joint), *_point(composed)] for place, (joint, composed) in enumerate(pairs, 1)
        ]
        headers = ["Point", "Joint limit", "Joint FEC", "Joint cost"]
        yield "Trade-off curves", [*headers, "Composed limit", "Composed FEC", "Composed cost"], rows
    elif plan.get("curve"):
        rows = [
            [place, *_point(each), _money(each["lower_bound"])] for place, each in enumerate(plan["curve"], 1)
        ]
        yield "Trade-off curve", ["Point", "FEC limit", "FEC", "Cost", "Lower bound"], rows


def _point(point: dict[str, Any]) -> list[Any]:
    return [point.get("limit"), point.get("fec"), _money(point.get("cost"))]
