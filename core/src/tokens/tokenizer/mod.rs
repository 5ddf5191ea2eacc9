//! A greedy tokenizer: at each position it takes the longest token that matches.
//!
//! A trie would make one dependent load for each byte. Here one multiplication hashes all sixteen
//! prefixes of the remaining text, and a Bloom filter guesses, without a branch, which is the
//! longest token. The filter has false positives, so a hash table then confirms the guesses,
//! several at a time so that their cache misses overlap.

mod bisection;
mod lanes;

use alloc::boxed::Box;
use alloc::vec;
use core::hint::{black_box, select_unpredictable};
use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

use super::vocabulary::{FIRST_BYTES, pad};
use super::{MAX_TOKEN_LEN, Vocabulary};
use crate::cpu::prefetch;
use crate::reuse::Lazy;
use bisection::Bisection;

/// A token's number: `u16` in a codec, and `u32` for the trainer's far larger pool.
pub trait Id: Copy + Default + Eq {
    /// The Bloom filter has `2^FILTER_BITS` words: about one for each token.
    const FILTER_BITS: u32;
    /// Narrows a number that fits.
    fn new(index: usize) -> Self;
    /// The number, as an index.
    fn index(self) -> usize;
}

macro_rules! id {
    ($integer:ty, $bits:expr) => {
        impl Id for $integer {
            const FILTER_BITS: u32 = $bits;
            fn new(index: usize) -> Self {
                index as Self
            }
            fn index(self) -> usize {
                self as usize
            }
        }
    };
}
id!(u16, 16);
id!(u32, 20);

/// A token that finds no free slot within this many probes is left out of the hash table, so that
/// no vocabulary can make lookups slow.
const MAX_PROBES: usize = 64;
const MULTIPLIER: u128 = 0xd1b5_4a32_d192_ed03_9e37_79b9_7f4a_7c15;

/// How many tokens are guessed before the first is confirmed. About one guess in fifty is wrong.
const GUESSES: usize = 8;

/// The Bloom filter's bit patterns: pseudo-random words with six bits set.
static PATTERNS: [u32; 1024] = {
    let (mut patterns, mut filled, mut state) = ([0u32; 1024], 0, 1u128);
    while filled < patterns.len() {
        state = state.wrapping_mul(MULTIPLIER);
        patterns[filled] |= 1 << (state >> 123);
        filled += (patterns[filled].count_ones() == 6) as usize;
    }
    patterns
};

/// Finds the tokens of one vocabulary in text.
pub struct Tokenizer<I = u16> {
    vocabulary: Vocabulary,
    index: Lazy<Index<I>>,
    bisection: Lazy<Option<Bisection>>,
    /// The text that has come in groups, until that index is built.
    grouped: AtomicUsize,
}

impl<I: Id> Tokenizer<I> {
    /// Indexes `vocabulary`. Its earlier tokens are found a little faster than its later ones.
    pub fn new(vocabulary: Vocabulary) -> Self {
        let tokenizer = Self::lazy(vocabulary);
        tokenizer.index();
        tokenizer
    }

    /// As [`new`](Self::new), but the index is built when the first text is cut.
    pub(crate) fn lazy(vocabulary: Vocabulary) -> Self {
        Self {
            vocabulary,
            index: Lazy::new(),
            bisection: Lazy::new(),
            grouped: AtomicUsize::new(0),
        }
    }

    /// The tokens that it finds.
    #[inline]
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    /// Calls `each` with the number and the length of every token of `text`, in order.
    #[inline(always)]
    pub fn cut(&self, text: &[u8], each: impl FnMut(I, usize)) {
        self.index().cut(&self.vocabulary, text, each);
    }

    /// The number and the length of the longest token that starts `text`, which is not empty.
    #[inline]
    pub fn longest(&self, text: &[u8]) -> (I, usize) {
        let window = text.first_chunk().copied().unwrap_or_else(|| pad(text));
        let index = self.index();
        index.confirm(
            &self.vocabulary,
            &index.guess(u128::from_le_bytes(window), text.len()),
        )
    }

    #[inline(always)]
    fn index(&self) -> &Index<I> {
        self.index.get_or_init(|| Index::new(&self.vocabulary))
    }
}

impl Tokenizer {
    /// Whether so much text has come in groups, with `texts`, that their own index is worth its
    /// milliseconds and megabytes.
    pub(crate) fn gains_from_groups(&self, texts: &[&[u8]]) -> bool {
        const ENOUGH: usize = 256 << 10;
        let len = || texts.iter().map(|text| text.len()).sum();
        self.bisection.is_built() || self.grouped.fetch_add(len(), Relaxed) >= ENOUGH
    }

    /// `None` for a vocabulary so odd that the two indexes would find different tokens.
    fn bisection(&self) -> Option<&Bisection> {
        let build = || {
            let index = Some(self.index()).filter(|index| index.is_complete)?;
            Bisection::new(&self.vocabulary, &index.singles)
        };
        self.bisection.get_or_init(build).as_ref()
    }
}

