//! Ranks many dictionaries by their hints, in about the time that one would take to score.
//!
//! All score the same few 4-grams, drawn evenly from the whole text, and those that have fallen far
//! behind drop out. That repeats until one is left or the text is used up. So the cost depends on
//! how alike the best few are, and hardly on the text's length or the number of dictionaries.

use syllabary_core::hint::{self, Costs, PER_BIT};

/// The 4-grams that are scored between two eliminations.
const LAP: usize = 16;
/// A dictionary drops out when it is this far behind, plus a bit for each 32 bytes of text.
const FAR: usize = 40 * PER_BIT;

/// One hint, scoring one reading of the text.
#[derive(Clone, Copy)]
pub(super) struct Runner<'a> {
    /// The index of its dictionary.
    pub choice: usize,
    /// The index of its reading.
    pub reading: usize,
    pub costs: &'a Costs,
    /// The sum over the 4-grams so far.
    pub cost: usize,
}

/// Scores up to `len` 4-grams of each reading, and returns the best runner of each dictionary that
/// stayed in the race, the best first. If there are several, they have scored all `len`.
pub(super) fn run<'a>(
    hints: impl Iterator<Item = (usize, &'a Costs)> + Clone,
    readings: &[&[u8]],
    len: usize,
) -> Vec<Runner<'a>> {
    let mut walks: Vec<_> = readings.iter().map(|text| Walk::new(text)).collect();
    let mut runners = Vec::with_capacity(readings.len() * hints.size_hint().1.unwrap_or(0));
    for reading in 0..readings.len() {
        runners.extend(hints.clone().map(|(choice, costs)| Runner {
            choice,
            reading,
            costs,
            cost: 0,
        }));
    }
    let far = FAR + len * PER_BIT / 32;
    for done in (0..len).step_by(LAP) {
        if runners
            .iter()
            .all(|runner| runner.choice == runners[0].choice)
        {
            break;
        }
        let slots = &mut [0; LAP][..LAP.min(len - done)];
        let mut least = usize::MAX;
        for same in runners.chunk_by_mut(|a, b| a.reading == b.reading) {
            let walk = &mut walks[same[0].reading];
            slots.fill_with(|| walk.next_slot());
            for runner in same {
                let cost = |&slot: &usize| usize::from(runner.costs[slot % hint::SLOTS]);
                runner.cost += slots.iter().map(cost).sum::<usize>();
                least = least.min(runner.cost);
            }
        }
        runners.retain(|runner| runner.cost <= least + far);
    }
    runners.sort_by_key(|runner| (runner.choice, runner.cost));
    runners.dedup_by_key(|runner| runner.choice);
    runners.sort_by_key(|runner| runner.cost);
    runners
}

/// Visits each byte of a text once before any twice, and spreads its first visits evenly.
struct Walk<'a> {
    text: &'a [u8],
    at: usize,
    step: usize,
}

impl<'a> Walk<'a> {
    /// The step is near the golden section of the length, and has no factor in common with it.
    fn new(text: &'a [u8]) -> Self {
        let is_coprime = |&step: &usize| {
            let (mut a, mut b) = (text.len() as u32, step as u32);
            while b > 0 {
                (a, b) = (b, a % b);
            }
            a == 1
        };
        let step = (text.len() * 618 / 1000..text.len()).find(is_coprime);
        let (at, step) = (0, step.unwrap_or(0));
        Self { text, at, step }
    }

    fn next_slot(&mut self) -> usize {
        self.at += self.step;
        if self.at >= self.text.len() {
            self.at -= self.text.len();
        }
        hint::slot(self.text, self.at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walk_visits_every_byte() {
        for len in 1..300 {
            let text = vec![0; len];
            let mut walk = Walk::new(&text);
            let mut visited = Vec::from_iter((0..len).map(|_| (walk.next_slot(), walk.at).1));
            visited.sort_unstable();
            assert!(visited.into_iter().eq(0..len), "{len}");
        }
    }

    #[test]
    fn close_hints_score_the_whole_text_and_far_ones_drop_out() {
        let tables = [81, 120, 80].map(|cost| [cost; hint::SLOTS]);
        let ranked = run(tables.iter().enumerate(), &[&[b'a'; 100]], 100);
        let found = Vec::from_iter(ranked.iter().map(|runner| (runner.choice, runner.cost)));
        assert_eq!(found, [(2, 8000), (0, 8100)]);
    }

    #[test]
    fn the_start_of_a_text_does_not_decide_for_the_rest() {
        let text = [[b'a'; 300], [b'b'; 300], [b'b'; 300]].concat();
        let tables = [b"aaaa", b"bbbb"].map(|gram| {
            let mut costs = [160; hint::SLOTS];
            costs[hint::slot(gram, 3)] = 80;
            costs
        });
        assert_eq!(run(tables.iter().enumerate(), &[&text], 900)[0].choice, 1);
    }
}
