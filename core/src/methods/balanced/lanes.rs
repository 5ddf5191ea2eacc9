//! Decodes a group of records, several at a time.
//!
//! A round reads one token from both streams of every lane. It does so in stages, and each stage
//! goes over all streams: those that load from a table one by one, and those that compute in
//! vectors. A record that is in any way wrong is left to [`record::read`](super::record::read).

use alloc::boxed::Box;
use core::array::from_fn;

use super::model::{MIDDLE, START};
use super::record::Codebook;
use super::tables::{Group, Tables};
use crate::methods::batch::{Drafts, MAX_PACKED_LEN};
use crate::pages::array;
use crate::reuse::per_thread;
use crate::tokens::Vocabulary;

const LANES: usize = 16;
/// Each lane's first half, and then each lane's second half.
const STREAMS: usize = 2 * LANES;
/// A round takes as long for idle lanes as for busy ones. With fewer busy, single calls are faster.
const MIN_BUSY: u32 = 5;
/// The rounds whose tokens are kept, and so the most that a record may take.
const ROWS: usize = 1 << 11;
/// Bytes are reversed this many at a time.
const PIECE: usize = 32;
/// The bytes for each stream. With a power of two, all would compete for one set of the cache.
const AREA: usize = MAX_PACKED_LEN + 6 * PIECE;
/// A power of two, so that a mask does for a bounds check.
const ROOM: usize = (STREAMS * AREA).next_power_of_two();

struct Scratch {
    /// Each lane's record, and a copy with its bits reversed, so that all streams run forwards.
    bytes: Box<[u8; ROOM + 8]>,
    /// A ring, with a row for each round.
    tokens: Box<[[u16; STREAMS]; ROWS]>,
}

impl Default for Scratch {
    fn default() -> Self {
        let (bytes, tokens) = (array(0), array([0; _]));
        Self { bytes, tokens }
    }
}

per_thread!(mod spare: Scratch);

#[derive(Default)]
struct Streams {
    /// In bits, from the start of the scratch bytes.
    positions: [u32; STREAMS],
    contexts: [u8; STREAMS],
    /// The bits that each one's last token took.
    lens: [u32; STREAMS],
    /// The bits of each lane that neither stream has taken. It has ended once this is negative.
    left: [i32; LANES],
}

/// Drafts the text of each record.
#[inline(always)]
pub(super) fn read(tables: &Tables, tokens: &Vocabulary, records: &[&[u8]], drafts: &mut Drafts) {
    let (mut scratch, mut streams) = (spare::take(), Streams::default());
    let (bytes, rows) = (&mut *scratch.bytes, &mut *scratch.tokens);
    let mut waiting = (records.iter().enumerate()).filter(|(_, packed)| !packed.is_empty());
    // Each lane's record, and the round in which it began.
    let mut owners = [(0, 0); LANES];
    let (mut round, mut busy, mut free) = (0, 0u32, (1 << LANES) - 1);
    loop {
        for lane in lanes_in(free) {
            streams.left[lane] = i32::MAX;
            if let Some((record, packed)) = waiting.next() {
                streams.start(lane, packed, bytes);
                (owners[lane], busy) = ((record, round), busy | 1 << lane);
            }
        }
        if busy.count_ones() < MIN_BUSY {
            return spare::keep(scratch);
        }
        free = 0;
        while free == 0 {
            free = streams.advance(tables, tokens, bytes, &mut rows[round % ROWS]);
            round += 1;
        }
        for lane in lanes_in(free & busy) {
            let (record, first) = owners[lane];
            let pairs = round - 1 - first;
            if let Some(is_odd) = streams.meet(lane, bytes).filter(|_| pairs < ROWS) {
                let rows = &*rows;
                let ids = |stream: usize| (first..).map(move |round| rows[round % ROWS][stream]);
                let taken = drafts.put(
                    record,
                    #[inline(always)]
                    |out| {
                        tokens.expand(ids(lane), pairs + usize::from(is_odd), out)?;
                        tokens.expand(ids(LANES + lane), pairs, out)
                    },
                );
                if taken.is_none() {
                    return spare::keep(scratch);
                }
            }
        }
        busy &= !free;
    }
}

