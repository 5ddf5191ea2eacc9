//! Reads a record, or several in turn.
//!
//! A choice's trained rows are known only once the choice before it is made, and many come from
//! main memory. A group hides that wait with its other records. A single record hides about half of
//! the waits by guessing each choice, and fetching the rows that would follow it.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::array::from_fn;
use core::hint::select_unpredictable;

use super::Model;
use super::history::{History, mix};
use super::predictor::{Lookup, Prediction, Predictor};
use super::tree::{Branch, follow};
use super::vector::Simd;
use crate::Result;
use crate::coding::range::Decoder;
use crate::cpu::PREFETCHES;
use crate::methods::batch::Drafts;
use crate::pages::array;
use crate::reuse::per_thread;

/// The records of a group that are read at once. Each has tables of its own, which compete
/// for the cache.
const IN_FLIGHT: usize = 3;

/// The text so far, and the rows of the choice after it.
#[derive(Clone, Copy, Default)]
struct Place {
    history: History,
    lookup: Lookup,
}

impl Place {
    /// Takes `lane`, and aims at the rows of the next choice.
    #[inline(always)]
    fn take(&mut self, model: &Model, lane: usize) -> Result<()> {
        let node = match follow(self.lookup.node, lane) {
            Branch::Node(next) => next,
            Branch::Rank(rank) => {
                (self.history).push(model.ranking.byte(self.history.previous(), rank)?);
                0
            }
        };
        self.lookup.aim(&model.rows, &self.history, node);
        Ok(())
    }
}

/// By a hash of a node and the three bytes before it: the lane that most choices there have taken,
/// and above it, the lead that it has over the others. It outlives a record, and changes no result.
struct Guesses(Box<[u8; 1 << 16]>);

impl Default for Guesses {
    fn default() -> Self {
        Self(array(0))
    }
}

per_thread!(mod guesses: Guesses);

impl Guesses {
    #[inline(always)]
    fn at(&mut self, place: &Place) -> &mut u8 {
        let context = place.history.order(3) << 8 | u64::from(place.lookup.node);
        &mut self.0[(mix(0, context) >> 48) as usize]
    }

    /// The entry after a choice that took `lane`.
    #[inline(always)]
    fn vote(entry: u8, lane: usize) -> u8 {
        let won = entry + 16 * u8::from(entry < 7 * 16);
        let lost = select_unpredictable(entry < 16, lane as u8, entry.wrapping_sub(16));
        select_unpredictable(usize::from(entry % 16) == lane, won, lost)
    }
}

struct Chosen<V> {
    prediction: Prediction<V>,
    lane: usize,
}

/// A record that is being read.
struct Reading<'a> {
    predictor: Predictor<'a>,
    decoder: Decoder<'a>,
    place: Place,
}

impl<'a> Reading<'a> {
    fn new(model: &'a Model, packed: &'a [u8]) -> Self {
        let mut place = Place::default();
        place.lookup.aim(&model.rows, &place.history, 0);
        place.lookup.locate(&model.rows);
        Self {
            predictor: Predictor::new(model),
            decoder: Decoder::new(packed),
            place,
        }
    }

    /// The first half of a choice, whose rows are located: finds its lane. The place must then take
    /// that.
    #[inline(always)]
    fn choose<S: Simd>(&mut self, simd: S) -> Result<Chosen<S::Vector>> {
        let prediction = self.predictor.predict(simd, &self.place.lookup);
        let shares = &prediction.shares;
        let lane = shares.find(self.decoder.peek(shares.total())?);
        Ok(Chosen { prediction, lane })
    }

    /// The second half: learns from the choice. If it completes a byte, appends that to the text,
    /// which is in `out` from `start` on. Tells whether the text has ended.
    #[inline(always)]
    fn settle<S: Simd>(
        &mut self,
        simd: S,
        chosen: &Chosen<S::Vector>,
        out: &mut Vec<u8>,
        start: usize,
    ) -> Result<bool> {
        self.predictor.prefetch(&self.place.lookup);
        let (from, to) = chosen.prediction.shares.of(chosen.lane);
        self.decoder.take(from, to);
        self.predictor.update(simd, &chosen.prediction, chosen.lane);
        if self.place.lookup.node != 0 {
            return Ok(false);
        }
        let history = &self.place.history;
        out.push(history.previous());
        self.predictor.start_byte(&out[start..], history.last);
        self.decoder.ends()
    }
}

