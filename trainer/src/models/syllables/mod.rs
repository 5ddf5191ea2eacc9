//! The three syllable models.

mod vowels;

use super::{Built, Job};
use crate::Result;
pub use vowels::profile;

pub(super) fn build(_: &Job) -> Result<Built> {
    Ok(Built::default())
}
