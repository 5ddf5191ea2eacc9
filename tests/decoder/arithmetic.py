"""The range decoder of `best`, from docs/format/best.md."""

from reading import require


class ArithmeticDecoder:
    def __init__(self, coded: bytes) -> None:
        self.coded = coded
        self.range = 2**56
        self.shifted = 0
        self.claim_len = 1
        self.offset = 0
        self.value = int.from_bytes(coded[:7].ljust(7, b"\0"), "big")

    def byte(self, j: int) -> int:
        return self.coded[j] if j < len(self.coded) else 0

    def spacing(self) -> int:
        return 1 << min(8 * max(self.shifted + 7 - self.claim_len, 0), 60)

    def choose(self, shares: list[int]) -> int:
        """The lane that is taken."""
        total = sum(shares)
        unit = self.range // total
        point = self.value // unit
        require(point < total, "the record lies in no lane")
        taken = start = 0
        while point >= start + shares[taken]:
            start += shares[taken]
            taken += 1

        self.value -= unit * start
        self.offset -= unit * start
        if self.offset < 0:
            self.offset %= self.spacing()
        self.range = unit * shares[taken]
        while self.offset >= self.range:
            self.claim_len += 1
            self.offset %= self.spacing()
        while self.range < 2**48:
            self.range *= 256
            self.offset *= 256
            self.shifted += 1
            self.value = self.value * 256 + self.byte(self.shifted + 6)
        return taken

    def text_ends(self) -> bool:
        """To be asked once after each byte of text."""
        require(self.claim_len <= len(self.coded), "the record has no end")
        if self.claim_len == len(self.coded) and self.offset == self.value:
            return True
        self.offset += self.spacing()
        return False
