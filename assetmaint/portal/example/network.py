"""The example's feeders, their vegetation records, and limits that take work to meet."""

import numpy as np
import pandas as pd

from assetmaint.portal.example.equipment import BY_CODE, CYCLE_DAYS, numbered
from assetmaint.portal.example.size import Size

KINDS = pd.DataFrame(
    [
        ("line", 0.11, 1.15, 1100, 3.0),
        ("vegetation", 0.2, 1.3, 1300, 2.0),
        ("transformer", 0.03, 1.12, 5200, 6.0),
        ("fuse", 0.04, 1.2, 250, 1.5),
        ("recloser", 0.06, 1.2, BY_CODE["0308"].corrective_cost, 4.0),
        ("regulator", 0.7, 1.05, BY_CODE["0211"].corrective_cost, 5.0),
    ],
    columns=["kind", "failure_rate", "ageing", "corrective_cost", "repair_hours"],
)
ACTIONS = pd.DataFrame(
    [
        ("line", "service", 0.98, "no", 160, 2.5),
        ("line", "overhaul", 0.7, "no", 520, 6.0),
        ("vegetation", "trim", None, "yes", 800, 7.0),
        ("transformer", "service", 1.0, "no", 190, 3.5),
        ("transformer", "overhaul", 0.75, "no", 610, 7.0),
        ("fuse", "replace", 0.6, "no", 95, 1.0),
        ("recloser", "overhaul", 0.7, "no", BY_CODE["0308"].preventive_cost, 9.0),
        ("regulator", "overhaul", 0.95, "no", BY_CODE["0211"].preventive_cost, 10.0),
    ],
    columns=["kind", "action", "multiplier", "trims", "cost", "crew_hours"],
)
LINKED_FAMILIES = {"recloser": "0308", "regulator": "0211"}
ITEMS_PER_SECTION = 7
VEGETATION_YEARS = 10
GROWTH, WIND_EFFECT, MEAN_WIND = 0.8, 0.07, 22.0
BASE_RATE, BASE_HOURS = 0.04, 2.0
# Limits as shares of today's index, from this year on. Ageing pushes the other way, so they bind.
LIMIT_SHARES = (1.2, 1.04, 1.01, 0.98)


