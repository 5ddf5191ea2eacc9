"""The record of `best`, from docs/format/best.md, whose names it keeps."""

from itertools import accumulate
from typing import NamedTuple

from arithmetic import ArithmeticDecoder
from best_contexts import Contexts, mix
from best_section import LANES, Section
from reading import require

LIMIT = 32767 * 256
POWER = [
    max(p >> 16, 1)
    for p in accumulate(range(511), lambda p, _: p * 4202935003 >> 32, initial=2**31)
]
ZEROS = [0] * LANES


class Entry(NamedTuple):
    level: list[int] = ZEROS
    check: int = 0
    state: int = 0


class Input(NamedTuple):
    level: list[int]
    seen: list[int]
    weights: list[int]


class Best:
    def __init__(self, section: bytes) -> None:
        self.section = Section(section)

    def decode(self, coded: bytes) -> bytes:
        record = Record(self.section, coded)
        while True:
            record.decode_byte()
            if record.decoder.text_ends():
                return bytes(record.text)


class Record:
    """The text so far, and all that has been learnt from it."""

    def __init__(self, section: Section, coded: bytes) -> None:
        self.section = section
        self.decoder = ArithmeticDecoder(coded)
        self.contexts = Contexts()
        self.text = bytearray()
        self.size = 4096
        self.learnt = [Entry()] * self.size
        self.positions = [0] * self.size
        self.started = self.next = self.run = 0
        self.w = [[256 * weight for weight in weights] for weights in section.weights]

    def decode_byte(self) -> None:
        if self.started > self.size // 3 and self.size < 2**20:
            self.learnt *= 2
            self.positions *= 2
            self.size *= 2
        if len(self.text) >= 8:
            self.follow_repeat()

        ranked = self.section.ranked[self.contexts.order(1)]
        repeat = WAYS[ranked.index(self.text[self.next])] if self.run else {}
        node = 0
        while (step := (node, self.choose(node, repeat.get(node)))) in NODES:
            node = NODES[step]
        require(step in RANKS, "a rank is above 255")
        self.text.append(ranked[RANKS[step]])
        self.contexts.push(self.text[-1])

    def place(self, key: int) -> int:
        return int.from_bytes(key.to_bytes(8, "little"), "big") % self.size

    def follow_repeat(self) -> None:
        text, n = self.text, len(self.text)
        i = self.place(mix(0, self.contexts.order(7) >> 8))
        after = max(self.positions[i], 8)
        self.positions[i] = n % 2**32
        if self.run > 0 and text[self.next] == text[-1]:
            self.next, self.run = self.next + 1, min(self.run + 1, 64)
        elif after < n and text[after - 7 : after] == text[-7:]:
            self.next, self.run = after, 1
        else:
            self.run = 0

    def choose(self, node: int, repeat_lane: int | None) -> int:
        rows = [row for key in self.contexts.trained_keys(node) if (row := self.section.find(key))]
        sums = [sum(lane) for lane in zip(ZEROS, *rows, strict=True)]
        greatest = max(sums)
        surprise = [128 * min(greatest - each, 192) for each in sums]
        trained = self.w[88 + len(rows)]

        keys = self.contexts.learnt_keys(node)
        recalled = [self.recall(key) for key in keys]
        sources = [(entry.level, 16 * k + entry.state) for k, entry in enumerate(recalled)]
        if repeat_lane is None:
            sources.append((ZEROS, 80))
        else:
            level = [8192 * (lane == repeat_lane) for lane in range(LANES)]
            sources.append((level, 80 + self.run.bit_length()))
        inputs = [Input(level, seen(surprise, level), self.w[number]) for level, number in sources]

        shares = share_out(inputs, surprise, trained[2])
        taken = self.decoder.choose(shares)

        for key, entry in zip(keys, recalled, strict=True):
            self.learnt[self.place(key)] = updated(entry, taken)
            self.started += entry.state == 0
        if len(self.text) >= 1024:
            learn_weights(inputs, surprise, trained, shares, taken)
        return taken

    def recall(self, key: int) -> Entry:
        entry, check = self.learnt[self.place(key)], (key >> 28) % 4096
        return entry if entry.check == check else Entry(check=check)


def seen(surprise: list[int], level: list[int]) -> list[int]:
    return [each if known > 0 else 0 for each, known in zip(surprise, level, strict=True)]


def share_out(inputs: list[Input], surprise: list[int], trust: int) -> list[int]:
    scores = ZEROS
    for each in inputs:
        scores = add_weighted(scores, each.seen, each.weights[0])
        scores = add_weighted(scores, each.level, each.weights[1])
        trust += each.weights[2]
    scores = add_weighted(scores, surprise, held(trust))
    greatest = max(scores)
    return [POWER[min(greatest - score, 4095) >> 3] for score in scores]


def add_weighted(scores: list[int], values: list[int], weight: int) -> list[int]:
    weight >>= 8
    sums = (score + (value * weight >> 16) for score, value in zip(scores, values, strict=True))
    return [-32768 if each < -32768 else 32767 if each > 32767 else each for each in sums]


def held(weight: int) -> int:
    return max(-LIMIT, min(weight, LIMIT))


def updated(entry: Entry, taken: int) -> Entry:
    level = [each - (each >> 4) for each in entry.level]
    level[taken] += (16384 - level[taken]) >> 2
    state = 2 * min(entry.state // 2 + 1, 7) + (entry.level[taken] > 0)
    return Entry(level, entry.check, state)


def learn_weights(
    inputs: list[Input], surprise: list[int], trained: list[int], shares: list[int], taken: int
) -> None:
    total = sum(shares)
    if total - shares[taken] < total >> 6:
        return
    errors = [-((share // 2) * (2**29 // total) >> 16) for share in shares]
    errors[taken] += 4096

    def step(values: list[int]) -> int:
        return (sum(x * error for x, error in zip(values, errors, strict=True)) + 2048) >> 12

    trust_step = step(surprise)
    for each in inputs:
        for j, change in enumerate((step(each.seen), step(each.level), trust_step)):
            each.weights[j] = held(each.weights[j] + change)
    trained[2] = held(trained[2] + trust_step)


def way_to(rank: int) -> dict[int, int]:
    """The lane to take at each node on the way to a rank, in order."""
    if rank < 14:
        return {0: rank}
    if rank < 27:
        return {0: 14, 1: rank - 14}
    if rank < 42:
        return {0: 14, 1: 13, 2: rank - 27}
    branch, lane = divmod(rank - 42, 15)
    return {0: 14, 1: 14, 3: branch, 4 + branch: lane}


WAYS = [way_to(rank) for rank in range(256)]
# Where a node and a lane lead: to another node, or to a rank.
NODES = {(0, 14): 1, (1, 13): 2, (1, 14): 3} | {(3, lane): 4 + lane for lane in range(LANES)}
RANKS = {max(way.items()): rank for rank, way in enumerate(WAYS)}
