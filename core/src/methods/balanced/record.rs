//! Writes and reads a record: two bit streams that run towards each other.
//!
//! A token's code depends on the token before it, so a single stream would stall on a memory load
//! at every step. The first half of the tokens runs forwards from the record's first bit, and the
//! second half backwards from its last, and the two are decoded interleaved. Fewer than eight 1
//! bits pad the gap. No code that short is all ones, so the tokens end where the next would not
//! fit.

use alloc::vec::Vec;

use super::model::{MIDDLE, START};
use super::tables::Tables;
use crate::methods::batch::{Needle, Start};
use crate::reuse::per_thread;
use crate::tokens::{Sink, Vocabulary};
use crate::{Error, Result};

/// The most tokens of each stream that are decoded between two checks of the length limit.
const RUN: usize = 128;

per_thread!(mod spare: Vec<u32>);

/// A list of numbers that the thread reuses from record to record, to avoid allocating.
pub(super) struct List(pub(super) Vec<u32>);

impl List {
    /// The thread's list, empty.
    pub(super) fn borrow() -> Self {
        Self(spare::take())
    }
}

impl Drop for List {
    fn drop(&mut self) {
        if self.0.capacity() <= 1 << 16 {
            self.0.clear();
            spare::keep(core::mem::take(&mut self.0));
        }
    }
}

/// What the streams need of a model.
pub(super) trait Codebook {
    /// The context for the token that follows `token`.
    fn context_after(&self, token: u16) -> u8;

    /// The token that `bits` start with in `context`, and how many bits it takes.
    fn decode(&self, context: u8, bits: u64) -> (u16, u64);
}

/// Replaces a record's token numbers with their codes, each with its length in the low five bits.
/// For a context and a token, `encode` gives that and the next context.
#[inline(always)]
pub(super) fn to_codes(tokens: &mut [u32], encode: impl Fn(u8, u16) -> (u32, u8)) {
    let (front, back) = tokens.split_at_mut(tokens.len().div_ceil(2));
    for (half, mut context) in [(front, START), (back, MIDDLE)] {
        for slot in half {
            (*slot, context) = encode(context, *slot as u16);
        }
    }
}

/// Appends the record that has these codes, and leaves them changed.
#[inline(always)]
pub(super) fn write(codes: &mut [u32], out: &mut Vec<u8>) {
    let bits: u64 = codes.iter().map(|&code| u64::from(code & 31)).sum();
    let (start, len, gap) = (
        out.len(),
        bits.div_ceil(8) as usize,
        bits.wrapping_neg() as u32 % 8,
    );
    let (front, back) = codes.split_at_mut(codes.len().div_ceil(2));
    for code in &mut *back {
        *code = (*code >> 5).reverse_bits() >> (32 - (*code & 31)) << 5 | *code & 31;
    }
    out.resize(start + len + 8, 0);
    let (room, mut at, mut pending) = (&mut out[start..], 0, 0u64);
    // A whole word is stored each time, since a test for a full one would be hard to predict.
    let mut put = |code: u32| {
        let (byte, used) = ((at / 8) as usize, at % 8 + u64::from(code & 31));
        pending = pending << (code & 31) | u64::from(code >> 5);
        room[byte..byte + 8].copy_from_slice(&pending.rotate_right(used as u32).to_be_bytes());
        at += u64::from(code & 31);
    };
    front.iter().for_each(|&code| put(code));
    put(((1 << gap) - 1) << 5 | gap);
    back.iter().rev().for_each(|&code| put(code));
    out.truncate(start + len);
}

/// Reads one stream, from the record's start or from its end.
struct Cursor<'a, const BACKWARDS: bool> {
    /// At least eight bytes, with the record at the end that the stream starts from.
    bytes: &'a [u8],
    position: u64,
    /// The bits from `position` on: at least as many as a code has.
    ahead: u64,
    context: u8,
}

impl<'a, const BACKWARDS: bool> Cursor<'a, BACKWARDS> {
    #[inline(always)]
    fn new(bytes: &'a [u8], context: u8) -> Self {
        let mut cursor = Self {
            bytes,
            position: 0,
            ahead: 0,
            context,
        };
        cursor.ahead = cursor.load();
        cursor
    }

    /// 57 bits or more from `position` on, unless the record ends first.
    #[inline(always)]
    fn load(&self) -> u64 {
        let last = self.bytes.len() - 8;
        let skipped = (self.position / 8).min(last as u64) as usize;
        let at = if BACKWARDS { last - skipped } else { skipped };
        let word = u64::from_be_bytes(*self.bytes[at..].first_chunk().unwrap_or(&[0; 8]));
        let word = if BACKWARDS { word.reverse_bits() } else { word };
        word.wrapping_shl((self.position - 8 * skipped as u64) as u32)
    }

