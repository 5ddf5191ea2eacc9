//! The dictionary: trained models, each prepared only when it is first used.

mod builtin;
mod file;
pub mod hint;
mod id;

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use xxhash_rust::xxh3::xxh3_64;

use crate::{Codec, Error, Method, Result, registry};
pub use file::{Section, Tag};
pub use id::ModelId;

/// The section that says how a dictionary was trained.
pub const PROVENANCE: Tag = *b"INFO";

/// The models trained on one language or one kind of text. Cheap to clone, and threads can
/// share it.
#[derive(Clone)]
pub struct Dictionary(Arc<Shared>);

struct Shared {
    bytes: Cow<'static, [u8]>,
    sections: Vec<Located>,
    /// A slot for each method, so that preparing one codec does not hold up another.
    prepared: Vec<(Method, Mutex<Option<Codec>>)>,
}

struct Located {
    tag: Tag,
    range: Range<usize>,
    hash: OnceLock<u64>,
}

impl Dictionary {
    /// A dictionary with no models. It serves the methods that need no training.
    pub fn empty() -> Self {
        Self::from_sections(&[]).expect("no sections make a valid dictionary")
    }

    /// Takes the bytes of a `.syld` file.
    ///
    /// # Errors
    ///
    /// If they are not a dictionary, are damaged, or come from a later release.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let bytes = bytes.into();
        file::verify(&bytes)?;
        Self::new(Cow::Owned(bytes))
    }

    /// Reads a `.syld` file.
    ///
    /// # Errors
    ///
    /// If it cannot be read, and as [`from_bytes`](Self::from_bytes).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let mut file = File::open(path)?.take(file::HEADER_LEN as u64);
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        // Whatever else the file may be, it is refused before the rest is read.
        file::check_header(&bytes)?;
        file::check_len(file.get_ref().metadata()?.len())?;
        file.set_limit(file::MAX_LEN as u64);
        file.read_to_end(&mut bytes)?;
        Self::from_bytes(bytes)
    }

    fn new(bytes: Cow<'static, [u8]>) -> Result<Self> {
        let locate = |(tag, range)| Located {
            tag,
            range,
            hash: OnceLock::new(),
        };
        Ok(Self(Arc::new(Shared {
            sections: file::sections(&bytes)?.into_iter().map(locate).collect(),
            prepared: Method::all().map(|m| (m, Mutex::new(None))).collect(),
            bytes,
        })))
    }

    /// The bytes of the `.syld` file.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    /// The methods that this dictionary has the models for, with those that need none.
    pub fn methods(&self) -> impl Iterator<Item = Method> {
        Method::all().filter(|&method| self.has(method))
    }

    pub(crate) fn has(&self, method: Method) -> bool {
        method.sections().all(|tag| self.in_any_form(tag).is_some())
    }

    /// Prepares `method`. The first call does the work, and later ones share its result.
    ///
    /// # Errors
    ///
    /// If the dictionary has no model for the method, or a damaged one, or if this build lacks
    /// the method's back end.
    pub fn codec(&self, method: Method) -> Result<Codec> {
        let id = self
            .model_id(method)
            .ok_or(Error::MissingModel { method })?;
        let slot = self.0.prepared.iter().find(|(known, _)| *known == method);
        let slot = &slot.expect("every method has a slot").1;
        let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(codec) = &*slot {
            return Ok(codec.clone());
        }
        let coder = method.load(self).map_err(in_dictionary)?;
        Ok(slot.insert(Codec::new(method, id, coder)).clone())
    }

    /// Prepares the codec whose [`model_id`](Codec::model_id) is `id`.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownModel`] if this dictionary does not hold it, and as
    /// [`codec`](Self::codec).
    pub fn codec_by_id(&self, id: ModelId) -> Result<Codec> {
        let method = Method::all().find(|&method| self.model_id(method) == Some(id));
        self.codec(method.ok_or(Error::UnknownModel { id })?)
    }

    /// The ID of this dictionary's model for `method`, without preparing it.
    pub fn model_id(&self, method: Method) -> Option<ModelId> {
        let hash = |tag| {
            let section = self.in_any_form(tag)?;
            let bytes = &self.0.bytes[section.range.clone()];
            Some(*section.hash.get_or_init(|| xxh3_64(bytes)))
        };
        let hashes: Option<Vec<u64>> = method.sections().map(hash).collect();
        Some(ModelId::of(method, &hashes?))
    }

    /// A dictionary with just the models of `methods`. They keep their IDs, so it opens whatever
    /// this one has compressed with them, and the other way round.
    ///
    /// # Errors
    ///
    /// [`Error::MissingModel`] if this dictionary has no model for one of them.
    pub fn extract(&self, methods: impl IntoIterator<Item = Method>) -> Result<Self> {
        let mut sections = Vec::new();
        for method in methods {
            if !self.has(method) {
                return Err(Error::MissingModel { method });
            }
            sections.extend(
                self.sections_of(method)
                    .map(|(tag, body)| (tag, body.into())),
            );
        }
        if let Ok(provenance) = self.section(PROVENANCE) {
            sections.push((PROVENANCE, provenance.into()));
        }
        Self::from_sections(&sections)
    }

    /// Assembles a dictionary. Of sections that share a tag, the first is kept.
    #[doc(hidden)]
    pub fn from_sections(sections: &[Section]) -> Result<Self> {
        Self::from_bytes(file::write(sections))
    }

    /// Every section, in the order of their tags.
    #[doc(hidden)]
    pub fn sections(&self) -> impl Iterator<Item = (Tag, &[u8])> {
        (self.0.sections.iter()).map(|section| (section.tag, &self.0.bytes[section.range.clone()]))
    }

    /// The body of one section.
    #[doc(hidden)]
    pub fn section(&self, tag: Tag) -> Result<&[u8]> {
        let section = self.locate(tag);
        let section = section.ok_or(Error::damaged_dictionary("a section is missing"))?;
        Ok(&self.0.bytes[section.range.clone()])
    }

    /// The sections that hold the model of `method`, in the form that this dictionary has them.
    #[doc(hidden)]
    pub fn sections_of(&self, method: Method) -> impl Iterator<Item = (Tag, &[u8])> {
        let found = method.sections().filter_map(|tag| self.in_any_form(tag));
        found.map(|section| (section.tag, &self.0.bytes[section.range.clone()]))
    }

    fn in_any_form(&self, tag: Tag) -> Option<&Located> {
        (self.locate(tag)).or_else(|| self.locate(registry::compact_form(tag)?))
    }

    fn locate(&self, tag: Tag) -> Option<&Located> {
        self.0.sections.iter().find(|section| section.tag == tag)
    }
}

/// Records and dictionaries share their field readers, which blame a record by default.
fn in_dictionary(error: Error) -> Error {
    match error {
        Error::Damaged { cause } => Error::DamagedDictionary { cause },
        other => other,
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Dictionary({} bytes)", self.0.bytes.len())
    }
}
