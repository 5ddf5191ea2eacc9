"""The methods `fast` and `balanced`, from docs/format/tokens.md."""

from reading import Bits, Code, Reader, bit_string, require


def read_vocabulary(reader: Reader) -> list[bytes]:
    count = reader.varint()
    require(count <= 65536, "there are too many tokens")
    tokens = []
    token = b""
    for _ in range(count):
        head = reader.byte()
        shared, fresh = head // 16, head % 16 + 1
        require(shared + fresh <= 16, "a token is too long")
        token = token.ljust(16, b"\0")[:shared] + reader.take(fresh)
        tokens.append(token)
    require(len({t for t in tokens if len(t) == 1}) == 256, "a single byte has no token")
    return tokens


def width_of(count: int) -> int:
    """The least number of bits that numbers so many things."""
    return (count - 1).bit_length()


class Fast:
    def __init__(self, section: bytes) -> None:
        reader = Reader(section)
        self.tokens = read_vocabulary(reader)
        require(not reader.left(), "the section is not used up")

    def decode(self, coded: bytes) -> bytes:
        width = width_of(len(self.tokens))
        text = bytearray()
        held = count = 0
        for byte in coded:
            held |= byte << count
            count += 8
            if count >= width:
                held, number = divmod(held, 2**width)
                count -= width
                require(number < len(self.tokens), "a number has no token")
                text += self.tokens[number]
        require(count < 8 and held == 0, "the record does not end after a token")
        return bytes(text)


class Balanced:
    def __init__(
        self, tokens: list[bytes], members: list[list[int]], leaves: bytes, codes: list[Code]
    ) -> None:
        """`members` has each group's tokens, and `leaves` the context that each token leaves."""
        require(all(1 <= len(m) <= 2048 for m in members), "a group's size is out of range")
        self.tokens = tokens
        self.members = members
        self.leaves = leaves
        self.codes = codes

    def decode(self, coded: bytes) -> bytes:
        digits = bit_string(coded)
        # With spare bits after it, a stream can always read the token that does not fit.
        spare = "0" * 32
        streams = [Bits(digits + spare), Bits(digits[::-1] + spare)]
        contexts = [0, 1]
        halves = [bytearray(), bytearray()]
        turn = 0
        while True:
            gap = slice(streams[0].at, len(digits) - streams[1].at)
            members = self.members[streams[turn].symbol(self.codes[contexts[turn]])]
            index = streams[turn].number(width_of(len(members)))
            if streams[0].at + streams[1].at > len(digits):
                break
            require(index < len(members), "an index has no member")
            halves[turn] += self.tokens[members[index]]
            contexts[turn] = self.leaves[members[index]]
            turn = 1 - turn
        require(len(digits[gap]) < 8 and "0" not in digits[gap], "the streams do not meet")
        return bytes(halves[0] + halves[1])


def read_balanced(section: bytes) -> Balanced:
    reader = Reader(section)
    tokens = read_vocabulary(reader)
    contexts, groups = reader.varint(), reader.varint()
    require(2 <= contexts <= 256, "the number of contexts is out of range")
    require(129 <= groups <= 2048, "the number of groups is out of range")

    members: list[list[int]] = [[] for _ in range(groups)]
    for token in range(len(tokens)):
        group = int.from_bytes(reader.take(2), "little")
        require(group < groups, "a token's group is out of range")
        members[group].append(token)

    leaves = reader.take(len(tokens))
    require(max(leaves) < contexts, "a token's context is out of range")

    codes = []
    for _ in range(contexts):
        packed = reader.take((groups + 1) // 2)
        lengths = [half + 1 for byte in packed for half in divmod(byte, 16)]
        codes.append(Code(lengths[:groups]))
    require(not reader.left(), "the section is not used up")
    return Balanced(tokens, members, leaves, codes)