/// The Bloom filter and hash table of one vocabulary. Its methods must be passed that vocabulary.
struct Index<I> {
    /// Stored inverted: inserting a token clears the bits of its pattern.
    filter: Box<[u32]>,
    /// Open addressing. Single bytes are not stored here, so the token of byte 0 marks a free slot.
    slots: Box<[I]>,
    singles: [I; 256],
    /// Whether every token has found a slot.
    is_complete: bool,
}

impl<I: Id> Index<I> {
    fn new(vocabulary: &Vocabulary) -> Self {
        let mut singles = [I::default(); 256];
        let tokens = || (vocabulary.texts.iter().zip(&vocabulary.lens)).enumerate();
        for (id, (text, _)) in tokens().filter(|(_, (_, len))| **len == 1) {
            singles[usize::from(text.0[0])] = I::new(id);
        }
        let mut filter = vec![u32::MAX; 1 << I::FILTER_BITS].into_boxed_slice();
        let size = (vocabulary.count() * 4).next_power_of_two();
        let mut slots = vec![singles[0]; size].into_boxed_slice();
        let mut is_complete = true;
        for (id, (text, &len)) in tokens().filter(|(_, (_, len))| **len > 1) {
            let (key, len) = (u128::from_le_bytes(text.0), usize::from(len));
            let (word, pattern) = Self::filter_bits(&hash_prefixes(key), len);
            filter[word] &= !pattern;
            let home = Guess::new(key, len).home;
            let mut near = (0..MAX_PROBES).map(|step| (home + step) & (size - 1));
            match near.find(|&slot| slots[slot] == singles[0]) {
                Some(free) => slots[free] = I::new(id),
                None => is_complete = false,
            }
        }
        Self {
            filter,
            slots,
            singles,
            is_complete,
        }
    }

    #[inline(always)]
    fn cut(&self, vocabulary: &Vocabulary, text: &[u8], mut each: impl FnMut(I, usize)) {
        let last = match text.last_chunk() {
            Some(last) => u128::from_le_bytes(*last),
            None if text.is_empty() => return,
            None => u128::from_le_bytes(pad(text)) << (8 * (MAX_TOKEN_LEN - text.len())),
        };
        let (mut at, mut guesses) = (0, [Guess::default(); GUESSES]);
        while at < text.len() {
            let (mut ahead, mut count) = (at, 0);
            while count < GUESSES && ahead < text.len() {
                let window = match text[ahead..].first_chunk() {
                    Some(window) => u128::from_le_bytes(*window),
                    None => last >> (8 * (MAX_TOKEN_LEN - (text.len() - ahead))),
                };
                guesses[count] = self.guess(window, text.len() - ahead);
                (ahead, count) = (ahead + guesses[count].len, count + 1);
            }
            for guess in &guesses[..count] {
                prefetch(&vocabulary.texts, self.slot(guess.home).index());
            }
            for guess in &guesses[..count] {
                let (id, len) = self.confirm(vocabulary, guess);
                each(id, len);
                at += len;
                if len != guess.len {
                    break;
                }
            }
        }
    }

