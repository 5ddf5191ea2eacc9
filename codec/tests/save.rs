//! Saving replaces a file's contents, and nothing else about it.
#![cfg(all(feature = "save", unix))]

use std::fs::{self, Permissions};
use std::io::{ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::path::Path;

use syllabary::save::{self, Draft};
use syllabary::{Dictionary, Error};
use tempfile::tempdir;

fn names(folder: &Path) -> Vec<String> {
    let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string();
    let mut names = Vec::from_iter(fs::read_dir(folder).unwrap().flat_map(name));
    names.sort();
    names
}

#[test]
fn a_dictionary_is_saved_and_a_failure_is_an_error() {
    let folder = tempdir().unwrap();
    let (dictionary, path) = (Dictionary::empty(), folder.path().join("a.syld"));
    dictionary.save(&path).unwrap();
    assert_eq!(
        Dictionary::open(&path).unwrap().as_bytes(),
        dictionary.as_bytes()
    );
    for bad in [
        folder.path(),
        &folder.path().join("no/b.syld"),
        &path.join("b"),
        &folder.path().join("new/"),
        &folder.path().join("new/."),
    ] {
        assert!(save::check(bad).is_err(), "{bad:?}");
        assert!(matches!(dictionary.save(bad), Err(Error::Io(_))), "{bad:?}");
    }
    assert_eq!(names(folder.path()), ["a.syld"]);
}

#[test]
fn the_mode_the_owner_and_the_group_stay() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("a");
    fs::write(&path, "earlier").unwrap();
    fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
    // Only root can give a file away. For anyone else, it stays their own.
    let _ = chown(&path, Some(12_345), Some(23_456));
    let rights = || fs::metadata(&path).map(|file| (file.mode(), file.uid(), file.gid()));
    let before = rights().unwrap();
    save::write(&path, b"later").unwrap();
    assert_eq!(rights().unwrap(), before);
    assert_eq!(fs::read(&path).unwrap(), b"later");
}

#[test]
#[cfg(target_os = "linux")]
fn the_access_control_list_stays_and_the_folders_default_one_adds_nobody() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};
    const ACCESS: &str = "system.posix_acl_access";

    // Linux's form of `u::rw, u:12345:r, g::---, m::r, o::---`: a version, then tag, rights and ID.
    let mut list = 2u32.to_le_bytes().to_vec();
    for (tag, rights, id) in [
        (1, 6, !0),
        (2, 4, 12_345u32),
        (4, 0, !0),
        (16, 4, !0),
        (32, 0, !0),
    ] {
        list.extend([tag, 0, rights, 0].into_iter().chain(id.to_le_bytes()));
    }
    let folder = tempdir().unwrap();
    let [listed, plain] = ["listed", "plain"].map(|name| folder.path().join(name));
    for path in [&listed, &plain] {
        fs::write(path, "earlier").unwrap();
    }
    if setxattr(&listed, ACCESS, &list, XattrFlags::empty()) == Err(rustix::io::Errno::NOTSUP) {
        return eprintln!("skipped: this file system has no access control lists");
    }
    setxattr(
        folder.path(),
        "system.posix_acl_default",
        &list,
        XattrFlags::empty(),
    )
    .unwrap();

    let saved = |path: &Path| {
        save::write(path, b"later").unwrap();
        let mut found = [0; 256];
        (getxattr(path, ACCESS, &mut found[..]).ok()).map(|len| found[..len].to_vec())
    };
    assert_eq!(saved(&listed), Some(list));
    assert_eq!(saved(&plain), None);
}

#[test]
fn a_link_stays_a_link_whether_or_not_its_target_exists() {
    let folder = tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::create_dir(at("store")).unwrap();
    symlink("store/next", at("link")).unwrap();
    symlink("file", at("store/next")).unwrap();
    for text in ["first", "second"] {
        let target = at("store").canonicalize().unwrap().join("file");
        assert_eq!(save::check(at("link")).unwrap(), target);
        save::write(at("link"), text.as_bytes()).unwrap();
        assert_eq!(fs::read_to_string(at("store/file")).unwrap(), text);
        assert!(at("link").is_symlink() && at("store/next").is_symlink());
    }

    symlink("loop", at("loop")).unwrap();
    symlink("no/file", at("astray")).unwrap();
    for name in ["loop", "astray"] {
        assert!(save::check(at(name)).is_err() && save::write(at(name), b"").is_err());
        assert!(at(name).is_symlink());
    }
}

#[test]
fn a_draft_appears_only_when_it_is_committed() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("a");
    let draft = |text: &str| {
        let draft = Draft::private(&path).unwrap();
        draft.file().write_all(text.as_bytes()).unwrap();
        draft
    };
    drop(draft("dropped"));
    save::check(&path).unwrap();
    assert!(names(folder.path()).is_empty());

    draft("first").commit_new().unwrap();
    let refused = draft("second").commit_new().unwrap_err();
    assert_eq!(refused.kind(), ErrorKind::AlreadyExists);
    assert_eq!(fs::read(&path).unwrap(), b"first");
    draft("third").commit().unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"third");
    assert_eq!(fs::metadata(&path).unwrap().mode() & 0o077, 0);
    assert_eq!(names(folder.path()), ["a"]);
}
