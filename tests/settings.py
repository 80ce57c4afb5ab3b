"""The real settings, with a throw-away data folder and a test database for each process."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="assetmaint-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["ASSETMAINT_DATA_DIR"] = _folder
for _name in ("REDIS_URL", "EMAIL_URL", "ASSETMAINT_URL", "ASSETMAINT_TIME_ZONE", "ASSETMAINT_LANGUAGE"):
    os.environ.pop(_name, None)

from assetmaint.settings import *  # noqa: E402, F403
from assetmaint.settings import DATABASES  # noqa: E402

# SQLite gets a file, as in production: threads and locks behave differently in memory.
_on_sqlite = "sqlite" in DATABASES["default"]["ENGINE"]
DATABASES["default"]["TEST"] = {
    "NAME": os.path.join(_folder, "test.sqlite3") if _on_sqlite else f"test_assetmaint_{os.getpid()}"
}
DATABASES["default"]["CONN_MAX_AGE"] = 0
JOB_WORKERS = 0
AXES_ENABLED = False
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # skips listing every static file for each test client