    /// Guesses the longest token within the first `available` bytes of `window`. The guess may be
    /// too long, but is never too short.
    #[inline(always)]
    fn guess(&self, window: u128, available: usize) -> Guess {
        let filter = &self.filter[..1 << I::FILTER_BITS];
        // Reading the hashes back from memory takes half the instructions of shifting them out.
        let hashes = black_box(hash_prefixes(window));
        let mut likely = 1;
        // As a loop this is not always unrolled, and then runs at half the speed.
        macro_rules! ask {
            ($($len:literal)*) => {$(
                let (word, pattern) = Self::filter_bits(&hashes, $len);
                likely = select_unpredictable(pattern & filter[word] == 0, $len, likely);
            )*};
        }
        ask!(2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
        let guess = Guess::new(window, likely.min(available));
        prefetch(&self.slots, guess.home & (self.slots.len() - 1));
        guess
    }

    #[inline(always)]
    fn confirm(&self, vocabulary: &Vocabulary, guess: &Guess) -> (I, usize) {
        match self.find(vocabulary, guess) {
            Some(id) => (id, guess.len),
            None => self.longest_below(vocabulary, guess.key, guess.len - 1),
        }
    }

    /// The slow path after a false positive: finds the longest token of at most `limit` bytes.
    #[cold]
    fn longest_below(&self, vocabulary: &Vocabulary, window: u128, limit: usize) -> (I, usize) {
        let hashes = hash_prefixes(window);
        let confirmed = |len| {
            let (word, pattern) = Self::filter_bits(&hashes, len);
            (pattern & self.filter[word] == 0)
                .then(|| Some((self.find(vocabulary, &Guess::new(window, len))?, len)))?
        };
        let single = (self.singles[usize::from(window as u8)], 1);
        (2..=limit).rev().find_map(confirmed).unwrap_or(single)
    }

    #[inline(always)]
    fn slot(&self, index: usize) -> I {
        self.slots[index & (self.slots.len() - 1)]
    }

    #[inline(always)]
    fn find(&self, vocabulary: &Vocabulary, &Guess { key, len, home }: &Guess) -> Option<I> {
        if len == 1 {
            return Some(self.singles[usize::from(key as u8)]);
        }
        let Vocabulary { texts, lens } = vocabulary;
        for step in 0..MAX_PROBES {
            let id = self.slot(home + step);
            if u128::from_le_bytes(texts[id.index()].0) == key
                && usize::from(lens[id.index()]) == len
            {
                return Some(id);
            }
            if id == self.singles[0] {
                break;
            }
        }
        None
    }

    /// The index of the filter word for the prefix of `len` bytes, and the bit pattern to test.
    #[inline(always)]
    fn filter_bits(hashes: &[[u8; 8]; 3], len: usize) -> (usize, u32) {
        let pair = |at: usize| {
            let word = &hashes[at / 7];
            usize::from(u16::from_le_bytes([word[at % 7], word[at % 7 + 1]]))
        };
        let (high, low) = match len {
            ..4 => (pair(len - 2), usize::from(hashes[0][0])),
            _ => (pair(len - 2), pair(len - 4)),
        };
        let word = ((low / PATTERNS.len()) << 16 | high) % (1 << I::FILTER_BITS);
        (word, PATTERNS[low % PATTERNS.len()])
    }
}

/// Hashes every prefix at once: the low `n` bytes of the product depend only on the first `n` bytes
/// of the text. The words returned overlap by a byte, because a load that spans two stores is slow.
#[inline(always)]
fn hash_prefixes(window: u128) -> [[u8; 8]; 3] {
    let product = window.wrapping_mul(MULTIPLIER);
    [0, 56, 112].map(|shift| ((product >> shift) as u64).to_le_bytes())
}

/// A prefix of the text that may be a token.
#[derive(Clone, Copy, Default)]
struct Guess {
    key: u128,
    len: usize,
    /// Where the search for its slot starts.
    home: usize,
}

impl Guess {
    #[inline(always)]
    fn new(window: u128, len: usize) -> Self {
        let key = window & FIRST_BYTES[len];
        let folded = (key as u64 ^ len as u64).wrapping_mul(MULTIPLIER as u64) ^ (key >> 64) as u64;
        let home = (folded.wrapping_mul((MULTIPLIER >> 64) as u64) >> 40) as usize;
        Self { key, len, home }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::tokens::vocabulary::tests::{seeded, vocabulary, words};

    fn cut(vocabulary: &Vocabulary, text: &[u8]) -> Vec<Vec<u8>> {
        let mut pieces = Vec::new();
        Tokenizer::<u16>::new(vocabulary.clone()).cut(text, |id, len| {
            pieces.push(vocabulary.token(id.index()).text().to_vec());
            assert_eq!(pieces[pieces.len() - 1].len(), len);
        });
        pieces
    }

    #[test]
    fn the_longest_token_wins_even_when_its_prefixes_are_missing() {
        let vocabulary = vocabulary(&["in", "in the end", " the", " end."]);
        let expected: [&[u8]; 5] = [b"in the end", b".", b" ", b"in", b" the"];
        assert_eq!(cut(&vocabulary, b"in the end. in the"), expected);
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_group_is_cut_as_each_of_its_texts_is(
            words in words(),
            texts in prop::collection::vec(prop::collection::vec(0..3u8, 0..80), 0..100),
        ) {
            let tokenizer = Tokenizer::<u16>::new(vocabulary(&words));
            let mut found = vec![Vec::new(); texts.len()];
            let slices = Vec::from_iter(texts.iter().map(Vec::as_slice));
            let mut each = |record: usize, ids: &[u16]| found[record].extend_from_slice(ids);
            // Once as any processor runs it, and once as this one does.
            tokenizer.cut_group(&slices, &mut each);
            crate::cpu::tuned!(tokenizer.cut_group(&slices, &mut each));
            for (text, found) in texts.iter().zip(found) {
                let mut expected = Vec::new();
                tokenizer.cut(text, |id, _| expected.push(id));
                prop_assert_eq!(found, expected.repeat(2));
            }
        }

        #[test]
        fn cutting_equals_a_plain_search(words in words(), text in prop::collection::vec(0..3u8, 0..80)) {
            let (mut rest, mut expected) = (&text[..], Vec::new());
            while !rest.is_empty() {
                let fitting = words.iter().filter(|word| rest.starts_with(word));
                let len = fitting.map(Vec::len).max().unwrap_or(1);
                expected.push(rest.split_off(..len).unwrap().to_vec());
            }
            prop_assert_eq!(cut(&vocabulary(&words), &text), expected);
        }
    }
}
