//! Fits one row's weights by coordinate descent, with all the other rows fixed.
//!
//! A weight is kept only if it saves more on the training text than the price of the bits that
//! store it, and it is rounded as coarsely as that price justifies.

use syllabary_core::methods::best::rows::MAX_WEIGHT;
use syllabary_core::methods::best::tree::LANES;

/// A number for each lane, padded with a zero to the size of a SIMD vector.
pub(super) type Lanes = [f32; 16];
pub(super) type Weights = [i8; LANES];

/// About the bits that store a row's slot and hash check, and each of its weights.
pub(super) const ROW_BITS: f32 = 10.5;
pub(super) const WEIGHT_BITS: f32 = 7.5;
/// A weight's unit, an eighth of a bit, in nats.
const UNIT: f32 = std::f32::consts::LN_2 / 8.0;

/// The regularisation: what a weight must save in order to be kept.
#[derive(Clone, Copy)]
pub(super) struct Penalty {
    /// The nats of training text that a stored bit must save.
    pub(super) price: f32,
    /// The strength of the Gaussian prior on a weight.
    pub(super) prior: f32,
}

/// What each weight multiplies a lane's odds by.
pub(super) struct Factors([f32; 512]);

impl Factors {
    pub(super) fn new() -> Self {
        Self(std::array::from_fn(|i| {
            libm::expf((i as f32 - 256.0) * UNIT)
        }))
    }

    /// For a weight, or the difference between two.
    #[inline]
    pub(super) fn of(&self, weight: i32) -> f32 {
        self.0[(weight + 256) as usize & 511]
    }
}

/// The best weights for a row, and the nats that they save for each bit that stores them.
///
/// `seen` counts how often each lane was chosen in the row's context, and `expected` sums the
/// lanes' probabilities under the `current` weights. All samples are treated as if they had the
/// mean probabilities. That makes each update smaller, but does not change what the updates
/// converge to.
pub(super) fn fit(
    seen: &Lanes,
    expected: &Lanes,
    current: &Weights,
    penalty: Penalty,
    factors: &Factors,
) -> (Weights, f32) {
    let samples: f32 = seen.iter().sum();
    let mut odds = expected.map(|chance| chance.max(1e-9));
    let mut total: f32 = odds.iter().sum();
    let (mut weights, mut saved, mut bits) = (*current, 0.0, ROW_BITS);
    let least_saving = WEIGHT_BITS * penalty.price;

    // Start with the most under-predicted lane: raising its weight often does the work of lowering
    // many others.
    let short = |lane: &usize| seen[*lane] - expected[*lane];
    let first = (0..LANES)
        .max_by(|a, b| short(a).total_cmp(&short(b)))
        .unwrap_or(0);
    for lane in std::iter::once(first).chain((0..LANES).filter(|&lane| lane != first)) {
        let old = i32::from(weights[lane]);
        let error = seen[lane] - samples * odds[lane] / total;
        if old == 0 && error * error < 2.0 * penalty.prior * least_saving {
            continue;
        }
        let (own, rest) = (
            odds[lane] / factors.of(old),
            (total - odds[lane]).max(total * 1e-6),
        );
        let chance = |weight: i32| own * factors.of(weight) / (own * factors.of(weight) + rest);
        let slope = |w: i32| seen[lane] - samples * chance(w) - penalty.prior * UNIT * w as f32;
        let (mut low, mut high) = (-i32::from(MAX_WEIGHT), i32::from(MAX_WEIGHT));
        while low < high {
            let middle = (low + high) >> 1;
            match slope(middle) + slope(middle + 1) > 0.0 {
                true => low = middle + 1,
                false => high = middle,
            }
        }
        let curvature = samples * chance(low) * (1.0 - chance(low)) + penalty.prior;
        let weight = round(low, curvature, penalty.price);
        let nats = weight as f32 * UNIT;
        let spread = libm::logf((own * factors.of(weight) + rest) / (own + rest));
        let saving = seen[lane] * nats - samples * spread - penalty.prior * nats * nats / 2.0;
        let weight = if saving > least_saving { weight } else { 0 };
        if weight != 0 {
            (saved, bits) = (saved + saving, bits + WEIGHT_BITS);
        }
        weights[lane] = weight as i8;
        odds[lane] = own * factors.of(weight);
        total = rest + odds[lane];
    }
    match saved > bits * penalty.price {
        true => (weights, saved / bits),
        false => ([0; LANES], 0.0),
    }
}

/// Rounds a weight to a multiple of 8, 4, 2 or 1. Each doubling of the step saves a stored bit, so
/// this takes the largest step whose rounding error costs less than the price of that bit.
fn round(weight: i32, curvature: f32, price: f32) -> i32 {
    let affordable = |&step: &i32| curvature * (step * step) as f32 * UNIT * UNIT / 32.0 < price;
    let step = [8, 4, 2].into_iter().find(affordable).unwrap_or(1);
    let limit = i32::from(MAX_WEIGHT) / step;
    (weight + step / 2).div_euclid(step).clamp(-limit, limit) * step
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fitted(samples: f32, price: f32) -> Weights {
        let (mut seen, mut expected) = ([0.0; 16], [0.0; 16]);
        (seen[0], seen[1]) = (0.8 * samples, 0.2 * samples);
        expected[..2].fill(samples / 2.0);
        let penalty = Penalty { price, prior: 0.1 };
        fit(&seen, &expected, &[0; LANES], penalty, &Factors::new()).0
    }

    #[test]
    fn odds_of_four_to_one_take_one_weight_of_two_bits() {
        let mut expected = [0; LANES];
        expected[0] = 16;
        assert_eq!(fitted(10_000.0, 0.1), expected);
    }

    #[test]
    fn a_weight_that_saves_less_than_its_price_is_left_out() {
        // Ten samples save 1.9 nats, and a row with one weight takes 18 bits.
        assert_ne!(fitted(10.0, 0.09), [0; LANES]);
        assert_eq!(fitted(10.0, 0.11), [0; LANES]);
    }
}
