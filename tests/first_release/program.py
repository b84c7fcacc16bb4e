"""A program written against release 0.1.0. It prints, as JSON, everything that it sees.

    python program.py URL      in an empty folder; URL holds tests/databases/0001-*.sql

`seen.json` is what it printed under that release, on SQLite. A later release must show all of
that, and may show more. Never change either file to make a test pass, unless a result was wrong.
"""

import csv
import dataclasses
import inspect
import io
import json
import re
import runpy
import shlex
import socket
import sqlite3
import subprocess
import sys
import time
import warnings
from contextlib import closing, redirect_stdout, suppress
from pathlib import Path

import httpx
import psycopg
import typer

import plysweep
from plysweep.cli.main import app

URL = sys.argv[1]
PLATE = {"material": "graphite-epoxy", "a": "508 mm", "b": "127 mm", "Nx": "100 N/mm"}
PLATE_FLAGS = "--material graphite-epoxy --a '508 mm' --b '127 mm' --nx '100 N/mm'"
EVERY_KEY = """\
name = "every-key"
method = "certified"
material = "mine"
[materials.mine]
E1 = "140 GPa"
E2 = "10 GPa"
G12 = "5 GPa"
nu12 = 0.3
ply_thickness = "0.125 mm"
strain_limits = [0.008, 0.029, 0.015]
Xt = "1500 MPa"
Xc = "1200 MPa"
Yt = "50 MPa"
Yc = "250 MPa"
S = "70 MPa"
density = "1600 kg/m^3"
[geometry]
b = { from = "100 mm", to = "200 mm", count = 2 }
aspect_ratio = [2]
plies = 16
edges = "SSSS"
[load]
sign = "tension-positive"
Nx = "-100 N/mm"
load_ratio = 0.25
Nxy = "0 N/mm"
[layup]
angles = [0, 45, 90]
max_contiguous = 3
ply_group = 1
min_fraction = 0.1
max_angle_step = 90
outer = "±45"
[analysis]
criterion = "max-stress"
safety_factor = 1.2
tolerance = 0.00001
effort = 10000000
"""


