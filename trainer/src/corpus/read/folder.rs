//! Lists the files below a folder, in an order that no file system can change.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::{Notes, blame};

/// Links are followed, but no folder is entered twice.
pub(super) fn files(root: &Path, notes: &mut Notes) -> io::Result<Vec<PathBuf>> {
    let (mut files, mut folders, mut entered) = (Vec::new(), vec![root.to_owned()], HashSet::new());
    while let Some(folder) = folders.pop() {
        let in_folder = |error| blame(folder.display(), error);
        if !entered.insert(folder.canonicalize().map_err(in_folder)?) {
            notes.add("repeated folders skipped", folder.display());
            continue;
        }
        for path in entries(&folder).map_err(in_folder)? {
            let name = path.file_name().unwrap_or_default();
            if name.as_encoded_bytes().starts_with(b".") {
                notes.add("hidden files and folders skipped", path.display());
            } else if path.is_dir() {
                folders.push(path);
            } else if path.is_file() {
                files.push(path);
            } else {
                notes.add("broken links and special files skipped", path.display());
            }
        }
    }
    files.sort();
    Ok(files)
}

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
