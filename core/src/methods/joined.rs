//! A word filter followed by a back end.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::Coder;
use crate::{Error, Result};

pub(crate) struct Joined {
    filter: Arc<dyn Coder>,
    back_end: Arc<dyn Coder>,
}

impl Joined {
    pub(crate) fn new(filter: Arc<dyn Coder>, back_end: Arc<dyn Coder>) -> Self {
        Self { filter, back_end }
    }
}

impl Coder for Joined {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        let mut filtered = Vec::with_capacity(text.len());
        self.filter.encode(text, &mut filtered);
        self.back_end.encode(&filtered, out);
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let bound = self.filter.filter_bound(max_len).unwrap_or(max_len);
        let mut filtered = Vec::new();
        match self.back_end.decode(packed, bound, &mut filtered) {
            Err(Error::TooLong { .. }) => Err(Error::TooLong { max_len }),
            Err(error) => Err(error),
            Ok(()) if filtered.is_empty() => Err(Error::damaged("the back end holds no text")),
            Ok(()) => self.filter.decode(&filtered, max_len, out),
        }
    }

    fn entries(&self) -> Option<usize> {
        self.filter.entries()
    }
}
