"""Checks that the golden files of `fast`, `balanced`, `best` and `structured` give their texts.

With no argument it checks every folder under tests/golden/, and each method must decode a raw
record and a frame in one of them. It also checks every sqlite/tests/golden/*.db, and the examples
and the model IDs in docs/format/sqlite.md. Given a folder, it checks that alone, and asks for both
forms only of the methods that its manifest names.

The decoder in this folder is written from docs/format.md and docs/format/ alone, so that a page
which is wrong or incomplete fails here. Change it only to follow a page, never to follow the Rust
code. It has no XXH3, so it verifies no dictionary's checksum and no model ID, and takes each file's
dictionary from the manifest. It is slow, and does not bound its memory as a product must.
"""

import argparse
import csv
import re
import sqlite3
import sys
from collections import Counter
from contextlib import closing
from functools import cache
from pathlib import Path

from dictionary import METHODS, Dictionary
from frame import decode_frames
from reading import Damaged, Unsupported, require
from sqlite_tables import (
    PAGE,
    ROOT,
    Database,
    Row,
    Text,
    crc8,
    shipped_dictionary,
    shipped_models,
    split,
)

EXAMPLE = re.compile(
    r"syl_pack\('([^']*)', '\w+'\)\)` may give `((?:[0-9A-F]{2})+)`: "
    r"text of model (\d+), the check `([0-9A-F]{2})`, and a record of (\d+) bytes"
)


@cache
def load_dictionary(folder: Path, name: str) -> Dictionary:
    if name.endswith(".syld"):
        return Dictionary((folder / name).read_bytes())
    return shipped_dictionary(name)


def decode(folder: Path, row: dict[str, str]) -> tuple[bytes, set[str]]:
    """A file's text, and the methods whose decoders it needed."""
    data = (folder / row["file"]).read_bytes()
    dictionary = load_dictionary(folder, row["dictionary"])
    if row["form"] == "frame":
        return decode_frames(data, dictionary)
    coded = data and not data.startswith(b"\xff\x00")
    return dictionary.decode_record(row["method"], data), {row["method"]} if coded else set()


def read_manifest(folder: Path) -> list[dict[str, str]]:
    with (folder / "manifest.tsv").open(encoding="utf-8", newline="") as manifest:
        return list(csv.DictReader(manifest, delimiter="\t", quoting=csv.QUOTE_NONE))


def check(folders: list[Path], required: list[str]) -> list[str]:
    """Prints the counts, and returns the failures. Each required method needs both forms."""
    rows = [(folder, row) for folder in folders for row in read_manifest(folder)]

    failures = []
    matched = skipped = 0
    uses: Counter[tuple[str, str]] = Counter()
    for folder, row in rows:
        if row["method"] not in (*METHODS, "auto"):
            skipped += 1
            continue
        name = f"{folder.name}/{row['file']}"
        try:
            text, methods = decode(folder, row)
        except (Damaged, Unsupported, OSError) as error:
            if isinstance(error, Unsupported) and row["method"] == "auto":
                skipped += 1
            else:
                failures.append(f"{name}: {type(error).__name__}: {error}")
            continue
        if text == (folder / row["text"]).read_bytes():
            matched += 1
            uses.update((method, row["form"]) for method in methods)
        else:
            failures.append(f"{name} does not decode to {row['text']}")

    print(f"{matched} files match, {len(failures)} fail, and {skipped} need other methods")
    if not matched:
        failures.append("no file was decoded")
    for method in required:
        print(f"{method}: {uses[method, 'raw']} raw records and {uses[method, 'frame']} frames")
        missing = [form for form in ("raw", "frame") if not uses[method, form]]
        failures += [f"no {form} file was decoded with {method}" for form in missing]
    return failures


def typed(row: Row) -> tuple[object, ...]:
    """A row in a form that tells 1 from 1.0."""
    return tuple((type(value), value) for value in row)


def check_example(database: Database) -> None:
    page = " ".join(PAGE.read_text("utf-8").split())
    require(f"`123456789` it is `{crc8(b'123456789'):02X}`" in page, "the CRC's example differs")
    example = EXAMPLE.search(page)
    if example is None:
        raise Damaged("the page's example was not found")
    value = bytes.fromhex(example[2])
    number, _, check_byte, record = split(value)
    described = int(example[3]), int(example[4], 16), int(example[5])
    require((number, check_byte, len(record)) == described, "the example has other fields")
    require(database.restore(value) == Text(example[1].encode()), "the example has another text")


def check_database(database: Database) -> None:
    names, rows = database.compressed_table("t")
    expected_names, expected_rows = database.plain_table("expected")
    require(names == expected_names, f"t has the columns {names}, not {expected_names}")
    same = Counter(map(typed, rows)) == Counter(map(typed, expected_rows))
    require(same, "t does not give the rows of expected")
    in_table = database.uses.total()
    require(in_table > 0, "t has no compressed value")

    packed = database.connection.execute("SELECT rowid, value, expected FROM packed").fetchall()
    for rowid, value, expected in packed:
        # The page does not say what a null or a number restores to. It is taken to be itself.
        restored = database.restore(value) if isinstance(value, bytes) else value
        require(typed((restored,)) == typed((expected,)), f"row {rowid} of packed differs")
    require(database.uses.total() > in_table, "packed has no compressed value")


def check_databases(paths: list[Path]) -> list[str]:
    """Prints the counts, and returns the failures. Every model and method needs a value."""
    failures = [] if paths else ["no database was found"]
    uses: Counter[int] = Counter()
    methods: set[str] = set()
    for path in paths:
        try:
            with closing(Database(path)) as database:
                check_database(database)
                uses += database.uses
                methods.update(method for _, method, _ in database.stored.values())
                check_example(database)
        except (Damaged, Unsupported, OSError, sqlite3.Error) as error:
            failures.append(f"{path.name}: {type(error).__name__}: {error}")

    print(f"sqlite: {uses.total()} compressed values match, in {len(paths)} database(s)")
    if not failures:
        failures += [f"no value has the number {n}" for n in (0, *shipped_models()) if not uses[n]]
        failures += [f"no value has a stored model of {m}" for m in METHODS if m not in methods]
    return failures


def check_model_ids(folders: list[Path]) -> list[str]:
    """A check byte misses one wrong ID in 256, so this also finds each ID in a manifest."""
    rows = [row for folder in folders for row in read_manifest(folder)]
    known = {(row["dictionary"], row["model"]) for row in rows if row["method"] == "balanced"}
    return [
        f"{PAGE.name} gives {name} the ID {model:08x}, which no manifest does"
        for name, model in shipped_models().values()
        if (name, f"{model:08x}") not in known
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="a folder with a manifest.tsv")
    folder = parser.parse_args().folder
    if folder is None:
        folders = sorted(path for path in (ROOT / "tests/golden").iterdir() if path.is_dir())
        failures = check(folders, list(METHODS))
        failures += check_databases(sorted((ROOT / "sqlite/tests/golden").glob("*.db")))
        failures += check_model_ids(folders)
    else:
        named = {row["method"] for row in read_manifest(folder)}
        failures = check([folder], [method for method in METHODS if method in named])
    for failure in failures:
        print(failure, file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
