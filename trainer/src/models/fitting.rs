//! Finds the largest model that fits a byte budget, by interpolation search.

use syllabary::Section;

use crate::Result;
use crate::evolve::{Genome, Outcome};

/// A model is close enough if it leaves at most 1/500 of its budget unused.
const SLACK: usize = 500;

/// The largest `build(n)` for `n` up to `most` whose body takes at most `byte_budget` bytes, with
/// its `n`; or `build(0)` if none does. The search starts at `guess`, and assumes that the size
/// grows about linearly with `n`.
pub(super) fn largest(
    byte_budget: usize,
    guess: usize,
    most: usize,
    mut build: impl FnMut(usize) -> Result<Section>,
) -> Result<(usize, Section)> {
    let (mut fits, mut too_large) = (None::<(usize, Section)>, None::<(usize, usize)>);
    let mut next = guess.min(most);
    for round in 0.. {
        let section = build(next)?;
        let len = section.1.len();
        if next == 0 && len > byte_budget
            || len <= byte_budget && (next == most || byte_budget - len <= byte_budget / SLACK)
        {
            return Ok((next, section));
        }
        match len <= byte_budget {
            true => fits = Some((next, section)),
            false => too_large = Some((next, len)),
        }
        let (low, low_len) = fits
            .as_ref()
            .map_or((0, 0), |(n, section)| (*n, section.1.len()));
        let (first, last) = (
            low + usize::from(fits.is_some()),
            too_large.map_or(most, |(n, _)| n - 1),
        );
        if first > last {
            break;
        }
        let aim = (byte_budget - byte_budget / SLACK / 2) as f64;
        next = match too_large {
            // An occasional bisection bounds the number of steps, however unevenly sizes grow.
            Some(_) if round > 3 && round % 2 == 0 => first.midpoint(last),
            Some((high, len)) => {
                low + ((aim - low_len as f64) / (len - low_len) as f64 * (high - low) as f64)
                    as usize
            }
            None => {
                (low as f64
                    * (1.0 + (aim / low_len.max(1) as f64 - 1.0) * f64::from(1 << round.min(20))))
                    as usize
            }
        };
        next = next.clamp(first, last);
    }
    Ok(fits.expect("the range closes only above a model that fits"))
}

/// Fits a model to a byte budget when its search can only limit the number of entries.
pub(super) struct Entries<'a> {
    pub byte_budget: usize,
    /// By gene, how common it is. The rarest are dropped first.
    pub scores: &'a [u32],
    pub section: &'a dyn Fn(&Genome) -> Section,
}

impl Entries<'_> {
    /// The commonest entries of `genome`, as many as fit.
    pub fn trim(&self, genome: &Genome) -> Result<Genome> {
        let score = |(gene, &score): (usize, &u32)| {
            if genome.has(gene) {
                score.saturating_add(1)
            } else {
                0
            }
        };
        let scores: Vec<_> = self.scores.iter().enumerate().map(score).collect();
        let section = |count| Ok((self.section)(&Genome::top(&scores, count)));
        let (count, _) = largest(self.byte_budget, genome.count(), genome.count(), section)?;
        Ok(Genome::top(&scores, count))
    }

    /// Runs `search` with a limit of `entries`, and trims its winner to the budget. If the entries
    /// that it chose are longer or shorter than expected, it first runs once more with a corrected
    /// limit.
    pub fn search(
        &self,
        entries: usize,
        search: impl Fn(usize) -> Result<Outcome>,
    ) -> Result<Outcome> {
        let mut outcome = search(entries)?;
        let size = |genome: &Genome| (self.section)(genome).1.len() as f64;
        let least = size(&Genome::of(self.scores.len(), []));
        let scale = (self.byte_budget as f64 - least) / (size(&outcome.winner) - least).max(1.0);
        let is_full = outcome.winner.count() >= entries - entries / 20;
        if scale < 0.97 || scale > 1.03 && is_full {
            outcome = search((outcome.winner.count() as f64 * scale) as usize)?;
        }
        outcome.winner = self.trim(&outcome.winner)?;
        Ok(outcome)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(byte_budget: usize, guess: usize, size: fn(usize) -> usize) -> usize {
        let build = |n| Ok((*b"TEST", vec![0; size(n)]));
        largest(byte_budget, guess, 1000, build).unwrap().0
    }

    #[test]
    fn the_largest_that_fits_is_found_from_any_guess() {
        for guess in [0, 1, 37, 1000, 5000] {
            assert_eq!(found(400, guess, |n| 100 + 7 * n), 42);
            assert_eq!(found(400, guess, |n| 3 + n * n), 19);
            assert_eq!(found(400, guess, |n| if n > 990 { 5000 } else { 9 }), 990);
            assert_eq!(found(400, guess, |n| n / 10), 1000);
            assert_eq!(found(99, guess, |n| 100 + n), 0);
        }
    }
}
