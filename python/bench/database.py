"""Makes an SQLite database of a corpus's short texts, for examples/sqlite_column.py to compress."""

import argparse
import sqlite3
from contextlib import closing
from pathlib import Path

import common


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a language's folder")
    parser.add_argument("database", type=Path, help="gets a table messages, with a column body")
    arguments = parser.parse_args()
    texts = common.documents(arguments.corpus.glob("train/*.jsonl"))
    rows = [(text,) for text in texts if len(text) < 1000]
    with closing(sqlite3.connect(arguments.database)) as connection, connection:
        connection.execute("CREATE TABLE messages (id INTEGER PRIMARY KEY, body TEXT)")
        connection.executemany("INSERT INTO messages (body) VALUES (?)", rows)
    print(f"{len(rows):,} rows, {sum(len(text.encode()) for (text,) in rows):,} bytes of text")


if __name__ == "__main__":
    main()
