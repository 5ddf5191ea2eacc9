//! Predicts a bit from several contexts at once, by online logistic regression.
//!
//! Each context selects a weight, and the sum of the weights is the bit's log-odds. After the bit
//! is coded, each weight takes a gradient step to reduce the error. A context not yet seen has
//! weight 0 and adds nothing, so rare contexts cost a short text little.

use super::binary_arithmetic::BitCoder;

/// Log-odds in 1,024ths of a bit. Overflow wraps, identically in the encoder and the decoder.
pub(crate) type Weight = i16;

/// The logistic function: the probability of a 1 at log-odds from -16 to 16 bits, in steps of 1/32.
static PROBABILITIES: [u16; 1024] = {
    /// 2^(-1/32), in units of 2^-32.
    const STEP: u64 = 4_202_935_003;
    let mut probabilities = [0; 1024];
    let (mut odds, mut index) = (1u64 << 31, 0);
    while index < 512 {
        let unlikely = ((odds << 16) / (odds + (1 << 31))) as u16;
        let unlikely = if unlikely < 16 { 16 } else { unlikely };
        probabilities[511 - index] = unlikely;
        probabilities[512 + index] = unlikely.wrapping_neg();
        odds = (odds * STEP) >> 32;
        index += 1;
    }
    probabilities
};

/// Codes a bit with `weights`, each paired with its learning rate, and then updates them.
#[inline(always)]
pub(crate) fn code<const N: usize>(
    coder: &mut impl BitCoder,
    bit: bool,
    weights: [(&mut Weight, i32); N],
) -> bool {
    let sum = weights.iter().map(|(weight, _)| i32::from(**weight)).sum();
    let (bit, error) = code_at(coder, bit, sum);
    for (weight, rate) in weights {
        learn(weight, rate, error);
    }
    bit
}

/// Codes a bit whose weights have this sum. Gives the bit, and the error to [`learn`] from.
#[inline(always)]
pub(crate) fn code_at(coder: &mut impl BitCoder, bit: bool, sum: i32) -> (bool, i32) {
    let probability = PROBABILITIES[((sum >> 5).clamp(-512, 511) + 512) as usize];
    let bit = coder.code(bit, probability);
    (bit, (i32::from(bit) << 16) - i32::from(probability))
}

#[inline(always)]
pub(crate) fn learn(weight: &mut Weight, rate: i32, error: i32) {
    *weight = weight.wrapping_add(((error * rate + (1 << 15)) >> 16) as Weight);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_the_logistic_function() {
        for (step, &probability) in PROBABILITIES[512..].iter().enumerate() {
            let exact = 65_536.0 / (1.0 + (-(step as f64) / 32.0).exp2());
            assert!(
                (f64::from(probability) - exact.min(65_520.0)).abs() <= 1.0,
                "{step}"
            );
        }
    }
}
