"""The example's families and equipment.

The ten families, their flat cycle and the failure distributions of 0211 and 0721 are those of the CELPE
study. Every other figure is invented.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from assetmaint.portal.example.size import Size

CYCLE_DAYS = 730
SUBSTATIONS = 130


@dataclass(frozen=True)
class Family:
    """A family, and the Weibull (in days) from which its failures are drawn."""

    code: str
    name: str
    specialty: str
    units: int
    shape: float
    scale: float
    preventive_cost: float
    corrective_cost: float
    repair: str = "renewed"
    costs_entered: bool = True  # otherwise they are left to be found from its orders
    sparse: bool = False  # has too few failures to fit, at any size of example


FAMILIES = (
    Family("0101", "Capacitor bank", "Power", 900, 1.0, 1800, 650, 1400, costs_entered=False),
    Family("0211", "Voltage regulator", "Power", 800, 1.0, 500, 1100, 2200),
    Family("0307", "Circuit breaker", "Power", 2600, 2.4, 1700, 1800, 3900, repair="minimal"),
    Family("0308", "Recloser", "Power", 2900, 2.6, 1650, 900, 2900),
    Family("0419", "Battery bank", "Auxiliary", 140, 1.0, 110_000, 300, 1900, sparse=True),
    Family("0422", "Auxiliary power supply", "Auxiliary", 110, 1.0, 90_000, 350, 1500, sparse=True),
    Family("0424", "Rectifier", "Auxiliary", 600, 2.2, 800, 400, 2600),
    Family("0716", "Protection system", "Protection", 4000, 2.0, 1750, 350, 1250),
    Family("0721", "Data acquisition panel", "Automation", 900, 0.86, 269, 280, 560),
    Family("0723", "Central control unit", "Automation", 724, 0.9, 520, 420, 900, costs_entered=False),
)
BY_CODE = {family.code: family for family in FAMILIES}


def numbered(prefix: str | pd.Series, numbers: np.ndarray, digits: int = 1) -> np.ndarray:
    return (prefix + pd.Series(numbers).astype(str).str.zfill(digits)).to_numpy()


def families_table(records_start: pd.Timestamp) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "code": family.code,
            "name": f"{family.name} (synthetic)",
            "specialty": family.specialty,
            "repair": family.repair,
            "records_start": records_start,
            "current_cycle_days": CYCLE_DAYS,
            "preventive_cost": family.preventive_cost if family.costs_entered else None,
            "corrective_cost": family.corrective_cost if family.costs_entered else None,
        }
        for family in FAMILIES
    )


def equipment_table(random: np.random.Generator, size: Size, today: pd.Timestamp) -> pd.DataFrame:
    counts = [max(2, round(f.units * (min(size.records, 1) if f.sparse else size.records))) for f in FAMILIES]
    family = pd.Series(np.repeat([f.code for f in FAMILIES], counts))
    total = len(family)
    age = random.integers(30, 28 * 365, total)
    commissioned = today - pd.to_timedelta(age, "D")
    days_retired = (random.random(total) * np.minimum(age - 1, 1000)).astype(int) + 1
    substation = random.integers(1, max(2, round(SUBSTATIONS * size.records)) + 1, total)
    equipment = pd.DataFrame(
        {
            "tag": numbered(family + "-", family.groupby(family).cumcount().to_numpy() + 1, 5),
            "family": family,
            "specification": "Type " + pd.Series(random.choice(list("ABC"), total, p=[0.5, 0.3, 0.2])),
            "parent": "",
            "serial": numbered("SN", random.permutation(total) + 100_000),
            "location": numbered("Substation ", substation, 3),
            "supplier": numbered("Supplier ", random.integers(1, 9, total)),
            "installed": commissioned - pd.to_timedelta(random.integers(0, 45, total), "D"),
            "commissioned": commissioned,
            "retired": (today - pd.to_timedelta(days_retired, "D")).where(random.random(total) < 0.02),
        }
    )
    control_units = equipment[family == "0723"].groupby("location")["tag"].first()
    panels = family == "0721"
    equipment.loc[panels, "parent"] = (
        equipment.loc[panels, "location"].map(control_units.to_dict().get).fillna("")
    )
    return equipment
