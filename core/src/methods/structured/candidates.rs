//! Finds the candidate steps for both parsers: the edges of a state that match the text at a
//! position, each with its cost.

use super::index::{Group, Index, Member, State};
use super::record::until;
use super::scan::{WIDE, common_prefix, digits_and_letters};
use super::tables::{Tables, Transition};
use super::trie::{EMPTY, Match};
use super::value::{Extent, MAX_RUN, MAX_UNTIL, Source};

/// Padding after a text, so that vector comparisons can read past its end.
pub(super) const PADDING: usize = WIDE;
/// The longest binary number that the parsers look for.
pub const LONGEST_BINARY: usize = 10;
/// A longer word counts as several.
pub(super) const LONGEST_WORD: usize = 16;

/// A model and a text.
#[derive(Clone, Copy)]
pub(super) struct Matcher<'a> {
    pub tables: &'a Tables,
    pub index: &'a Index,
    pub text: &'a [u8],
    /// The text, and then its padding.
    pub padded: &'a [u8],
}

/// An edge that matches the text.
#[derive(Clone, Copy, Default)]
pub(super) struct Candidate {
    pub edge: u32,
    pub transition: Transition,
    /// The cost of its slots and its extra bits.
    pub cost: u32,
    /// It can cover from `least` to `len` bytes at that cost.
    pub least: u32,
    pub len: u32,
    /// Where a copy starts.
    pub from: u32,
}

/// An LZ77 match: the next bytes of the text also occur earlier in it, or in the model's text.
#[derive(Clone, Copy)]
pub(super) struct Repeat {
    pub is_passage: bool,
    pub from: usize,
    pub len: usize,
}

/// Receives candidates. It is a trait and not a closure, so that it can be marked for inlining.
pub(super) trait CandidateSink {
    /// Whether it wants a few shorter runs too, and not only each alphabet's longest.
    const SHORTER_RUNS: bool;

    fn take(&mut self, candidate: Candidate);

    /// Whether it has a candidate so good that runs of larger alphabets need not be tried.
    #[inline(always)]
    fn has_good_candidate(&self) -> bool {
        false
    }

    /// Receives a run. The run is *cut* if no token follows it and the next byte of the text is
    /// also in its alphabet.
    #[inline(always)]
    fn take_run(&mut self, candidate: Candidate, _is_cut: bool) {
        self.take(candidate);
    }
}

impl Candidate {
    #[inline(always)]
    pub fn of(found: Match) -> Self {
        Self::after(found, 0, 0, 0)
    }

    /// An edge whose value takes `len` bytes.
    #[inline(always)]
    fn after(found: Match, len: usize, extra: u32, from: usize) -> Self {
        Self {
            edge: found.edge,
            transition: found.transition,
            cost: found.cost + extra,
            least: len as u32 + found.len,
            len: len as u32 + found.len,
            from: from as u32,
        }
    }
}

