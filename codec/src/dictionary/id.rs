//! A model's ID: a hash of the method and of the sections that it decodes with.

use std::fmt;

use xxhash_rust::xxh3::xxh3_64;

use crate::Method;

/// Names one method with one model. Displays as eight hex digits, and converts to and from `u32`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModelId(u32);

impl ModelId {
    pub(super) fn of(method: Method, section_hashes: &[u64]) -> Self {
        let mut bytes = vec![method.code()];
        bytes.extend(section_hashes.iter().flat_map(|hash| hash.to_le_bytes()));
        Self(xxh3_64(&bytes) as u32)
    }
}

impl From<u32> for ModelId {
    fn from(id: u32) -> Self {
        Self(id)
    }
}

impl From<ModelId> for u32 {
    fn from(id: ModelId) -> Self {
        id.0
    }
}

impl fmt::Display for ModelId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{:08x}", self.0))
    }
}

impl fmt::Debug for ModelId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ModelId({self})")
    }
}
