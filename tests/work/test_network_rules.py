import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError
from hypothesis import given
from hypothesis import strategies as st

from assetmaint.messages import Refused
from assetmaint.network.checks import check_stored
from assetmaint.network.models import Group, Item, Kind, Network, Section
from assetmaint.network.validation import find_loops, tree_problems


@given(st.dictionaries(st.sampled_from("abcdefg"), st.sampled_from([None, *"abcdefgh"])))
def test_the_loops_hold_exactly_the_names_that_lead_back_to_themselves(parents):
    def returns(start):
        path = [start]
        for _ in parents:
            path.append(parents.get(path[-1]))
        return start in path[1:]

    assert sorted(name for loop in find_loops(parents) for name in loop) == sorted(filter(returns, parents))


def test_problems_name_the_network_and_the_sections():
    found = tree_problems("F1", {"S1": "", "S2": "S3", "S3": "S2", "S4": "S9"})
    assert [(section, str(message)) for section, message in found] == [
        ("S4", "Section S4 of network F1 names the parent S9, which is missing."),
        ("S2", "The sections of network F1 form a loop: S2 → S3 → S2."),
    ]


@pytest.fixture
def feeder(db):
    network = Network.objects.create(name="F1")
    head = Section.objects.create(network=network, name="S1", customers=0)
    return network, head, Section.objects.create(network=network, name="S2", parent=head, customers=10)


def refusal(record, **changes):
    record = type(record).objects.get(pk=record.pk) if record.pk else record
    for field, value in changes.items():
        setattr(record, field, value)
    with pytest.raises(ValidationError) as raised:
        record.full_clean()
    return " ".join(raised.value.messages)


def test_an_edit_is_refused_by_name(feeder):
    network, head, tail = feeder
    other = Network.objects.create(name="F2")
    line = Kind.objects.create(name="line", ageing=1.1, corrective_cost=900)
    assert "F1 form a loop: S2 → S1 → S2" in refusal(head, parent=tail)
    assert "Group F1 has no customers" in refusal(tail, customers=0)
    assert "rate of S2 is -0.1" in refusal(tail, base_failure_rate=-0.1)
    assert "rate of line is -1" in refusal(line, failure_rate=-1)
    assert "Enter a number" in refusal(line, ageing=float("nan"))
    assert "S1 is not in network F2" in refusal(tail, network=other)
    assert "cannot change network" in refusal(head, network=other)
    assert "S2 is not in network F2" in refusal(Item(name="I", network=other, section=tail, kind=line))
    assert "already exists" in refusal(Section(network=network, name="S1", parent=tail, customers=1))
    Section(network=other, name="S1", customers=0).full_clean()


def test_a_move_cannot_leave_a_group_without_customers(feeder):
    network = feeder[0]
    spare = Network.objects.create(name="Spare", group=network.group)
    Section.objects.create(network=spare, name="S1", customers=0)
    assert "Group F1 has no customers" in refusal(network, group=Group.objects.create(name="North"))


def test_bulk_writes_are_checked_by_the_same_rules(feeder):
    _, head, tail = feeder
    check_stored()
    Section.objects.update(customers=0)
    with pytest.raises(Refused, match="Group F1 has no customers"):
        check_stored()
    Section.objects.filter(pk=head.pk).update(parent=tail)
    with pytest.raises(Refused, match="form a loop"):
        check_stored()
    with pytest.raises(IntegrityError):
        Section.objects.update(base_failure_rate=-1)
