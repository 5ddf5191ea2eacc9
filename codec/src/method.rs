//! A method as programs name it: a code, and what the [registry](crate::registry) says of it.

use std::fmt;
use std::str::FromStr;

use crate::registry::{self, Family, Loader, ROWS, Row};
use crate::{Error, Result, Tag};

/// A code's low five bits name a coder and its high three a filter. Either may be absent.
const CODER_BITS: u8 = 0x1f;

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

    pub(crate) const DEFLATE: Self = Self(10);
    pub(crate) const XZ: Self = Self(12);
    pub(crate) const PPMD: Self = Self(13);
    pub(crate) const BWT: Self = Self(14);

    /// Every method of this release: the single ones, then each filter joined to each back end.
    pub fn all() -> impl Iterator<Item = Self> {
        let single = ROWS.iter().map(|&(code, _)| Self(code));
        let filters = single.clone().filter(|method| method.is_filter());
        let back_ends = || (ROWS.iter()).filter(|(_, row)| row.family == Family::BackEnd);
        let joined = move |filter: Self| back_ends().map(move |(code, _)| Self(filter.0 | code));
        single.chain(filters.flat_map(joined))
    }

    /// Whether the method needs a trained model, so that
    /// [`Dictionary::empty`](crate::Dictionary::empty) cannot serve it.
    pub fn needs_training(self) -> bool {
        self.sections().next().is_some()
    }

    /// Whether the method is for JSON, logs and the like, as `structured` is. The trainer builds
    /// its model when it is told that the documents are records.
    pub fn is_for_records(self) -> bool {
        self.rows().any(|row| row.for_records)
    }

    /// Whether the [`Effort`](crate::Effort) changes this method's records. A method may gain
    /// efforts in a later release.
    pub fn has_efforts(self) -> bool {
        self.rows().any(|row| row.has_efforts)
    }

    /// Whether the method is built for speed, so that at the quick effort a short record takes
    /// microseconds.
    pub fn is_fast(self) -> bool {
        self.rows().all(|row| row.is_fast)
    }

    /// Whether the method is from one of the papers, and here for study and comparison.
    pub fn is_published(self) -> bool {
        self.rows().any(|row| row.family == Family::Published)
    }

    /// Whether this is a word filter with no back end, such as `textfilter`. Its output is meant
    /// for another compressor, and may be longer than its input.
    pub fn is_filter(self) -> bool {
        self.0 & CODER_BITS == 0
    }

    /// Whether this is a word filter joined to a back end, such as `textfilter+bzip2`.
    pub fn is_joined(self) -> bool {
        self.rows().count() == 2
    }

    /// The tags of the dictionary sections that hold the method's model. A dictionary that was
    /// fitted to a size may hold a compact form under another tag:
    /// [`sections_of`](crate::Dictionary::sections_of) finds either.
    pub fn sections(self) -> impl Iterator<Item = Tag> {
        self.rows().filter_map(|row| row.section)
    }

    /// The byte that names the method in a frame. It is permanent, and never 0.
    pub fn code(self) -> u8 {
        self.0
    }

    /// The method that has this [`code`](Self::code), if this release knows it.
    pub fn from_code(code: u8) -> Option<Self> {
        Self::all().find(|method| method.0 == code)
    }

    /// The filter's row, if any, then the coder's.
    pub(crate) fn rows(self) -> impl Iterator<Item = &'static Row> {
        let find = |code| ROWS.iter().find(|(known, _)| *known == code);
        (self.parts().into_iter().filter_map(find)).map(|(_, row)| row)
    }

    /// The loaders of the filter and of the coder.
    #[inline(always)]
    pub(crate) fn loaders(self) -> [Option<Loader>; 2] {
        let [filter, coder] = self.parts();
        [registry::loader(filter), registry::loader(coder)]
    }

    #[inline(always)]
    fn parts(self) -> [u8; 2] {
        [self.0 & !CODER_BITS, self.0 & CODER_BITS]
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

    #[test]
    fn each_constant_is_the_method_of_its_name() {
        use Method as M;
        let constants = [M::FAST, M::BALANCED, M::BEST, M::STRUCTURED];
        let constants = [constants, [M::DEFLATE, M::XZ, M::PPMD, M::BWT]].concat();
        let names = Vec::from_iter(constants.iter().map(Method::to_string));
        assert_eq!(
            names.join(" "),
            "fast balanced best structured deflate xz ppmd bwt"
        );
    }

    #[test]
    fn the_properties_are_those_that_the_manual_gives() {
        let with = |property: fn(Method) -> bool| {
            let found = Method::all().filter(|&method| property(method));
            Vec::from_iter(found.map(|method| method.to_string())).join(" ")
        };
        assert_eq!(with(Method::is_fast), "fast balanced structured");
        assert_eq!(with(Method::is_for_records), "structured");
        assert_eq!(with(Method::has_efforts), "structured");
        assert_eq!(
            with(|method| !method.is_published()),
            "fast balanced best deflate bzip2 xz ppmd bwt structured"
        );
    }
}
