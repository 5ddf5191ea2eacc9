//! A summary as bytes. `docs/format/summary.md` gives the layout of each version.

use syllabary_core::coding::wire::{Fields, Put};
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use super::Summary;
use crate::corpus::MAX_DOCUMENT;
use crate::{Error, Result};

const MAGIC: [u8; 4] = *b"SYLS";
const VERSION: u8 = 2;
const WITHOUT_COUNTS: u8 = 1;

impl Summary {
    /// The summary as bytes, to send or to store. They hold the sampled text in the clear.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::with_capacity(self.weight + 64);
        out.extend(MAGIC);
        out.push(VERSION);
        out.extend(self.ceiling.to_le_bytes());
        let sampled = self.sample.len() as u64;
        for number in [self.documents, self.bytes, self.shortened, sampled] {
            out.put_varint(number);
        }
        for (text, count) in self.counted() {
            out.put_varint(count);
            out.put_blob(text);
        }
        out.extend(xxh3_64(&out).to_le_bytes());
        out
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote, in this release or an earlier one. Release
    /// 1.0 did not store which documents were repeated, so each of its documents counts once.
    ///
    /// # Errors
    ///
    /// [`Error::BadSummary`] if the bytes are something else, damaged, or from a later release.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let bad = |cause| Error::BadSummary { cause };
        let version = match bytes.strip_prefix(&MAGIC) {
            Some(&[version @ 1..=VERSION, ..]) => version,
            Some(&[version, ..]) if version > VERSION => {
                return Err(bad("a later release wrote it; upgrade Syllabary"));
            }
            _ => return Err(bad("it does not start as one")),
        };
        (bytes.split_last_chunk())
            .filter(|(body, checksum)| xxh3_64(body).to_le_bytes() == **checksum)
            .and_then(|(body, _)| Self::parse(version, body.get(MAGIC.len() + 1..)?))
            .ok_or(bad("it is cut short or altered"))
    }

    fn parse(version: u8, body: &[u8]) -> Option<Self> {
        let (mut fields, mut summary) = (Fields::new(body), Self::new());
        summary.ceiling = u128::from_le_bytes(fields.array().ok()?);
        let mut number = || fields.varint().ok();
        summary.count(number()?, number()?, number()?);
        let sampled = fields.count().ok()?;
        for _ in 0..sampled {
            let count = match version {
                WITHOUT_COUNTS => 1,
                _ => fields.varint().ok().filter(|&count| count > 0)?,
            };
            let fits = |text: &&[u8]| (1..=MAX_DOCUMENT).contains(&text.len());
            let text = fields.blob().ok().filter(fits)?;
            summary.offer(xxh3_128(text), count, || text.to_vec());
        }
        (fields.finish().is_ok() && summary.sample.len() == sampled).then_some(summary)
    }
}
