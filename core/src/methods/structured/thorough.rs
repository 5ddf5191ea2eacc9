//! The thorough parse: a search for the cheapest walk through the machine.
//!
//! Each place of the text keeps its few cheapest arrivals, in different states. An arrival is
//! dropped if another has come farther for about as little, so the inside of a good token costs no time.

use alloc::vec::Vec;

use super::history::{self, History, WINDOW};
use super::index::BIT;
use super::model::ROOT;
use super::offers::{Matcher, Offer, Repeat, Taker};
use super::record::Step;
use super::tables::{Place, Tables};
use super::value::MARKS;

/// The arrivals that a place keeps.
const WIDTH: usize = 3;
/// An arrival is followed only if it costs at most this much more than the cheapest of its place.
const BEAM: u32 = 3 * BIT;
/// It must also cost this much less than any arrival that has come farther.
const LEAD: u32 = BIT;
/// The text is decided this much at a time, which bounds the memory.
const SPAN: usize = 1 << 14;
/// A step this long ends the span, so that a long repeat is compared once.
const LONG_STEP: u32 = 1 << 10;
/// The earlier places with the same hash that are tried.
const DEPTH: usize = 16;
/// A copy is also tried up to this much shorter.
const SHORTER: u32 = 24;
/// A mark is looked for among this many of the latest.
const MARKS_BACK: usize = 96;
const NONE: u32 = u32::MAX;

/// What a thread keeps from record to record.
#[derive(Default)]
pub(super) struct Search {
    /// What a step or an escape is charged, for the time that it takes to decode.
    pub step_cost: u32,
    /// By place in the span, the cheapest first.
    arrivals: Vec<[Arrival; WIDTH]>,
    /// The arrivals that were followed, and through them their paths.
    paths: Vec<Path>,
    /// By place in the window, the one before it with the same hash.
    chain: Vec<u32>,
    /// The places below this are in the chain.
    chained: usize,
    repeats: Vec<Repeat>,
    /// Places and costs of arrivals that no other beats on both, in ascending order of both.
    frontier: Vec<(u32, u32)>,
}

#[derive(Clone, Copy)]
struct Arrival {
    cost: u32,
    place: Place,
    step: Step,
    /// The path that the step continues.
    after: u32,
}

const NO_ARRIVAL: Arrival = Arrival {
    cost: NONE,
    place: Place { state: 0, field: 0 },
    step: Step {
        state: 0,
        edge: 0,
        len: 0,
        from: 0,
    },
    after: NONE,
};

struct Path {
    step: Step,
    after: u32,
    /// The mark that the step sets, or 0, and its place.
    mark: (u8, u32),
    /// The last path before this one that sets a mark.
    marked: u32,
}

/// Where the decided part of the text ends.
struct Start {
    at: usize,
    place: Place,
    marks: [u32; MARKS],
}

impl Search {
    /// Appends the steps of `text`.
    #[inline(always)]
    pub fn parse(&mut self, matcher: Matcher, history: &mut History, steps: &mut Vec<Step>) {
        let text = matcher.text;
        history.start(text.len());
        self.chain.resize(text.len().min(WINDOW), NONE);
        self.chained = 0;
        let mut start = Start {
            at: 0,
            place: matcher.tables.start,
            marks: [0; MARKS],
        };
        while start.at < text.len() {
            let last = self.search_span(matcher, history, &start);
            let first = steps.len();
            steps.push(last.step);
            let mut path = &self.paths[last.after as usize];
            while path.after != NONE {
                steps.push(path.step);
                path = &self.paths[path.after as usize];
            }
            steps[first..].reverse();
            for step in &steps[first..] {
                start.at += step.len as usize;
                let (mark, at) = mark_of(matcher.tables, step, start.at);
                start.marks[usize::from(mark)] = at;
            }
            start.place = last.place;
        }
    }

    /// The bytes that it holds on to.
    pub fn size(&self) -> usize {
        self.arrivals.capacity() * size_of::<[Arrival; WIDTH]>()
            + self.paths.capacity() * size_of::<Path>()
            + self.chain.capacity() * size_of::<u32>()
    }

