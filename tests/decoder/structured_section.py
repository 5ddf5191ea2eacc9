"""The section `STRU`, from docs/format/structured.md."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

from reading import Reader, require

T = TypeVar("T")


class Run(NamedTuple):
    alphabet: bytes
    length: int


class Counted(NamedTuple):
    least: int
    length_bits: int


class Delimited(NamedTuple):
    delimiter: int


Extent = Counted | Delimited


class FromMark(NamedTuple):
    mark: int
    skip: int
    extent: Extent


class FromDistance(NamedTuple):
    distance_bits: int
    extent: Extent


class FromModel(NamedTuple):
    extent: Extent


Copy = FromMark | FromDistance | FromModel


class Token(NamedTuple):
    text: bytes
    mark: int
    tail: int


class Edge(NamedTuple):
    slots: int
    value: Run | Copy | None
    token: Token | None
    field: int | None
    next: int | None


class State(NamedTuple):
    precision: int
    fallback: int
    escape_slots: int
    edges: list[Edge]


class Section:
    def __init__(self, body: bytes) -> None:
        reader = Reader(body)
        self.text = reader.blob()
        require(len(self.text) <= 2**21, "the model's text is too long")

        count = within(reader.varint(), 0, 8, "the number of alphabets")
        self.alphabets = [read_alphabet(reader) for _ in range(count)]
        count = within(reader.varint(), 0, 4094, "the number of values")
        self.values = [self.read_value(reader) for _ in range(count)]
        count = within(reader.varint(), 0, 65536, "the number of tokens")
        self.tokens = [self.read_token(reader) for _ in range(count)]

        self.numbers = range(within(reader.varint(), 1, 16383, "the number of states"))
        self.start_state = named(self.numbers, reader.varint(), "the start state")
        self.start_field = named(self.numbers, reader.varint(), "the start field")
        self.states = [self.read_state(reader, number) for number in self.numbers]
        require(not reader.left(), "the section is not used up")
        check_whole(self.states)

    def read_value(self, reader: Reader) -> Run | Copy:
        kind = reader.byte()
        if kind == 0:
            alphabet = named(self.alphabets, reader.byte(), "a run's alphabet")
            return Run(alphabet, within(reader.byte(), 1, 63, "a run's length"))
        if kind == 1:
            mark = within(reader.byte(), 1, 63, "a copy's mark")
            return FromMark(mark, reader.byte(), read_extent(reader))
        if kind == 2:
            distance_bits = within(reader.varint(), 0, 24, "a copy's distance_bits")
            return FromDistance(distance_bits, read_extent(reader))
        require(kind == 3, "a value's kind is unknown")
        return FromModel(read_extent(reader))

    def read_token(self, reader: Reader) -> Token:
        start = reader.varint()
        length = within(reader.varint(), 1, 2047, "a token's length")
        require(start + length <= len(self.text), "a token ends after the model's text")
        mark = within(reader.varint(), 0, 63, "a token's mark")
        tail = within(reader.byte(), 0, length, "a token's tail") if mark else 0
        return Token(self.text[start : start + length], mark, tail)

    def read_state(self, reader: Reader, number: int) -> State:
        precision = within(reader.varint(), 0, 16, "a state's precision")
        fallback = within(reader.varint(), 0, max(number - 1, 0), "a state's fallback")
        count = within(reader.varint(), 1, 32768, "the number of a state's edges")
        edges = [self.read_edge(reader) for _ in range(count)]
        escape_slots = 2**precision - sum(edge.slots for edge in edges)
        require(escape_slots >= 1, "a state's edges leave no slot over")
        return State(precision, fallback, escape_slots, edges)

    def read_edge(self, reader: Reader) -> Edge:
        edge = Edge(
            slots=within(reader.varint(), 1, 65535, "the number of an edge's slots"),
            value=optional(self.values, reader.varint(), "an edge's value"),
            token=optional(self.tokens, reader.varint(), "an edge's token"),
            field=optional(self.numbers, reader.varint(), "an edge's field"),
            next=optional(self.numbers, reader.varint(), "an edge's next state"),
        )
        require(edge.value is not None or edge.token is not None, "an edge writes nothing")
        return edge


def read_alphabet(reader: Reader) -> bytes:
    alphabet = reader.blob()
    within(len(alphabet), 2, 256, "an alphabet's size")
    require(all(a < b for a, b in pairwise(alphabet)), "an alphabet is out of order")
    return alphabet


def read_extent(reader: Reader) -> Extent:
    least = within(reader.varint(), 0, 65535, "an extent's least")
    if least == 0:
        return Delimited(reader.byte())
    return Counted(least, within(reader.varint(), 0, 15, "an extent's length_bits"))


def check_whole(states: list[State]) -> None:
    """The rules that the model keeps as a whole."""
    plain = {edge.token.text for edge in states[0].edges if edge.token and edge.value is None}
    require(all(bytes([byte]) in plain for byte in range(256)), "the root lacks a single byte")

    depths = [0]
    for state in states[1:]:
        depths.append(depths[state.fallback] + 1)
    require(max(depths) <= 7, "a state is too many fallbacks from the root")

    require(sum(2**state.precision for state in states) <= 2**19, "there are too many slots")
    symbols = sum(len(state.edges) + 1 for state in states)
    require(symbols <= 65536, "there are too many edges and escapes")


def within(number: int, least: int, most: int, what: str) -> int:
    require(least <= number <= most, f"{what} is out of range")
    return number


def named(things: Sequence[T], number: int, what: str) -> T:
    require(number < len(things), f"{what} does not exist")
    return things[number]


def optional(things: Sequence[T], stored: int, what: str) -> T | None:
    """`stored` is 0 for none, and else a number plus 1."""
    return named(things, stored - 1, what) if stored else None
