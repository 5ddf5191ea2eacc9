//! The contexts from which the next byte is predicted, as hashes of the text so far.
//!
//! A word is a run of ASCII letters, digits and bytes above 127, with ASCII capitals in lower case.

/// The number of contexts that select trained rows.
pub const TRAINED: usize = 8;

/// The number of contexts that select rows learnt from the record.
pub const LEARNT: usize = 5;

const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
const SALT: u64 = 0xd1b5_4a32_d192_ed03;

/// A table, since the tests would be branches that are hard to predict.
static IS_IN_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([true; 256], 0u8);
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric();
        byte += 1;
    }
    table
};

/// Folds `value` into `hash`.
#[inline(always)]
pub fn mix(hash: u64, value: u64) -> u64 {
    (hash.rotate_left(23) ^ value).wrapping_mul(MULTIPLIER)
}

/// The text so far. A record starts as if after a line feed.
#[derive(Clone, Copy)]
pub struct History {
    /// The last eight bytes, the latest lowest.
    pub last: u64,
    /// A hash of the bytes since the last word ended: the separators, then the word so far.
    pub since: u64,
    /// A hash of the word so far; 0 between words.
    pub word: u64,
    /// Hashes of the last two whole words, the latest first.
    pub words: [u64; 2],
    /// The last bytes of the last whole word.
    pub ending: u64,
}

impl Default for History {
    fn default() -> Self {
        Self {
            last: b'\n'.into(),
            since: 0,
            word: 0,
            words: [0; 2],
            ending: 0,
        }
    }
}

impl History {
    /// The last byte.
    #[inline(always)]
    pub fn previous(&self) -> u8 {
        self.last as u8
    }

    /// Adds a byte.
    #[inline(always)]
    pub fn push(&mut self, byte: u8) {
        let folded = u64::from(byte.to_ascii_lowercase()) + 1;
        if IS_IN_WORD[usize::from(byte)] {
            self.word = mix(self.word, folded);
        } else if self.word != 0 {
            self.words = [self.word, self.words[0]];
            (self.word, self.since, self.ending) = (0, 0, self.order(2));
        }
        self.since = mix(self.since, folded);
        self.last = self.last << 8 | u64::from(byte);
    }

    /// The last `len` bytes, from 1 to 8.
    #[inline(always)]
    pub fn order(&self, len: u32) -> u64 {
        self.last & u64::MAX >> (64 - 8 * len)
    }

    /// 1 before the third byte of a UTF-8 character. Contexts then shift to whole characters.
    #[inline(always)]
    fn third(&self) -> u32 {
        u32::from(self.order(2) >= 0xe000)
    }

    /// The trained contexts, from the broadest to the narrowest.
    #[inline(always)]
    pub fn trained(&self) -> [u64; TRAINED] {
        let (pair, third) = (mix(self.words[0], self.since), self.third());
        [
            0,
            self.order(3 - third),
            self.order(4 + third),
            self.word,
            mix(self.ending, self.since),
            self.order(6),
            pair,
            mix(self.words[1], pair),
        ]
    }

    /// The contexts of the rows that are learnt from the record.
    #[inline(always)]
    pub fn learnt(&self) -> [u64; LEARNT] {
        [
            0,
            self.order(2),
            self.order(4 + self.third()),
            self.word,
            mix(self.words[0], self.since),
        ]
    }

    /// The key of the row that a context, the `kind`th of its list, has for `node`.
    #[inline(always)]
    pub fn key(&self, kind: usize, context: u64, node: u8) -> u64 {
        let place = (kind as u64) << 16 | u64::from(node) << 8 | u64::from(self.previous());
        context
            .wrapping_add(place.wrapping_mul(SALT))
            .wrapping_mul(MULTIPLIER)
    }
}
