import io
from itertools import count

import pytest
from django.core.management import call_command

from assetmaint.imports.engine import ImportOptions, import_path
from assetmaint.tables.registry import input_tables

EVERY_TABLE = {
    "families": "code,name,specialty,repair,never_overhauled,records_start,"
    "current_cycle_days,corrective_cost\n"
    "0211,Regulator,Protection,minimal,yes,2017-10-15,730,0.30000000000000004\n0308,=Recloser,,,,,,\n",
    "equipment": "tag,family,specification,parent,serial,location,supplier,commissioned,attributes\n"
    'B,0308,Mk 2,A,007,Yard,Acme,1899-05-01,\nA,0211,Mk 2,,,Yard,,2010-01-01T08:30:00.25,"{""kVA"": 75}"\n',
    "networks": "network,group\nN1,North\nN2,\n",
    "sections": "network,section,parent,customers,base_failure_rate\nN1,S2,S1,5,0.5\nN1,S1,,10,\nN2,S1,,3,\n",
    "kinds": "kind,failure_rate,ageing,corrective_cost\nline,0.065,1.125,900\ntrees,,1.455,450\n",
    "items": "network,section,item,kind,quantity,equipment,years_since_trim\n"
    "N1,S2,I1,line,1.234,A,\nN1,S1,I2,trees,,,3\nN2,S1,I1,trees,2,,1\n",
    "actions": "kind,action,multiplier,trims,cost\nline,service,0.9,,150\ntrees,service,,yes,80\n",
    "limits": "group,year,fec,budget\nNorth,2030,2.055,\nN2,2030,,1000\n",
    "decisions": "network,item,year,action,rule\nN1,I1,2030,service,force\nN2,I1,2030,service,forbid\n",
    "requests": "number,equipment,opened,description,closed\n"
    'R1,A,2018-02-17T23:30-03:00,"-Leak,\r\nsee ""log""",\n'
    "R2,GHOST,2020-01-01,,\nR3,,2020-01-02,@home,2020-01-03\n",
    "orders": "number,request,equipment,kind,status,started,crew,cost,due\n"
    "W1,R1,,corrective,done,2018-02-19,Crew 1,-1.234,\nW2,R9,B,preventive,planned,,,,2031-01-02\n",
    "vegetation": "network,year,length_miles,years_since_trim,failure_rate,precipitation,wind speed\n"
    "N1,2020,5.075,1,0.39,0.079,3\nN1,2021,5.075,2,0.2,0.1,\n",
}


@pytest.fixture
def folder(tmp_path):
    """Writes tables, given as text, to a new folder."""
    numbers = count()

    def folder(**tables):
        path = tmp_path / f"input{next(numbers)}"
        path.mkdir()
        for name, text in tables.items():
            (path / f"{name}.csv").write_bytes(text.encode())
        return path

    return folder


@pytest.fixture
def load(db, folder):
    return lambda options=None, /, **tables: import_path(folder(**tables), ImportOptions(**options or {}))


@pytest.fixture
def texts(settings):
    settings.TIME_ZONE = "America/Sao_Paulo"
    return EVERY_TABLE


@pytest.fixture
def every_table(load, texts):
    load(**texts)
    return texts


@pytest.fixture
def run(db):
    """Runs a command, and returns its standard output and standard error."""

    def run(*arguments):
        out, err = io.StringIO(), io.StringIO()
        call_command(*map(str, arguments), stdout=out, stderr=err)
        return out.getvalue(), err.getvalue()

    return run


@pytest.fixture
def stored(db):
    """Every field of every record, with links given as the records that they name."""

    def fields(record):
        return {
            f.name: str(getattr(record, f.name)) for f in record._meta.concrete_fields if not f.primary_key
        }

    return lambda: {
        name: sorted((fields(record) for record in spec.model.objects.all()), key=str)
        for name, spec in input_tables().items()
    }
