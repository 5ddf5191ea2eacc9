"""The conventions of docs/format.md: varints, blobs, bits and canonical codes."""

from collections.abc import Sequence


class Damaged(Exception):
    """The data breaks a rule of the format."""


class Unsupported(Exception):
    """The data may be valid, but it needs more than this decoder knows."""


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise Damaged(otherwise)


class Reader:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    def left(self) -> int:
        return len(self.data) - self.at

    def take(self, count: int) -> bytes:
        require(count <= self.left(), "the data ends too soon")
        self.at += count
        return self.data[self.at - count : self.at]

    def byte(self) -> int:
        return self.take(1)[0]

    def varint(self) -> int:
        number = 0
        for shift in range(0, 64, 7):
            byte = self.byte()
            number |= (byte & 0x7F) << shift
            if byte < 0x80:
                require(byte > 0 or shift == 0, "a varint is not in its shortest form")
                require(number < 2**64, "a varint is too large")
                return number
        raise Damaged("a varint is too long")

    def blob(self) -> bytes:
        return self.take(self.varint())


def bit_string(data: bytes) -> str:
    """The bits as the digits 0 and 1, each byte from its highest."""
    return "".join(f"{byte:08b}" for byte in data)


class Code:
    """A canonical code, from the length of each symbol's code."""

    def __init__(self, lengths: Sequence[int]) -> None:
        self.symbols: dict[str, int] = {}
        self.lengths = sorted(set(lengths) - {0})
        code, width = -1, 0
        for length, symbol in sorted((n, symbol) for symbol, n in enumerate(lengths) if n):
            code, width = (code + 1) << (length - width), length
            self.symbols[f"{code:0{width}b}"] = symbol
        require(width <= 32, "a code is longer than 32 bits")
        if len(self.symbols) == 1:
            require(width == 1, "a lone symbol's code is not one bit long")
        elif self.symbols:
            require(code == 2**width - 1, "a code is not complete")


class Bits:
    def __init__(self, digits: str) -> None:
        self.digits = digits
        self.at = 0

    def number(self, width: int) -> int:
        self.at += width
        require(self.at <= len(self.digits), "the bits end too soon")
        return int("0" + self.digits[self.at - width : self.at], 2)

    def symbol(self, code: Code) -> int:
        for length in code.lengths:
            symbol = code.symbols.get(self.digits[self.at : self.at + length])
            if symbol is not None:
                self.at += length
                return symbol
        raise Damaged("the bits are no symbol's code")
