//! Reads the files of a search path, and remembers what each one holds.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use crate::dictionary::shipped::{SHIPPED, Shipped};
use crate::{Dictionary, Error, Tag};

#[derive(Default)]
pub(super) struct Files {
    seen: BTreeMap<PathBuf, Seen>,
    pub warnings: Vec<(PathBuf, Error)>,
}

/// What is remembered of a file.
struct Seen {
    /// Its length and the time of its last change.
    stamp: Option<(u64, Option<SystemTime>)>,
    /// Those of its sections; `None` if it does not open.
    hashes: Option<Vec<(Tag, u64)>>,
    /// Only a file that was asked for stays in memory.
    kept: Option<Dictionary>,
}

impl Files {
    /// The dictionary in `file`, if its hashes are `wanted`.
    pub fn read_if(
        &mut self,
        file: &Path,
        wanted: impl Fn(&[(Tag, u64)]) -> bool,
    ) -> Option<Dictionary> {
        if let Some(seen) = self.unchanged(file)
            && !wanted(seen.hashes.as_ref()?)
        {
            return None;
        }
        let dictionary = self.read(file).filter(|read| wanted(&read.hashes()))?;
        Some(self.seen.get_mut(file)?.kept.insert(dictionary).clone())
    }

    pub fn read(&mut self, file: &Path) -> Option<Dictionary> {
        if let Some(kept) = self.unchanged(file).and_then(|seen| seen.kept.clone()) {
            return Some(kept);
        }
        let stamp = stamp(file);
        // Opening a pipe would wait for a writer.
        let opened = match fs::metadata(file) {
            Ok(found) if !found.is_file() => Err(io::Error::other("not a regular file").into()),
            _ => Dictionary::open(file),
        };
        let dictionary = opened.map_err(|cause| self.pass_over(file, cause)).ok()?;
        let hashes = dictionary.hashes();
        let name = file.file_stem().and_then(OsStr::to_str);
        if let Some(shipped) = SHIPPED.iter().find(|shipped| shipped.hashes == hashes) {
            dictionary.identify(shipped);
        } else if let Some(name) = name.filter(|name| Shipped::position(name).is_some()) {
            let cause = format!("not the whole shipped {name}, so only {name}.syld names it");
            self.warn(file, io::Error::other(cause).into());
        }
        let seen = Seen {
            stamp,
            hashes: Some(hashes),
            kept: None,
        };
        self.seen.insert(file.into(), seen);
        Some(dictionary)
    }

    /// The files that were asked for.
    pub fn kept(&self) -> impl Iterator<Item = &Path> {
        let kept = self.seen.iter().filter(|(_, seen)| seen.kept.is_some());
        kept.map(|(file, _)| &**file)
    }

    pub fn pass_over(&mut self, path: &Path, cause: Error) {
        self.warn(path, cause);
        let seen = Seen {
            stamp: stamp(path),
            hashes: None,
            kept: None,
        };
        self.seen.insert(path.into(), seen);
    }

    /// Warns of a file once, until it changes.
    fn warn(&mut self, path: &Path, cause: Error) {
        if self.unchanged(path).is_none() {
            self.warnings.push((path.into(), cause));
        }
    }

    fn unchanged(&self, path: &Path) -> Option<&Seen> {
        self.seen.get(path).filter(|seen| seen.stamp == stamp(path))
    }
}

fn stamp(path: &Path) -> Option<(u64, Option<SystemTime>)> {
    let found = fs::metadata(path).ok()?;
    Some((found.len(), found.modified().ok()))
}
