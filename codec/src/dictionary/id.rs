//! A model's ID: a hash of the method and of the sections that it decodes with.

use std::fmt;

use xxhash_rust::xxh3::xxh3_64;

use super::model_of;
use super::shipped::{SHIPPED, Shipped};
use crate::{Method, Tag};

/// Names one method with one model. Displays as eight hex digits, and converts to and from `u32`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModelId(u32);

impl ModelId {
    /// The ID of the model of `method`, if `hash` has one for each section that it needs.
    pub(super) fn of(method: Method, hash: impl Fn(Tag) -> Option<u64>) -> Option<Self> {
        let mut bytes = vec![method.code()];
        for found in model_of(method, hash) {
            bytes.extend(found?.to_le_bytes());
        }
        Some(Self(xxh3_64(&bytes) as u32))
    }

    pub(super) fn from_hashes(method: Method, hashes: &[(Tag, u64)]) -> Option<Self> {
        let hash = |tag| Some(hashes.iter().find(|(known, _)| *known == tag)?.1);
        Self::of(method, hash)
    }

    /// The name of the shipped dictionary that holds this model, whether or not this build embeds
    /// it.
    pub fn shipped_in(self) -> Option<&'static str> {
        let index = Method::all().find_map(|method| Shipped::holding(method, self))?;
        Some(SHIPPED[index].name)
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
