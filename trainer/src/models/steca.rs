//! Not built yet.

use super::{Built, Job};
use crate::Result;

pub(super) fn build(_: &Job) -> Result<Built> {
    Ok(Built::default())
}
