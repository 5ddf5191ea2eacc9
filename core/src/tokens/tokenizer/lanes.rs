//! Cuts a group of texts, several at a time.
//!
//! A round finds one token in each lane. It does so in stages, and each stage goes over all lanes,
//! so that no instruction waits for a load that has only just been issued.

use alloc::boxed::Box;

use super::Tokenizer;
use super::bisection::{Bisection, Hashes, Node, STEPS, Window};
use crate::methods::batch::{MAX_GROUP_BYTES, MAX_GROUP_RECORDS};
use crate::pages::array;
use crate::reuse::per_thread;
use crate::tokens::{MAX_TOKEN_LEN, Vocabulary};

const LANES: usize = 64;
/// With fewer lanes, a stage ends before the loads of the one before have arrived.
const MIN_ACTIVE: usize = 16;
/// Each text is followed by a zero, so that the search seldom runs past its end. A power of two,
/// so that a mask does for a bounds check.
const ROOM: usize = (MAX_GROUP_BYTES + MAX_GROUP_RECORDS).next_power_of_two();

/// The texts one after the other, and each one's tokens from the same place on.
struct Scratch {
    text: Box<[u8; ROOM + MAX_TOKEN_LEN]>,
    ids: Box<[u16; ROOM]>,
}

impl Default for Scratch {
    fn default() -> Self {
        let (text, ids) = (array(0), array(0));
        Self { text, ids }
    }
}

per_thread!(mod spare: Scratch);

/// A text in flight. Its places are those in the [`Scratch`].
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lane {
    hashes: Hashes,
    record: u32,
    start: u32,
    at: u32,
    end: u32,
    next_id: u32,
    node: Node,
    /// The last byte of the prefix that the search has reached.
    last: u32,
}

impl Tokenizer {
    /// Calls `each` with the number and the tokens of every text that is not empty, in any order,
    /// or with none. They are the tokens that [`cut`](Self::cut) gives.
    #[inline(always)]
    pub(crate) fn cut_group(&self, texts: &[&[u8]], mut each: impl FnMut(usize, &[u16])) {
        let Some(index) = self.bisection() else {
            return;
        };
        let mut scratch = spare::take();
        let mut waiting = (0..).zip(texts).filter(|(_, text)| !text.is_empty());
        let (mut lanes, mut active, mut filled) = ([Lane::default(); LANES], 0, 0);
        loop {
            while active < LANES
                && let Some((record, text)) = waiting.next()
            {
                let end = filled + text.len();
                scratch.text[filled..end].copy_from_slice(text);
                scratch.text[end] = 0;
                let (lane, start) = (&mut lanes[active], filled as u32);
                (lane.record, lane.end) = (record, end as u32);
                (lane.start, lane.at, lane.next_id) = (start, start, start);
                (active, filled) = (active + 1, end + 1);
            }
            if active < MIN_ACTIVE {
                for lane in &lanes[..active] {
                    each(lane.record as usize, self.finish_alone(lane, &mut scratch));
                }
                return spare::keep(scratch);
            }
            let mut ended = 0;
            while ended == 0 {
                ended = round(index, &self.vocabulary, &mut scratch, &mut lanes[..active]);
            }
            while ended > 0 {
                let number = ended.ilog2() as usize;
                let lane = &lanes[number];
                let ids = &scratch.ids[lane.start as usize..lane.next_id as usize];
                each(lane.record as usize, ids);
                (ended, active) = (ended ^ 1 << number, active - 1);
                lanes[number] = lanes[active];
            }
        }
    }

    /// Cuts the rest of a lane's text, and gives all its tokens.
    #[inline(always)]
    fn finish_alone<'a>(&self, lane: &Lane, scratch: &'a mut Scratch) -> &'a [u16] {
        let mut next_id = lane.next_id as usize;
        self.cut(
            &scratch.text[lane.at as usize..lane.end as usize],
            |id, _| {
                scratch.ids[next_id % ROOM] = id;
                next_id += 1;
            },
        );
        &scratch.ids[lane.start as usize..next_id]
    }
}

/// Takes the next token of each lane. Gives a bit for each lane that has ended.
#[inline(always)]
fn round(index: &Bisection, tokens: &Vocabulary, scratch: &mut Scratch, lanes: &mut [Lane]) -> u64 {
    let (text, ids) = (&*scratch.text, &mut *scratch.ids);
    let window = |lane: &Lane| -> &Window {
        (text[lane.at as usize % ROOM..].first_chunk()).unwrap_or(&[0; _])
    };
    for lane in &mut *lanes {
        lane.hashes.set(window(lane));
    }
    for lane in &mut *lanes {
        lane.last = index.step(&lane.hashes, 0, STEPS[0]);
    }
    for lane in &mut *lanes {
        lane.last = index.step(&lane.hashes, lane.last, STEPS[1]);
    }
    for lane in &mut *lanes {
        lane.last = index.step(&lane.hashes, lane.last, STEPS[2]);
    }
    for lane in &mut *lanes {
        lane.last = index.step(&lane.hashes, lane.last, STEPS[3]);
        index.prefetch_bucket(lane.hashes.up_to(lane.last));
    }
    for lane in &mut *lanes {
        lane.node = index.candidate(lane.hashes.up_to(lane.last), lane.last);
        tokens.prefetch(lane.node.witness());
    }
    let mut ended = 0;
    for lane in lanes.iter_mut().rev() {
        let (window, left) = (window(lane), lane.end - lane.at);
        let fits = lane.last < left;
        let (id, last) = match fits & Bisection::is_at(tokens, lane.node, window, lane.last) {
            true => index.token(lane.node, lane.last),
            false => index.longest_up_to(tokens, window, (left - 1).min(lane.last)),
        };
        ids[lane.next_id as usize % ROOM] = id;
        (lane.next_id, lane.at) = (lane.next_id + 1, lane.at + last + 1);
        ended = 2 * ended + u64::from(lane.at == lane.end);
    }
    ended
}
