"""Keeps a text column of an SQLite database compressed. Copy this file and adapt it.

    python sqlite_column.py DATABASE TABLE COLUMN

The dictionaries live in the database, and each row names its model in the column COLUMN_model,
so old rows still open after retraining. After Models(connection), SQL has three functions:

    syl_compress(text)        the raw record, from the newest model
    syl_model()               the ID of that model
    syl_text(value, model)    the text of a row, compressed or not
"""

import argparse
import sqlite3
import sys
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

import syllabary

METHOD = "balanced"


class Models:
    """The models of one database, and the SQL functions that use them."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._codecs: dict[int, syllabary.Codec] = {}
        connection.execute(
            "CREATE TABLE IF NOT EXISTS syl_models"
            " (version INTEGER PRIMARY KEY, id INTEGER NOT NULL UNIQUE, dictionary BLOB NOT NULL)"
        )
        connection.create_function("syl_compress", 1, self._compress)
        connection.create_function("syl_model", 0, self._model)
        connection.create_function("syl_text", 2, self._text, deterministic=True)

    def retrain(self, texts: Iterable[str | None]) -> None:
        """Train a model, store it, and compress with it from now on."""
        dictionary = syllabary.train(texts, methods=METHOD)
        self._connection.execute(
            "INSERT OR REPLACE INTO syl_models (id, dictionary) VALUES (?, ?)",
            (dictionary.codec(METHOD).model_id, dictionary.to_bytes()),
        )

    def _model(self) -> int:
        # Asked anew for each row, so that no row names a model whose storing was rolled back.
        query = "SELECT id FROM syl_models ORDER BY version DESC LIMIT 1"
        (newest,) = self._connection.execute(query).fetchone()
        return int(newest)

    def _codec(self, model: int) -> syllabary.Codec:
        if model not in self._codecs:
            query = "SELECT dictionary FROM syl_models WHERE id = ?"
            (data,) = self._connection.execute(query, (model,)).fetchone()
            self._codecs[model] = syllabary.Dictionary.from_bytes(data).codec_by_id(model)
        return self._codecs[model]

    def _compress(self, text: str | None) -> bytes | None:
        return None if text is None else self._codec(self._model()).compress(text)

    def _text(self, value: str | bytes | None, model: int | None) -> str | bytes | None:
        if model is None or not isinstance(value, bytes):
            return value
        return self._codec(model).decompress(value, text=True)


def compress_column(path: Path, table: str, column: str) -> tuple[int, int]:
    """Train on the column's plain rows and compress them, in one transaction.

    Rows that were compressed earlier stay as they are. Returns the size of the file before and
    after, each without free pages; the second includes the dictionaries.
    """
    rows, value, model = (quoted(name) for name in (table, column, f"{column}_model"))
    plain = f"typeof({value}) = 'text'"
    with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=rw", uri=True)) as connection:
        query = "SELECT lower(name) FROM pragma_table_info(?)"
        names = [name for (name,) in connection.execute(query, (table,))]
        if column.lower() not in names:
            raise ValueError(f"no table {table} has a column {column}")
        before = compacted_size(connection, path)
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            if f"{column}_model".lower() not in names:
                connection.execute(f"ALTER TABLE {rows} ADD COLUMN {model} INTEGER")
            elif not connection.execute(query, ("syl_models",)).fetchone():
                raise ValueError(f"the column {column}_model is in use for something else")
            texts = connection.execute(f"SELECT {value} FROM {rows} WHERE {plain}")
            Models(connection).retrain(text for (text,) in texts)
            connection.execute(
                f"UPDATE {rows} SET {value} = syl_compress({value}), {model} = syl_model()"
                f" WHERE {plain}"
            )
        return before, compacted_size(connection, path)


def compacted_size(connection: sqlite3.Connection, path: Path) -> int:
    """Give free pages back, which SQLite does not do by itself, and measure the file."""
    connection.execute("VACUUM")
    connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    return path.stat().st_size


def quoted(name: str) -> str:
    """Quote an identifier, so that no name is read as SQL."""
    return '"' + name.replace('"', '""') + '"'


def main() -> None:
    parser = argparse.ArgumentParser(description="Compress a text column of an SQLite database.")
    parser.add_argument("database", type=Path)
    parser.add_argument("table")
    parser.add_argument("column")
    arguments = parser.parse_args()
    try:
        before, after = compress_column(arguments.database, arguments.table, arguments.column)
    except (sqlite3.Error, ValueError) as error:
        sys.exit(f"{arguments.database}: {error}")
    print(f"{arguments.database}: {before:,} bytes before, {after:,} after ({after / before:.0%})")


if __name__ == "__main__":
    main()
