//! The compressors that users would otherwise pick, each on its best footing.
//!
//! A peer gets the training text that we get, a prepared dictionary, reused contexts and buffers,
//! no header that it can do without, and its batch call if it has one.

mod general;
mod tables;
pub mod zstandard;

use std::path::Path;

use anyhow::Result;
use clap::ValueEnum;

use crate::contestant::Contestant;
pub use tables::{OnPairColumn, onpair};
pub use zstandard::prepare as zstd;

/// The trained peers learn best from pieces about as long as a record.
pub fn pieces(documents: &[Vec<u8>]) -> Vec<&[u8]> {
    (documents.iter().flat_map(|text| text.chunks(1000))).collect()
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Peer {
    /// zstd -3 with a 110 KiB dictionary
    #[value(name = "zstd-3")]
    Zstd3,
    /// zstd -19 with a 110 KiB dictionary
    #[value(name = "zstd-19")]
    Zstd19,
    /// zstd -19 with a 2 MB dictionary
    #[value(name = "zstd-19-2mb")]
    Zstd19Large,
    /// FSST
    Fsst,
    /// OnPair with 16-bit codes
    Onpair,
    /// brotli -11
    #[value(name = "brotli-11")]
    Brotli,
    /// Bare deflate -9
    #[value(name = "deflate-9")]
    Deflate,
    /// A bare LZ4 block
    Lz4,
    /// bzip2 -9
    #[value(name = "bzip2-9")]
    Bzip2,
    /// Bare LZMA2, as xz -9 writes it
    #[value(name = "xz-9")]
    Xz,
    /// PPMd, variant H, of order 8
    #[value(name = "ppmd-8")]
    Ppmd,
    /// A plain copy: the limit of speed
    Memcpy,
}

impl Peer {
    /// Whether it learns from the training text.
    pub fn is_trained(self) -> bool {
        use Peer::*;
        matches!(self, Zstd3 | Zstd19 | Zstd19Large | Fsst | Onpair)
    }

    /// Trains and prepares the peer. zstd's dictionaries are kept in `cache`, if there is one.
    pub fn prepare(self, samples: &[&[u8]], cache: Option<&Path>) -> Result<Contestant> {
        let value = self.to_possible_value().expect("every peer has a name");
        let name = value.get_name();
        let zstd = |level, size| self::zstd(name, level, size, samples, cache);
        Ok(match self {
            Self::Zstd3 => zstd(3, 110 << 10)?,
            Self::Zstd19 => zstd(19, 110 << 10)?,
            Self::Zstd19Large => zstd(19, 2 << 20)?,
            Self::Fsst => tables::fsst(name, samples),
            Self::Onpair => onpair(name, 16, samples)?,
            Self::Brotli => Contestant::plain(name, || Ok(general::Brotli)),
            Self::Deflate => Contestant::plain(name, || Ok(general::Deflate::new())),
            Self::Lz4 => Contestant::plain(name, || Ok(general::Lz4::new())),
            Self::Bzip2 => Contestant::plain(name, || Ok(general::Bzip2)),
            Self::Xz => Contestant::plain(name, || Ok(general::Xz::default())),
            Self::Ppmd => Contestant::plain(name, || Ok(general::Ppmd)),
            Self::Memcpy => general::memcpy(name),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_peer_restores_empty_binary_and_plain_records() {
        let line = |n: usize| format!("order {} left depot {} on time; ", n * n, n % 7).repeat(8);
        let mut records: Vec<Vec<u8>> = (0..200).map(|n| line(n).into()).collect();
        records.extend([vec![], (0..=255).collect()]);
        let samples: Vec<&[u8]> = records.iter().map(Vec::as_slice).collect();
        for &peer in Peer::value_variants() {
            let contestants = [peer.prepare(&samples, None).unwrap()];
            let scores = crate::race::run(&contestants, &records[190..], 2, 0).unwrap();
            assert_eq!(scores[0].bpc < 8.0, peer != Peer::Memcpy);
        }
    }
}
