//! Chooses the conversion, the dictionary and the method for a block.

use super::WriteOptions;
use super::block::Packed;
use super::convert::{Conversion, Encoding};
use super::detect;
use crate::{Dictionary, Error, Method, Result};

pub(super) struct Chooser {
    method: Option<Method>,
    dictionaries: Vec<Dictionary>,
}

impl Chooser {
    pub fn new(options: &WriteOptions) -> Result<Self> {
        if !(1..=9).contains(&options.level) {
            return Err(Error::BadOption("the level must be from 1 to 9"));
        }
        let mut dictionaries = options.dictionaries.clone();
        if dictionaries.is_empty() {
            dictionaries.extend(Dictionary::builtins().map(|(_, dictionary)| dictionary));
        }
        dictionaries.push(Dictionary::empty());
        if let Some(method) = options.method {
            dictionaries.retain(|dictionary| dictionary.model_id(method).is_some());
            dictionaries.first().ok_or(Error::MissingModel { method })?;
        }
        let method = options.method;
        Ok(Self {
            method,
            dictionaries,
        })
    }

    pub fn block_size(&self) -> usize {
        1 << 20
    }

    pub fn pack(&self, original: &[u8]) -> Result<Packed> {
        let encoding = detect::utf16(original).unwrap_or(Encoding::AS_IS);
        let (conversion, text) = Conversion::apply(encoding, original)
            .unwrap_or_else(|| (Conversion::NONE, original.to_vec()));
        let codec = match self.method {
            Some(method) => Some(self.dictionaries[0].codec(method)?),
            None => [Method::BALANCED, "deflate".parse()?]
                .into_iter()
                .find_map(|method| self.dictionaries[0].codec(method).ok()),
        };
        let payload = codec
            .as_ref()
            .map_or_else(|| text.clone(), |codec| codec.compress(&text));
        Ok(Packed {
            conversion,
            codec,
            payload,
        })
    }
}