impl Matcher<'_> {
    /// Finds the matching edges of `state` that have a token and no value.
    #[inline(always)]
    pub fn tokens(&self, state: &State, at: usize, sink: &mut impl CandidateSink) {
        self.matches(
            state.tokens,
            at,
            #[inline(always)]
            |found| sink.take(Candidate::of(found)),
        );
    }

    /// Finds the matching edges of `state` that start with a run.
    #[inline(always)]
    pub fn runs<T: CandidateSink>(&self, state: &State, at: usize, sink: &mut T) {
        /// Ever shorter runs are tried until one leaves more than this many matching bytes
        /// uncovered.
        const MOST_LEFT: usize = 2;
        let mut fitting = state.alphabets & self.index.alphabets[usize::from(self.text[at])];
        if fitting == 0 {
            return;
        }
        let first = self.alphabets_of(at);
        while fitting != 0 && !sink.has_good_candidate() {
            let alphabet = fitting.trailing_zeros();
            fitting &= fitting - 1;
            let group = self.runs_of(state, alphabet);
            let span = |lanes: u64| {
                (!lanes >> alphabet & 0x0101_0101_0101_0101).trailing_zeros() as usize / 8
            };
            let (mut len, mut more) = (span(first), 8);
            while len == more && group.lengths >> 1 >> len.min(MAX_RUN) != 0 {
                (len, more) = (len + span(self.alphabets_of(at + len)), more + 8);
            }
            let whole = len.min(self.text.len() - at);
            let mut lengths = group.lengths & (u64::MAX >> (MAX_RUN - whole.min(MAX_RUN)));
            while lengths != 0 {
                let len = lengths.ilog2();
                lengths ^= 1 << len;
                let member = self.run_member(group, len);
                self.endings(
                    member,
                    at,
                    len as usize,
                    0,
                    #[inline(always)]
                    |candidate| {
                        sink.take_run(candidate, candidate.len == len && (len as usize) < whole)
                    },
                );
                if T::SHORTER_RUNS && state.expects_binary {
                    lengths &= (2 << LONGEST_BINARY) - 1;
                } else if !T::SHORTER_RUNS || whole - len as usize > MOST_LEFT {
                    break;
                }
            }
        }
    }

    /// Finds the edges of `state` that start with a run of the next `len` bytes, in the first
    /// alphabet that has one.
    #[inline(always)]
    pub fn run_of(&self, state: &State, at: usize, len: usize, sink: &mut impl CandidateSink) {
        let holders = self.text[at..at + len]
            .iter()
            .map(|&byte| self.index.alphabets[usize::from(byte)]);
        let mut fitting = holders.fold(state.alphabets, |all, own| all & own);
        while fitting != 0 {
            let group = self.runs_of(state, fitting.trailing_zeros());
            if group.lengths >> len & 1 == 1 {
                let member = self.run_member(group, len as u32);
                return self.endings(
                    member,
                    at,
                    len,
                    0,
                    #[inline(always)]
                    |candidate| sink.take(candidate),
                );
            }
            fitting &= fitting - 1;
        }
    }

    #[inline(always)]
    fn runs_of(&self, state: &State, alphabet: u32) -> &Group {
        let earlier = (state.alphabets & ((1 << alphabet) - 1)).count_ones();
        &self.index.groups[state.runs().start + earlier as usize]
    }

    #[inline(always)]
    fn run_member(&self, group: &Group, len: u32) -> &Member {
        let shorter = (group.lengths & ((1 << len) - 1)).count_ones();
        &self.index.members[(group.members.start + shorter) as usize]
    }

    /// Finds the matching edges of `state` that start with a copy from a mark. `place` gives a
    /// mark's position, if that is known.
    #[inline(always)]
    pub fn marks(
        &self,
        state: &State,
        at: usize,
        place: impl Fn(u8) -> Option<usize>,
        sink: &mut impl CandidateSink,
    ) {
        for group in &self.index.groups[state.marks()] {
            let Some(Source::Mark { mark, skip }) = group.source else {
                continue;
            };
            let from = place(mark).map_or(at, |place| place + usize::from(skip));
            if from < at && self.text[from] == self.text[at] {
                // A model may allow longer copies, but comparing that far could make a step many
                // times slower.
                let limit = (group.lengths as usize)
                    .min(MAX_UNTIL)
                    .min(self.text.len() - at);
                let len = common_prefix(&self.padded[from..], &self.padded[at..], limit);
                self.copies(group, &self.text[from..at], at, (from, len), sink);
            }
        }
    }

    /// Finds the edges of `state` that start with a copy of `repeat`, or of a prefix of it.
    #[inline(always)]
    pub fn repeats(&self, state: &State, at: usize, repeat: Repeat, sink: &mut impl CandidateSink) {
        let Repeat { from, len, .. } = repeat;
        let (wanted, source) = match repeat.is_passage {
            true => (Source::Passage, &self.tables.text.bytes()[from..]),
            false => (
                Source::Back {
                    bits: (at - from).ilog2() as u8,
                },
                &self.text[from..at],
            ),
        };
        let groups = &self.index.groups[state.repeats()];
        if let Ok(found) = groups.binary_search_by_key(&Some(wanted), |group| group.source) {
            self.copies(&groups[found], source, at, (from, len), sink);
        }
    }

    /// Finds the matching copies in `group`. `source` is all that a decoder can see from `from` on,
    /// and `len` bytes match there.
    #[inline(always)]
    fn copies(
        &self,
        group: &Group,
        source: &[u8],
        at: usize,
        (from, len): (usize, usize),
        sink: &mut impl CandidateSink,
    ) {
        for member in &self.index.members[group.members.start as usize..group.members.end as usize]
        {
            let (least, most) = match member.extent {
                Extent::Until(byte) => match until(source, byte) {
                    Some(found) if found <= len => (found, found),
                    _ => continue,
                },
                Extent::Length { least, .. } if usize::from(least) > len => break,
                Extent::Length { least, bits } => {
                    (least.into(), len.min(usize::from(least) + (1 << bits) - 1))
                }
            };
            self.endings(
                member,
                at,
                most,
                from,
                #[inline(always)]
                |mut candidate| {
                    if candidate.edge == member.bare.edge {
                        candidate.least = least as u32;
                    }
                    sink.take(candidate)
                },
            );
        }
    }

    /// Finds the edges that have this value, of `len` bytes, and then no token or a matching one.
    #[inline(always)]
    fn endings(
        &self,
        member: &Member,
        at: usize,
        len: usize,
        from: usize,
        mut candidate: impl FnMut(Candidate),
    ) {
        if member.bare.edge != 0 {
            candidate(Candidate::after(member.bare, len, member.extra, from));
        }
        if member.tokens != EMPTY {
            self.matches(
                member.tokens,
                at + len,
                #[inline(always)]
                |found| candidate(Candidate::after(found, len, member.extra, from)),
            );
        }
    }

    #[inline(always)]
    fn matches(&self, set: u32, at: usize, each: impl FnMut(Match)) {
        let (stored, left) = (self.tables.text.with_padding(), self.text.len() - at);
        self.index
            .trie
            .matches(stored, set, &self.padded[at..], left, each);
    }

    /// The length of the number or else the word at `at`, and whether it is a number.
    #[inline(always)]
    pub fn word(&self, at: usize) -> (usize, bool) {
        let Some(&bytes) = self.padded[at..].first_chunk::<LONGEST_WORD>() else {
            return (0, false);
        };
        let (digits, letters) = digits_and_letters(bytes);
        let (number, word) = (digits.trailing_ones(), (digits | letters).trailing_ones());
        (word as usize, number > 0 && number + 1 >= word)
    }

    /// For each of eight bytes from `at` on, the alphabets that hold it.
    #[inline(always)]
    fn alphabets_of(&self, at: usize) -> u64 {
        let mut lanes = 0;
        if let Some(bytes) = self.padded.get(at..at + 8) {
            for (lane, &byte) in bytes.iter().enumerate() {
                lanes |= u64::from(self.index.alphabets[usize::from(byte)]) << (8 * lane);
            }
        }
        lanes
    }
}