impl Model {
    /// Appends the text of `packed` to `out`, for as long as `goes_on` says so of the text so far.
    /// Tells whether it has reached the end.
    #[inline(always)]
    pub(super) fn read(
        &self,
        simd: impl Simd,
        packed: &[u8],
        out: &mut Vec<u8>,
        mut goes_on: impl FnMut(&[u8]) -> bool,
    ) -> Result<bool> {
        let (mut reading, start) = (Reading::new(self, packed), out.len());
        // Without `std`, the guesses would start anew for each record.
        let mut guesses = (PREFETCHES && cfg!(feature = "std")).then(guesses::take);
        let mut has_ended = false;
        while !has_ended && goes_on(&out[start..]) {
            let entry = guesses.as_mut().map(|all| all.at(&reading.place));
            let (mut guess, mut guessed) = (None, reading.place);
            if let Some(entry) = &entry {
                let lane = usize::from(**entry % 16);
                // A guess may come from another context, and name no byte here.
                if guessed.take(self, lane).is_ok() {
                    guessed.lookup.locate(&self.rows);
                    guess = Some(lane);
                }
            }
            let chosen = reading.choose(simd)?;
            if guess == Some(chosen.lane) {
                reading.place = guessed;
            } else {
                reading.place.take(self, chosen.lane)?;
                reading.place.lookup.locate(&self.rows);
            }
            if let Some(entry) = entry {
                *entry = Guesses::vote(*entry, chosen.lane);
            }
            has_ended = reading.settle(simd, &chosen, out, start)?;
        }
        guesses.into_iter().for_each(guesses::keep);
        Ok(has_ended)
    }

    /// Drafts the text of each record, until one turns out to be damaged or too long.
    #[inline(always)]
    pub(super) fn read_group<S: Simd>(
        &self,
        simd: S,
        records: &[&[u8]],
        drafts: &mut Drafts,
    ) -> Option<()> {
        let mut waiting = (records.iter().enumerate()).filter(|(_, packed)| !packed.is_empty());
        let mut next = || {
            let (record, packed) = waiting.next()?;
            let reading = Reading::new(self, packed);
            Some(Flight {
                record,
                reading,
                chosen: None,
            })
        };
        let mut flights: [Option<Flight<S::Vector>>; IN_FLIGHT] = from_fn(|_| next());
        let mut texts: [Vec<u8>; IN_FLIGHT] = Default::default();
        while flights.iter().any(Option::is_some) {
            for number in 0..IN_FLIGHT {
                if let Some(flight) = &mut flights[number] {
                    flight.chosen = Some(flight.reading.choose(simd).ok()?);
                }
                // That was a long chain of steps that wait for each other. The processor gets
                // the record before to work on meanwhile.
                let before = (number + IN_FLIGHT - 1) % IN_FLIGHT;
                if let Some(Flight {
                    record,
                    reading,
                    chosen: Some(chosen),
                }) = &mut flights[before]
                {
                    let text = &mut texts[before];
                    reading.place.lookup.locate(&self.rows);
                    let has_ended = reading.settle(simd, chosen, text, 0).ok()?;
                    if text.len() > drafts.max_len() {
                        return None;
                    }
                    if has_ended {
                        drafts.put(*record, |out| {
                            out.append(text);
                            Ok(())
                        })?;
                        // First, so that the next record gets this one's tables.
                        flights[before] = None;
                        flights[before] = next();
                    }
                }
                if let Some(Flight {
                    reading,
                    chosen: Some(chosen),
                    ..
                }) = &mut flights[number]
                {
                    reading.place.take(self, chosen.lane).ok()?;
                }
            }
        }
        Some(())
    }
}

/// One of a group's records in flight.
struct Flight<'a, V> {
    record: usize,
    reading: Reading<'a>,
    chosen: Option<Chosen<V>>,
}
