//! The dictionary: trained models, each prepared only when it is first used.

mod builtin;
mod id;
mod search_path;
mod shipped;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use syllabary_core::methods::balanced;
use syllabary_core::{DictionaryFile, file, hint};
use xxhash_rust::xxh3::xxh3_64;

use crate::once::Once;
use crate::registry::{Loader, Row};
use crate::{Codec, Error, Method, MissingFile, Result, Section, Tag};
pub use id::ModelId;
pub use search_path::{Found, SearchPath};
pub(crate) use shipped::Shipped;

/// The models trained on one language or one kind of text. Cheap to clone, and threads can
/// share it.
#[derive(Clone)]
pub struct Dictionary(Arc<Shared>);

struct Shared {
    /// Only ever read, so a panic cannot leave it half changed.
    owner: AssertUnwindSafe<Box<dyn AsRef<[u8]> + Send + Sync>>,
    sections: Vec<Located>,
    /// A slot for each method, so that preparing one codec does not hold up another.
    prepared: Vec<(Method, Once<Codec>)>,
    /// The shipped dictionary that this is, or is an excerpt of, if that is known.
    shipped: Once<&'static Shipped>,
}

struct Located {
    tag: Tag,
    range: Range<usize>,
    hash: Once<u64>,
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
        Self::from_owner(bytes.into())
    }

    /// Borrows the bytes of a `.syld` file for good, as `include_bytes!` gives them. They are
    /// checked, and not copied.
    ///
    /// # Errors
    ///
    /// As [`from_bytes`](Self::from_bytes).
    pub fn from_static(bytes: &'static [u8]) -> Result<Self> {
        Self::from_owner(bytes)
    }

    /// Borrows the bytes of a `.syld` file from `owner`, such as a memory map or an `Arc<[u8]>`.
    /// They are checked, and not copied. `owner` must always give the same bytes. It is dropped once
    /// nothing needs it.
    ///
    /// # Errors
    ///
    /// As [`from_bytes`](Self::from_bytes).
    pub fn from_owner(owner: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self> {
        Self::new(Box::new(owner), |bytes| DictionaryFile::new(bytes))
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

    fn new(
        owner: Box<dyn AsRef<[u8]> + Send + Sync>,
        check: fn(&[u8]) -> syllabary_core::Result<DictionaryFile<'_>>,
    ) -> Result<Self> {
        let located = |(tag, range)| Located {
            tag,
            range,
            hash: Once::new(),
        };
        let file = check((*owner).as_ref())?;
        Ok(Self(Arc::new(Shared {
            sections: file::locate(file).map(located).collect(),
            prepared: Method::all().map(|m| (m, Once::new())).collect(),
            owner: AssertUnwindSafe(owner),
            shipped: Once::new(),
        })))
    }

    fn identify(&self, shipped: &'static Shipped) {
        self.0.shipped.get_or_init(|| shipped);
    }

    fn shipped(&self) -> Option<&'static Shipped> {
        self.0.shipped.get().copied()
    }

    /// The error for a method that it has no model for.
    pub(crate) fn lacks(&self, method: Method) -> Error {
        let whole = self
            .shipped()
            .filter(|whole| whole.model_id(method).is_some());
        let file = whole.map(MissingFile::of);
        Error::MissingModel { method, file }
    }

    /// The bytes of the `.syld` file.
    pub fn as_bytes(&self) -> &[u8] {
        (**self.0.owner).as_ref()
    }

    /// Writes the `.syld` file, whole or not at all, as [`save::write`](crate::save::write) does.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if it cannot be written. An earlier file at `path` is then untouched.
    #[cfg(feature = "save")]
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Ok(crate::save::write(path, self.as_bytes())?)
    }

    /// The methods that this dictionary has the models for, with those that need none.
    pub fn methods(&self) -> impl Iterator<Item = Method> {
        Method::all().filter(|&method| self.has(method))
    }

    pub(crate) fn has(&self, method: Method) -> bool {
        self.model_of(method).all(|section| section.is_some())
    }

    /// Prepares `method`. The first call does the work, and later ones share its result.
    ///
    /// Given a constant such as [`Method::BALANCED`], an optimised build links that method alone.
    /// Given a method that is known only at run time, it links them all.
    ///
    /// # Errors
    ///
    /// If the dictionary has no model for the method, or a damaged one, or if this build lacks
    /// the method's back end.
    #[inline(always)]
    pub fn codec(&self, method: Method) -> Result<Codec> {
        self.prepare(method, method.loaders())
    }

    fn prepare(&self, method: Method, loaders: [Option<Loader>; 2]) -> Result<Codec> {
        let codec = self.shared_codec(method, || {
            let file = file::without_checksum(self.as_bytes())?;
            let mut stages = loaders.into_iter().flatten().map(|load| load(file));
            let raw = stages.next().expect("a method has at least one row")?;
            stages.try_fold(raw, |filter, back_end| Ok(filter.then(back_end?)))
        })?;
        codec.raw.coder().finish_preparing();
        Ok(codec)
    }

    /// As [`codec`](Self::codec), for a frame, which may hold a single sentence. An embedded
    /// `balanced` model then builds its tables only once it has had enough text.
    pub(crate) fn deferred_codec(&self, method: Method) -> Result<Codec> {
        let section = (self.embedded_file()).and_then(|file| file.section(balanced::TAG));
        match section.filter(|_| method == Method::BALANCED) {
            Some(section) => self.shared_codec(method, || {
                Ok(syllabary_core::Codec::new(balanced::load_deferred(section)))
            }),
            None => self.codec(method),
        }
    }

    /// The codec for `method`, which `load` makes if there is none yet.
    fn shared_codec(
        &self,
        method: Method,
        load: impl FnOnce() -> Result<syllabary_core::Codec>,
    ) -> Result<Codec> {
        let id = self.model_id(method).ok_or_else(|| self.lacks(method))?;
        let slot = self.0.prepared.iter().find(|(known, _)| *known == method);
        let slot = &slot.expect("every method has a slot").1;
        (slot.get_or_try_init(|| Ok(Codec::new(method, id, load()?)))).cloned()
    }

    /// Prepares the codec whose [`model_id`](Codec::model_id) is `id`.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownModel`] if this dictionary does not hold it, and as
    /// [`codec`](Self::codec).
    pub fn codec_by_id(&self, id: ModelId) -> Result<Codec> {
        let method = Method::all().find(|&method| self.model_id(method) == Some(id));
        let unknown = || {
            let holds = |whole: &&Shipped| Method::all().any(|method| whole.holds(method, id));
            let file = self.shipped().filter(holds).map(MissingFile::of);
            Error::unknown_model(id, file)
        };
        self.codec(method.ok_or_else(unknown)?)
    }

    /// The ID of this dictionary's model for `method`, without preparing it.
    pub fn model_id(&self, method: Method) -> Option<ModelId> {
        match self.shipped() {
            Some(shipped) => shipped.model_id(method).filter(|_| self.has(method)),
            None => ModelId::of(method, |tag| Some(self.hash(self.locate(tag)?))),
        }
    }

    fn hash(&self, section: &Located) -> u64 {
        *section.hash.get_or_init(|| xxh3_64(self.body(section)))
    }

    /// The hash of every section, from which each model's ID follows.
    fn hashes(&self) -> Vec<(Tag, u64)> {
        let hashed = |section: &Located| (section.tag, self.hash(section));
        self.0.sections.iter().map(hashed).collect()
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
                return Err(self.lacks(method));
            }
            sections.extend(
                self.sections_of(method)
                    .map(|(tag, body)| (tag, body.into())),
            );
        }
        if let Some(provenance) = self.section(file::PROVENANCE) {
            sections.push((file::PROVENANCE, provenance.into()));
        }
        Self::from_sections(&sections)
    }

    /// Assembles a dictionary from sections, each a tag and a body. Of those that share a tag, the
    /// first is kept. A model is checked only when its method is prepared.
    ///
    /// # Errors
    ///
    /// [`Error::DamagedDictionary`] for over 1,024 sections, or over 256 MiB.
    pub fn from_sections(sections: &[Section]) -> Result<Self> {
        Self::from_bytes(file::write(sections))
    }

    /// Every section's tag and body, in the order of the tags. The manual's format pages describe
    /// the bodies.
    pub fn sections(&self) -> impl Iterator<Item = (Tag, &[u8])> {
        (self.0.sections.iter()).map(|section| (section.tag, self.body(section)))
    }

    /// The body of one section, if the dictionary has it.
    pub fn section(&self, tag: Tag) -> Option<&[u8]> {
        self.locate(tag).map(|section| self.body(section))
    }

    /// The sections that hold the model of `method`, in the form that this dictionary has them.
    pub fn sections_of(&self, method: Method) -> impl Iterator<Item = (Tag, &[u8])> {
        (self.model_of(method).flatten()).map(|section| (section.tag, self.body(section)))
    }

    /// The table that estimates how well it suits a text, if it has one.
    pub(crate) fn hint(&self) -> Option<&hint::Costs> {
        self.section(hint::TAG)?.try_into().ok()
    }

    fn model_of(&self, method: Method) -> impl Iterator<Item = Option<&Located>> {
        model_of(method, |tag| self.locate(tag))
    }

    fn locate(&self, tag: Tag) -> Option<&Located> {
        self.0.sections.iter().find(|section| section.tag == tag)
    }

    fn body(&self, section: &Located) -> &[u8] {
        &self.as_bytes()[section.range.clone()]
    }
}

/// What `find` gives for each section that `method` needs, in its plain or else its compact form.
fn model_of<T>(method: Method, find: impl Fn(Tag) -> Option<T>) -> impl Iterator<Item = Option<T>> {
    let either = move |row: &Row| Some(find(row.section?).or_else(|| find(row.compact?)));
    method.rows().filter_map(either)
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Dictionary({} bytes)", self.as_bytes().len())
    }
}
