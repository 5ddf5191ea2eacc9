//! A model that builds its tables only once it has had enough text to pay for them.

use alloc::vec::Vec;
use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

use super::direct::Direct;
use super::{Balanced, Model};
use crate::Result;
use crate::methods::batch::BatchCoder;
use crate::methods::{Coder, Unit};
use crate::reuse::Lazy;

/// Coding this much text directly takes about half as long as building the tables.
const BUDGET: usize = 4 << 10;
/// About how many bytes of text a byte of a record stands for.
const RATIO: usize = 4;

pub(super) struct Deferred {
    /// Known to be sound.
    section: &'static [u8],
    direct: Lazy<Option<Direct<'static>>>,
    /// The text that it has been given without tables.
    spent: AtomicUsize,
    prepared: Lazy<Balanced>,
}

impl Deferred {
    pub(super) fn new(section: &'static [u8]) -> Self {
        Self {
            section,
            direct: Lazy::new(),
            spent: AtomicUsize::new(0),
            prepared: Lazy::new(),
        }
    }

    /// The direct coder, if there are no tables yet and the budget covers `len` more bytes.
    #[inline(always)]
    fn direct(&self, len: usize) -> Option<&Direct<'static>> {
        if self.prepared.is_built()
            || len > BUDGET
            || self.spent.fetch_add(len, Relaxed) > BUDGET - len
        {
            return None;
        }
        self.direct
            .get_or_init(|| Direct::new(self.section))
            .as_ref()
    }

    #[inline(always)]
    fn prepared(&self) -> &Balanced {
        let prepare = || Balanced::new(&Model::read(self.section)?);
        self.prepared
            .get_or_init(|| prepare().expect("the section is known to be sound"))
    }
}

impl Coder for Deferred {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        if (self
            .direct(text.len())
            .and_then(|direct| direct.encode(text, out)))
        .is_none()
        {
            self.prepared().encode(text, out);
        }
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let direct = self.direct(packed.len().saturating_mul(RATIO));
        match direct.and_then(|direct| direct.decode(packed)) {
            Some(text) if text.len() <= max_len => {
                out.extend(text);
                Ok(())
            }
            _ => self.prepared().decode(packed, max_len, out),
        }
    }

    fn decode_in_place(&self, packed: &[u8], out: &mut [u8]) -> Option<usize> {
        (self.prepared.is_built()).then(|| self.prepared().decode_in_place(packed, out))?
    }

    fn finish_preparing(&self) {
        self.prepared();
    }

    fn for_batches(&self) -> Option<&dyn BatchCoder> {
        self.prepared().for_batches()
    }

    fn explain(&self, text: &[u8]) -> Option<Vec<Unit>> {
        self.prepared().explain(text)
    }

    fn entries(&self) -> Option<usize> {
        self.prepared().entries()
    }
}
