"""The wheel and a git install work outside the checkout, on this environment's dependencies."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SMALL = """
material = "graphite-epoxy"
geometry = { a = "20 in", b = "5 in", plies = 24 }
load = { Nx = "1500 N/mm", load_ratio = [0.25, 0.5] }
analysis = { theory = ["classical", "refined"] }
"""


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(source, folder):
    call(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-compile",
        "--no-build-isolation",
        "--target",
        folder,
        source,
    )
    return folder


def command(site, *words):
    """With -S, the editable install of the checkout is not on the path."""
    start = f"import sys; sys.path[:0] = {[str(site), sysconfig.get_path('purelib')]}"
    return [
        sys.executable,
        "-S",
        "-B",
        "-c",
        f"{start}; from plysweep.cli.main import main; main()",
        *words,
    ]


def files(site):
    return {
        path.relative_to(site): path.read_bytes()
        for path in site.glob("plysweep/**/*")
        if path.is_file()
    }


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The work tree as it stands, committed to a repository of its own."""
    copy = tmp_path_factory.mktemp("source")
    shutil.copytree(ROOT / "plysweep", copy / "plysweep")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    identity = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.com",
        "-c",
        "commit.gpgsign=false",
    ]
    for words in (["init"], ["add", "."], [*identity, "commit", "-m", "all"]):
        call("git", *words, cwd=copy)
    return copy


@pytest.fixture(scope="module")
def from_wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, repository)
    [wheel] = folder.glob("*.whl")
    return install(wheel, folder / "site")


def test_the_wheel_runs_read_only_with_no_home_and_several_first_starts_at_once(
    from_wheel, tmp_path
):
    before = files(from_wheel)
    (tmp_path / "file").touch()  # not even root can make a folder under it
    homeless = {"HOME": str(tmp_path / "file"), "TMPDIR": str(tmp_path), "PATH": os.environ["PATH"]}
    homeless["PYTHONPATH"] = str(from_wheel)  # for the local runner's processes
    homeless["PYTHONDONTWRITEBYTECODE"] = "1"
    options = {"cwd": tmp_path, "env": homeless}
    plate = ["--material", "graphite-epoxy", "--a", "20 in", "--b", "5 in", "--nx", "1 lbf/in"]
    words = command(
        from_wheel, "optimize", *plate, "--plies", "48", "--load-ratio", "0.25", "--format", "json"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    starts = [subprocess.Popen(words, **pipes, **options) for _ in range(3)]
    cpu = sorted(os.wait4(start.pid, 0)[2].ru_utime for start in starts)
    for printed, said in (start.communicate() for start in starts):
        assert json.loads(printed)["load_factor"] == pytest.approx(12789.08, rel=1e-4)
        assert "Compiling" in said
    assert cpu[1] < cpu[2] / 2, "one compiles, and the others wait for it"

    call(*command(from_wheel, "init"), **options)
    done = subprocess.run(command(from_wheel, "run", "campaign.toml"), **pipes, **options)
    assert done.returncode == 0, done.stderr
    assert "Compiling" not in done.stderr
    rows = json.loads(call(*command(from_wheel, "query", "--format", "json"), **options))
    assert {row["status"] for row in rows} == {"optimal"}
    assert files(from_wheel) == before


def test_a_git_install_is_the_same_and_runs(repository, from_wheel, tmp_path):
    site = install(f"git+{repository.as_uri()}", tmp_path / "site")
    assert files(site) == files(from_wheel)
    tracked = call("git", "ls-files", "plysweep", cwd=repository).splitlines()
    assert set(map(Path, tracked)) == set(files(site))
    assert "plysweep.cli.main" in (site / "bin" / "plysweep").read_text()
    # The wheel's test has compiled these very files, so save a minute and try the debugging mode.
    plain = {"PYTHONPATH": str(site), "NUMBA_DISABLE_JIT": "1"}
    options = {"cwd": tmp_path, "env": os.environ | plain}
    (tmp_path / "small.toml").write_text(SMALL)
    call(*command(site, "run", "small.toml"), **options)
    [status] = json.loads(call(*command(site, "status", "--format", "json"), **options))
    assert (status["state"], status["solved"], status["failed"]) == ("done", 4, 0)
