"""The section `BALC`, from docs/format/compact.md, and its stream, from docs/format/bwt.md."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from reading import Code, Reader, require
from tokens import Balanced, width_of


def logistic() -> dict[int, int]:
    chances = {}
    odds = 2**31
    for i in range(512):
        u = max(16, (odds << 16) // (odds + 2**31))
        chances[-1 - i], chances[i] = u, 65536 - u
        odds = odds * 4202935003 >> 32
    return chances


CHANCE = logistic()


class Stream:
    """The arithmetic stream of `bwt`, which is not that of `best`."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.shifted = 0
        self.low, self.high = 0, 2**64 - 1
        self.value = self.four_bytes(0) << 32 | self.four_bytes(4)

    def four_bytes(self, at: int) -> int:
        return int.from_bytes(self.data[at : at + 4].ljust(4, b"\0"), "big")

    def bit(self, chance: int) -> bool:
        split = self.low + ((self.high - self.low) >> 16) * chance
        bit = self.value <= split
        if bit:
            self.high = split
        else:
            self.low = split + 1
        if self.low >> 32 == self.high >> 32:
            self.shifted += 4
            self.low = self.low % 2**32 << 32
            self.high = self.high % 2**32 << 32 | 0xFFFFFFFF
            self.value = self.value % 2**32 << 32 | self.four_bytes(self.shifted + 4)
        return bit

    def finish(self) -> None:
        equal = (64 - (self.low ^ self.high).bit_length()) // 8
        ending = self.high.to_bytes(8, "big")[: equal + 1]
        require(self.data[self.shifted :] == ending, "the section does not end with its stream")


def hashed(*parts: int) -> int:
    """The page's `H`."""
    h = 0
    for part in parts:
        h = ((h << 15 | h >> 17) ^ part) * 0x9E3779B1 % 2**32
    return h


def tail(s: bytes, n: int) -> int:
    return hashed(*(byte + 256 for byte in s[-n:]))


def word(s: bytes) -> int:
    return tail(s, len(s) - max(s.rfind(b" "), 0))


class Numbers:
    def __init__(self, stream: Stream, tokens: int) -> None:
        self.stream = stream
        self.slot_bits = min(max(6 + width_of(tokens), 17), 21)
        self.weights = [0] * (1 << self.slot_bits)
        self.uses = bytearray(1 << self.slot_bits)

    def slot(self, h: int, offset: int) -> int:
        return ((h >> (32 - self.slot_bits)) + offset) % len(self.weights)

    def bit(self, slots: list[int]) -> bool:
        chance = CHANCE[min(max(sum(self.weights[slot] for slot in slots) >> 5, -512), 511)]
        bit = self.stream.bit(chance)
        for slot in slots:
            rate = 32 + 14000 // (10 + self.uses[slot])
            weight = self.weights[slot] + (((65536 * bit - chance) * rate + 32768) >> 16)
            self.weights[slot] = (weight + 32768) % 65536 - 32768
            self.uses[slot] = min(self.uses[slot] + 1, 255)
        return bit

    def number(
        self, bound: int, features: Sequence[int], guesses: Sequence[tuple[int, int]] = ()
    ) -> int:
        size = 1 << width_of(bound)
        node = 1
        for left in reversed(range(width_of(bound))):
            slots = [self.slot(feature, node) for feature in features]
            for h, value in guesses:
                g = (value % size + size) >> left
                verdict = 1 + g % 2 if g // 2 == node else 0
                slots.append(self.slot(h, 3 * left + verdict))
            node = 2 * node + self.bit(slots)
        return node - size

    def flag(self, *features: int) -> bool:
        return self.number(2, features) == 1