def network_tables(
    random: np.random.Generator, size: Size, equipment: pd.DataFrame, year: int
) -> dict[str, pd.DataFrame]:
    feeders = _feeders(random, size)
    sections = _sections(random, feeders, max(2, size.items_per_feeder // ITEMS_PER_SECTION))
    items = _items(random, feeders, sections, size.items_per_feeder)
    for kind, family in LINKED_FAMILIES.items():
        tags = equipment.loc[(equipment["family"] == family) & equipment["retired"].isna(), "tag"]
        rows = items.index[items["kind"] == kind][: len(tags)]
        items.loc[rows, "equipment"] = tags.to_numpy()[: len(rows)]
    return {
        "networks": feeders[["network", "group"]],
        "sections": sections.drop(columns=["group", "reach"]),
        "kinds": KINDS.copy(),
        "actions": ACTIONS.copy(),
        "items": items.drop(columns=["feeder", "place"]).assign(rate_year=year),
        "limits": _limits(feeders, sections, items, year),
        "vegetation": _vegetation(random, feeders, items, year),
    }


def _feeders(random: np.random.Generator, size: Size) -> pd.DataFrame:
    count = size.groups * size.feeders_per_group
    cycle = random.integers(4, 8, count)
    # The last feeder of several is new to the records, so its forecast is that of a typical one.
    has_history = np.arange(count) < max(count - 1, 1)
    return pd.DataFrame(
        {
            "network": numbered("F", np.arange(count) + 1, 3),
            "group": numbered("Synthetic ", np.arange(count) // size.feeders_per_group + 1, 2),
            "level": 0.1 * np.where(has_history, random.gamma(5, 1 / 5, count), 1.0),
            "cycle": cycle,
            "age": random.integers(1, cycle + 1),
            "has_history": has_history,
        }
    )


def _sections(random: np.random.Generator, feeders: pd.DataFrame, each: int) -> pd.DataFrame:
    rows, place = np.arange(len(feeders)), np.arange(each)
    parent = (random.random((len(rows), each)) * place).astype(int)
    customers = random.gamma(2, 150, (len(rows), each)).astype(int) + 5
    reach = customers.copy()
    for child in place[:0:-1]:
        reach[rows, parent[:, child]] += reach[:, child]
    network = feeders["network"].repeat(each).reset_index(drop=True)
    place = np.tile(place, len(rows))
    return pd.DataFrame(
        {
            "network": network,
            "section": numbered(network + "-S", place + 1, 2),
            "parent": np.where(place > 0, numbered(network + "-S", parent.ravel() + 1, 2), ""),
            "customers": customers.ravel(),
            "base_failure_rate": BASE_RATE,
            "base_repair_hours": BASE_HOURS,
            "group": feeders["group"].repeat(each).to_numpy(),
            "reach": reach.ravel(),  # its own customers and all those below
        }
    )


def _items(
    random: np.random.Generator, feeders: pd.DataFrame, sections: pd.DataFrame, each: int
) -> pd.DataFrame:
    """Every section has a device, a line and its trees. Transformers and a regulator fall anywhere."""
    spans = len(sections) // len(feeders)
    devices = ["recloser" if place % 8 == 0 else "fuse" for place in range(spans)]
    fixed = [*devices, *["line"] * spans, *["vegetation"] * spans]
    kind = np.tile([*fixed, "regulator", *["transformer"] * (each - len(fixed) - 1)], len(feeders))
    feeder, position = np.divmod(np.arange(len(kind)), each)
    within = np.where(position < len(fixed), position % spans, random.integers(1, spans, len(kind)))
    place = feeder * spans + within
    km = (random.gamma(3, 0.9, len(sections)) + 0.2).round(2)
    items = sections.loc[place, ["network", "section"]].reset_index(drop=True)
    return items.assign(
        item=numbered(
            items["network"] + "-" + kind + "-", items.groupby([feeder, kind]).cumcount().to_numpy() + 1
        ),
        kind=kind,
        quantity=np.where(np.isin(kind, ["line", "vegetation"]), km[place], 1.0),
        # A few transformers have been inspected, and given a rate of their own.
        failure_rate=np.where((kind == "transformer") & (random.random(len(kind)) < 0.08), 0.12, np.nan),
        equipment="",
        years_since_trim=pd.Series(feeders["age"].to_numpy()[feeder], dtype="Int64").where(
            kind == "vegetation"
        ),
        feeder=feeder,
        place=place,
    )


def _limits(feeders: pd.DataFrame, sections: pd.DataFrame, items: pd.DataFrame, year: int) -> pd.DataFrame:
    """Limits set from the true rates, which the nightly job can only estimate."""
    kinds = KINDS.set_index("kind")
    rate = items["failure_rate"].fillna(items["kind"].map(kinds["failure_rate"]) * items["quantity"])
    for kind, code in LINKED_FAMILIES.items():
        per_cycle = (CYCLE_DAYS / BY_CODE[code].scale) ** BY_CODE[code].shape
        rate[(items["kind"] == kind) & (items["equipment"] != "")] = per_cycle * 365.25 / CYCLE_DAYS
    # Overgrown feeders are worth trimming with no limit at all, so the limits start from them trimmed.
    per_km = (feeders["level"] * feeders["age"].clip(upper=2) ** GROWTH).to_numpy()[items["feeder"]]
    rate = rate.where(items["kind"] != "vegetation", per_km * items["quantity"])
    hours = rate * items["kind"].map(kinds["repair_hours"])
    totals = (
        pd.DataFrame(
            {
                "fec": (np.bincount(items["place"], rate) + BASE_RATE) * sections["reach"],
                "dec": (np.bincount(items["place"], hours) + BASE_RATE * BASE_HOURS) * sections["reach"],
                "customers": sections["customers"],
            }
        )
        .groupby(sections["group"], sort=False)
        .sum()
    )
    today = totals[["fec", "dec"]].div(totals["customers"], axis=0)
    today.loc[np.arange(len(today)) % 3 != 1, "dec"] = np.nan
    years = [(today * share).round(2).assign(year=year + ahead) for ahead, share in enumerate(LIMIT_SHARES)]
    return pd.concat(years).reset_index().sort_values(["group", "year"])[["group", "year", "fec", "dec"]]


def _vegetation(
    random: np.random.Generator, feeders: pd.DataFrame, items: pd.DataFrame, year: int
) -> pd.DataFrame:
    """Of the weather, only the wind has any effect."""
    km = items[items["kind"] == "vegetation"].groupby("feeder")["quantity"].sum().round(2)
    weather = pd.DataFrame(
        {
            "year": np.arange(year - VEGETATION_YEARS, year),
            "precipitation": random.normal(1500, 220, VEGETATION_YEARS).round(),
            "max_temperature": random.normal(33, 0.9, VEGETATION_YEARS).round(1),
            "min_temperature": random.normal(19, 0.8, VEGETATION_YEARS).round(1),
            "wind": random.permutation(np.linspace(MEAN_WIND - 6, MEAN_WIND + 6, VEGETATION_YEARS)).round(1),
        }
    )
    rows = feeders.assign(length_km=km)[feeders["has_history"]].merge(weather, how="cross")
    age = (rows["age"] - 1 + rows["year"] - year) % rows["cycle"] + 1
    expected = (
        rows["length_km"] * rows["level"] * age**GROWTH * np.exp(WIND_EFFECT * (rows["wind"] - MEAN_WIND))
    )
    rows = rows.assign(years_since_trim=age, failures=random.poisson(expected))
    return rows[["network", "year", "length_km", "years_since_trim", "failures", *weather.columns[1:]]]
