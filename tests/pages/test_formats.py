import datetime as dt

import pytest
from django.utils import translation

from assetmaint.messages import Message
from assetmaint.pages import formats


@pytest.mark.parametrize(
    ("value", "digits", "english", "portuguese"),
    [
        (1234567.891, 2, "1,234,567.89", "1.234.567,89"),
        (0.00123456, None, "0.001235", "0,001235"),
        (999.99, None, "1,000", "1.000"),
        (100.01, None, "100", "100"),
        (-0.001, 1, "0.0", "0,0"),
        (730, None, "730", "730"),
        (float("nan"), None, "–", "–"),
    ],
)
def test_numbers_follow_the_language(value, digits, english, portuguese):
    with translation.override("en"):
        assert formats.number(value, digits) == english
    with translation.override("pt-br"):
        assert formats.number(value, digits) == portuguese


def test_dates_follow_the_language_and_the_time_zone(settings):
    settings.TIME_ZONE = "America/Sao_Paulo"
    just_past_midnight = dt.datetime(2024, 3, 2, 1, 30, tzinfo=dt.UTC)
    with translation.override("en"):
        assert formats.moment(just_past_midnight) == "2024-03-01 22:30"
    with translation.override("pt-br"):
        assert formats.moment(just_past_midnight) == "01/03/2024 22:30"


def test_a_stored_message_writes_local_numbers_and_leaves_text_alone():
    stored = Message("{tag} {cost:,.1f} {year}", tag="A.1,{x}", cost=1234.5, year=2027).to_json()
    with translation.override("pt-br"):
        assert formats.say(stored) == "A.1,{x} 1.234,5 2027"
