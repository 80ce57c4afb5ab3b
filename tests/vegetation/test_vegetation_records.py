import pandas as pd
import pytest
from django.urls import reverse

from assetmaint.imports.export import export_rows
from assetmaint.network.models import Network
from reliability.vegetation.models import FeederYear

ROW = {"network": ["A"], "year": 2020, "years_since_trim": 2}


def test_miles_and_rates_are_stored_as_km_and_failures(load):
    load(vegetation={**ROW, "length_miles": 10, "failure_rate": 0.3, "chuva": 900, "wind": 21.5})
    record = FeederYear.objects.get()
    assert (record.length_km, record.failures) == pytest.approx((16.09344, 3))
    assert (record.precipitation, record.variables) == (900, {"wind": 21.5})


def test_a_later_file_adds_columns_and_blanks_none(load):
    load(vegetation={**ROW, "length_km": 10, "failures": 3, "precipitation": 900, "wind": 21})
    load(vegetation={**ROW, "length_km": 10, "failures": 4, "lightning": 7})
    record = FeederYear.objects.get()
    assert (record.failures, record.precipitation, record.variables) == (4, 900, {"wind": 21, "lightning": 7})


def test_an_export_loads_back_unchanged(load, simulate):
    load(vegetation=simulate(1, feeders=3, years=3)[0])
    header, rows = export_rows("vegetation")
    (table,) = load(vegetation=pd.DataFrame(list(rows), columns=header)).tables
    assert "wind" in header
    assert (table.unchanged, table.created, table.changed) == (9, 0, 0)


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("wind = 21.5\n\nsoil=3", {"wind": 21.5, "soil": 3}),
        ("", {}),
        ("wind", None),
        ("wind = strong", None),
        ("wind = 1\nwind = 2", None),
        ("failures = 2", None),
    ],
)
def test_the_admin_takes_further_variables_one_to_a_line(admin_client, typed, stored):
    fields = {"network": Network.objects.create(name="A").pk, "year": 2020, "length_km": 10}
    fields |= {"years_since_trim": 1, "failures": 2, "variables": typed}
    response = admin_client.post(reverse("admin:vegetation_feederyear_add"), fields, follow=True)
    assert response.status_code == 200
    assert FeederYear.objects.values_list("variables", flat=True).first() == stored
    if stored:
        page = admin_client.get(
            reverse("admin:vegetation_feederyear_change", args=[FeederYear.objects.get().pk])
        )
        assert "wind = 21.5" in page.text
