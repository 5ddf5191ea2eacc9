//! The three syllable methods, and the builder of each.

use syllabary::Method;
use syllabary_core::methods::{huffmixed, huffsyllable, lzwl};

use super::census::Census;
use super::choice::{Builder, method};
use crate::{Options, Preset};

/// `huffsyllable`, `huffmixed` and `lzwl`.
pub fn methods() -> [Method; 3] {
    [huffsyllable::TAG, huffmixed::TAG, lzwl::TAG].map(method)
}

/// Lists the candidates of `method`, which is one of the three syllable methods.
pub fn builder<'a>(method: Method, census: &'a Census, options: &Options) -> Box<dyn Builder + 'a> {
    let min_documents = options.min_documents;
    match method.sections().next() {
        Some(huffsyllable::TAG) => Box::new(super::huffsyllable::Trees::new(census, min_documents)),
        Some(huffmixed::TAG) => Box::new(super::huffmixed::Code::new(census, min_documents)),
        Some(lzwl::TAG) if options.preset() == Some(Preset::Paper) => {
            Box::new(super::lzwl::Phrases::of_one_syllable(census, min_documents))
        }
        Some(lzwl::TAG) => Box::new(super::lzwl::Phrases::new(census, min_documents)),
        _ => panic!("{method} is no syllable method"),
    }
}
