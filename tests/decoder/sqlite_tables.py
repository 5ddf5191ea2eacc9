"""Compressed tables and values in SQLite, from docs/format/sqlite.md, without the extension.

The shipped models' numbers and IDs are read from that page, so that a wrong table fails. There is
no XXH3 here, so an ID is taken on trust from the page or the catalog, and only the check bytes
test it.
"""

import re
import sqlite3
from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from dictionary import METHODS, Dictionary
from reading import Damaged, Reader, Unsupported, require

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs/format/sqlite.md"

# The page does not say how a name is quoted, so these are all of SQLite's ways.
QUOTED = r"""`(?:[^`]|``)*`|"(?:[^"]|"")*"|'(?:[^']|'')*'|\[[^]]*]"""
DEFINITION = re.compile(
    rf"CREATE VIRTUAL TABLE (?:{QUOTED}|\S+)\s+USING\s+syllabary\s*\(\s*(\d+)(.*)\)", re.I | re.S
)


@dataclass(frozen=True)
class Text:
    """SQLite's text, which need not be valid UTF-8, and never equals a blob."""

    data: bytes


Value = Text | bytes | int | float | None
Row = tuple[Value, ...]


@cache
def shipped_models() -> dict[int, tuple[str, int]]:
    """Each number's dictionary and model ID."""
    rows = re.findall(r"^\| (\d+) \| `(.+)` \| `([0-9a-f]{8})` \|$", PAGE.read_text("utf-8"), re.M)
    if len({number for number, _, _ in rows}) < len(rows):
        raise SystemExit(f"{PAGE.name} lists a model number twice")
    return {int(number): (name, int(model, 16)) for number, name, model in rows}


@cache
def shipped_dictionary(name: str) -> Dictionary:
    return Dictionary((ROOT / "dictionaries" / name / f"{name}.syld").read_bytes())


def crc8(data: bytes) -> int:
    crc = 0xFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc << 1) ^ (0x12F if crc & 0x80 else 0)
    return crc ^ 0xFF


def split(value: bytes) -> tuple[int, int, int, bytes]:
    """A compressed value's number, 1 for a blob or 0 for text, its check and its record."""
    reader = Reader(value)
    head = reader.byte()
    if head >= 0xC0:
        head = 0xC0 + (head - 0xC0) * 256 + reader.byte()
    return head // 2, head % 2, reader.byte(), reader.take(reader.left())


def unquote(name: str) -> str:
    return name[1:-1] if name[0] == "[" else name[1:-1].replace(name[0] * 2, name[0])


def fold(name: str) -> bytes:
    """A name as SQLite compares it, with only its ASCII letters in lower case."""
    return name.encode().lower()


class Database:
    def __init__(self, path: Path) -> None:
        self.connection = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)
        self.connection.text_factory = Text
        self.stored: dict[int, tuple[int, str, Dictionary]] = {}
        self.uses: Counter[int] = Counter()

    def close(self) -> None:
        self.connection.close()

    def model(self, number: int) -> tuple[int, str, Dictionary]:
        """The ID, method and dictionary of a number other than 0."""
        if number in shipped_models():
            name, model = shipped_models()[number]
            return model, "balanced", shipped_dictionary(name)
        require(64 <= number <= 7999, f"the number {number} is reserved")
        if number not in self.stored:
            query = "SELECT model, method, dictionary FROM syl_dictionaries WHERE number = ?"
            match self.connection.execute(query, [number]).fetchone():
                case int(model), Text(method), bytes(file) if method in map(str.encode, METHODS):
                    self.stored[number] = model, method.decode(), Dictionary(file)
                case _:
                    raise Damaged(f"the number {number} names no model")
        return self.stored[number]

    def restore(self, value: bytes) -> Text | bytes:
        number, is_blob, check, record = split(value)
        model, method, dictionary = self.model(number) if number else (0, "", None)
        require(0 <= model < 2**32, f"the ID of model {number} is out of range")
        checked = model.to_bytes(4, "little") + (2 * number + is_blob).to_bytes(2, "little")
        require(crc8(checked + record) == check, f"the check of a value of model {number} differs")
        data = record
        if dictionary is not None:
            data = dictionary.decode_record(method, record)
            require(len(data) <= 2**24, "a value is too long")
        self.uses[number] += 1
        return data if is_blob else Text(data)

    def plain_table(self, table: str) -> tuple[list[str], list[Row]]:
        """The columns' names, and the rows as they are stored."""
        cursor = self.connection.execute('SELECT * FROM "{}"'.format(table.replace('"', '""')))
        return [column[0] for column in cursor.description], cursor.fetchall()

    def compressed_columns(self, table: str) -> list[str]:
        query = "SELECT sql FROM sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE"
        row = self.connection.execute(query, [table]).fetchone()
        definition = DEFINITION.fullmatch(row[0].data.decode() if row else "")
        if definition is None:
            raise Damaged(f"{table} is no compressed table")
        if definition[1] != "1":
            raise Unsupported(f"layout version {definition[1]}")
        return [unquote(name) for name in re.findall(QUOTED, definition[2])]

    def compressed_table(self, table: str) -> tuple[list[str], list[Row]]:
        """The columns' names, and the rows with their values restored."""
        compressed = self.compressed_columns(table)
        names, rows = self.plain_table(f"{table}_syl")
        places = {fold(name): place for place, name in enumerate(names)}
        sides = {}
        for name in compressed:
            column, side = fold(name), fold(f"{name}_syl")
            require(column in places and side in places, f"{name} or its side column is missing")
            sides[places[column]] = places[side]
        shown = [place for place in range(len(names)) if place not in sides.values()]

        def value(row: Row, place: int) -> Value:
            side = row[sides[place]] if place in sides else None
            if isinstance(side, bytes):
                return self.restore(side)
            require(side is None or (isinstance(side, int) and side == 0), "a side is damaged")
            return row[place]

        restored = [tuple(value(row, place) for place in shown) for row in rows]
        return [names[place] for place in shown], restored
