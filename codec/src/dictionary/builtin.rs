//! The dictionaries that cargo features embed.
//!
//! A name is permanent, because a raw record names nothing: `en` means `en-1` for good.

use std::ptr;

use syllabary_core::{DictionaryFile, file};

use super::Dictionary;
use super::shipped::{SHIPPED, Shipped};
use crate::once::Once;
use crate::{Error, Method, Result};

impl Dictionary {
    /// An embedded dictionary, such as `"en"`, `"es"` or `"cs-2"`. The cargo feature of that name
    /// embeds it whole, and one such as `es-balanced` embeds its `balanced` model alone. `"en"` is
    /// short for `"en-1"`, and always will be.
    ///
    /// All calls for one name share the codecs that it has prepared.
    /// [`SearchPath::builtin`](crate::SearchPath::builtin) also finds the models that are not
    /// embedded.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownBuiltin`] if this build embeds none of that name.
    pub fn builtin(name: &str) -> Result<Self> {
        let found = Shipped::position(name).and_then(Self::embedded);
        found.ok_or_else(|| Error::UnknownBuiltin { name: name.into() })
    }

    /// Every dictionary that this build embeds whole, with its full name.
    pub fn builtins() -> impl Iterator<Item = (&'static str, Self)> {
        Self::all_builtins().filter(|(_, dictionary)| !dictionary.is_excerpt())
    }

    /// As [`builtins`](Self::builtins), and also those that it embeds with `balanced` alone.
    pub fn all_builtins() -> impl Iterator<Item = (&'static str, Self)> {
        (0..SHIPPED.len()).filter_map(|index| Some((SHIPPED[index].name, Self::embedded(index)?)))
    }

    /// Its full name, such as `"es-1"`, if it is built in or is a shipped file from a
    /// [`SearchPath`](crate::SearchPath).
    pub fn name(&self) -> Option<&'static str> {
        Some(self.shipped()?.name)
    }

    /// The English name of its language, if it has a [`name`](Self::name).
    pub fn language(&self) -> Option<&'static str> {
        Some(self.shipped()?.language)
    }

    /// Whether it is a shipped dictionary without some of its models.
    pub(super) fn is_excerpt(&self) -> bool {
        (self.shipped()).is_some_and(|shipped| self.sections().count() < shipped.hashes.len())
    }

    /// Its file, if that is the very one that this build embeds.
    pub(super) fn embedded_file(&self) -> Option<DictionaryFile<'static>> {
        let bytes = (self.shipped()?.embedded).filter(|&bytes| ptr::eq(bytes, self.as_bytes()))?;
        file::without_checksum(bytes).ok()
    }

    pub(super) fn embedded(index: usize) -> Option<Self> {
        static OPENED: [Once<Dictionary>; SHIPPED.len()] = [const { Once::new() }; _];
        let shipped = &SHIPPED[index];
        let bytes = shipped.embedded?;
        // The checksum is left to a test: it would page in every model of every language.
        let open = || {
            let dictionary = Self::new(Box::new(bytes), file::without_checksum);
            let dictionary = dictionary.expect("an embedded file is a dictionary");
            dictionary.identify(shipped);
            dictionary
        };
        Some(OPENED[index].get_or_init(open).clone())
    }

    /// One built-in dictionary for each language, with the method to use from it: the newest that
    /// `offers` the `wanted` method, or else the newest, with `balanced`.
    pub(crate) fn newest_builtins(
        wanted: Method,
        offers: impl Fn(&Shipped) -> bool,
    ) -> Vec<(Self, Method)> {
        let mut newest: Vec<(Self, Method)> = Vec::new();
        for (_, dictionary) in Self::all_builtins() {
            let method = match dictionary.has(wanted) && dictionary.shipped().is_some_and(&offers) {
                true => wanted,
                false => Method::BALANCED,
            };
            let language = dictionary.language();
            match newest
                .iter_mut()
                .find(|older| older.0.language() == language)
            {
                Some(older) if older.1 == wanted && method != wanted => {}
                Some(older) => *older = (dictionary, method),
                None => newest.push((dictionary, method)),
            }
        }
        newest
    }
}
