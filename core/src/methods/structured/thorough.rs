//! The thorough effort's optimal parser: a beam search for the cheapest path through the machine.
//!
//! An *arrival* is one way to code the text up to some position, with its cost and the state that
//! it ends in. Each position keeps its few cheapest arrivals, in different states. An arrival is
//! pruned if another has covered more text for about the same cost, so the positions inside a good
//! token take no time. Because of the pruning, the result is not always the true optimum.

use alloc::vec::Vec;

use super::candidates::{Candidate, CandidateSink, Matcher, Repeat};
use super::history::{self, History, WINDOW};
use super::index::BIT;
use super::model::ROOT;
use super::record::Step;
use super::tables::{Place, Tables};
use super::value::MARKS;

/// How many arrivals are kept for each position.
const WIDTH: usize = 3;
/// An arrival is extended only if it costs at most this much more than its position's cheapest.
const BEAM: u32 = 3 * BIT;
/// It must also cost this much less than any arrival that has covered more text.
const LEAD: u32 = BIT;
/// The text is parsed in spans of this many bytes, which bounds the memory.
const SPAN: usize = 1 << 14;
/// A step longer than this ends the span, so that a long repeat is compared only once.
const LONG_STEP: u32 = 1 << 10;
/// How many entries of a hash chain are tried.
const DEPTH: usize = 16;
/// A copy is also tried at lengths up to this much shorter than its longest.
const SHORTER: u32 = 24;
/// How many of a path's latest mark-setting steps are searched for a mark.
const MARKS_BACK: usize = 96;
const NONE: u32 = u32::MAX;

/// The parser and its buffers, which a thread reuses from record to record.
#[derive(Default)]
pub(super) struct OptimalParser {
    /// What a step or an escape is charged, for the time that it takes to decode.
    pub step_cost: u32,
    /// The arrivals at each position of the span, cheapest first.
    arrivals: Vec<[Arrival; WIDTH]>,
    /// The arrivals that were extended, each linked to its predecessor.
    paths: Vec<Path>,
    /// The hash chains: for each position in the window, the previous one with the same hash.
    chain: Vec<u32>,
    /// Positions below this have been added to the chains.
    chained: usize,
    repeats: Vec<Repeat>,
    /// The Pareto frontier: positions and costs of the arrivals that no other beats on both, in
    /// ascending order of both.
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
    /// The mark that the step sets, or 0, and the position that it is set to.
    mark: (u8, u32),
    /// The last path before this one that sets a mark.
    marked: u32,
}

/// The start of a span: where the part of the text that is already parsed ends.
struct Start {
    at: usize,
    place: Place,
    marks: [u32; MARKS],
}

impl OptimalParser {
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

    /// The size of its main buffers, in bytes.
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

    /// Extends `arrival` by every candidate step. The longest step above [`LONG_STEP`] goes to
    /// `long`.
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
        let mut sink = Relaxation {
            arrivals: &mut self.arrivals[offset..],
            frontier: &mut self.frontier,
            offset: offset as u32,
            long,
            from: Arrival {
                cost: arrival.cost + self.step_cost,
                after: number,
                ..*arrival
            },
            has_cheap_edge: false,
        };
        let mut level = arrival.place.state;
        loop {
            let state = &matcher.index.states[usize::from(level)];
            matcher.tokens(state, at, &mut sink);
            matcher.marks(state, at, mark, &mut sink);
            matcher.runs(state, at, &mut sink);
            for &repeat in &self.repeats {
                matcher.repeats(state, at, repeat, &mut sink);
            }
            if level == ROOT {
                return sink.take(Candidate::of(
                    matcher.index.singles[usize::from(matcher.text[at])],
                ));
            }
            // A fallback state seldom beats an edge that costs under one bit for each byte, except
            // with a long copy.
            let is_long = |repeat: &Repeat| repeat.len > LONG_STEP as usize;
            if sink.has_cheap_edge && !self.repeats.iter().any(is_long) {
                return;
            }
            sink.from.cost += self.step_cost + u32::from(state.escape_cost);
            level = state.fallback;
        }
    }

    /// Lists the repeats at `at`, each longer and farther back than the last, and then a passage.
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

/// The relaxation step of the shortest-path search: turns one arrival's candidates into new
/// arrivals.
struct Relaxation<'a> {
    /// Starts at the arrival's position, which is `offset` in the span.
    arrivals: &'a mut [[Arrival; WIDTH]],
    frontier: &'a mut Vec<(u32, u32)>,
    offset: u32,
    long: &'a mut Arrival,
    /// The arrival, with the cost of its escapes so far and the number of its path.
    from: Arrival,
    has_cheap_edge: bool,
}

impl CandidateSink for Relaxation<'_> {
    const SHORTER_RUNS: bool = true;

    #[inline]
    fn take(&mut self, candidate: Candidate) {
        let mut next = Arrival {
            cost: self.from.cost + candidate.cost,
            place: candidate.transition.from(self.from.place.field),
            step: Step {
                state: self.from.place.state,
                edge: candidate.edge,
                len: candidate.len,
                from: candidate.from,
            },
            after: self.from.after,
        };
        self.has_cheap_edge |= candidate.cost < candidate.len * BIT;
        if candidate.len > LONG_STEP {
            if (candidate.len, self.long.cost) > (self.long.step.len, next.cost) {
                *self.long = next;
            }
            return;
        }
        if next.cost < self.arrivals[candidate.len as usize][0].cost {
            advance(self.frontier, self.offset + candidate.len, next.cost);
        }
        for len in candidate.least.max(candidate.len.saturating_sub(SHORTER))..=candidate.len {
            next.step.len = len;
            keep(&mut self.arrivals[len as usize], next);
        }
    }
}

/// The mark that a step sets if it ends at `end`, and the position that it is set to.
#[inline(always)]
fn mark_of(tables: &Tables, step: &Step, end: usize) -> (u8, u32) {
    // A span starts with an empty placeholder step, which has no edge.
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

/// Adds an arrival to the frontier, unless another gets at least as far at no greater cost.
#[inline(always)]
fn advance(frontier: &mut Vec<(u32, u32)>, place: u32, cost: u32) {
    if !frontier.iter().any(|old| old.0 >= place && old.1 <= cost) {
        frontier.retain(|old| old.0 > place || old.1 < cost);
        frontier.insert(frontier.partition_point(|old| old.0 < place), (place, cost));
    }
}
