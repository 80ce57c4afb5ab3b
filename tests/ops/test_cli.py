import os
import subprocess
import sys


def test_a_name_that_the_terminal_cannot_show_is_escaped(tmp_path):
    rows = [f"São José,{2020 + age},10,{age},{2 * age}" for age in range(1, 5)]
    table = tmp_path / "vegetation.csv"
    table.write_text("\n".join(["network,year,length_km,years_since_trim,failures", *rows]), encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "-c", "from assetmaint.cli import main; main()", "vegetation", table],
        env={**os.environ, "PYTHONIOENCODING": "ascii", "DJANGO_SETTINGS_MODULE": "assetmaint.settings"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert r"S\xe3o Jos\xe9" in done.stdout
