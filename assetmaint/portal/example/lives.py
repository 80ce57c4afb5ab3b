"""Each unit's failures and preventive work, simulated for all units at once. Times are in days."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from assetmaint.portal.example.equipment import BY_CODE, CYCLE_DAYS


@dataclass(frozen=True)
class Lives:
    """Each frame has `unit`, a row of the equipment table, and `day`, counted from the records' start."""

    failures: pd.DataFrame
    renewals: pd.DataFrame
    next_due: pd.DataFrame  # of the units still in service


def simulate_lives(
    random: np.random.Generator, equipment: pd.DataFrame, start: pd.Timestamp, days: int
) -> Lives:
    families = [BY_CODE[code] for code in equipment["family"]]
    shape, scale = np.array([(family.shape, family.scale) for family in families]).T
    minimal = np.array([family.repair == "minimal" for family in families])
    commissioned = (equipment["commissioned"] - start).dt.days.to_numpy(float)
    end = (equipment["retired"] - start).dt.days.fillna(days).to_numpy(float)

    def visit(due: np.ndarray) -> np.ndarray:
        """Crews come in working hours, mostly a little early and sometimes weeks late."""
        return np.floor(due + random.gamma(3, 9, len(due)) - 35) + random.uniform(10, 17, len(due)) / 24

    # Older units were last renewed at some time in the cycle before the records start.
    restarted = np.maximum(commissioned, -random.uniform(0, CYCLE_DAYS, len(families)))
    now, due = restarted.copy(), restarted + CYCLE_DAYS
    visited = visit(due)
    failures, renewals = [], []
    units = np.arange(len(families))
    while len(units):
        worn = ((now - restarted)[units] / scale[units]) ** shape[units]
        life = scale[units] * (worn + random.exponential(size=len(units))) ** (1 / shape[units])
        now[units] = np.minimum(restarted[units] + life, visited[units])
        units = units[now[units] < end[units]]
        failed, renewed = units[now[units] < visited[units]], units[now[units] == visited[units]]
        failures.append(pd.DataFrame({"unit": failed, "day": now[failed]}))
        renewals.append(pd.DataFrame({"unit": renewed, "day": now[renewed], "due": due[renewed]}))
        as_new = np.concatenate([failed[~minimal[failed]], renewed])
        restarted[as_new] = now[as_new]
        due[renewed] = now[renewed] + CYCLE_DAYS
        visited[renewed] = visit(due[renewed])

    in_service = np.flatnonzero(end == days)
    return Lives(
        failures=pd.concat(failures).query("day >= 0").reset_index(drop=True),
        renewals=pd.concat(renewals).query("day >= 0").reset_index(drop=True),
        next_due=pd.DataFrame({"unit": in_service, "day": due[in_service]}),
    )
