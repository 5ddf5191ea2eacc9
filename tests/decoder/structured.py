"""The record of `structured`, from docs/format/structured.md, whose names it keeps."""

from reading import Unsupported, require
from structured_section import Copy, Counted, Edge, FromDistance, FromMark, Run, Section, State
from tokens import width_of

# The page leaves the limit on a text to the decoder. This is the longest that a block can hold.
LIMIT = 3 * 32 * 2**20


class Structured:
    def __init__(self, section: bytes) -> None:
        self.section = Section(section)

    def decode(self, coded: bytes) -> bytes:
        walk = Walk(self.section, coded)
        while walk.decoder.x:
            walk.step()
            if len(walk.text) > LIMIT:
                raise Unsupported(f"a text of more than {LIMIT} bytes")
        return bytes(walk.text)


class RansDecoder:
    def __init__(self, coded: bytes) -> None:
        require(coded[-1] != 0, "the record ends with a zero byte")
        end = max(0, len(coded) - 5) // 4 * 4
        self.words = [int.from_bytes(coded[at : at + 4], "little") for at in range(0, end, 4)]
        self.x = int.from_bytes(coded[end:], "little")

    def symbol(self, state: State) -> Edge | None:
        """The edge that is taken, or None for the escape."""
        rest, slot = divmod(self.x, 2**state.precision)
        owner, first, count = None, 0, state.escape_slots
        for edge in state.edges:
            if slot < first + count:
                break
            owner, first, count = edge, first + count, edge.slots
        self.x = rest * count + slot - first
        self.refill()
        return owner

    def extra_bits(self, k: int) -> int:
        self.x, bits = divmod(self.x, 1 << k)
        self.refill()
        return bits

    def refill(self) -> None:
        if self.x < 2**32 and self.words:
            self.x = self.x * 2**32 + self.words.pop()


class Walk:
    """The text so far, and where in the model it has led."""

    def __init__(self, section: Section, coded: bytes) -> None:
        self.section = section
        self.decoder = RansDecoder(coded)
        self.state = section.start_state
        self.field = section.start_field
        self.text = bytearray()
        self.marks = dict.fromkeys(range(1, 64), 0)

    def step(self) -> None:
        """Reads one symbol, and does what it says."""
        state = self.section.states[self.state]
        edge = self.decoder.symbol(state)
        if edge is None:
            require(self.state != 0, "the record takes the root's escape")
            self.state = state.fallback
            return

        if isinstance(edge.value, Run):
            self.append_run(edge.value)
        elif edge.value is not None:
            self.append_copy(edge.value)
        if edge.token is not None:
            self.text += edge.token.text
            if edge.token.mark:
                self.marks[edge.token.mark] = len(self.text) - edge.token.tail
        if edge.field is not None:
            self.field = edge.field
        self.state = self.field if edge.next is None else edge.next

    def append_run(self, run: Run) -> None:
        b = len(run.alphabet)
        full = max(length for length in range(1, 9) if b**length <= 2**32)
        for done in range(0, run.length, full):
            length = min(full, run.length - done)
            k = width_of(b**length)
            f = self.decoder.extra_bits(k)
            for _ in range(length):
                number, f = divmod(f * b, 2**k)
                self.text.append(run.alphabet[number])

    def append_copy(self, copy: Copy) -> None:
        source: bytes | bytearray = self.text
        if isinstance(copy, FromMark):
            start = self.marks[copy.mark] + copy.skip
        elif isinstance(copy, FromDistance):
            distance = 2**copy.distance_bits + self.decoder.extra_bits(copy.distance_bits)
            start = len(source) - distance
        else:
            source = self.section.text
            start = self.decoder.extra_bits(width_of(len(source)))
        require(0 <= start < len(source), "a copy starts outside its source")

        if isinstance(copy.extent, Counted):
            end = start + copy.extent.least + self.decoder.extra_bits(copy.extent.length_bits)
        else:
            end = source.find(copy.extent.delimiter, start + 1, start + 256)
            require(end >= 0, "a copy finds no delimiter")
        require(source is self.text or end <= len(source), "a copy ends after the model's text")

        for at in range(start, end):
            self.text.append(source[at])
