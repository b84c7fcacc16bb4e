"""PostgreSQL URLs mean what they mean to libpq, and no password is ever shown."""

from urllib.parse import quote

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from psycopg.conninfo import conninfo_to_dict

from plysweep import InputError
from plysweep.models.urls import database_url, with_password, without_password

TEXT = st.text(st.sampled_from("a1 :/?#[]@&=%+,;'\"\\\n翼"), max_size=6)


def parameters(text):
    url = database_url(text)
    found = url.translate_connect_args(username="user", database="dbname") | dict(url.query)
    return {key: str(value) for key, value in found.items()}


@pytest.mark.parametrize(
    "rest",
    [
        "",
        "/db",
        ":5433/db",
        "ada@one:1,two:2/db?target_session_attrs=primary",
        "ada:pw@one,two:2,[::1]:3/db",
        "[2001:db8::1]:5433/db",
        "%2Fvar%2Frun%2Fpostgresql/db",
        "ada@%2Ftmp%2Fa%20b:5433,other/db",
        "/db?host=/var/run/postgresql&port=5433",
        "/db?host=one,two&port=1,2",
        "server:5432/db?user=ada&password=p@s+s",
        "ada@server:5432/db?password=p@ss",
        "ada:pw@server/a%40b%3Fc?application_name=a@b&ssl=true",
        "server/db?options=-c%20search_path%3Dteam",
    ],
)
def test_a_url_means_what_it_means_to_libpq(rest):
    text = f"postgresql://{rest}"
    assert parameters(text) == conninfo_to_dict(text)
    assert conninfo_to_dict(with_password(database_url(text))) == conninfo_to_dict(text)


@pytest.mark.parametrize(
    ("rest", "meant"),
    [
        ("ada:a/b?c#d%@server/db", {"password": "a/b?c#d%", "host": "server"}),
        ("ada@azure:pw@server/db", {"user": "ada@azure", "password": "pw"}),
        ("/db?host=one:1&host=two:2", {"host": "one,two", "port": "1,2"}),
        ("server/db?options=-c+search_path=team", {"options": "-c search_path=team"}),
    ],
)
def test_sqlalchemys_forms_are_read_too(rest, meant):
    assert parameters(f"postgresql://{rest}").items() >= meant.items()


@settings(derandomize=True, deadline=None, max_examples=300)
@given(TEXT, TEXT, TEXT)
def test_escaped_parts_reach_a_child_process_unchanged(user, password, name):
    meant = {"user": f"u{user}", "password": f"p{password}", "dbname": f"d{name}."}
    user, password, name = (quote(part, safe="") for part in meant.values())
    url = database_url(f"postgresql://{user}:{password}@server/{name}")
    assert parameters(with_password(url)) == {**meant, "host": "server"}


@pytest.mark.parametrize(
    "form",
    [
        "postgresql://ada:{}@server:5432/db",
        "postgresql://:{}@one,two/db?sslmode=require",
        "postgresql://server:5432/db?password={}",
        "postgresql://ada@server?sslpassword={}&sslmode=require",
        "postgresql://server:5432/db?Password={}",
        "postgresql://server/db?sslmode=require;password={}",
        "postgresql://server/db&password={}",
        "postgresql://server/?dbname=postgresql://ada:{}@server",
        "postgresql//ada:{}@server/db",
        "jdbc:postgresql://ada:{}@server/db",
        "ada:{}@server/db",
        "host=server password = {}",
        "Server=server;Pwd={}",
    ],
)
@settings(derandomize=True, deadline=None, max_examples=100)
@given(TEXT, TEXT, TEXT)
def test_no_part_of_an_unescaped_password_is_shown(form, before, between, after):
    try:
        shown = without_password(database_url(form.format(f"{before}XX{between}XX{after}")))
    except InputError as refusal:
        shown = str(refusal)
    assert "XX" not in shown
