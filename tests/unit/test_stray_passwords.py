"""A URL in the wrong place on the command line never has its password shown."""

import sys

import pytest

from plysweep.cli import main, streams

URLS = [
    "postgresql://ada:hunter2@127.0.0.1:1/wing",
    "postgresql:/ada:hunter2@127.0.0.1/wing",
    "ada:hunter2@127.0.0.1:1/wing",
    "redis://:hunter2@127.0.0.1:1/0",
    "host=127.0.0.1 password=hunter2",
]


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    def run(line, url):
        monkeypatch.setattr(sys, "argv", ["plysweep", *(w.format(url) for w in line.split())])
        with pytest.raises(SystemExit) as stop:
            main.main()
        said = "".join(capsys.readouterr())
        assert stop.value.code
        assert "hunter2" not in said
        return said

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(streams, "prepare", lambda: None)
    monkeypatch.setattr("warnings.showwarning", None)  # so that it is put back
    return run


@pytest.mark.parametrize(
    ("line", "url"),
    [
        *(("run {}", url) for url in URLS),
        *(
            (line, URLS[0])
            for line in (
                *("{}", "--db {} status", "status {}", "delete {} --yes", "query {}", "init {}"),
                *(
                    "query --dbb={}",
                    "query --plies {}",
                    "query --label={}",
                    "query --id --db {}",
                ),
                *("db merge a.db {}", "db upgrade {}", "run x.toml -j{}", "query -- --db {}"),
            )
        ),
    ],
)
def test_it_is_refused_in_the_wrong_place(run, tmp_path, line, url):
    assert "wrong place" in run(line, url)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "line",
    ["run none.toml --db {}", "run --force --db={} none.toml", "run none.toml --broker {}"],
)
def test_it_is_taken_in_its_place(run, line):
    assert "none.toml" in run(line, URLS[0])


def test_a_merge_takes_it_as_its_source(run):
    assert "cannot keep results in mysql" in run("db merge --db a.db {}", "mysql://a:hunter2@b/c")
