"""The admin theme's settings. Read by settings.py, so it imports no models."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

from django.templatetags.static import static


def plotly_folder() -> Path:
    """Where the installed plotly keeps its JavaScript, found without the cost of importing it."""
    package = find_spec("plotly")
    assert package and package.origin
    return Path(package.origin).parent / "package_data"


TEAL = ["#f0fdfa", "#ccfbf1", "#99f6e4", "#5eead4", "#2dd4bf", "#14a89a", "#0f766e", "#115e59", "#134e4a"]

UNFOLD: dict[str, Any] = {
    "SITE_TITLE": "assetmaint",
    "SITE_HEADER": "assetmaint",
    "SITE_SYMBOL": "electric_bolt",
    "SITE_FAVICONS": [{"rel": "icon", "type": "image/svg+xml", "href": lambda _: static("pages/icon.svg")}],
    "SITE_URL": None,
    "SHOW_LANGUAGES": True,
    "SHOW_VIEW_ON_SITE": True,
    "STYLES": [lambda _: static("pages/site.css")],
    "SCRIPTS": [lambda _: static("pages/site.js")],
    "COLORS": {
        "primary": {
            **dict(zip(["50", *map(str, range(100, 900, 100))], TEAL, strict=True)),
            "900": "#0b3b38",
            "950": "#042f2e",
        }
    },
    "SIDEBAR": {"navigation": "assetmaint.portal.menu.navigation"},
}
