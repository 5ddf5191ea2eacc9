//! The dictionaries that cargo features embed.

use super::Dictionary;
use crate::{Error, Result};

impl Dictionary {
    /// An embedded dictionary, by its name.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownBuiltin`] if this build embeds none of that name.
    pub fn builtin(name: &str) -> Result<Self> {
        Err(Error::UnknownBuiltin { name: name.into() })
    }
}