def shape(value):
    """The names in a value, and the kinds of what they hold."""
    if isinstance(value, dict):
        return {name: shape(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [shape(each) for each in value[:1]]
    return None if value is None else type(value).__name__


def described(thing):
    """An object's public attributes, and the shape of its `to_dict()`."""
    names = [name for name in dir(thing) if not name.startswith("_")]
    fields = shape(thing.to_dict()) if "to_dict" in names else None
    return {"has": " ".join(names), "to_dict": fields}


def arguments(function):
    found = {}
    for place, (name, each) in enumerate(inspect.signature(function).parameters.items()):
        if each.kind is not each.VAR_KEYWORD:
            is_given = each.default not in (None, each.empty)
            position = place if each.kind is each.POSITIONAL_OR_KEYWORD else None
            found[name] = [position, each.default if is_given else None]
    return found


def signatures():
    methods = {f"Database.{name}": each for name, each in inspect.getmembers(plysweep.Database)}
    named = {name: getattr(plysweep, name) for name in plysweep.__all__} | methods
    functions = {n: f for n, f in named.items() if inspect.isfunction(f) and "._" not in n}
    errors = (plysweep.InputError, plysweep.PlysweepError, plysweep.PlysweepWarning)
    return {
        "has": " ".join(plysweep.__all__),
        "arguments": {name: arguments(function) for name, function in functions.items()},
        "errors": {e.__name__: {"has": " ".join(b.__name__ for b in e.__mro__)} for e in errors},
    }


def flags(command):
    options = [each for each in command.params if each.param_type_name == "option"]
    return {
        "has": " ".join(flag for each in options for flag in each.opts),
        "switches": {"has": " ".join(each.opts[0] for each in options if each.is_flag)},
        **{name: flags(each) for name, each in getattr(command, "commands", {}).items()},
    }


def view():
    is_file = URL.startswith("sqlite")
    connection = (
        sqlite3.connect(URL.removeprefix("sqlite:///")) if is_file else psycopg.connect(URL)
    )
    with closing(connection):
        cursor = connection.execute("SELECT * FROM optima WHERE campaign = 'skin' ORDER BY id")
        return [column[0] for column in cursor.description], len(cursor.fetchall())


def questions(db):
    rows = db.query(campaign="skin", sort="label", limit=3, offset=0)
    root, grid = rows[1], {"campaign": "grid"}
    detail, plot = db.show(root.id, campaign="skin"), db.plot(**grid, x="aspect_ratio")
    groups = db.query(**grid, group_by="plies")
    filters = {
        name: root.id in [found.id for found in db.query(**{name: value})]
        for name, value in root.to_dict().items()
        if isinstance(value, str | int | float)
    }
    answers = {
        "groups": groups,
        "bands": db.query(**grid, plies=16, aspect_ratio=2, by_load_ratio=True),
        "compare": db.compare("plies", baseline=16, **grid),
        "pairs": db.compare("plies", pairs=True, limit=1, **grid),
        "recommend": db.recommend(limit=1, plies=16, **grid),
    }
    things = [root, rows, groups[0], detail, plot, db.status("skin")[0]]
    return {
        "kinds": {type(thing).__name__: described(thing) for thing in things},
        "result": {"has": " ".join(field.name for field in dataclasses.fields(plysweep.Result))},
        "pandas": {"has": " ".join(rows.to_pandas().columns)},
        "filters": {"has": " ".join(name for name, is_found in filters.items() if is_found)},
        "answers": {name: dict(answer[0]) for name, answer in answers.items()},
        "exported": [
            db.export(f"out.{suffix}", campaign="skin", sort="label", limit=2)
            for suffix in ("csv", "json", "xlsx", "parquet", "bdf", "inp")
        ],
    }


def one_plate():
    cases = [{"name": "gust", "Nx": "90 N/mm", "Ny": "9 N/mm", "Nxy": "0 N/mm"}]
    best = plysweep.optimize(
        **{"material": {"base": "AS4/3501-6", "ply_thickness": "0.13 mm"}, "edges": "SSSS"},
        **{"b": "127 mm", "aspect_ratio": 2, "plies": "minimum", "cases": cases},
        **{"angles": [0, 45, 90], "max_contiguous": 4, "ply_group": 1, "min_fraction": 0.1},
        **{"max_angle_step": 90, "outer": "±45", "method": "certified", "criterion": "tsai-wu"},
        **{
            "safety_factor": 1.5,
            "tolerance": 1e-6,
            "effort": 10**7,
            "sign": "compression-positive",
        },
    )
    quick = plysweep.optimize(
        **PLATE, label="x", plies=16, load_ratio=0.25, method="spt", mode=[4, 1]
    )
    mine = plysweep.analyze("[±45/0/90]2s", **PLATE, ny="10 N/mm", criterion="max-strain")
    return {
        "best": [best.status, best.plies, best.governing_case, best.load_factor],
        "quick": [quick.status, quick.load_factor],
        "mine": [mine.buckling_factor, mine.strength_factor, described(mine)],
    }


def campaigns(db):
    Path("every-key.toml").write_text(EVERY_KEY, encoding="utf-8")
    where = {"db": URL, "broker": "", "force": False}
    estimate = plysweep.run("every-key.toml", dry_run=True, **where)
    states = [plysweep.submit("every-key.toml", **where), db.cancel("every-key", force=False)]
    states += [db.retry("every-key")]
    states += [plysweep.run("every-key.toml", jobs=1, progress=False, **where)]
    with plysweep.connect("copy.db", create=True) as copy:
        merged = copy.merge(URL, progress=False)
    return {
        "estimate": described(estimate),
        "states": [[now.state, now.total, now.solved] for now in states],
        "factors": [row.load_factor for row in db.query(campaign="every-key", sort="b")],
        "merged": [described(merged[0]), {each.name: each.added for each in merged}],
        "deleted": db.delete("every-key", force=False),
    }


def command(line):
    """Its exit status, and the shape of any data that it prints."""
    sys.argv, printed, status = ["plysweep", *shlex.split(line)], io.StringIO(), 0
    try:
        with redirect_stdout(printed):
            runpy.run_module("plysweep", run_name="__main__")
    except SystemExit as stop:
        status = stop.code or 0
    return [status, data(line, printed.getvalue()) if status == 0 else None]


def data(request, text):
    if re.search("format.csv", request):
        return {"has": " ".join(next(csv.reader(io.StringIO(text.lstrip("\ufeff")))))}
    if re.search("format.json|^/api/(?!plot|export)", request):
        return shape(json.loads(text))
    return None


def commands(result_id):
    db, as_json = "--db copy.db", "--format json"
    lines = [
        "--version",
        "init first.toml --force",
        f"materials T300/5208 {as_json}",
        f"run every-key.toml --dry-run -j 1 --broker '' {db} {as_json}",
        f"submit every-key.toml {db} {as_json}",
        f"status skin {db} {as_json}",
        f"cancel queued --force {db}",
        f"retry every-key --no-wait {db} {as_json}",
        f"delete every-key -y {db}",
        f"delete nothing --yes {db}",
        f"health worker {db}",
        f"db upgrade {db}",
        f"db merge copy.db --db other.db {as_json}",
        f"query --campaign skin --a '500 mm' --plies 16..24 --sort -load_factor {db} --format csv",
        f"query --campaign grid --group-by plies --units us {db}",
        f"compare --campaign grid --by plies --baseline 16 --pairs {db} --format csv",
        f"recommend --campaign grid --plies 16 --limit 1 {db} {as_json}",
        f"show {result_id} {db} {as_json}",
        f"plot curves.html --campaign grid --kind curves --x aspect_ratio {db}",
        f"export deck.txt --format abaqus --units si-m --campaign skin {db}",
        f"optimize {PLATE_FLAGS} --plies 16 --angles '0 45 90' --trace",
        f"analyze {PLATE_FLAGS} --layup '[±45/0/90]2s' {as_json}",
    ]
    return {line: command(line) for line in lines}


def routes(result_id):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    words = (
        f"-m plysweep serve --host 127.0.0.1 --port {port} --token open-sesame-0123 --db copy.db"
    )
    server = subprocess.Popen([sys.executable, *words.split()], stdout=sys.stderr)
    grid = "campaign=grid"
    paths = [
        *("/", "/results", "/count", f"/results/{result_id}", f"/results/{result_id}/steps"),
        *(f"/plot?{grid}", f"/compare?{grid}&by=plies", f"/recommend?{grid}&plies=16", "/docs"),
        *("/login", "/healthz", "/api/campaigns", f"/api/results/{result_id}"),
        *(f"/api/results?{grid}&sort=id&limit=1", f"/api/results?{grid}&format=csv"),
        *(f"/api/values?{grid}", f"/api/compare?{grid}&by=plies", f"/api/plot?{grid}"),
        *(f"/api/recommend?{grid}&plies=16", f"/api/export?{grid}&format=nastran"),
        "/api/results?plies=many",
    ]
    options = {"headers": {"Authorization": "Bearer open-sesame-0123"}, "trust_env": False}
    try:
        with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=300, **options) as client:
            while server.poll() is None:
                with suppress(httpx.ConnectError):
                    client.get("/healthz")
                    break
                time.sleep(0.1)
            replies = {path: client.get(path) for path in paths}
            documented = client.get("/openapi.json").json()["paths"]
    finally:
        server.terminate()
        server.wait()
    return {
        "replies": {
            path: [reply.status_code, reply.headers["content-type"], data(path, reply.text)]
            for path, reply in replies.items()
        },
        "parameters": {
            path: {"has": " ".join(each["name"] for each in route["get"].get("parameters", []))}
            for path, route in documented.items()
        },
    }


def main():
    warnings.simplefilter("ignore", plysweep.PlysweepWarning)
    seen = {"python": signatures(), "flags": flags(typer.main.get_command(app))}
    with plysweep.connect(URL) as db:
        db.upgrade()
        stored = db.query(sort=["campaign", "id"])
        columns, count = view()
        seen["view"] = {"has": " ".join(columns), "rows": count}
        seen["stored"] = [row.to_dict() for row in stored]
        seen |= {"questions": questions(db), "one plate": one_plate(), "campaigns": campaigns(db)}
    seen |= {"commands": commands(stored[0].id), "routes": routes(stored[0].id)}
    print(json.dumps(seen, indent=1, default=str))


if __name__ == "__main__":
    main()