    /// The last arrival of the best path from `start` to the end of the text, or of the span.
    #[inline(always)]
    fn search_span(&mut self, matcher: Matcher, history: &mut History, start: &Start) -> Arrival {
        let left = matcher.text.len() - start.at;
        let room = left.min(SPAN + LONG_STEP as usize) + 1;
        self.arrivals.clear();
        self.arrivals.resize(room, [NO_ARRIVAL; WIDTH]);
        self.paths.clear();
        self.frontier.clear();
        self.arrivals[0][0] = Arrival {
            cost: 0,
            place: start.place,
            ..NO_ARRIVAL
        };
        for offset in 0..left.min(SPAN) {
            let arrivals = self.arrivals[offset];
            if arrivals[0].cost == NONE {
                continue;
            }
            self.frontier.retain(|&(place, _)| place as usize > offset);
            let bar = (self.frontier.first()).map_or(NONE, |&(_, cost)| cost.saturating_sub(LEAD));
            let bar = bar.min(arrivals[0].cost + BEAM);
            if arrivals[0].cost > bar {
                continue;
            }
            self.find_repeats(matcher, history, start.at + offset);
            let mut long = NO_ARRIVAL;
            for arrival in arrivals.iter().take_while(|arrival| arrival.cost <= bar) {
                self.follow(matcher, start, offset, arrival, &mut long);
            }
            if long.cost != NONE {
                return long;
            }
        }
        let ends = self.arrivals[left.min(SPAN)..].iter().map(|kept| kept[0]);
        let cheapest = ends.rev().min_by_key(|arrival| arrival.cost);
        cheapest.expect("a span has an end")
    }

    /// Takes every step on offer after `arrival`. The longest of the long ones goes to `long`.
    #[inline(always)]
    fn follow(
        &mut self,
        matcher: Matcher,
        start: &Start,
        offset: usize,
        arrival: &Arrival,
        long: &mut Arrival,
    ) {
        let (at, number) = (start.at + offset, self.paths.len() as u32);
        let before = self.paths.get(arrival.after as usize);
        self.paths.push(Path {
            step: arrival.step,
            after: arrival.after,
            mark: mark_of(matcher.tables, &arrival.step, at),
            marked: before.map_or(NONE, |path| match path.mark.0 {
                0 => path.marked,
                _ => arrival.after,
            }),
        });
        let paths = &self.paths;
        let mark = |mark: u8| {
            let mut path = &paths[number as usize];
            for _ in 0..MARKS_BACK {
                if path.mark.0 == mark {
                    return Some(path.mark.1 as usize);
                }
                match paths.get(path.marked as usize) {
                    Some(earlier) => path = earlier,
                    None => return Some(start.marks[usize::from(mark)] as usize),
                }
            }
            None
        };
        let mut taker = Relaxation {
            arrivals: &mut self.arrivals[offset..],
            frontier: &mut self.frontier,
            offset: offset as u32,
            long,
            from: Arrival {
                cost: arrival.cost + self.step_cost,
                after: number,
                ..*arrival
            },
            has_bargain: false,
        };
        let mut level = arrival.place.state;
        loop {
            let state = &matcher.index.states[usize::from(level)];
            matcher.tokens(state, at, &mut taker);
            matcher.marks(state, at, mark, &mut taker);
            matcher.runs(state, at, &mut taker);
            for &repeat in &self.repeats {
                matcher.repeats(state, at, repeat, &mut taker);
            }
            if level == ROOT {
                return taker.take(Offer::of(
                    matcher.index.singles[usize::from(matcher.text[at])],
                ));
            }
            // What a fallback offers seldom beats an edge that costs under a bit a byte, unless it
            // is a long copy.
            let is_long = |repeat: &Repeat| repeat.len > LONG_STEP as usize;
            if taker.has_bargain && !self.repeats.iter().any(is_long) {
                return;
            }
            taker.from.cost += self.step_cost + u32::from(state.escape_cost);
            level = state.fallback;
        }
    }

