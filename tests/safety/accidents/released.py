"""The machines of release 1, wired by its own code, in today's notation."""

import io
import json
import subprocess
import sys
import tarfile

from specs.site.channels import Channel
from statemachines.notation.guards import And, Fact, Not, Or
from statemachines.notation.network import Command, Machine, Network
from statemachines.notation.table import Row, State, Table
from tests.support import needs

RELEASE = "ef8bad97d2cddb13418036cf426fd501eff1de8e"
_DUMP = """
import dataclasses, json, sys
from specs.site_file import load_site
from statemachines.wiring import network_for

def plain(value):
    if dataclasses.is_dataclass(value):
        fields = (one.name for one in dataclasses.fields(value) if one.name != "alarms")
        return {"is": type(value).__name__, **{n: plain(getattr(value, n)) for n in fields}}
    if isinstance(value, dict):
        return {"is": "dict", "items": [[plain(k), plain(v)] for k, v in value.items()]}
    return list(map(plain, value)) if isinstance(value, list | tuple) else value

json.dump(plain(network_for(load_site(sys.argv[1]))), sys.stdout)
"""
_KINDS = {
    kind.__name__: kind
    for kind in (Fact, Not, And, Or, State, Row, Table, Machine, Command, Channel, Network)
} | {"dict": lambda items: dict(items)}


def unpack(folder):
    command = ["git", "archive", RELEASE, "specs", "statemachines"]
    done = subprocess.run(command, cwd=needs.ROOT, capture_output=True)
    if done.returncode:
        needs.missing("this checkout does not hold the commit of release 1")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder


def network_of(site_path, unpacked):
    command = [sys.executable, "-c", _DUMP, site_path]
    done = subprocess.run(command, cwd=unpacked, stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout, object_hook=_rebuilt)


def _rebuilt(fields):
    kind = _KINDS[fields.pop("is")]
    return kind(**{k: tuple(v) if isinstance(v, list) else v for k, v in fields.items()})
