"""Random registers full of ties and broken links, and their spells worked out by plain loops."""

import csv
import random
from datetime import UTC, datetime, timedelta
from itertools import pairwise

DAY = 86400
FAMILIES = [
    (f"0{repair[:3]}{overhauled}{start[:4]}", repair, overhauled, start)
    for repair in ("renewed", "minimal", "replaced")
    for overhauled in ("yes", "no")
    for start in ("2017-10-15", "")  # in São Paulo that day had no midnight
]
AS_OF = "2018-02-18"  # and the hour before this one came twice
EDGES = [datetime(2017, 10, 15), datetime(2018, 2, 18), datetime(2017, 12, 1)]


def register(seed, units=8):
    dice = random.Random(seed)

    def moment(missing=0.0):
        if dice.random() < missing:
            return ""
        if dice.random() < 0.4:
            when = dice.choice(EDGES) + timedelta(
                hours=dice.choice([0, 0, 0, -25, -24, -1, 1, 12, 23, 24, 36])
            )
        else:
            when = datetime(2017, 9, 1) + timedelta(days=dice.randrange(200), hours=dice.choice([0, 0, 13]))
        return when.isoformat().removesuffix("T00:00:00")

    tables = {"families": [], "equipment": [], "requests": [], "orders": []}
    for code, repair, overhauled, start in FAMILIES:
        tables["families"].append(
            {
                "code": code,
                "name": code,
                "repair": repair,
                "never_overhauled": overhauled,
                "records_start": start,
            }
        )
        for unit in range(units):
            tag = f"{code}-{unit}"
            born = sorted(dice.choice(["2010-03-01", moment()[:10], moment()[:10]]) for _ in range(2))
            retired = max(born[1], moment()[:10]) if dice.random() < 0.3 else ""
            installed, commissioned = (day if dice.random() < 0.6 else "" for day in born)
            tables["equipment"].append(
                {
                    "tag": tag,
                    "family": code,
                    "installed": installed,
                    "commissioned": commissioned,
                    "retired": retired,
                }
            )
            numbers = [f"R{tag}-{n}" for n in range(6)]
            for number in numbers[:5]:  # the last one never arrives
                owner = dice.choice([tag, tag, tag, "", "GHOST"])
                tables["requests"].append({"number": number, "equipment": owner, "opened": moment()})
            for n in range(dice.randrange(14)):
                started, finished = moment(0.15), moment(0.4)
                tables["orders"].append(
                    {
                        "number": f"W{tag}-{n}",
                        "request": dice.choice([*numbers, "", "", ""]),
                        "equipment": dice.choice([tag] * 6 + ["", "", "GHOST"]),
                        "kind": dice.choice(
                            ["corrective"] * 6 + ["preventive"] * 3 + ["inspection", "other"]
                        ),
                        "status": dice.choice(["done"] * 5 + ["", "open", "planned", "cancelled"]),
                        "started": started,
                        "finished": finished and max(started, finished),
                    }
                )
    for rows in tables.values():
        dice.shuffle(rows)
    return tables


def write(tables, folder):
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
    return folder


def histories(tables, as_of, zone):
    """For each family: its failures, days watched, spells as (tag, time, failed, entry), and gaps."""

    def seconds(text):
        return datetime.fromisoformat(text).replace(tzinfo=zone).astimezone(UTC).timestamp() if text else None

    requests = {row["number"]: row for row in tables["requests"]}
    dates = [row["opened"] for row in tables["requests"]]
    dates += [row[column] for row in tables["orders"] for column in ("started", "finished")]
    earliest = min(seconds(date) for date in dates if date)

    failures, renewals = {}, {}
    for order in tables["orders"]:
        request = requests.get(order["request"], {})
        tag = order["equipment"] or request.get("equipment")
        if order["kind"] == "corrective" and order["status"] != "cancelled":
            when = seconds(request.get("opened") or order["started"] or order["finished"])
            if when is not None:
                key = order["request"] or order["number"]
                before = failures.setdefault(tag, {}).get(key, (when,))[0]
                failures[tag][key] = (min(when, before), bool(request))
        elif order["kind"] == "preventive" and order["status"] in ("done", ""):
            when = seconds(order["finished"] or order["started"])
            if when is not None:
                renewals.setdefault(tag, []).append(when)

    found = {}
    for family in tables["families"]:
        result = found[family["code"]] = {"failures": 0, "days": 0.0, "spells": [], "gaps": []}
        records_start = seconds(family["records_start"]) or earliest
        for unit in (unit for unit in tables["equipment"] if unit["family"] == family["code"]):
            tag, born = unit["tag"], seconds(unit["commissioned"] or unit["installed"])
            start = records_start if born is None else max(born, records_start)
            end = min(seconds(as_of), seconds(unit["retired"] or as_of))
            if end < start:
                continue
            inside = [failure for failure in failures.get(tag, {}).values() if start <= failure[0] <= end]
            failed = _a_day_apart(when for when, _ in inside)
            renewed = [when for when in renewals.get(tag, []) if start <= when <= end]
            if family["repair"] == "replaced":
                failed, renewed, end = failed[:1], [], min([end, *failed])
            linked = _a_day_apart(when for when, has_request in inside if has_request and when <= end)
            result["failures"] += len(failed)
            result["days"] += (end - start) / DAY
            result["gaps"] += [(b - a) / DAY for a, b in pairwise(linked)]
            enters_aged = family["repair"] == "replaced" or (
                family["repair"] == "minimal" and family["never_overhauled"] == "yes"
            )
            new_at = born if born is not None and (born >= records_start or enters_aged) else None
            events = sorted([(when, 0) for when in failed] + [(when, 1) for when in renewed])
            since = start
            for when, event in [*events, (end, 2)]:
                if new_at is not None and when > since:
                    result["spells"].append(
                        (tag, (when - new_at) / DAY, int(event == 0), (since - new_at) / DAY)
                    )
                since = when
                if event == 1 or (event == 0 and family["repair"] == "renewed"):
                    new_at = when
    return found


def _a_day_apart(moments):
    counted = []
    for when in sorted(moments):
        if not counted or when - counted[-1] >= DAY:
            counted.append(when)
    return counted
