from assetmaint.work.models import Material


def test_a_list_sorts_by_an_amount(admin_client):
    for name, cost in [("Cheap", 9), ("Dear", 1000)]:
        Material.objects.create(name=name, unit_cost=cost)
    assert 'href="?o=3' in admin_client.get("/admin/work/material/").text
    page = admin_client.get("/admin/work/material/?o=-3").text
    assert page.index("Dear") < page.index("Cheap")


def test_the_history_names_changed_fields_in_the_readers_language(admin_client):
    address = f"/admin/work/material/{Material.objects.create(name='Fuse', unit_cost=1).pk}/"
    admin_client.post(f"{address}change/", {"name": "Fuse", "unit_cost": "2"})
    assert (
        "custo unitário" in admin_client.get(f"{address}history/", headers={"Accept-Language": "pt-BR"}).text
    )
