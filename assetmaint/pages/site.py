from django.contrib.admin.apps import AdminConfig


class SiteConfig(AdminConfig):
    """Installs the admin with this product's site in place of Django's."""

    default_site = "assetmaint.pages.admin_site.Site"
