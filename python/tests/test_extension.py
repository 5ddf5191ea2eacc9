"""syllabary.sqlite. The extension itself is tested in sqlite/tests.

APSW stands in for sqlite3, which not every Python builds with extensions.
"""

import sqlite3
from contextlib import closing

import apsw
import pytest

import syllabary
from sqlite_column import Models, compress_column
from support import events


def test_one_call_loads_it_and_leaves_loading_switched_off():
    connection, rows = apsw.Connection(":memory:"), [(text,) for text in events(1, 500)]
    syllabary.sqlite.load(connection)
    syllabary.sqlite.load(connection)
    connection.execute("CREATE TABLE t (body TEXT)")
    connection.executemany("INSERT INTO t VALUES (?)", rows)
    connection.execute("SELECT syl_enable('t', 'body'); SELECT syl_maintain()").fetchall()
    assert connection.execute("SELECT dictionary, compressed_rows FROM syl_stats").get == (
        "trained",
        500,
    )
    assert connection.execute("SELECT body FROM t").fetchall() == rows
    assert connection.execute("SELECT syl_version()").get == syllabary.__version__
    with pytest.raises(apsw.SQLError, match="not authorized"):
        connection.execute("SELECT load_extension('anything')").fetchall()


def test_a_python_that_cannot_load_extensions_is_told_what_to_do():
    class Limited(sqlite3.Connection):
        @property
        def enable_load_extension(self):
            raise AttributeError

    with (
        closing(sqlite3.connect(":memory:", factory=Limited)) as connection,
        pytest.raises(syllabary.Error, match="--enable-loadable-sqlite-extensions"),
    ):
        syllabary.sqlite.load(connection)
    with pytest.raises(TypeError, match="expected an SQLite connection, not str"):
        syllabary.sqlite.load("chat.db")


def test_the_recipe_and_the_extension_share_a_database(tmp_path, texts):
    path, rows = tmp_path / "chat.db", [(text,) for text in texts]
    with closing(sqlite3.connect(path)) as connection, connection:
        for table in ["old", "new"]:
            connection.execute(f"CREATE TABLE {table} (body TEXT)")
            connection.executemany(f"INSERT INTO {table} VALUES (?)", rows)
    compress_column(path, "old", "body")

    with closing(apsw.Connection(str(path))) as connection:
        syllabary.sqlite.load(connection)
        connection.execute("SELECT syl_enable('new', 'body'); SELECT syl_maintain()").fetchall()
        assert connection.execute("SELECT body FROM new").fetchall() == rows
        names = "SELECT name FROM pragma_function_list WHERE name LIKE 'syl%'"
        ours = {name for (name,) in connection.execute(names)}
    with closing(sqlite3.connect(path)) as connection:
        Models(connection)
        assert connection.execute("SELECT syl_text(body, body_model) FROM old").fetchall() == rows
        recipes = {name for (name,) in connection.execute(names)}
    assert len(recipes) == 3
    assert "syl_pack" in ours - recipes
    assert not ours & recipes
