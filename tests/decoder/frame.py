"""The frame, from docs/format/frame.md."""

import re
import unicodedata
import zlib

from dictionary import Dictionary
from reading import Damaged, Reader, Unsupported, require

MAGIC = b"\xf5SY"
LAST, SIZED, SWAPPED, MARKED, ENCODING = 0x80, 0x40, 0x20, 0x10, 0x0F
STORED = 0
METHOD_CODES = {1: "fast", 2: "balanced", 3: "best", 20: "structured"}
ENCODINGS = {
    1: "utf-16-le",
    2: "utf-16-be",
    3: "cp1252",
    4: "cp1250",
    5: "cp1254",
    6: "cp1251",
    7: "cp1253",
    8: "cp1255",
    9: "cp1256",
    10: "cp1257",
    11: "cp1258",
    12: "cp874",
    13: "iso8859_2",
    14: "cp1258",
    15: "cp1258",
    16: "cp1256",
}
EXTENDED = 14
TONED, ALL_TONED, PERSIAN = 14, 15, 16
VOWELS = "aăâeêioôơuưy"
PARTED = {
    unicodedata.normalize("NFC", vowel + tone): vowel + tone
    for vowel in VOWELS + VOWELS.upper()
    for tone in "\u0300\u0301\u0303\u0309\u0323"
}


def decode_frames(data: bytes, dictionary: Dictionary) -> tuple[bytes, set[str]]:
    """The text of one or more frames in a row, and the methods that their blocks use."""
    require(len(data) > 0, "the input is empty")
    reader = Reader(data)
    text = bytearray()
    methods = set()
    while reader.left():
        require(reader.take(3) == MAGIC, "this is no frame")
        version = reader.byte()
        if version > 1:
            raise Unsupported(f"frame version {version}")
        require(version == 1, "there is no version 0")

        chain = MAGIC + b"\x01"
        while True:
            block = Block(reader)
            text += block.decode(dictionary, chain)
            methods.add(METHOD_CODES.get(block.method, "stored"))
            chain = block.checksum
            if block.flags & LAST:
                break
    return bytes(text), methods


class Block:
    def __init__(self, reader: Reader) -> None:
        start = reader.at
        self.flags, self.method = reader.take(2)
        self.encoding = self.flags & ENCODING
        if self.encoding == EXTENDED:
            self.encoding = reader.byte()
        is_spelt_right = self.flags & ENCODING == min(self.encoding, EXTENDED)
        if self.encoding not in (0, *ENCODINGS) or not is_spelt_right:
            raise Unsupported(f"encoding {self.encoding}")
        if self.method not in (STORED, *METHOD_CODES):
            raise Unsupported(f"method {self.method}")
        if self.method != STORED:
            reader.take(4)  # The model's ID. Under the wrong model, the checksum fails.
        self.most = reader.varint() if self.flags & SIZED else 65536
        length = reader.varint()
        require(length <= self.most <= 32 * 2**20, "the block is too large")
        self.header = reader.data[start : reader.at]
        self.checksum = reader.take(4)
        self.payload = reader.take(length)

    def decode(self, dictionary: Dictionary, chain: bytes) -> bytes:
        """The original bytes. `chain` is the last four bytes that the checksum covers."""
        text = self.payload
        if self.method != STORED:
            text = dictionary.decode_record(METHOD_CODES[self.method], text)
        converted = self.flags & (SWAPPED | MARKED | ENCODING)
        require(len(text) <= self.most * (3 if converted else 1), "the text is too long")

        original = convert(text, self.flags, self.encoding)
        if self.flags & SIZED:
            require(len(original) == self.most, "the size is wrong")
        require(len(original) <= self.most, "the block is too large")
        checksum = zlib.crc32(original + self.header + chain).to_bytes(4, "little")
        require(checksum == self.checksum, "the checksum is wrong")
        return original


def convert(text: bytes, flags: int, encoding: int) -> bytes:
    if flags & SWAPPED:
        text = re.sub(rb"\r*\n", swap_line_end, text)
    if flags & MARKED:
        text = b"\xef\xbb\xbf" + text
    if encoding:
        try:
            text = respell(text.decode("utf-8"), encoding).encode(ENCODINGS[encoding])
        except UnicodeError as error:
            raise Damaged(f"the text does not fit its encoding: {error}") from error
    return text


def respell(text: str, encoding: int) -> str:
    """The text in the characters of its code page."""
    if encoding == PERSIAN:
        require("\u064a" not in text, "the text does not fit its encoding")
        return text.replace("\u06cc", "\u064a")
    if encoding not in (TONED, ALL_TONED):
        return text
    kept = bytes(range(256)).decode("cp1258", "ignore") if encoding == TONED else ""
    return "".join(c if c in kept else PARTED.get(c, c) for c in text)


def swap_line_end(match: re.Match[bytes]) -> bytes:
    returns = len(match[0]) - 1
    return match[0][1:] if returns % 2 else b"\r" + match[0]
