import json
import sqlite3
import stat
import zipfile
from contextlib import closing
from datetime import date

import pytest

from tests.ops.drill.site import Site, postgres_database

TODAY = date.today()
PHOTO = bytes(range(256)) * 20


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A site on SQLite with records, history, results and an attachment, and its backup."""
    with Site(tmp_path_factory.mktemp("source")) as site:
        site.do("load_example", vegetation=True)
        site.do("run_here", TODAY)
        site.photo = site.do("attach", "inspeção.jpg", PHOTO)
        site.backup = site.folder / "site.zip"
        assert site.run("backup", site.backup).returncode == 0
        site.tables = site.do("every_table")
        yield site


def assert_same_site(site, source):
    tables = site.do("every_table")
    assert [name for name in source.tables if tables[name] != source.tables[name]] == []
    assert (site.folder / "uploads" / source.photo).read_bytes() == PHOTO


def rewritten(backup, target, change):
    with zipfile.ZipFile(backup) as old, zipfile.ZipFile(target, "w") as new:
        entries = {name: old.read(name) for name in old.namelist()}
        manifest = json.loads(entries["manifest.json"])
        change(entries, manifest)
        for name, content in (entries | {"manifest.json": json.dumps(manifest)}).items():
            new.writestr(name, content)
    return target


def test_the_backup_is_private_and_the_site_is_worth_comparing(source):
    assert stat.S_IMODE(source.backup.stat().st_mode) == 0o600
    filled = {name for name, rows in source.tables.items() if rows}
    assert {
        "assets_historicalequipment",
        "reliability_familyfit",
        "planning_groupplan",
        "work_order",
    } <= filled


@pytest.mark.services
def test_a_site_moves_to_postgresql_and_back(source, tmp_path):
    with postgres_database() as database, Site(tmp_path / "new", DATABASE_URL=database) as moved:
        restored = moved.run("restore", source.backup)
        assert restored.returncode == 0, restored.stderr
        assert_same_site(moved, source)
        assert moved.run("backup", tmp_path / "back.zip").returncode == 0
        # New rows get new ids, and the stored fingerprints mean the same on this database.
        assert moved.do("add_request") > max(row["id"] for row in source.tables["work_request"])
        steps = moved.do("describe", moved.do("run_here", TODAY))["steps"]
        assert {step["status"] for (stage, _), step in steps.items() if stage == "plans"} == {"reused"}

    source.do("add_request")
    refused = source.run("restore", tmp_path / "back.zip")
    assert refused.returncode == 1 and "--replace" in refused.stderr
    assert source.run("restore", tmp_path / "back.zip", "--replace").returncode == 0
    assert_same_site(source, source)
    (kept,) = (source.folder / "copies").glob("before-restore-*.zip")
    saved = json.loads(zipfile.ZipFile(kept).read("manifest.json"))["tables"]["work_request"]["rows"]
    assert saved == len(source.tables["work_request"]) + 1


def cut_short(entries, manifest):
    entries["tables/work_order.jsonl"] = b"".join(entries["tables/work_order.jsonl"].splitlines(True)[:-1])


def from_the_future(entries, manifest):
    manifest["migrations"].append(["work", "9999_unknown"])


@pytest.mark.parametrize(("change", "said"), [(cut_short, "damaged"), (from_the_future, "newer")])
def test_a_bad_backup_changes_nothing(source, tmp_path, change, said):
    before = source.do("every_table")
    refused = source.run("restore", rewritten(source.backup, tmp_path / "bad.zip", change), "--replace")
    assert refused.returncode == 1 and said in refused.stderr and "Traceback" not in refused.stderr
    assert source.do("every_table") == before
    assert (source.folder / "uploads" / source.photo).exists()


def test_an_older_backup_is_upgraded_with_a_copy_kept_first(source, tmp_path):
    def before_sessions_existed(entries, manifest):
        manifest["migrations"].remove(["sessions", "0001_initial"])
        del manifest["tables"]["django_session"], entries["tables/django_session.jsonl"]

    older = rewritten(source.backup, tmp_path / "older.zip", before_sessions_existed)
    with Site(tmp_path / "new") as site:
        restored = site.run("restore", older)
        assert restored.returncode == 0, restored.stderr
        assert_same_site(site, source)
    (copy,) = (site.folder / "copies").glob("before-migration-*.sqlite3")
    with closing(sqlite3.connect(copy)) as earlier:
        assert earlier.execute("SELECT count(*) FROM work_order").fetchone() == (
            len(source.tables["work_order"]),
        )
        assert not earlier.execute("SELECT 1 FROM sqlite_master WHERE name = 'django_session'").fetchone()
