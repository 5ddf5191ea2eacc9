//! The folders in which dictionaries that are not built in are looked for.

mod files;

use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, MutexGuard};
use std::{env, fmt, fs, mem};

use super::shipped::{SHIPPED, Shipped};
use super::{Dictionary, ModelId};
use crate::once::PerProcess;
use crate::{Error, Method, MissingFile, Result, Tag};
use files::Files;

const EXTENSION: &str = "syld";

/// Folders that hold `.syld` files: the shipped ones, for the models that a build does not embed,
/// and users' own. The default has none.
///
/// A file is read when it is first needed, and again if it has changed. One that does not open is
/// passed over, with a [warning](Self::take_warnings). Clones share what has been read.
///
/// ```no_run
/// use syllabary::frame::ReadOptions;
/// use syllabary::{Method, SearchPath};
///
/// let path = SearchPath::from_env();
/// let spanish = path.builtin("es")?.codec(Method::BEST)?;
/// let reviews = path.find("reviews")?.dictionary;
///
/// // A reader finds the model of each block there.
/// let mut options = ReadOptions::default();
/// options.search_path = path;
/// # Ok::<(), syllabary::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct SearchPath {
    folders: Vec<PathBuf>,
    is_from_env: bool,
    read: Arc<PerProcess<Files>>,
}

/// A dictionary, and where it was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// The dictionary.
    pub dictionary: Dictionary,
    /// Its file; `None` if it is embedded.
    pub file: Option<PathBuf>,
}

impl SearchPath {
    /// Looks in these folders, in order. One that does not exist holds nothing.
    pub fn new(folders: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        let mut path = Self::default();
        for folder in folders.into_iter().map(Into::into) {
            if !path.folders.contains(&folder) {
                path.folders.push(folder);
            }
        }
        path
    }

    /// The path of the commands: the folders of `SYLLABARY_PATH`, then `syllabary` in the user's
    /// data folder. That is `XDG_DATA_HOME`, or else `~/.local/share`,
    /// `~/Library/Application Support` on macOS, and `%APPDATA%` on Windows.
    ///
    /// Nothing else in this crate reads the environment.
    pub fn from_env() -> Self {
        let listed = env::var_os("SYLLABARY_PATH").unwrap_or_default();
        // An empty entry would stand for the working folder, which nobody has asked for.
        let listed = env::split_paths(&listed).filter(|folder| !folder.as_os_str().is_empty());
        Self {
            is_from_env: true,
            ..Self::new(listed.chain(data_folder().map(|data| data.join("syllabary"))))
        }
    }

    /// The folders, in the order in which they are searched.
    pub fn folders(&self) -> &[PathBuf] {
        &self.folders
    }

    /// A shipped dictionary, with every model that is within reach: its file, such as `es-1.syld`,
    /// if that is here and is not embedded whole, and otherwise as [`Dictionary::builtin`].
    ///
    /// # Errors
    ///
    /// [`Error::UnknownBuiltin`] if it is neither embedded nor here.
    pub fn builtin(&self, name: &str) -> Result<Dictionary> {
        let found = Shipped::position(name).and_then(|index| self.shipped(index));
        (found.map(|found| found.dictionary))
            .ok_or_else(|| Error::UnknownBuiltin { name: name.into() })
    }

    /// The dictionary that `syl -D` takes `name` for: a file at that path, a
    /// [shipped](Self::builtin) one, or `NAME.syld` in one of the folders.
    ///
    /// `en`, `cs`, `de` and `tr`, with or without `-1`, are never taken for files. Any other shipped
    /// name gives way to a dictionary file of exactly that name in the working folder, since a call
    /// that is older than the name means the file.
    ///
    /// # Errors
    ///
    /// As [`Dictionary::open`]. The error is [`Error::Io`] of the kind `NotFound` if there is none.
    pub fn find(&self, name: impl AsRef<Path>) -> Result<Found> {
        let name = name.as_ref();
        let index = name.to_str().and_then(Shipped::position);
        let shipped = || index.and_then(|index| self.shipped(index));
        if index.is_some_and(|index| SHIPPED[index].is_from_1_0)
            && let Some(found) = shipped()
        {
            return Ok(found);
        }
        let error = match Dictionary::open(name) {
            Ok(dictionary) => return Ok(Found::at(name, dictionary)),
            Err(Error::Io(cause)) if cause.kind() == ErrorKind::NotFound => cause.into(),
            // A text or a folder may happen to have a dictionary's name.
            Err(error @ (Error::Io(_) | Error::NotADictionary)) if !is_dictionary(name) => error,
            Err(damaged) => return Err(damaged),
        };
        let is_bare = name.file_name() == Some(name.as_os_str());
        let file_name = match is_dictionary(name) {
            true => name.to_owned(),
            false => name.with_added_extension(EXTENSION),
        };
        let here = || is_bare.then(|| self.first(&file_name, |_| true))?;
        shipped().or_else(here).ok_or_else(|| match error {
            Error::Io(cause) if cause.kind() == ErrorKind::NotFound && is_bare => {
                not_found(&file_name)
            }
            other => other,
        })
    }

