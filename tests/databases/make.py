"""Keep a small populated database of today's schema, as SQL, for tests of later upgrades.

Run `python -m tests.databases.make` once for each new migration. Never remake an older one.
Each holds a finished table of panels, an edited grid with its earlier revision, and a campaign
that was only submitted.
"""

import os
import re
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import plysweep
from plysweep.models.schema import REVISION
from tests.support.servers import postgres_server
from tests.support.service import sql, write_campaign

PANELS = """\
label,case,a [mm],b [mm],Nx [N/mm],Ny [N/mm],Nxy [N/mm]
root,up-gust,500,200,400,40,60
root,landing,500,200,150,120,0
mid ±,up-gust,500,180,300,30,0
tip,up-gust,400,150,120,0,20
"""
SKIN = """\
name = "skin"
material = "T300/5208"
scenarios = "panels.csv"
[geometry]
plies = 24
[layup]
angles = [0, 45, 90]
[analysis]
criterion = "tsai-wu"
"""


def populate(folder: Path, url: str) -> None:
    (folder / "panels.csv").write_text(PANELS, encoding="utf-8")
    (folder / "skin.toml").write_text(SKIN)
    plysweep.run(folder / "skin.toml", db=url)
    for ratios in ((1, 2), (2, 3, 4)):
        plysweep.run(write_campaign(folder, "grid", aspect_ratios=ratios, load_ratios=1), db=url)
    plysweep.submit(write_campaign(folder, "queued", aspect_ratios=[5], load_ratios=1), db=url)
    sql(url, "UPDATE results SET host = 'example'")


def main() -> None:
    os.environ.update(PLYSWEEP_USER="example", PLYSWEEP_BROKER="")
    kept = Path(__file__).parent
    with tempfile.TemporaryDirectory() as name, postgres_server() as server:
        folder = Path(name)
        populate(folder, f"sqlite:///{folder}/kept.db")
        with closing(sqlite3.connect(folder / "kept.db")) as connection:
            script = "\n".join(["PRAGMA journal_mode = WAL;", *connection.iterdump(), ""])
        (kept / f"{REVISION}-sqlite.sql").write_text(script, encoding="utf-8")
        with server.database() as url:
            populate(folder, url)
            dump = subprocess.check_output([server.binaries / "pg_dump", "--no-owner", url])
        portable = re.sub(rb"(?m)^\\(un)?restrict .*\n", b"", dump)  # older psql lacks these
        (kept / f"{REVISION}-postgresql.sql").write_bytes(portable)


if __name__ == "__main__":
    main()
