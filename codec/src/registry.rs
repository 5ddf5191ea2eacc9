//! The table of methods: each one's name, code, sections, properties and loader.
//!
//! A row's name and code are permanent: programs use the first and frames store the second. The
//! loaders are kept apart from the other columns, so that a program which only asks for a name or a
//! property links no method.

use syllabary_core::methods::{
    self, Coder, balanced, best, bwt, fast, filters, huffmixed, huffsyllable, lzwl, steca,
    structured, xbw,
};
use syllabary_core::text::Profile;
use syllabary_core::{Codec, DictionaryFile, Tag};

use crate::{Error, Result, backends};

/// What the rest of the project may ask about a method, in place of testing its name.
pub(crate) struct Row {
    pub name: &'static str,
    pub family: Family,
    /// The section that decoding needs, and so the one that the model ID covers.
    pub section: Option<Tag>,
    /// A smaller form of that section, which is read where the other is missing.
    pub compact: Option<Tag>,
    /// It is trained on records as they are, and only when the user says that they are records.
    pub for_records: bool,
    /// The thorough effort changes its records.
    pub has_efforts: bool,
    /// It takes microseconds for a short record, at the quick effort.
    pub is_fast: bool,
    /// The size of a frame's blocks when the user names this method, if not the level's.
    pub block_size: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    /// Designed for Syllabary.
    Own,
    /// From one of the papers.
    Published,
    /// A general compressor, which a word filter can be joined to.
    BackEnd,
}

impl Row {
    const fn new(name: &'static str, family: Family, section: Option<Tag>) -> Self {
        Self {
            name,
            family,
            section,
            compact: None,
            for_records: false,
            has_efforts: false,
            is_fast: false,
            block_size: None,
        }
    }
}

const fn own(name: &'static str, section: Tag) -> Row {
    Row::new(name, Family::Own, Some(section))
}

const fn published(name: &'static str, section: Tag) -> Row {
    Row::new(name, Family::Published, Some(section))
}

const fn back_end(name: &'static str) -> Row {
    Row::new(name, Family::BackEnd, None)
}

/// XBW's larger units pay only on large blocks.
const fn xbw(name: &'static str) -> Row {
    Row {
        block_size: Some(xbw::BLOCK_LEN),
        ..Row::new(name, Family::Published, None)
    }
}

/// Prepares a method from a dictionary that has its section.
pub(crate) type Loader = fn(DictionaryFile<'_>) -> Result<Codec>;

macro_rules! registry {
    ($($code:literal => $row:expr, $load:expr;)*) => {
        /// Each method's code and row. A code's low five bits name a coder and its high three a
        /// word filter. A joined method has both, and no row of its own.
        pub(crate) static ROWS: &[(u8, Row)] = &[$(($code, $row)),*];

        /// Inlined, so that for a constant code the optimiser drops every other method's loader.
        #[inline(always)]
        pub(crate) fn loader(code: u8) -> Option<Loader> {
            match code {
                $($code => Some(|file| call($load, file)),)*
                _ => None,
            }
        }
    };
}

registry! {
    1 => Row { is_fast: true, ..own("fast", fast::TAG) }, Codec::fast;
    2 => Row { is_fast: true, compact: Some(balanced::COMPACT_TAG), ..own("balanced", balanced::TAG) },
        Codec::balanced;
    3 => own("best", best::TAG), Codec::best;
    4 => published("huffsyllable", huffsyllable::TAG),
        |file| Codec::load(file, huffsyllable::TAG, huffsyllable::load);
    5 => published("huffmixed", huffmixed::TAG), |file| Codec::load(file, huffmixed::TAG, huffmixed::load);
    6 => published("lzwl", lzwl::TAG), |file| Codec::load(file, lzwl::TAG, lzwl::load);
    7 => published("steca-d", steca::DIGRAMS), |file| Codec::load(file, steca::DIGRAMS, steca::LOAD_DIGRAMS);
    8 => published("steca-t", steca::TRIGRAMS), |file| Codec::load(file, steca::TRIGRAMS, steca::LOAD_TRIGRAMS);
    9 => published("steca-dt", steca::BOTH), |file| Codec::load(file, steca::BOTH, steca::LOAD_BOTH);
    10 => back_end("deflate"), |_| backends::deflate(9);
    11 => back_end("bzip2"), |_| backends::bzip2();
    12 => back_end("xz"), |_| backends::xz();
    13 => back_end("ppmd"), |_| backends::ppmd();
    14 => back_end("bwt"), |_| untrained(bwt::coder());
    15 => xbw("xbw-letters"), |_| untrained(xbw::grams(1));
    16 => xbw("xbw-syllables"), |file| untrained(xbw::syllables(profile(file)));
    17 => xbw("xbw-words"), |file| untrained(xbw::words(profile(file)));
    18 => xbw("xbw-3grams"), |_| untrained(xbw::grams(3));
    19 => xbw("xbw-5grams"), |_| untrained(xbw::grams(5));
    20 => Row { for_records: true, has_efforts: true, is_fast: true, ..own("structured", structured::TAG) },
        Codec::structured;
    0x20 => published("textfilter", filters::WORDS), |file| filter(file, filters::TEXTFILTER);
    0x40 => published("star", filters::WORDS), |file| filter(file, filters::STAR);
    0x60 => published("lipt", filters::WORDS), |file| filter(file, filters::LIPT);
    0x80 => published("idbe", filters::WORDS), |file| filter(file, filters::IDBE);
    0xa0 => published("eidbe", filters::WORDS), |file| filter(file, filters::EIDBE);
    0xc0 => published("iidbe", filters::WORDS), |file| filter(file, filters::IIDBE);
}

/// Gives a row's loader its argument's type, and converts its error.
fn call<'a, E: Into<Error>>(
    load: impl FnOnce(DictionaryFile<'a>) -> Result<Codec, E>,
    file: DictionaryFile<'a>,
) -> Result<Codec> {
    load(file).map_err(E::into)
}

fn untrained(coder: Box<dyn Coder>) -> Result<Codec> {
    Ok(Codec::new(coder))
}

fn filter(file: DictionaryFile<'_>, load: methods::Loader) -> Result<Codec> {
    Ok(Codec::load(file, filters::WORDS, load)?)
}

/// XBW's encoder takes its vowels from the dictionary's syllable model, if there is one.
fn profile(file: DictionaryFile<'_>) -> Profile {
    let section = file.section(huffsyllable::TAG);
    section.and_then(huffsyllable::profile).unwrap_or_default()
}
