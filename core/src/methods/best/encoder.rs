//! Walks a known text through the model.
//!
//! The trained rows depend on the text alone. So they are found and prefetched ahead of the mixer,
//! and have arrived by the time that it gets there.

use super::Model;
use super::history::History;
use super::predictor::{Lookup, Predictor};
use super::tree::path;
use super::vector::Simd;

/// The choices whose contexts are hashed at once, at least.
const STRETCH: usize = 64;
/// A choice's rows are prefetched this many choices before it is coded.
const LEAD: usize = 3;
/// The most choices that a byte takes.
const MAX_DEPTH: usize = 4;

/// One step down the tree.
pub(super) struct Choice {
    /// The place of its byte in the text.
    pub(super) at: usize,
    pub(super) node: u8,
    /// Where the share of the lane that is taken starts and ends, and the sum of all shares.
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) total: u32,
}

impl Model {
    /// Calls `each` with every choice of `text`, in order.
    #[inline(always)]
    pub(super) fn walk(
        &self,
        simd: impl Simd,
        predictor: &mut Predictor,
        text: &[u8],
        mut each: impl FnMut(Choice),
    ) {
        let mut stretch = [(Lookup::default(), 0); STRETCH + MAX_DEPTH];
        let (mut history, mut ahead) = (History::default(), text.iter());
        let (mut last, mut started) = (history.last, 0);
        while started < text.len() {
            let mut count = 0;
            while count < STRETCH
                && let Some(&byte) = ahead.next()
            {
                for (node, lane) in path(self.ranking.rank(history.previous(), byte)) {
                    stretch[count].0.aim(&self.rows, &history, node);
                    (stretch[count].1, count) = (lane, count + 1);
                }
                history.push(byte);
            }
            for (lookup, _) in &mut stretch[..count.min(LEAD)] {
                lookup.locate(&self.rows);
            }
            for number in 0..count {
                if number + LEAD < count {
                    stretch[number + LEAD].0.locate(&self.rows);
                }
                let (lookup, lane) = (&stretch[number].0, stretch[number].1);
                predictor.prefetch(&stretch[number + 1].0);
                if lookup.node == 0 {
                    predictor.start_byte(&text[..started], last);
                    (last, started) = (last << 8 | u64::from(text[started]), started + 1);
                }
                let prediction = predictor.predict(simd, lookup);
                let (start, end) = prediction.shares.of(lane);
                each(Choice {
                    at: started - 1,
                    node: lookup.node,
                    start,
                    end,
                    total: prediction.shares.total(),
                });
                predictor.update(simd, &prediction, lane);
            }
        }
    }
}