#[inline(always)]
fn lanes_in(mut set: u32) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let lane = (set != 0).then_some(set.trailing_zeros() as usize % LANES);
        set &= set.wrapping_sub(1);
        lane
    })
}

/// The 32 bits from `position` on. Past a record's end they are any bits, which changes no token
/// that fits.
#[inline(always)]
fn bits_at(bytes: &[u8; ROOM + 8], position: u32) -> u32 {
    let word = bytes[position as usize / 8 % ROOM..].first_chunk();
    (u64::from_be_bytes(*word.unwrap_or(&[0; 8])) << (position % 8) >> 32) as u32
}

impl Streams {
    #[inline(always)]
    fn start(&mut self, lane: usize, packed: &[u8], bytes: &mut [u8; ROOM + 8]) {
        let (front, back) = bytes[2 * lane * AREA..][..2 * AREA].split_at_mut(AREA);
        front[PIECE..][..packed.len()].copy_from_slice(packed);
        let pieces = front[..PIECE + packed.len()].as_rchunks::<PIECE>().1;
        for (to, from) in back
            .as_chunks_mut::<PIECE>()
            .0
            .iter_mut()
            .zip(pieces.iter().rev())
        {
            let from: [u8; PIECE] = *from;
            *to = from_fn(|at| from[PIECE - 1 - at].reverse_bits());
        }
        self.positions[lane] = 8 * (2 * lane * AREA + PIECE) as u32;
        self.positions[LANES + lane] = 8 * ((2 * lane + 1) * AREA) as u32;
        (self.contexts[lane], self.contexts[LANES + lane]) = (START, MIDDLE);
        self.left[lane] = 8 * packed.len() as i32;
    }

    /// Reads a token from each stream into `row`. Gives a bit for each lane that has ended.
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "the stages read best alike")]
    fn advance(
        &mut self,
        tables: &Tables,
        tokens: &Vocabulary,
        bytes: &[u8; ROOM + 8],
        row: &mut [u16; STREAMS],
    ) -> u32 {
        let (mut bits, mut keys) = ([0; STREAMS], [0; STREAMS]);
        for s in 0..STREAMS {
            bits[s] = bits_at(bytes, self.positions[s]);
        }
        for s in 0..STREAMS {
            keys[s] = Tables::key(bits[s]);
        }
        let (mut extras, mut offsets) = ([0; STREAMS], [0; STREAMS]);
        for s in 0..STREAMS {
            (extras[s], offsets[s]) = tables.length(self.contexts[s], keys[s]);
        }
        let mut cells = [0; STREAMS];
        for s in 0..STREAMS {
            cells[s] = Tables::cell(self.contexts[s], bits[s], extras[s], offsets[s]);
        }
        let mut groups = [Group::default(); STREAMS];
        for s in 0..STREAMS {
            groups[s] = tables.group(cells[s]);
        }
        for s in 0..STREAMS {
            (row[s], self.lens[s]) = groups[s].token(bits[s], extras[s]);
            self.positions[s] = self.positions[s].wrapping_add(self.lens[s]);
        }
        for s in 0..STREAMS {
            self.contexts[s] = tables.context_after(row[s]);
        }
        for s in 0..STREAMS {
            tokens.prefetch(row[s]);
        }
        let mut ended = 0;
        for lane in 0..LANES {
            self.left[lane] -= (self.lens[lane] + self.lens[LANES + lane]) as i32;
            ended |= u32::from(self.left[lane] < 0) << lane;
        }
        ended
    }

    /// For a lane that has just ended: whether the first half's last token still fitted. `None` if
    /// the bits between the halves are not padding.
    #[inline(always)]
    fn meet(&self, lane: usize, bytes: &[u8; ROOM + 8]) -> Option<bool> {
        let after_first = self.left[lane] + self.lens[LANES + lane] as i32;
        let is_odd = after_first >= 0;
        let unread = self.lens[lane] * u32::from(!is_odd);
        let gap = unread.wrapping_add_signed(after_first);
        let ones = bits_at(bytes, self.positions[lane] - unread).leading_ones();
        (gap < 8 && gap <= ones).then_some(is_odd)
    }
}
