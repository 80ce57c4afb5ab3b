"""`import` of a large register, beside a bare load of the same orders, and again with ten times the rows.

    python benchmarks/importing.py [--quick] [--tenfold] [--register ZIP] [--postgres URL]

Each import is the whole command, start-up included, into a database that is empty but already created.
The bare load is PostgreSQL's COPY, or SQLite's executemany, of the orders file into a table of text
columns with no index. On PostgreSQL the stored orders are also copied into the real table, with its
indexes and foreign keys. Memory is the command's peak, without the database server's.
"""

import argparse
import csv
import io
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import closing, contextmanager
from pathlib import Path

import psycopg

ROOT = Path(__file__).resolve().parents[1]


def scaled(register, target, factor):
    """The register with `factor` times its orders: the first ones, or copies under new numbers."""
    with zipfile.ZipFile(register) as source, zipfile.ZipFile(target, "w") as archive:
        for name in source.namelist():
            if name != "orders.csv":
                archive.writestr(name, source.read(name))
        header, *rows = source.read("orders.csv").splitlines(keepends=True)
        rows = rows[: round(len(rows) * min(factor, 1))]
        with archive.open("orders.csv", "w") as orders:
            orders.write(header)
            for copy in range(max(1, round(factor))):
                orders.write(b"".join(b"%d-%s" % (copy, row) for row in rows))
    return target


@contextmanager
def empty_site(server):
    """The environment of a new site, on SQLite if there is no server."""
    with tempfile.TemporaryDirectory() as folder:
        name = f"import_benchmark_{os.getpid()}"
        site = {**os.environ, "ASSETMAINT_DATA_DIR": folder, "DATABASE_URL": ""}
        if server:
            administer(server, f"CREATE DATABASE {name}")
            site["DATABASE_URL"] = f"{server.rpartition('/')[0]}/{name}"
        try:
            command(site, "export", "kinds")
            yield site
        finally:
            if server:
                administer(server, f"DROP DATABASE {name} WITH (FORCE)")


def administer(server, statement):
    with psycopg.connect(server, autocommit=True, connect_timeout=3) as connection:
        connection.execute(statement)


def command(site, *arguments):
    """Seconds and peak megabytes."""
    start = time.perf_counter()
    line = [sys.executable, ROOT / "manage.py", *arguments]
    process = subprocess.Popen(line, env=site, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{arguments[0]} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def copy_in(url, statement, data):
    start = time.perf_counter()
    with psycopg.connect(url) as connection, connection.cursor().copy(statement) as copy:
        copy.write(data)
    return time.perf_counter() - start


def bare_loads(site, orders):
    columns = [f'"{name}" text' for name in orders.partition(b"\n")[0].decode().strip().split(",")]
    create = f"CREATE TABLE bare ({', '.join(columns)})"
    if url := site["DATABASE_URL"]:
        administer(url, create)
        yield "bare COPY", copy_in(url, "COPY bare FROM STDIN (FORMAT csv, HEADER)", orders)
        with psycopg.connect(url) as connection:
            with connection.cursor().copy("COPY work_order TO STDOUT") as copy:
                stored = b"".join(map(bytes, copy))
            connection.execute("TRUNCATE work_order CASCADE")
        yield "COPY into the real table", copy_in(url, "COPY work_order FROM STDIN", stored)
        return
    start = time.perf_counter()
    with closing(sqlite3.connect(Path(site["ASSETMAINT_DATA_DIR"]) / "bare.sqlite3")) as database, database:
        database.execute(create)
        rows = csv.reader(io.StringIO(orders.partition(b"\n")[2].decode()))
        database.executemany(f"INSERT INTO bare VALUES ({', '.join('?' * len(columns))})", rows)
    yield "bare executemany", time.perf_counter() - start


def count_orders(site):
    url, file = site["DATABASE_URL"], Path(site["ASSETMAINT_DATA_DIR"]) / "assetmaint.sqlite3"
    with closing(psycopg.connect(url) if url else sqlite3.connect(file)) as database:
        return database.execute("SELECT count(*) FROM work_order").fetchone()[0]


def measure(server, register, tenth):
    with empty_site(server) as site:
        start_up, _ = command(site, "export", "kinds")
        small, _ = command(site, "import", tenth)
        few = count_orders(site)
    with empty_site(server) as site:
        seconds, megabytes = command(site, "import", register)
        many = count_orders(site)
        print(f"  import of {many:,} orders: {seconds:.1f} s, {megabytes:.0f} MB")
        print("  the same again: {:.1f} s, {:.0f} MB".format(*command(site, "import", register)))
        with zipfile.ZipFile(register) as archive:
            for name, bare in bare_loads(site, archive.read("orders.csv")):
                print(f"  {name}: {bare:.2f} s; the import takes {seconds / bare:.1f} times as long")
    print(
        f"  {few:,} orders: {small:.1f} s; ten times the rows take {seconds / small:.1f} times as long, "
        f"or {(seconds - start_up) / (small - start_up):.1f} without the start-up of {start_up:.1f} s"
    )
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="a tenth of the register")
    parser.add_argument(
        "--tenfold", action="store_true", help="also ten times the register: minutes, and 2 GB"
    )
    parser.add_argument("--register", type=Path, default=ROOT.parent / "shared/data/registers/fleet.zip")
    parser.add_argument("--postgres", default="postgres://postgres@127.0.0.1/postgres")
    options = parser.parse_args()
    if not options.register.is_file():
        sys.exit(f"There is no {options.register}. Give --register a zip file that holds orders.csv.")
    servers = {"SQLite": None, "PostgreSQL": options.postgres}
    try:
        administer(options.postgres, "SELECT 1")
    except psycopg.OperationalError:
        print("PostgreSQL is left out: no server answers at --postgres.")
        del servers["PostgreSQL"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        register = scaled(options.register, folder / "quick.zip", 0.1) if options.quick else options.register
        tenth = scaled(register, folder / "tenth.zip", 0.1)
        for label, server in servers.items():
            print(label)
            seconds = measure(server, register, tenth)
            if options.tenfold:
                with empty_site(server) as site:
                    longer, megabytes = command(site, "import", scaled(register, folder / "tenfold.zip", 10))
                    orders = count_orders(site)
                times = longer / seconds
                print(f"  {orders:,} orders: {longer:.1f} s, {megabytes:.0f} MB; {times:.1f} times as long")


if __name__ == "__main__":
    main()
