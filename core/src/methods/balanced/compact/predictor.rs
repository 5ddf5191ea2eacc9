//! Codes the numbers of a compact section, bit by bit, by logistic regression over hashed features.

use alloc::vec;
use alloc::vec::Vec;

use crate::coding::binary_arithmetic::BitCoder;
use crate::coding::logistic::{self, Weight};

const MULTIPLIER: u32 = 0x9e37_79b1;
/// The most features and guesses for one number.
const MAX_INPUTS: usize = 9;

/// The learning rate of a slot, by the number of its updates.
static RATES: [i32; 256] = {
    let (mut rates, mut uses) = ([0; 256], 0);
    while uses < rates.len() {
        rates[uses] = 32 + 14_000 / (10 + uses as i32);
        uses += 1;
    }
    rates
};

/// Hashes a feature's parts. The first part tells the features apart.
pub(super) fn hash(parts: impl IntoIterator<Item = u32>) -> u32 {
    let add = |hash: u32, part: u32| (hash.rotate_left(15) ^ part).wrapping_mul(MULTIPLIER);
    parts.into_iter().fold(0, add)
}

/// A predicted value for the next number.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    /// The hash of the context that indicates how reliable the prediction is.
    pub(super) kind: u32,
    pub(super) value: u8,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    weight: Weight,
    /// How often it has been updated. The learning rate falls as this grows.
    uses: u8,
}

/// A binary arithmetic encoder or decoder, with the weights that it has learnt.
pub(super) struct Predictor<C> {
    pub(super) coder: C,
    slots: Vec<Slot>,
}

impl<C: BitCoder> Predictor<C> {
    /// The table of weights is sized by the number of `tokens`.
    pub(super) fn new(coder: C, tokens: usize) -> Self {
        Self {
            coder,
            slots: vec![Slot::default(); (tokens.next_power_of_two() << 6).clamp(1 << 17, 1 << 21)],
        }
    }

    /// Codes a number below `bound`, which is at most 256. A decoder ignores `value`, and may
    /// get a number that is too large.
    #[inline(always)]
    pub(super) fn number(
        &mut self,
        value: u8,
        bound: usize,
        features: &[u32],
        guesses: &[Guess],
    ) -> u8 {
        let (mask, shift) = (self.slots.len() - 1, 32 - self.slots.len().ilog2());
        let place = |hash: u32, offset: usize| ((hash >> shift) as usize + offset) & mask;
        let width = bound.next_power_of_two().ilog2();
        // The bits so far, below a leading one.
        let (mut node, mut places) = (1, [0; MAX_INPUTS]);
        let places = &mut places[..features.len() + guesses.len()];
        for left in (0..width).rev() {
            let (of_features, of_guesses) = places.split_at_mut(features.len());
            for (at, &feature) in of_features.iter_mut().zip(features) {
                *at = place(feature, node);
            }
            for (at, guess) in of_guesses.iter_mut().zip(guesses) {
                let bits = (usize::from(guess.value) & ((1 << width) - 1) | 1 << width) >> left;
                let verdict = usize::from(bits / 2 == node) * (1 + bits % 2);
                *at = place(guess.kind, 3 * left as usize + verdict);
            }
            node = 2 * node + usize::from(self.bit(value >> left & 1 == 1, places));
        }
        (node - (1 << width)) as u8
    }

    #[inline(always)]
    pub(super) fn flag(&mut self, value: bool, features: &[u32]) -> bool {
        self.number(value.into(), 2, features, &[]) == 1
    }

    #[inline(always)]
    fn bit(&mut self, bit: bool, places: &[usize]) -> bool {
        let sum = (places.iter())
            .map(|&at| i32::from(self.slots[at].weight))
            .sum();
        let (bit, error) = logistic::code_at(&mut self.coder, bit, sum);
        for &at in places {
            let slot = &mut self.slots[at];
            logistic::learn(&mut slot.weight, RATES[usize::from(slot.uses)], error);
            slot.uses = slot.uses.saturating_add(1);
        }
        bit
    }
}