def read_costs(numbers: Numbers) -> list[int]:
    """The costs of one class's groups, by rank."""
    costs: list[int] = []
    cost = 0
    while True:
        r = min(len(costs), 3)
        cost = (cost + numbers.number(128, [hashed(1, min(r, 1)), hashed(2, r, cost // 8)])) % 128
        costs.append(cost)
        if len(costs) == 256 or not numbers.flag(hashed(3, r), hashed(4, cost // 8)):
            return costs


def read_shifts(numbers: Numbers, contexts: int, classes: int) -> list[list[int]]:
    shifts: list[list[int]] = [[] for _ in range(contexts)]

    def shift(x: int, c: int) -> int:
        return 0 if x < 0 or c < 0 else shifts[x][c]

    for x in range(contexts):
        for c in range(classes):
            features = [
                hashed(5, x),
                hashed(6, c),
                hashed(7, shift(x - 1, c)),
                hashed(8, shift(x, c - 1)),
                hashed(9, shift(x - 2, c)),
                hashed(10, shift(x, c - 2)),
                hashed(11, (shift(x - 1, c) + shift(x, c - 1) + 64 - shift(x - 1, c - 1)) // 2),
            ]
            shifts[x].append(numbers.number(64, features))
    return shifts


class Token(NamedTuple):
    text: bytes
    class_: int
    rank: int
    context: int


NO_TOKEN = Token(b"", 0, 0, 0)


class TokenReader:
    def __init__(self, numbers: Numbers, costs: list[list[int]], contexts: int) -> None:
        self.numbers = numbers
        self.costs = costs
        self.contexts = contexts
        self.last = NO_TOKEN
        self.starts: dict[int, Token] = {}
        self.singles = 0
        self.endings = [0] * 65536

    def token(self) -> Token:
        shared = self.shared()
        self.starts = {n: token for n, token in self.starts.items() if n <= shared}
        parent = self.starts[max(self.starts)] if self.starts else NO_TOKEN
        s = self.text(shared) if shared else self.single_byte()
        phrase = s[len(parent.text)] == ord(" ")
        class_ = self.class_(s, shared, parent, phrase)
        rank = self.rank(s, class_, parent, phrase)
        self.last = self.starts[len(s)] = Token(s, class_, rank, self.context(s, class_))
        return self.last

    def sibling(self, shared: int) -> int:
        return self.last.text[shared] if shared < len(self.last.text) else 256

    def shared(self) -> int:
        before = self.last.text
        for shared in range(min(len(before), 15), 0, -1):
            kept = before[:shared]
            sibling = self.sibling(shared)
            dropped = min(len(before) - shared, 3)
            k = 1 + min(self.starts[shared].rank, 7) if shared in self.starts else 0
            if self.numbers.flag(
                hashed(12, shared, dropped),
                hashed(13, sibling, min(shared, 4)),
                hashed(14, sibling, tail(kept, 1)),
                hashed(15, min(dropped, 1), tail(kept, 2)),
                hashed(16, min(dropped, 1), k),
                hashed(17, sibling, word(kept)),
            ):
                return shared
        return 0

    def single_byte(self) -> bytes:
        require(self.singles < 256, "there are too many single bytes")
        self.singles += 1
        return bytes([self.singles - 1])

    def text(self, shared: int) -> bytes:
        s = self.last.text[:shared]
        sibling = self.sibling(shared)
        while True:
            features = [
                hashed(18, sibling),
                hashed(19, tail(s, 1)),
                hashed(20, tail(s, 2)),
                hashed(21, tail(s, 3)),
                hashed(22, word(s)),
                hashed(23, sibling, tail(s, 1)),
            ]
            guess = hashed(24, sibling // 256), sibling % 256
            s += bytes([self.numbers.number(256, features, [guess])])
            if len(s) == 16 or not self.numbers.flag(
                hashed(25, len(s), min(len(s) - shared, 3)),
                hashed(26, tail(s, 1)),
                hashed(27, tail(s, 2)),
                hashed(28, tail(s, 3)),
                hashed(29, word(s)),
            ):
                return s
            sibling = 257

    def class_(self, s: bytes, shared: int, parent: Token, phrase: bool) -> int:
        features = [
            hashed(30, tail(s[:2], 2)),
            hashed(31, parent.class_),
            hashed(32, tail(s, 2)),
            hashed(33, word(s)),
        ]
        guesses = [
            (hashed(34, shared, self.last.class_ == parent.class_), self.last.class_),
            (hashed(35, len(parent.text), phrase), parent.class_),
        ]
        class_ = self.numbers.number(len(self.costs), features, guesses)
        require(class_ < len(self.costs), "a token's class is out of range")
        return class_

    def rank(self, s: bytes, class_: int, parent: Token, phrase: bool) -> int:
        last_rank = len(self.costs[class_]) - 1
        for rank in range(last_rank, 0, -1):
            above = min(last_rank - rank, 3)
            if self.numbers.flag(
                hashed(36, class_, rank),
                hashed(37, above, len(s), phrase),
                hashed(38, above, min(parent.rank, 7), class_ == parent.class_),
                hashed(39, rank == self.last.rank, class_ == self.last.class_),
                hashed(40, word(s)),
            ):
                return rank
        return 0

    def context(self, s: bytes, class_: int) -> int:
        keys = [tail(s, 2), tail(s, 4), word(s)]
        places = [hashed(41, i, key) >> 16 for i, key in enumerate(keys)]
        known = [self.endings[place] for place in places]
        guesses = [
            (hashed(42, i, known[i] == 0, known[i] == known[(i + 1) % 3]), (known[i] + 255) % 256)
            for i in range(3)
        ]
        guesses.append((hashed(43, len(s) == 1, class_ == self.last.class_), self.last.context))
        features = [
            hashed(44, class_),
            hashed(45, tail(s, 1)),
            hashed(46, tail(s, 2)),
            hashed(47, tail(s, 3)),
            hashed(48, word(s)),
        ]
        context = self.numbers.number(self.contexts, features, guesses)
        require(context < self.contexts, "a token's context is out of range")
        for place in places:
            self.endings[place] = context + 1
        return context


def group_weights(costs: list[list[int]], shifts: list[int]) -> list[int]:
    """Each group's weight in the context that has these shifts."""
    sums = [cost + 2 * shift for row, shift in zip(costs, shifts, strict=True) for cost in row]
    least = min(sums)
    distances = [min(total - least, 64) for total in sums]
    return [(65536, 55109, 46341, 38968)[d % 4] << (16 - d // 4) for d in distances]


def code_lengths(weights: list[int]) -> list[int]:
    order = sorted(range(len(weights)), key=lambda group: (weights[group], group))

    # A node is its weight, and the depths of the leaves below it.
    leaves = deque((weights[group], [0]) for group in order)
    inner: deque[tuple[int, list[int]]] = deque()

    def lightest() -> tuple[int, list[int]]:
        take_leaf = leaves and (not inner or leaves[0][0] <= inner[0][0])
        return (leaves if take_leaf else inner).popleft()

    while len(leaves) + len(inner) > 1:
        first, second = lightest(), lightest()
        inner.append((first[0] + second[0], [depth + 1 for depth in first[1] + second[1]]))

    count = [0] * 17
    for depth in inner[0][1]:
        count[min(depth, 16)] += 1
    while sum(count[n] << (16 - n) for n in range(17)) > 2**16:
        longest = max(n for n in range(16) if count[n])
        count[longest] -= 1
        count[longest + 1] += 2
        count[16] -= 1

    lengths = [0] * len(weights)
    for n in range(1, 17):
        for _ in range(count[n]):
            lengths[order.pop()] = n
    return lengths


def read_compact(section: bytes) -> Balanced:
    reader = Reader(section)
    count, contexts, classes = reader.varint(), reader.varint(), reader.varint()
    require(count <= 65536, "there are too many tokens")
    require(2 <= contexts <= 256, "the number of contexts is out of range")
    require(1 <= classes <= 256, "the number of classes is out of range")

    stream = Stream(reader.take(reader.left()))
    numbers = Numbers(stream, count)
    costs = [read_costs(numbers) for _ in range(classes)]
    groups = [(c, rank) for c in range(classes) for rank in range(len(costs[c]))]
    require(129 <= len(groups) <= 2048, "the number of groups is out of range")
    shifts = read_shifts(numbers, contexts, classes)
    token_reader = TokenReader(numbers, costs, contexts)
    tokens = [token_reader.token() for _ in range(count)]
    require(token_reader.singles == 256, "a single byte has no token")
    stream.finish()

    members: dict[tuple[int, int], list[int]] = {group: [] for group in groups}
    for number, token in enumerate(tokens):
        members[token.class_, token.rank].append(number)
    return Balanced(
        [token.text for token in tokens],
        list(members.values()),
        bytes(token.context for token in tokens),
        [Code(code_lengths(group_weights(costs, row))) for row in shifts],
    )
