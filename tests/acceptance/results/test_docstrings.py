"""`help()` on a database, and on what it returns, names every argument and has a true example."""

import inspect
import re
import shutil
import textwrap

import pytest

import plysweep
from plysweep.results.detail import Detail
from plysweep.results.plots.figure import Plot
from plysweep.results.query.filters import COMMON
from plysweep.results.rows import Row, Rows
from tests.support.service import write_campaign

FUNCTIONS = [plysweep.optimize, plysweep.analyze, plysweep.run, plysweep.submit, plysweep.connect]
CLASSES = [plysweep.Database, Row, Rows, Detail, Plot]
METHODS = [
    method
    for each in CLASSES
    for name, method in inspect.getmembers(each, inspect.isfunction)
    if not name.startswith("_") and method.__module__.startswith("plysweep")
]


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("docstrings")
    plysweep.run(write_campaign(folder), db=folder / "results.db", jobs=1, progress=False)
    shutil.copy(folder / "results.db", folder / "laptop.db")
    return folder


@pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")
@pytest.mark.parametrize(
    "public",
    [*FUNCTIONS, plysweep.Result, plysweep.Analysis, *CLASSES, *METHODS],
    ids=lambda public: public.__qualname__,
)
def test_a_docstring_names_the_arguments_and_its_example_runs(
    public, solved, tmp_path, monkeypatch
):
    text, example = inspect.getdoc(public).split("Example:\n")
    if inspect.isfunction(public):
        explained = set(re.findall(r"^    \**(\w+): ", text.split("Returns:")[0], re.MULTILINE))
        arguments = set(inspect.signature(public).parameters) - {"self"}
        filters = {name.removesuffix("_mm") for name in COMMON} if "filters" in arguments else set()
        assert arguments == explained | filters
    monkeypatch.chdir(shutil.copytree(solved, tmp_path / "copy"))
    with plysweep.connect("results.db") as db:
        exec(textwrap.dedent(example), {"plysweep": plysweep, "db": db})


def test_a_warning_points_at_the_callers_line(solved):
    with plysweep.connect(solved / "results.db") as db, pytest.warns(match="No result") as caught:
        db.query(plies=7)
    assert caught[0].filename == __file__
