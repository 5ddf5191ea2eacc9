"""The contexts of `best` and their keys, from docs/format/best.md."""

M = 0x9E3779B97F4A7C15
S = 0xD1B54A32D192ED03
WRAP = 2**64 - 1


def mix(hashed: int, value: int) -> int:
    return ((hashed << 23 | hashed >> 41) ^ value) * M & WRAP


class Contexts:
    def __init__(self) -> None:
        self.last = 0x0A
        self.since = self.word = self.word1 = self.word2 = self.ending = 0

    def order(self, n: int) -> int:
        return self.last % (1 << 8 * n)

    def push(self, byte: int) -> None:
        folded = byte + (33 if bytes([byte]).isupper() else 1)
        if bytes([byte]).isalnum() or byte >= 128:
            self.word = mix(self.word, folded)
        elif self.word:
            self.word2, self.word1 = self.word1, self.word
            self.word = self.since = 0
            self.ending = self.order(2)
        self.since = mix(self.since, folded)
        self.last = ((self.last << 8) + byte) & WRAP

    def trained_keys(self, node: int) -> list[int]:
        pair, t = mix(self.word1, self.since), self.order(2) >= 0xE000
        short = [0, self.order(3 - t), self.order(4 + t), self.word]
        long = [mix(self.ending, self.since), self.order(6), pair, mix(self.word2, pair)]
        return self.keys(node, short + long)

    def learnt_keys(self, node: int) -> list[int]:
        pair, t = mix(self.word1, self.since), self.order(2) >= 0xE000
        return self.keys(node, [0, self.order(2), self.order(4 + t), self.word, pair])

    def keys(self, node: int, contexts: list[int]) -> list[int]:
        previous = self.order(1)
        return [
            (context + (65536 * kind + 256 * node + previous) * S) * M & WRAP
            for kind, context in enumerate(contexts)
        ]
