//! The dictionaries that cargo features embed.
//!
//! A name is permanent, because a raw record names nothing: `en` means `en-1` for good.

use std::sync::OnceLock;

use syllabary_core::file;

use super::Dictionary;
use crate::{Error, Result};

static EMBEDDED: &[(&str, &[u8])] = &[
    #[cfg(feature = "en")]
    ("en-1", syllabary_en_1::BYTES),
    #[cfg(feature = "cs")]
    ("cs-1", syllabary_cs_1::BYTES),
    #[cfg(feature = "de")]
    ("de-1", syllabary_de_1::BYTES),
    #[cfg(feature = "tr")]
    ("tr-1", syllabary_tr_1::BYTES),
];

impl Dictionary {
    /// An embedded dictionary: `"en"`, `"cs"`, `"de"` or `"tr"`, each behind the cargo feature
    /// of that name. `"en"` is short for `"en-1"`, and always will be.
    ///
    /// All calls for one name share the codecs that it has prepared.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownBuiltin`] if this build embeds none of that name.
    pub fn builtin(name: &str) -> Result<Self> {
        Self::builtins()
            .find(|(full, _)| *full == name || full.strip_suffix("-1") == Some(name))
            .map(|(_, dictionary)| dictionary)
            .ok_or_else(|| Error::UnknownBuiltin { name: name.into() })
    }

    /// Every dictionary that this build embeds, with its full name.
    pub fn builtins() -> impl Iterator<Item = (&'static str, Self)> {
        static ALL: OnceLock<Vec<(&str, Dictionary)>> = OnceLock::new();
        // The checksum is left to a test: it would page in every model of every language.
        let open = |&(name, bytes)| {
            let dictionary = Self::new(Box::new(bytes), file::without_checksum);
            (name, dictionary.expect("an embedded file is a dictionary"))
        };
        let all = ALL.get_or_init(|| EMBEDDED.iter().map(open).collect());
        all.iter().cloned()
    }
}
