# The menu lists records in the order in which they are registered.
from assetmaint.work.admin import requests  # noqa: F401, I001
from assetmaint.work.admin import orders  # noqa: F401
from assetmaint.work.admin import resources  # noqa: F401
from assetmaint.work.admin import equipment  # noqa: F401