    /// Lists the repeats at `at`: ever longer ones from ever farther back, then a passage.
    #[inline(always)]
    fn find_repeats(&mut self, matcher: Matcher, history: &mut History, at: usize) {
        let Matcher {
            tables,
            index,
            text,
            ..
        } = matcher;
        for place in self.chained..=at {
            self.chain[place % WINDOW] = history.insert(text, place).map_or(NONE, |at| at as u32);
        }
        self.chained = at + 1;
        self.repeats.clear();
        let (mut from, limit) = (at, index.longest_copy);
        for _ in 0..DEPTH {
            from = self.chain[from % WINDOW] as usize;
            if from >= at || at - from >= WINDOW {
                break;
            }
            let longest = self.repeats.last().map_or(0, |repeat| repeat.len);
            if longest > LONG_STEP as usize {
                break;
            }
            let repeat = history::repeat(text, from, at, limit);
            (self.repeats).extend(repeat.filter(|repeat| repeat.len > longest));
        }
        (self.repeats).extend(index.passages.find(tables.text.bytes(), &text[at..], limit));
    }
}

/// Turns the offers after one arrival into arrivals.
struct Relaxation<'a> {
    /// From the arrival's place on, which is `offset` in the span.
    arrivals: &'a mut [[Arrival; WIDTH]],
    frontier: &'a mut Vec<(u32, u32)>,
    offset: u32,
    long: &'a mut Arrival,
    /// The arrival, with the cost of its escapes so far and the number of its path.
    from: Arrival,
    has_bargain: bool,
}

impl Taker for Relaxation<'_> {
    const SHORTER_RUNS: bool = true;

    #[inline]
    fn take(&mut self, offer: Offer) {
        let mut next = Arrival {
            cost: self.from.cost + offer.cost,
            place: offer.turn.from(self.from.place.field),
            step: Step {
                state: self.from.place.state,
                edge: offer.edge,
                len: offer.len,
                from: offer.from,
            },
            after: self.from.after,
        };
        self.has_bargain |= offer.cost < offer.len * BIT;
        if offer.len > LONG_STEP {
            if (offer.len, self.long.cost) > (self.long.step.len, next.cost) {
                *self.long = next;
            }
            return;
        }
        if next.cost < self.arrivals[offer.len as usize][0].cost {
            advance(self.frontier, self.offset + offer.len, next.cost);
        }
        for len in offer.least.max(offer.len.saturating_sub(SHORTER))..=offer.len {
            next.step.len = len;
            keep(&mut self.arrivals[len as usize], next);
        }
    }
}

/// The mark that a step sets if it ends at `end`, and the mark's place.
#[inline(always)]
fn mark_of(tables: &Tables, step: &Step, end: usize) -> (u8, u32) {
    // The step before a span's first is of no edge.
    match step.len {
        0 => (0, 0),
        _ => {
            let edge = tables.edge(step.edge);
            (edge.mark, (end - usize::from(edge.tail)) as u32)
        }
    }
}

/// Keeps `new` if it is among the cheapest, and the cheapest in its state.
#[inline(always)]
fn keep(kept: &mut [Arrival; WIDTH], new: Arrival) {
    if new.cost >= kept[WIDTH - 1].cost {
        return;
    }
    let rival = kept.iter().position(|old| old.place == new.place);
    let mut slot = rival.unwrap_or(WIDTH - 1);
    if new.cost < kept[slot].cost {
        while slot > 0 && new.cost < kept[slot - 1].cost {
            (kept[slot], slot) = (kept[slot - 1], slot - 1);
        }
        kept[slot] = new;
    }
}

/// Adds an arrival to the frontier, unless another has come as far for no more.
#[inline(always)]
fn advance(frontier: &mut Vec<(u32, u32)>, place: u32, cost: u32) {
    if !frontier.iter().any(|old| old.0 >= place && old.1 <= cost) {
        frontier.retain(|old| old.0 > place || old.1 < cost);
        frontier.insert(frontier.partition_point(|old| old.0 < place), (place, cost));
    }
}
