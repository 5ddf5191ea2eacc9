//! The mixer: combines the trained rows, the learnt rows and the match model into probabilities,
//! and adapts its weights by gradient descent.
//!
//! A lane's score is a weighted sum of features, and its probability is proportional to `2^score`
//! (a softmax). Features and weights are in 4,096ths, and scores in 256ths of a bit.

use alloc::vec::Vec;

use super::history::{LEARNT, TRAINED};
use super::tree::LANES;
use super::vector::{Lanes, Simd, Vector};
use crate::Result;
use crate::coding::wire::Fields;

/// A learnt row's state selects its set of weights: see
/// [`Learnt::state`](super::memory::Learnt::state).
pub(super) const ROW_STATES: usize = 16;
pub(super) const MATCH_STATES: usize = 8;
pub(super) const TRAINED_STATES: usize = TRAINED + 1;
const SETS: usize = LEARNT * ROW_STATES + MATCH_STATES + TRAINED_STATES;
/// The inputs: the learnt rows, the match model, and the trained rows.
pub(super) const INPUTS: usize = LEARNT + 2;
pub(super) const FIRST_MATCH_SET: usize = LEARNT * ROW_STATES;
pub(super) const FIRST_TRAINED_SET: usize = FIRST_MATCH_SET + MATCH_STATES;

/// A weight is kept with this many more bits than it is used with.
const FINE_BITS: u32 = 8;
const MAX_WEIGHT: i32 = (i16::MAX as i32) << FINE_BITS;

/// The mixer's weights. Each set has three, one for each feature: the surprise in the lanes that
/// the input has seen, the input's levels, and the surprise in all lanes.
#[derive(Clone)]
pub struct Weights([[i32; 3]; SETS]);

impl Default for Weights {
    /// Trusts the trained rows as they are, and the others a little.
    fn default() -> Self {
        Self(core::array::from_fn(|set| {
            let weights = match set {
                ..FIRST_MATCH_SET => [500, 1500, 200],
                FIRST_MATCH_SET..FIRST_TRAINED_SET => [1000, 2000, 0],
                _ => [0, 0, -16384],
            };
            weights.map(|weight| weight << FINE_BITS)
        }))
    }
}

/// The mixer's inputs for one choice.
pub(super) struct Evidence<V> {
    /// How much less likely than the likeliest lane the trained rows make each, in 1,024ths of a
    /// bit.
    pub(super) surprise: V,
    /// Each input's levels: how strongly it predicts each lane. The trained rows have none.
    pub(super) levels: [V; INPUTS - 1],
    /// Each input's set of weights.
    pub(super) sets: [usize; INPUTS],
}

impl<V: Vector> Evidence<V> {
    #[inline(always)]
    fn features(&self, simd: impl Simd<Vector = V>, input: usize) -> [V; 2] {
        let levels = self.levels[input];
        [self.surprise.and(levels.gt(simd.splat(0))), levels]
    }
}

/// The predicted distribution, as frequencies for the range coder. A lane's *share* is its
/// frequency.
pub(super) struct Shares<V> {
    /// Unsigned, and 0 in the sixteenth lane.
    shares: V,
    /// Where each lane's share ends.
    ends: [u32; 16],
}

impl<V: Vector> Shares<V> {
    /// The sum of all shares.
    #[inline(always)]
    pub(super) fn total(&self) -> u32 {
        self.ends[LANES]
    }

    /// Where a lane's share starts and ends.
    #[inline(always)]
    pub(super) fn of(&self, lane: usize) -> (u32, u32) {
        let before = self.ends[lane.wrapping_sub(1) % 16];
        (before * u32::from(lane > 0), self.ends[lane % 16])
    }

    /// The lane whose share holds `point`, which is below the total.
    #[inline(always)]
    pub(super) fn find(&self, point: u32) -> usize {
        self.shares.count_at_most(&self.ends, point)
    }
}

