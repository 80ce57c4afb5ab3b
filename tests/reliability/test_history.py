import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability.stats.history import DAY, Rules, Units, build_history
from tests.reliability.simulation import events

START, AS_OF = 2, 12
days = st.integers(0, 28).map(lambda halves: halves / 2)
maybe = st.one_of(st.just(math.nan), days)
unit_lives = st.tuples(maybe, maybe, st.lists(days, max_size=10), st.lists(days, max_size=3))


def walk(born, retired, failures, renewals, repair, never_overhauled):
    """The rules, one event at a time: spells, failures and days watched."""
    start, end = max(START, born), min(AS_OF, retired)  # NaN loses both
    if start > end:
        return [], 0, 0
    enters_at_its_age = repair == "replaced" or (repair == "minimal" and never_overhauled)
    origin = born if born >= START or enters_at_its_age else math.nan
    spells, counted, previous = [], [], start
    for day, is_renewal in sorted([(day, False) for day in failures] + [(day, True) for day in renewals]):
        repeat = not is_renewal and counted and day - counted[-1] < 1
        if not start <= day <= end or repeat or (is_renewal and repair == "replaced"):
            continue
        spells.append((day - origin, not is_renewal, previous - origin))
        previous = day
        if not is_renewal:
            counted.append(day)
        if repair == "replaced":
            end = day
            break
        if is_renewal or repair == "renewed":
            origin = day
    spells.append((end - origin, False, previous - origin))
    return [spell for spell in spells if spell[0] > spell[2]], len(counted), end - start


def history_of(lives, repair="renewed", **rules):
    born, retired, failures, renewals = zip(*lives, strict=True)
    orders = [
        events([(u, day) for u, each in enumerate(kind) for day in each]) for kind in (failures, renewals)
    ]
    units = Units(np.array(born) * DAY, np.array(retired) * DAY)
    return build_history(units, *orders, Rules(repair, START * DAY, AS_OF * DAY, **rules))


def rows(history):
    return list(zip(history.spells.time, history.spells.failed, history.spells.entry, strict=True))


@settings(max_examples=250)
@given(
    st.lists(unit_lives, min_size=1, max_size=4),
    st.sampled_from(["renewed", "minimal", "replaced"]),
    st.booleans(),
)
def test_it_matches_a_walk_through_the_rules(lives, repair, never_overhauled):
    history = history_of(lives, repair, never_overhauled=never_overhauled)
    spells, failures, watched = zip(*(walk(*life, repair, never_overhauled) for life in lives), strict=True)
    assert rows(history) == [spell for each in spells for spell in each]
    assert (len(history.failures), history.exposure.tolist()) == (sum(failures), list(watched))
    assert history.fates["used"].size == history.spells.failures
    for preventive, orders in ((False, 2), (True, 3)):  # each order meets exactly one fate
        met = [ids for fate, ids in history.fates.items() if fate.startswith("preventive") == preventive]
        assert sorted(np.concatenate(met)) == list(range(sum(len(life[orders]) for life in lives)))


def test_a_date_range_keeps_the_ages_known_from_earlier_records():
    history = history_of([(3, math.nan, [4, 9], [])], since=6 * DAY)
    assert rows(history) == [(5, True, 2), (3, False, 0)]
    assert (len(history.failures), history.exposure.sum(), history.age.tolist()) == (1, 6, [3])


def test_a_unit_replaced_before_the_date_range_is_not_in_it():
    history = history_of([(0, math.nan, [4], [])], "replaced", since=6 * DAY)
    assert (rows(history), history.exposure.sum(), history.in_service.any()) == ([], 0, False)


def test_gaps_merge_repeats_among_linked_failures_alone():
    orders = replace(
        events([(0, 3), (0, 3.5), (0, 4.25), (0, 9)]), linked=np.array([False, True, True, True])
    )
    units = Units(np.zeros(1), np.full(1, np.nan))
    history = build_history(units, orders, events([]), Rules("renewed", 0, AS_OF * DAY))
    assert (history.failures.at / DAY).tolist() == [3, 4.25, 9]
    assert history.gaps == pytest.approx([5.5])
