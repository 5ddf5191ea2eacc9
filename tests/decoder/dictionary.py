"""The dictionary file and the raw record, from docs/format.md.

Python's standard library has no XXH3. So the dictionary's checksum is not verified, no model ID is
computed, and the caller says which dictionary to use.
"""

from collections.abc import Callable
from typing import Protocol

from best import Best
from compact import read_compact
from reading import Damaged, Reader, Unsupported, require
from structured import Structured
from tokens import Fast, read_balanced


class Model(Protocol):
    def decode(self, coded: bytes) -> bytes: ...


# Each method's sections, of which the first that a dictionary has is used.
METHODS: dict[str, dict[bytes, Callable[[bytes], Model]]] = {
    "fast": {b"FAST": Fast},
    "balanced": {b"BALA": read_balanced, b"BALC": read_compact},
    "best": {b"BEST": Best},
    "structured": {b"STRU": Structured},
}


class Dictionary:
    def __init__(self, data: bytes) -> None:
        require(len(data) <= 256 * 2**20, "the dictionary is too large")
        reader = Reader(data)
        require(reader.take(4) == b"SYLD", "this is no dictionary")
        version = reader.byte()
        if version > 1:
            raise Unsupported(f"dictionary version {version}")
        require(version == 1, "there is no version 0")
        reader.take(8)

        self.sections: dict[bytes, bytes] = {}
        self.models: dict[str, Model] = {}
        before = b""
        while reader.left():
            tag = reader.take(4)
            require(tag > before, "the sections are out of order")
            self.sections[tag] = reader.blob()
            before = tag
        require(len(self.sections) <= 1024, "there are too many sections")

    def model(self, method: str) -> Model:
        if method not in self.models:
            tags = [tag for tag in METHODS[method] if tag in self.sections]
            require(len(tags) > 0, f"the dictionary has no model for {method}")
            self.models[method] = METHODS[method][tags[0]](self.sections[tags[0]])
        return self.models[method]

    def decode_record(self, method: str, record: bytes) -> bytes:
        if not record:
            return b""
        if record[0] != 0xFF:
            return self.model(method).decode(record)
        if record.startswith(b"\xff\x00"):
            return record[2:]
        if record.startswith(b"\xff\xff"):
            return self.model(method).decode(record[1:])
        raise Damaged("the record starts with FF, but not with FF 00 or FF FF")
