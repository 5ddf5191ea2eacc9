//! Files where only the standard library's portable calls are at hand.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

pub fn create(path: &Path, _mode: u32) -> io::Result<File> {
    File::create_new(path)
}

pub fn copy_permissions(_path: &Path, source: &Metadata, file: &File) -> io::Result<()> {
    file.set_permissions(source.permissions())
}

pub fn sync_folder(_folder: &Path) -> io::Result<()> {
    Ok(())
}
