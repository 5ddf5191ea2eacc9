//! The mixer: combines the trained rows, the learnt rows and the match model into probabilities,
//! and adapts its weights by gradient descent.
//!
//! A lane's score is a weighted sum of features, and its probability is proportional to `2^score`
//! (a softmax). Features and weights are in 4,096ths, and scores in 256ths of a bit.

use alloc::vec::Vec;

use super::history::{LEARNT, TRAINED};
use super::tree::LANES;
use crate::Result;
use crate::coding::wire::Fields;

pub(super) type Lanes = wide::i16x16;

/// All ones in `lane`, and zeros in the others.
#[inline(always)]
pub(super) fn only(lane: usize) -> Lanes {
    let numbers = Lanes::from_array(core::array::from_fn(|lane| lane as i16));
    numbers.simd_eq(Lanes::splat(lane as i16))
}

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
pub(super) struct Evidence {
    /// How much less likely than the likeliest lane the trained rows make each, in 1,024ths of a
    /// bit.
    pub(super) surprise: Lanes,
    /// Each input's levels: how strongly it predicts each lane. The trained rows have none.
    pub(super) levels: [Lanes; INPUTS - 1],
    /// Each input's set of weights.
    pub(super) sets: [usize; INPUTS],
}

impl Evidence {
    #[inline(always)]
    fn features(&self, input: usize) -> [Lanes; 2] {
        let levels = self.levels[input];
        [self.surprise & levels.simd_gt(Lanes::ZERO), levels]
    }
}

/// The predicted distribution, as cumulative frequencies for the range coder. A lane's *share* is
/// its frequency, and lane `i` has the range `ends[i]..ends[i + 1]`.
pub struct Shares {
    ends: [u32; 16],
    /// Half of each share.
    halves: Lanes,
}

/// `2^(15 - i / 32)`, and at least 1.
const POWERS: [u16; 512] = {
    // 2^(-1/32), in units of 2^-32.
    const STEP: u64 = 4_202_935_003;
    let (mut powers, mut power, mut index) = ([1; 512], 1u64 << 31, 0);
    while power >> 16 > 0 {
        powers[index] = (power >> 16) as u16;
        (power, index) = ((power * STEP) >> 32, index + 1);
    }
    powers
};

impl Shares {
    /// The sum of all shares.
    #[inline(always)]
    pub fn total(&self) -> u32 {
        self.ends[LANES]
    }

    /// Where a lane's share starts and ends.
    #[inline(always)]
    pub fn of(&self, lane: usize) -> (u32, u32) {
        (self.ends[lane], self.ends[lane + 1])
    }

    /// The lane whose share holds `point`, which is below the total.
    #[inline(always)]
    pub fn find(&self, point: u32) -> usize {
        self.ends[1..LANES]
            .iter()
            .map(|&end| usize::from(end <= point))
            .sum()
    }
}

#[inline(always)]
fn add_product(scores: &mut Lanes, feature: Lanes, weight: i32) {
    let weight = Lanes::splat((weight >> FINE_BITS) as i16);
    *scores = scores.saturating_add(feature.mul_keep_high(weight));
}

/// How far below the greatest of the fifteen lanes each is, up to `limit`.
#[inline(always)]
pub(super) fn shortfall(lanes: Lanes, limit: i16) -> Lanes {
    let lanes = lanes.min(Lanes::MAX ^ only(LANES));
    let below = Lanes::splat(lanes.reduce_max()).saturating_sub(lanes);
    below.min(Lanes::splat(limit))
}

impl Weights {
    #[inline(always)]
    pub(super) fn predict(&self, evidence: &Evidence) -> Shares {
        let (mut scores, mut trust) = (Lanes::ZERO, self.0[evidence.sets[INPUTS - 1]][2]);
        for input in 0..INPUTS - 1 {
            let (weights, features) = (&self.0[evidence.sets[input]], evidence.features(input));
            add_product(&mut scores, features[0], weights[0]);
            add_product(&mut scores, features[1], weights[1]);
            trust += weights[2];
        }
        add_product(
            &mut scores,
            evidence.surprise,
            trust.clamp(-MAX_WEIGHT, MAX_WEIGHT),
        );
        let below = (shortfall(scores, 4095) >> 3_i32).to_array();
        let (mut ends, mut halves) = ([0; 16], [0; 16]);
        for lane in 0..LANES {
            let share = POWERS[below[lane] as usize & 511];
            (ends[lane + 1], halves[lane]) = (ends[lane] + u32::from(share), (share / 2) as i16);
        }
        let halves = Lanes::from_array(halves);
        Shares { ends, halves }
    }

    /// One step of gradient descent, after `lane` was taken. It is skipped if that was nearly
    /// certain.
    #[inline(always)]
    pub(super) fn learn(
        &mut self,
        evidence: &Evidence,
        shares: &Shares,
        lane: usize,
        rate_bits: u32,
    ) {
        let ((start, end), total) = (shares.of(lane), shares.total());
        if total - (end - start) < total >> 6 {
            return;
        }
        // The error in 4,096ths: 1 for the lane taken and 0 for the others, minus the probability.
        let scale = Lanes::splat(((1 << 29) / total) as i16);
        let errors = (only(lane) & Lanes::splat(1 << 12)) - shares.halves.mul_keep_high(scale);
        let step = |feature: Lanes| {
            (feature.dot(errors).reduce_add() + (1 << (rate_bits - 1))) >> rate_bits
        };
        let nudge =
            |weight: &mut i32, step: i32| *weight = (*weight + step).clamp(-MAX_WEIGHT, MAX_WEIGHT);
        let trust = step(evidence.surprise);
        for input in 0..INPUTS - 1 {
            let (weights, features) = (&mut self.0[evidence.sets[input]], evidence.features(input));
            nudge(&mut weights[0], step(features[0]));
            nudge(&mut weights[1], step(features[1]));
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
