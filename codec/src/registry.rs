//! The list of methods.
//!
//! A row's name and code are permanent: programs use the first and frames store the second.

use std::fmt;
use std::str::FromStr;

use crate::methods::{
    Coder, Joined, Loader, backends, balanced, best, bwt, fast, filters, huffmixed, huffsyllable,
    lzwl, steca, structured, xbw,
};
use crate::{Dictionary, Error, Result, Tag};

struct Row {
    code: u8,
    name: &'static str,
    /// The sections that decoding needs, and so those that the model ID covers.
    sections: &'static [Tag],
    load: Loader,
}

const fn row(code: u8, name: &'static str, sections: &'static [Tag], load: Loader) -> Row {
    Row {
        code,
        name,
        sections,
        load,
    }
}

/// A code's low five bits name a coder and its high three a filter. Either may be absent.
const CODER_BITS: u8 = 0x1f;
const BACK_ENDS: std::ops::RangeInclusive<u8> = 10..=14;

#[rustfmt::skip]
const ROWS: &[Row] = &[
    row(1, "fast", fast::SECTIONS, fast::load),
    row(2, "balanced", balanced::SECTIONS, balanced::load),
    row(3, "best", best::SECTIONS, best::load),
    row(4, "huffsyllable", huffsyllable::SECTIONS, huffsyllable::load),
    row(5, "huffmixed", huffmixed::SECTIONS, huffmixed::load),
    row(6, "lzwl", lzwl::SECTIONS, lzwl::load),
    row(7, "steca-d", &[steca::DIGRAMS], steca::load_digrams),
    row(8, "steca-t", &[steca::TRIGRAMS], steca::load_trigrams),
    row(9, "steca-dt", &[steca::BOTH], steca::load_both),
    row(10, "deflate", &[], backends::load_deflate),
    row(11, "bzip2", &[], backends::load_bzip2),
    row(12, "xz", &[], backends::load_xz),
    row(13, "ppmd", &[], backends::load_ppmd),
    row(14, "bwt", &[], bwt::load),
    row(15, "xbw-letters", &[], xbw::load_letters),
    row(16, "xbw-syllables", &[], xbw::load_syllables),
    row(17, "xbw-words", &[], xbw::load_words),
    row(18, "xbw-3grams", &[], xbw::load_3grams),
    row(19, "xbw-5grams", &[], xbw::load_5grams),
    row(20, "structured", structured::SECTIONS, structured::load),
    row(1 << 5, "textfilter", filters::SECTIONS, filters::TEXTFILTER),
    row(2 << 5, "star", filters::SECTIONS, filters::STAR),
    row(3 << 5, "lipt", filters::SECTIONS, filters::LIPT),
    row(4 << 5, "idbe", filters::SECTIONS, filters::IDBE),
    row(5 << 5, "eidbe", filters::SECTIONS, filters::EIDBE),
    row(6 << 5, "iidbe", filters::SECTIONS, filters::IIDBE),
];

/// Sections that have a compact form, which stands in for them where they are missing.
const COMPACT_FORMS: &[(Tag, Tag)] = &[(balanced::TAG, balanced::COMPACT_TAG)];

pub(crate) fn compact_form(tag: Tag) -> Option<Tag> {
    let found = COMPACT_FORMS.iter().find(|(plain, _)| *plain == tag);
    found.map(|&(_, compact)| compact)
}

fn find(code: u8) -> Option<&'static Row> {
    ROWS.iter().find(|row| row.code == code)
}

/// A way to compress, parsed from its name: `"balanced"`, `"lzwl"`, `"textfilter+bzip2"`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Method(u8);

impl Method {
    /// Fixed-width tokens: decodes at close to the speed of a copy.
    pub const FAST: Self = Self(1);
    /// Context-coded tokens: the default for raw records.
    pub const BALANCED: Self = Self(2);
    /// Context mixing: the smallest output, and the slowest.
    pub const BEST: Self = Self(3);
    /// A state machine over fields, for JSON, logs and other records that programs write. The
    /// built-in dictionaries have no model for it.
    pub const STRUCTURED: Self = Self(20);

    /// Every method of this release: the single ones, then each filter joined to each back end.
    pub fn all() -> impl Iterator<Item = Self> {
        let single = ROWS.iter().map(|row| Self(row.code));
        let filters = single.clone().filter(|method| method.is_filter());
        single.chain(filters.flat_map(|filter| BACK_ENDS.map(move |code| Self(filter.0 | code))))
    }

    /// Whether the method needs a trained model, so that [`Dictionary::empty`] cannot serve it.
    pub fn needs_training(self) -> bool {
        self.sections().next().is_some()
    }

    /// Whether this is a word filter with no back end.
    #[doc(hidden)]
    pub fn is_filter(self) -> bool {
        self.0 & CODER_BITS == 0
    }

    /// Whether this is a filter joined to a back end.
    #[doc(hidden)]
    pub fn is_joined(self) -> bool {
        self.rows().count() == 2
    }

    /// The dictionary sections that decoding needs.
    #[doc(hidden)]
    pub fn sections(self) -> impl Iterator<Item = Tag> {
        self.rows().flat_map(|row| row.sections).copied()
    }

    /// The byte that names the method in a frame.
    #[doc(hidden)]
    pub fn code(self) -> u8 {
        self.0
    }

    /// The method that a frame's byte names, if this release knows it.
    #[doc(hidden)]
    pub fn from_code(code: u8) -> Option<Self> {
        Self::all().find(|method| method.0 == code)
    }

    pub(crate) fn load(self, dictionary: &Dictionary) -> Result<Box<dyn Coder>> {
        let mut stages = self.rows().map(|row| (row.load)(dictionary));
        let first = stages.next().expect("a method has at least one row")?;
        Ok(match stages.next() {
            Some(back_end) => Box::new(Joined::new(first, back_end?)),
            None => first,
        })
    }

    /// The filter's row, if any, then the coder's.
    fn rows(self) -> impl Iterator<Item = &'static Row> {
        [self.0 & !CODER_BITS, self.0 & CODER_BITS]
            .into_iter()
            .filter_map(find)
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::all()
            .find(|method| method.rows().map(|row| row.name).eq(name.split('+')))
            .ok_or_else(|| Error::UnknownMethod { name: name.into() })
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.rows().map(|row| row.name).collect();
        f.pad(&names.join("+"))
    }
}

impl fmt::Debug for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Method({self})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_method_is_found_by_its_name_and_by_its_code() {
        assert_eq!(Method::all().count(), 26 + 6 * 5);
        for method in Method::all() {
            assert_eq!(method.to_string().parse::<Method>().unwrap(), method);
            assert_eq!(Method::from_code(method.code()), Some(method));
        }
    }

    #[test]
    fn only_a_filter_joins_and_only_a_back_end() {
        assert!("textfilter+bzip2".parse::<Method>().unwrap().is_joined());
        for name in ["bzip2+textfilter", "star+fast", "lzwl+xz", "star+", ""] {
            assert!(name.parse::<Method>().is_err(), "{name}");
        }
    }
}