    /// Every dictionary in the folders, in their order and then by name. Each is read as the
    /// iterator comes to it.
    pub fn list(&self) -> impl Iterator<Item = Found> {
        self.files().into_iter().filter_map(|file| {
            let dictionary = self.lock().read(&file)?;
            Some(Found::at(&file, dictionary))
        })
    }

    /// The files that a name or a model's ID has led to so far. Data may depend on them, so a
    /// program should not overwrite them.
    pub fn in_use(&self) -> Vec<PathBuf> {
        self.lock().kept().map(Path::to_owned).collect()
    }

    /// The files and folders that were passed over since the last call, each with the reason.
    pub fn take_warnings(&self) -> Vec<(PathBuf, Error)> {
        mem::take(&mut self.lock().warnings)
    }

    /// If `error` is for want of a shipped file, makes it say where on this path to put that.
    pub fn explain(&self, mut error: Error) -> Error {
        if let Error::MissingModel { file, .. } | Error::UnknownModel { file, .. } = &mut error
            && let Some(file) = file
        {
            file.place(self.folders.first().cloned(), self.is_from_env);
        }
        error
    }

    /// The dictionary, embedded or here, that holds a model.
    pub(crate) fn holder(&self, method: Method, id: ModelId) -> Result<Dictionary> {
        let index = Shipped::holding(method, id);
        let embedded = index.and_then(Dictionary::embedded);
        let holds = |hashes: &[_]| ModelId::from_hashes(method, hashes) == Some(id);
        let anywhere = || {
            // Every file is looked at, so that the warnings do not depend on the files' names.
            let files = self.files();
            let holders = files.iter().map(|file| self.lock().read_if(file, holds));
            holders.reduce(Option::or)?
        };
        let usable = |dictionary: &Dictionary| dictionary.has(method);
        let found = (embedded.filter(usable))
            .or_else(|| Some(self.shipped(index?)?.dictionary).filter(usable))
            .or_else(anywhere);
        let file = || index.map(|index| MissingFile::of(&SHIPPED[index]));
        found.ok_or_else(|| self.explain(Error::unknown_model(id, file())))
    }

    fn shipped(&self, index: usize) -> Option<Found> {
        let (shipped, embedded) = (&SHIPPED[index], Dictionary::embedded(index));
        let whole = || {
            let named = |name| Path::new(name).with_added_extension(EXTENSION);
            let mut names = [shipped.name, shipped.feature].map(named).into_iter();
            names.find_map(|name| self.first(&name, |hashes| hashes == shipped.hashes))
        };
        let whole = (embedded.as_ref().is_none_or(Dictionary::is_excerpt)).then(whole);
        whole.flatten().or(embedded.map(|dictionary| Found {
            dictionary,
            file: None,
        }))
    }

    /// The first file of this name that opens, and whose hashes are `wanted`.
    fn first(&self, name: &Path, wanted: impl Fn(&[(Tag, u64)]) -> bool) -> Option<Found> {
        let files = self.folders.iter().map(|folder| folder.join(name));
        files
            .filter(|file| file.symlink_metadata().is_ok())
            .find_map(|file| Some(Found::at(&file, self.lock().read_if(&file, &wanted)?)))
    }

    fn files(&self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for folder in &self.folders {
            let entries = match fs::read_dir(folder) {
                Ok(entries) => entries,
                Err(cause) if cause.kind() == ErrorKind::NotFound => continue,
                Err(cause) => {
                    self.lock().pass_over(folder, cause.into());
                    continue;
                }
            };
            let start = files.len();
            files
                .extend((entries.flatten().map(|entry| entry.path())).filter(|f| is_dictionary(f)));
            files[start..].sort();
        }
        files
    }

    fn lock(&self) -> MutexGuard<'_, Files> {
        self.read.lock()
    }
}

impl Found {
    fn at(file: &Path, dictionary: Dictionary) -> Self {
        let file = Some(file.into());
        Self { dictionary, file }
    }
}

impl fmt::Debug for SearchPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SearchPath").field(&self.folders).finish()
    }
}

fn is_dictionary(file: &Path) -> bool {
    file.extension() == Some(OsStr::new(EXTENSION))
}

fn not_found(file_name: &Path) -> Error {
    if file_name.is_file() {
        let name = file_name.display();
        let message = format!("the working folder is not on the search path, so write {name}");
        return io::Error::new(ErrorKind::NotFound, message).into();
    }
    let names: Vec<_> = Dictionary::all_builtins().map(|(name, _)| name).collect();
    let message = format!(
        "neither a file nor a built-in dictionary ({}), and the search path has no usable {}",
        names.join(", "),
        file_name.display()
    );
    io::Error::new(ErrorKind::NotFound, message).into()
}

/// A variable that holds a relative path is ignored, as the XDG specification asks.
fn data_folder() -> Option<PathBuf> {
    let variable = |name| Some(PathBuf::from(env::var_os(name)?)).filter(|path| path.is_absolute());
    let in_home = |folder| Some(env::home_dir()?.join(folder)).filter(|path| path.is_absolute());
    variable("XDG_DATA_HOME").or_else(|| match env::consts::OS {
        "windows" => variable("APPDATA"),
        "macos" => in_home("Library/Application Support"),
        _ => in_home(".local/share"),
    })
}