    /// The next token, if its code is within the `left` bits that neither stream has taken.
    #[inline(always)]
    fn next(&mut self, tables: &impl Codebook, left: &mut u64) -> Option<u16> {
        let (token, len) = tables.decode(self.context, self.ahead);
        *left = left.checked_sub(len)?;
        // Loading from the old position keeps the load off the dependency chain between tokens.
        self.ahead = self.load() << len;
        self.position += len;
        self.context = tables.context_after(token);
        Some(token)
    }

    /// Whether the `left` bits after the stream's last token are padding.
    #[inline(always)]
    fn is_at_padding(&self, left: u64) -> bool {
        left < 8 && u64::from(self.ahead.leading_ones()) >= left
    }
}

/// A record's two streams. A short one is read from a copy at each end of `twice`.
#[inline(always)]
fn cursors<'a>(packed: &'a [u8], twice: &'a mut [u8; 16]) -> (Cursor<'a, false>, Cursor<'a, true>) {
    let mut bytes = packed;
    if packed.len() < 8 {
        twice[..packed.len()].copy_from_slice(packed);
        twice[16 - packed.len()..].copy_from_slice(packed);
        bytes = twice;
    }
    (Cursor::new(bytes, START), Cursor::new(bytes, MIDDLE))
}

/// How the text of `packed` compares with `needle`, if its first half decides that.
#[inline(always)]
pub(super) fn compare(
    tables: &Tables,
    vocabulary: &Vocabulary,
    packed: &[u8],
    needle: &Needle,
) -> Option<Start> {
    let mut twice = [0; 16];
    let (mut front, mut back) = cursors(packed, &mut twice);
    let (mut at, mut left) = (0, 8 * packed.len() as u64);
    loop {
        let token = vocabulary.get(front.next(tables, &mut left)?)?;
        if let Some(start) = needle.advance(&mut at, needle.bytes().len(), token) {
            return Some(start);
        }
        // Only to learn where the first half ends.
        back.next(tables, &mut left)?;
    }
}

/// The tokens of a sound record, unless there are more than about `limit`.
pub(super) fn read_tokens(book: &impl Codebook, packed: &[u8], limit: usize) -> Option<Vec<u16>> {
    let mut twice = [0; 16];
    let (mut front, mut back) = cursors(packed, &mut twice);
    let (mut firsts, mut seconds, mut left) = (Vec::new(), Vec::new(), 8 * packed.len() as u64);
    while 2 * seconds.len() < limit
        && let Some(first) = front.next(book, &mut left)
    {
        firsts.push(first);
        let Some(second) = back.next(book, &mut left) else {
            break;
        };
        seconds.push(second);
    }
    front
        .is_at_padding(left)
        .then(|| [firsts, seconds].concat())
}

/// Appends the text of `packed`.
#[inline(always)]
pub(super) fn read<S: Sink>(
    tables: &Tables,
    vocabulary: &Vocabulary,
    packed: &[u8],
    max_len: usize,
    out: &mut S,
) -> Result<()> {
    let mut twice = [0; 16];
    let (mut front, mut back) = cursors(packed, &mut twice);
    let (start, mut left) = (out.written(), 8 * packed.len() as u64);
    let within_limit = |out: &S| match out.written() - start <= max_len {
        true => Ok(()),
        false => Err(Error::TooLong { max_len }),
    };
    let (mut firsts, mut seconds) = ([0; RUN], [0; RUN]);
    // The second half's earlier tokens, buffered until the first half has ended.
    let mut later = None;
    let pairs = loop {
        let (mut taken, mut pairs) = (0, 0);
        while pairs < RUN
            && let Some(first) = front.next(tables, &mut left)
        {
            (firsts[pairs], taken) = (first, pairs + 1);
            let Some(second) = back.next(tables, &mut left) else {
                break;
            };
            (seconds[pairs], pairs) = (second, pairs + 1);
        }
        out.put(vocabulary, &firsts[..taken], |id| id)?;
        within_limit(out)?;
        if pairs < RUN {
            break pairs;
        }
        later
            .get_or_insert_with(List::borrow)
            .0
            .extend(seconds.map(u32::from));
    };
    if !front.is_at_padding(left) {
        return Err(Error::damaged("the record's halves do not meet"));
    }
    for tokens in later.iter().flat_map(|later| later.0.chunks(RUN)) {
        out.put(vocabulary, tokens, |id| id as u16)?;
        within_limit(out)?;
    }
    out.put(vocabulary, &seconds[..pairs], |id| id)?;
    within_limit(out)
}
