import pytest
from django.core.exceptions import ValidationError
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from assetmaint.pages.fields import NumberField, WholeNumberField
from assetmaint.work.models import Material


@pytest.mark.parametrize(
    ("language", "typed", "meant"),
    [
        ("pt-br", "1.234,56", 1234.56),
        ("pt-br", "R$ 1.234", 1234),
        ("pt-br", "1,234", 1.234),
        ("pt-br", "0.125", 0.125),
        ("pt-br", " -1.5 ", -1.5),
        ("en", "1,234.56", 1234.56),
        ("en", "1,234", 1234),
        ("en", "1.234", 1.234),
        ("en", "1,5", 1.5),
    ],
)
def test_a_number_is_read_the_readers_way(language, typed, meant):
    with translation.override(language):
        assert NumberField().clean(typed) == meant


@pytest.mark.parametrize("typed", ["1.2.3", "1,2,3", "ten", "nan", "inf", "1e999"])
def test_what_is_no_number_is_refused(typed):
    with translation.override("pt-br"), pytest.raises(ValidationError):
        NumberField().clean(typed)


def test_a_whole_number_takes_thousands_but_no_fraction():
    with translation.override("pt-br"):
        assert WholeNumberField().clean("1.500") == 1500
        with pytest.raises(ValidationError):
            WholeNumberField().clean("1,5")


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(["en", "pt-br"]))
def test_a_number_saved_as_shown_is_unchanged(value, language):
    field = NumberField()
    with translation.override(language):
        assert field.clean(field.prepare_value(value)) == value


def test_a_brazilian_types_and_reads_a_price(admin_client):
    brazil = {"Accept-Language": "pt-BR"}
    admin_client.post("/admin/work/material/add/", {"name": "Bucha", "unit_cost": "1.234,56"}, headers=brazil)
    material = Material.objects.get()
    assert material.unit_cost == 1234.56
    assert "R$\N{NO-BREAK SPACE}1.234,56" in admin_client.get("/admin/work/material/", headers=brazil).text
    form = admin_client.get(f"/admin/work/material/{material.pk}/change/", headers=brazil)
    assert 'value="1234,56"' in form.text
