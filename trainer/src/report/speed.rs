//! How fast a codec is on the test set, on one thread of this machine.
//!
//! Timings are only reported. No choice depends on them, so equal runs give the same
//! recommendation.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::corpus::{Document, head};
use crate::models::first_bytes;
use syllabary::Codec;

/// About this much text is timed, so that the slowest method takes a second or so.
const TIMED_BYTES: usize = 128 << 10;
/// The quickest round counts: the others were disturbed, or filled the caches.
const ROUNDS: usize = 5;

/// In MB of text a second.
#[derive(Clone, Copy)]
pub struct Speed {
    pub compress: f64,
    pub decompress: f64,
}

impl Speed {
    pub fn of(codec: &Codec, documents: &[Document]) -> Self {
        let documents = first_bytes(documents, TIMED_BYTES).iter();
        let texts: Vec<_> = documents.map(|text| head(text, TIMED_BYTES)).collect();
        let records: Vec<_> = texts.iter().map(|text| codec.compress(text)).collect();
        let bytes: usize = texts.iter().map(|text| text.len()).sum();
        let rate = |time: Duration| bytes as f64 / time.as_nanos().max(1) as f64 * 1e3;
        Self {
            compress: rate(least_time(&texts, |text, out| {
                codec.compress_into(text, out)
            })),
            decompress: rate(least_time(&records, |record, out| {
                // Round trips were checked when the sizes were measured.
                let _ = codec.decompress_into(record, TIMED_BYTES, out);
            })),
        }
    }

    /// "compresses at 3.1 MB/s and decompresses at 250 MB/s"
    pub fn in_words(self) -> String {
        let [compress, decompress] = [self.compress, self.decompress].map(rounded);
        format!("compresses at {compress} MB/s and decompresses at {decompress} MB/s")
    }

    /// "takes 30 times as long as `name` to compress, and 1.0 times as long to decompress"
    pub fn against(self, name: impl std::fmt::Display, other: Self) -> String {
        let compress = rounded(other.compress / self.compress);
        let decompress = rounded(other.decompress / self.decompress);
        format!(
            "takes {compress} times as long as {name} to compress, \
             and {decompress} times as long to decompress"
        )
    }
}

fn least_time<T>(items: &[T], work: impl Fn(&T, &mut Vec<u8>)) -> Duration {
    let mut out = Vec::new();
    let round = |_| {
        let start = Instant::now();
        for item in items {
            out.clear();
            work(item, black_box(&mut out));
        }
        start.elapsed()
    };
    (0..ROUNDS).map(round).min().unwrap_or_default()
}

/// To two significant figures, which is all that a timing is good for.
fn rounded(value: f64) -> String {
    let scientific = format!("{value:.1e}");
    let rounded: f64 = scientific.parse().unwrap_or(value);
    match (1.0..10.0).contains(&rounded) {
        true => format!("{rounded:.1}"),
        false => rounded.to_string(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_figure_keeps_two_digits() {
        let figures = [0.0456, 1.02, 3.26, 9.97, 47.4, 1234.0].map(super::rounded);
        assert_eq!(figures, ["0.046", "1.0", "3.3", "10", "47", "1200"]);
    }
}
