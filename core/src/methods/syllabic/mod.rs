//! What the three syllable coders share: syllables as values, and ways to spell them.

mod alphabet;
mod speller;
mod syllable;

use alloc::vec::Vec;

use super::Unit;
use crate::coding::bits::BitWriter;
pub(crate) use crate::hashing::Map;
pub use alphabet::Alphabet;
pub use speller::{SmallCode, Speller};
pub use syllable::{Syllable, syllables};
pub(crate) use syllable::{read_list, write_list};

/// The most entries in a model.
pub const MAX_ENTRIES: usize = 1 << 20;

/// Is notified of each unit that an encoder has just written.
pub(crate) trait Listener {
    fn unit(&mut self, writer: &BitWriter, len: usize, trained: bool);
}

impl Listener for () {
    #[inline]
    fn unit(&mut self, _: &BitWriter, _: usize, _: bool) {}
}

/// The units of a record that was written to an empty buffer.
#[derive(Default)]
pub(crate) struct Explanation {
    pub(crate) units: Vec<Unit>,
    position: u64,
}

impl Listener for Explanation {
    fn unit(&mut self, writer: &BitWriter, len: usize, trained: bool) {
        let cost = 256 * (writer.position() - self.position) as u32;
        self.position = writer.position();
        self.units.push(Unit { len, cost, trained });
    }
}
