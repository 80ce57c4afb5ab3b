import pytest

from assetmaint.tables import Column, ReadOptions, TableFormat, Type, read_table

JOBS = TableFormat(
    "jobs",
    aliases=("serviços",),
    key=("number",),
    columns=(
        Column("number", required=True, aliases=("número",)),
        Column(
            "kind", Type.CHOICE, aliases=("tipo",), choices={"repair": ("reparação",), "check": ("vistoria",)}
        ),
        Column("started", Type.DATETIME, aliases=("início", "start")),
        Column("due", Type.DATE, aliases=("prazo",)),
        Column("cost", Type.NUMBER, aliases=("custo",)),
        Column("length", Type.NUMBER, aliases=("extensão",), minimum=0, units=("km",)),
        Column("people", Type.INTEGER, aliases=("pessoas",)),
        Column("urgent", Type.YES_NO, aliases=("urgente",)),
        Column("note", aliases=("observação",)),
    ),
)


@pytest.fixture(scope="session")
def jobs():
    return JOBS


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a file of jobs."""

    def read(content, name="jobs.csv", table_format=JOBS, **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, table_format, ReadOptions(**options))

    return read