#[inline(always)]
fn add_product<S: Simd>(simd: S, scores: &mut S::Vector, feature: S::Vector, weight: i32) {
    let weight = simd.splat((weight >> FINE_BITS) as i16);
    *scores = scores.saturating_add(feature.mul_high(weight));
}

/// `used` in each of the fifteen lanes, and `unused` in the sixteenth.
const fn but_last(used: i16, unused: i16) -> Lanes {
    let mut lanes = [used; 16];
    lanes[LANES] = unused;
    Lanes(lanes)
}

/// How far below the greatest of the fifteen lanes each is, up to `limit`.
#[inline(always)]
pub(super) fn shortfall<S: Simd>(simd: S, lanes: S::Vector, limit: i16) -> S::Vector {
    let lanes = lanes.min(simd.load(&const { but_last(i16::MAX, i16::MIN) }));
    lanes
        .greatest()
        .saturating_sub(lanes)
        .min(simd.splat(limit))
}

impl Weights {
    #[inline(always)]
    pub(super) fn predict<S: Simd>(
        &self,
        simd: S,
        evidence: &Evidence<S::Vector>,
    ) -> Shares<S::Vector> {
        let (mut scores, mut trust) = (simd.splat(0), self.0[evidence.sets[INPUTS - 1]][2]);
        for input in 0..INPUTS - 1 {
            let weights = &self.0[evidence.sets[input]];
            let features = evidence.features(simd, input);
            add_product(simd, &mut scores, features[0], weights[0]);
            add_product(simd, &mut scores, features[1], weights[1]);
            trust += weights[2];
        }
        let trust = trust.clamp(-MAX_WEIGHT, MAX_WEIGHT);
        add_product(simd, &mut scores, evidence.surprise, trust);
        let powers = shortfall(simd, scores, 4095).shr::<3>().powers();
        let shares = powers.and(simd.load(&const { but_last(-1, 0) }));
        let ends = shares.running_sums();
        Shares { shares, ends }
    }

    /// One step of gradient descent, after `lane` was taken. It is skipped if that was nearly
    /// certain.
    #[inline(always)]
    pub(super) fn learn<S: Simd>(
        &mut self,
        simd: S,
        evidence: &Evidence<S::Vector>,
        shares: &Shares<S::Vector>,
        lane: usize,
        rate_bits: u32,
    ) {
        let ((start, end), total) = (shares.of(lane), shares.total());
        if total - (end - start) < total >> 6 {
            return;
        }
        // The error in 4,096ths: 1 for the lane taken and 0 for the others, minus the probability.
        let halves = shares.shares.shr::<1>().and(simd.splat(i16::MAX));
        let probabilities = halves.mul_high(simd.splat(((1 << 29) / total) as i16));
        let errors = (simd.only(lane).and(simd.splat(1 << 12))).sub(probabilities);
        let round = |sum: i32| (sum + (1 << (rate_bits - 1))) >> rate_bits;
        let nudge =
            |weight: &mut i32, step: i32| *weight = (*weight + step).clamp(-MAX_WEIGHT, MAX_WEIGHT);
        let trust = round(evidence.surprise.dot(errors));
        for input in 0..INPUTS - 1 {
            let weights = &mut self.0[evidence.sets[input]];
            let features = evidence.features(simd, input);
            nudge(&mut weights[0], round(features[0].dot(errors)));
            nudge(&mut weights[1], round(features[1].dot(errors)));
            nudge(&mut weights[2], trust);
        }
        nudge(&mut self.0[evidence.sets[INPUTS - 1]][2], trust);
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let coarse = |weight: &i32| ((weight >> FINE_BITS) as i16).to_le_bytes();
        out.extend(self.0.iter().flatten().flat_map(coarse));
    }

    pub(super) fn read(fields: &mut Fields) -> Result<Self> {
        let mut weights = Self::default();
        for weight in weights.0.iter_mut().flatten() {
            *weight = i32::from(i16::from_le_bytes(fields.array()?)) << FINE_BITS;
        }
        Ok(weights)
    }
}
