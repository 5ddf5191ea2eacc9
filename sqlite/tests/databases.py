"""Connections, rows to fill them with, and a compressed database beside its plain twin."""

import json
import os
import random
import re
import sqlite3
import subprocess
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
EXTENSION = TARGET / "debug" / "libsyllabary_sqlite"
TEXT = "See you at the station at six, and please bring the tickets with you."
OTHER = "The meeting has been moved to the afternoon, because the room is in use."


class Connection(sqlite3.Connection):
    def all(self, sql, *parameters):
        return self.execute(sql, parameters).fetchall()

    def column(self, sql, *parameters):
        return [value for (value,) in self.all(sql, *parameters)]

    def one(self, sql, *parameters):
        (value,) = self.column(sql, *parameters)
        return value

    def load(self):
        self.enable_load_extension(True)
        self.load_extension(str(EXTENSION))
        self.enable_load_extension(False)
        return self

    def add(self, values, table="t"):
        self.execute("SAVEPOINT adding")
        self.executemany(f"INSERT INTO {table} (body) VALUES (?)", [(v,) for v in values])
        self.execute("RELEASE adding")

    def bodies(self):
        return self.column("SELECT body FROM t ORDER BY rowid")

    def compress(self, table, *columns):
        for column in columns:
            self.one("SELECT syl_enable(?, ?)", table, column)
        assert self.one("SELECT syl_maintain()") == 0

    def stats(self, column="body"):
        cursor = self.execute("SELECT * FROM syl_stats WHERE column_name = ?", [column])
        (row,) = cursor.fetchall()
        return dict(zip((name for name, *_ in cursor.description), row, strict=True))

    def numbers(self):
        return self.column("SELECT number FROM syl_dictionaries ORDER BY 1")

    def stored(self):
        """Return the schema, and every row as it is stored."""
        schema = sorted(self.all("SELECT type, name, sql FROM sqlite_master"), key=repr)
        tables = [name for _, name, sql in schema if (sql or "").startswith("CREATE TABLE")]
        return schema, [self.all(f"SELECT * FROM {quoted(name)}") for name in tables]


def without_extension(path, **options):
    return sqlite3.connect(path, isolation_level=None, factory=Connection, **options)


def connect(path=":memory:", **options):
    return without_extension(path, **options).load()


def table_of(values, path=":memory:"):
    db = connect(path)
    db.execute("CREATE TABLE t (id INTEGER PRIMARY KEY, body TEXT)")
    db.add(values)
    return db


def quoted(name):
    return '"' + name.replace('"', '""') + '"'


def fails(message):
    return pytest.raises(sqlite3.Error, match=message)


def shell(path, script, *, loads=True):
    start = ["-cmd", f".load '{EXTENSION}'"] if loads else []
    command = ["sqlite3", "-bail", *start, path]
    return subprocess.run(command, input=script, capture_output=True, text=True)


@cache
def sentences(language="en"):
    files = sorted((ROOT / "training-sets" / "sample" / language).glob("*.jsonl"))
    texts = [json.loads(line)["text"] for file in files for line in file.read_bytes().splitlines()]
    return [sentence for text in texts for sentence in re.split(r"(?<=[.!?]) ", text)]


def events(count, seed=0):
    """Return JSON documents, as a service would write them."""
    rng = random.Random(seed)

    def event():
        user, status = rng.randrange(10_000), rng.choice([200, 200, 200, 304, 404])
        request = {"method": rng.choice(["GET", "PUT"]), "path": f"/users/{user}/settings"}
        return json.dumps({"service": "accounts", "user": user, "status": status, **request})

    return [event() for _ in range(count)]


def readings(count, seed=0):
    """Return lines of a log that are like neither the events nor English."""
    rng = random.Random(seed)
    return [
        f"<SENSOR|{rng.choice('NSEW')}{rng.randrange(20):02}|VOLT={rng.randrange(220, 240)}"
        f"|AMP={rng.randrange(16)}|PHASE={rng.randrange(3)}|CRC_OK|FW_7_2_1_STABLE>"
        for _ in range(count)
    ]


class Twins:
    """Two databases that must answer alike: a plain one, and one with compressed columns."""

    def __init__(self, schema, **columns):
        self.plain, self.ours = without_extension(":memory:"), connect()
        self.tables = list(columns)
        for db in (self.plain, self.ours):
            db.text_factory = lambda text: text.decode(errors="surrogateescape")
            db.executescript(schema)
        for table, names in columns.items():
            for name in names:
                self.ours.compress(table, name)
            # A column without text so far gets English, so that new values are compressed.
            self.ours.execute("UPDATE syl_columns SET number = 1 WHERE number IS NULL")

    def run(self, sql, *parameters):
        """Run a statement on both, and return its rows, or its error's message."""
        plain, ours = (self._outcome(db, sql, parameters) for db in (self.plain, self.ours))
        # repr() tells 1 from 1.0.
        is_equal = repr(ours) == repr(plain)
        assert is_equal, f"{sql} with {parameters!r:.200}:\n{ours!r:.900}\n{plain!r:.900}"
        return plain[0]

    def change(self, sql, *parameters):
        """As run(), and compare the tables afterwards."""
        result = self.run(sql, *parameters)
        for table in self.tables:
            self.run(f"SELECT _rowid_ AS row_, * FROM {quoted(table)} ORDER BY 1")
        return result

    @staticmethod
    def _outcome(db, sql, parameters):
        try:
            cursor = db.execute(sql, parameters)
            rows = cursor.fetchall()
        except sqlite3.Error as error:
            return str(error), error.sqlite_errorcode, db.in_transaction
        if "ORDER BY" not in sql:
            rows.sort(key=repr)
        names = [name for name, *_ in cursor.description or []]
        is_new_row = sql.startswith(("INSERT", "REPLACE")) and cursor.rowcount > 0
        # A command to FTS5 is an INSERT that leaves any row ID.
        is_new_row = is_new_row and "(search" not in sql
        return rows, names, cursor.rowcount, is_new_row and cursor.lastrowid, db.in_transaction
