"""The section `BEST`, from docs/format/best.md."""

import struct

from reading import Bits, Code, Reader, bit_string, require

LANES = 15


class Section:
    def __init__(self, body: bytes) -> None:
        reader = Reader(body)
        # For each previous byte, all the bytes in order of rank.
        self.ranked = [bytes(dict.fromkeys(reader.blob() + bytes(range(256)))) for _ in range(256)]
        self.weights: list[tuple[int, ...]] = list(struct.iter_unpack("<3h", reader.take(582)))
        self.slot_bits = reader.varint()
        require(self.slot_bits <= 21, "there are too many slots")
        count = reader.varint()
        require(count <= 2**self.slot_bits, "there are too many rows")

        gap_code = Code(reader.take(64))
        lane_codes = [Code(reader.take(30)) for _ in range(15)]
        value_codes = [Code(reader.take(256)) for _ in range(4)]

        # Each row stands under its slot and its check, joined as they are at the top of a key.
        self.rows: dict[int, list[int]] = {}
        bits = Bits(bit_string(reader.take(reader.left())))
        slot = 0
        for _ in range(count):
            gap = 63
            while gap == 63:
                gap = bits.symbol(gap_code)
                slot += gap
            require(slot < 2**self.slot_bits, "a slot is out of range")
            check = bits.number(8)
            self.rows[slot << 8 | check] = read_row(bits, lane_codes, value_codes)
            slot += 1
        rest = bits.digits[bits.at :]
        require(len(rest) < 8 and "1" not in rest, "the section is not used up")

    def find(self, key: int) -> list[int] | None:
        return self.rows.get(key >> (64 - self.slot_bits - 8))


def read_row(bits: Bits, lane_codes: list[Code], value_codes: list[Code]) -> list[int]:
    row = [0] * LANES
    start = 0
    while True:
        lane, last = divmod(bits.symbol(lane_codes[start]), 2)
        require(lane >= start and (lane < 14 or last == 1), "a row's lanes are out of order")
        value = bits.symbol(value_codes[(start == 0 and last) + 2 * (lane >= 3)])
        row[lane] = value if value < 128 else value - 256
        if last:
            return row
        start = lane + 1
