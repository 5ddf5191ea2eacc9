import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

import sqlite_column
from sqlite_column import Models, compress_column
from support import sample

READ = "SELECT syl_text(body, body_model) FROM messages ORDER BY id"


def execute(path, statement, rows=None, with_models=False):
    with closing(sqlite3.connect(path)) as connection, connection:
        if with_models:
            Models(connection)
        if rows is not None:
            return connection.executemany(statement, [(row,) for row in rows])
        return [row[0] for row in connection.execute(statement)]


@pytest.fixture
def rows(texts):
    return [*texts * 10, None, "", "nul\0inside", b"a blob"]


@pytest.fixture
def path(tmp_path, rows):
    path = tmp_path / "chat #1.db"
    execute(path, "CREATE TABLE messages (id INTEGER PRIMARY KEY, body TEXT)")
    execute(path, "INSERT INTO messages (body) VALUES (?)", rows)
    return path


def test_the_file_shrinks_by_what_is_reported_and_every_row_comes_back(path, rows):
    before = path.stat().st_size
    command = [sys.executable, sqlite_column.__file__, path, "messages", "body"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    after = path.stat().st_size
    assert f"{before:,} bytes before, {after:,} after" in report
    assert after < 0.75 * before
    assert execute(path, READ, with_models=True) == rows


def test_old_rows_open_after_retraining(path, rows):
    german = sample("de")
    compress_column(path, "messages", "body")
    execute(path, "INSERT INTO messages (body) VALUES (?)", german)
    compress_column(path, "messages", "body")
    insert = "INSERT INTO messages (body, body_model) VALUES (syl_compress(?), syl_model())"
    execute(path, insert, ["Bis morgen!"], with_models=True)

    assert execute(path, READ, with_models=True) == [*rows, *german, "Bis morgen!"]
    counts = "SELECT count(*) FROM messages WHERE body_model GROUP BY body_model ORDER BY min(id)"
    assert execute(path, counts) == [len(rows) - 2, len(german) + 1]


def test_a_failure_leaves_the_database_as_it_was(path, rows):
    stop = "SELECT raise(ABORT, 'locked row') WHERE old.id = 100"
    execute(path, f"CREATE TRIGGER guard BEFORE UPDATE ON messages BEGIN {stop}; END")
    schema = execute(path, "SELECT sql FROM sqlite_schema")
    with pytest.raises(sqlite3.Error, match="locked row"):
        compress_column(path, "messages", "body")
    assert execute(path, "SELECT sql FROM sqlite_schema") == schema
    assert execute(path, "SELECT body FROM messages ORDER BY id") == rows


def test_names_stay_names(path):
    execute(path, 'ALTER TABLE messages RENAME body TO "the ""body""; --"')
    before, after = compress_column(path, "messages", 'the "body"; --')
    assert after < before
    with pytest.raises(ValueError, match="column body"):
        compress_column(path, "messages", "body")
