//! Dictionaries in folders. The commands' own tests cover the environment.

use std::fs;
use std::io::Read;
use std::path::Path;

use syllabary::frame::{ReadOptions, Reader};
use syllabary::{Dictionary, Error, Method, Result, SearchPath};
use syllabary_tests::{frames, sample};
use tempfile::TempDir;

const TEXT: &[u8] = b"The ferry left at seven, and it was dark when we reached the island.";

fn spanish() -> Dictionary {
    Dictionary::open(sample::path("dictionaries/es-1/es-1.syld")).unwrap()
}

/// A folder with these files, and a path that holds it after one that does not exist.
fn folder(files: &[(&str, &[u8])]) -> (TempDir, SearchPath) {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let path = SearchPath::new([folder.path().join("absent"), folder.path().into()]);
    (folder, path)
}

fn round_trip(dictionary: &Dictionary, method: Method, path: &SearchPath) -> Result<()> {
    let frame = frames::write(&[TEXT, TEXT], &frames::options(dictionary, Some(method)))?;
    let (mut options, mut text) = (ReadOptions::default(), Vec::new());
    options.search_path = path.clone();
    let end = Reader::with_options(&frame[..], &options).read_to_end(&mut text);
    end.map_err(|error| error.downcast::<Error>().unwrap())?;
    assert_eq!(text, TEXT.repeat(2));
    Ok(())
}

fn warned_of(path: &SearchPath) -> Vec<String> {
    let name = |file: &Path| file.file_name().unwrap().display().to_string();
    (path.take_warnings().iter().map(|(file, _)| name(file))).collect()
}

#[test]
fn a_shipped_file_completes_what_is_embedded() {
    let (_folder, path) = folder(&[("es-1.syld", spanish().as_bytes())]);
    let whole = path.builtin("es").unwrap();
    assert!(whole.name() == Some("es-1") && whole.as_bytes() == spanish().as_bytes());
    let again = path.find("es-1").unwrap().dictionary;
    assert!(std::ptr::eq(whole.as_bytes(), again.as_bytes()));
    round_trip(&whole, Method::BEST, &path).unwrap();
    assert!(path.take_warnings().is_empty());
}

#[test]
fn a_missing_shipped_file_is_named_with_the_way_to_get_it() {
    let (_folder, path) = folder(&[]);
    let part = path.builtin("es").unwrap();
    let id = spanish().model_id(Method::BEST).unwrap();
    let errors = [
        part.codec(Method::BEST).unwrap_err(),
        part.codec_by_id(id).unwrap_err(),
        part.extract([Method::FAST]).unwrap_err(),
        frames::write(&[], &frames::options(&part, Some(Method::BEST))).unwrap_err(),
        round_trip(&spanish(), Method::BEST, &SearchPath::default()).unwrap_err(),
    ];
    let place = format!("in {}", path.folders()[0].display());
    for error in errors {
        let message = error.to_string();
        assert!(
            message.ends_with(r#"feature "es", or open es-1.syld"#),
            "{message}"
        );
        let message = path.explain(error).to_string();
        assert!(
            message.contains("put es-1.syld") && message.ends_with(&place),
            "{message}"
        );
    }
    let error = part.codec(Method::STRUCTURED).unwrap_err();
    assert!(matches!(error, Error::MissingModel { file: None, .. }));
}

#[test]
fn another_file_under_a_shipped_name_is_not_taken_for_it() {
    let own = sample::dictionary();
    let (_folder, path) = folder(&[("es-1.syld", own.as_bytes()), ("es.syld", own.as_bytes())]);
    let found = path.find("es").unwrap();
    assert!(found.file.is_none() && found.dictionary.name() == Some("es-1"));
    assert_eq!(warned_of(&path), ["es-1.syld", "es.syld"]);
    round_trip(own, Method::FAST, &path).unwrap();
}

#[test]
fn a_reader_finds_a_model_under_any_name_past_damaged_files_and_warns_once() {
    let (own, spanish) = (sample::dictionary(), spanish());
    let (folder, path) = folder(&[
        ("a.syld", &own.as_bytes()[..100]),
        ("notes.txt", b"no dictionary"),
        ("renamed.syld", spanish.as_bytes()),
        ("reviews.syld", own.as_bytes()),
        ("z.syld", b""),
    ]);
    fs::create_dir(folder.path().join("folder.syld")).unwrap();
    round_trip(own, Method::BALANCED, &path).unwrap();
    assert_eq!(warned_of(&path), ["a.syld", "folder.syld", "z.syld"]);
    round_trip(&spanish, Method::FAST, &path).unwrap();
    let names = Vec::from_iter(path.list().map(|found| found.dictionary.name()));
    assert_eq!(names, [Some("es-1"), None]);
    assert!(warned_of(&path).is_empty());
}

#[test]
fn the_first_usable_file_of_a_name_wins_and_a_change_is_noticed() {
    let [large, small] = [sample::dictionary(), sample::compact_dictionary()];
    let (first, _) = folder(&[("reviews.syld", b"SYLD")]);
    let (second, _) = folder(&[("reviews.syld", small.as_bytes())]);
    let path = SearchPath::new([first.path(), second.path()]);
    let bytes = |name| path.find(name).unwrap().dictionary.as_bytes().to_vec();
    assert!(bytes("reviews") == small.as_bytes());
    assert_eq!(warned_of(&path), ["reviews.syld"]);
    large.save(first.path().join("reviews.syld")).unwrap();
    assert!(bytes("reviews.syld") == large.as_bytes());
}

#[test]
fn only_a_bare_name_is_looked_for_on_the_path() {
    let (folder, _) = folder(&[("reviews.syld", sample::compact_dictionary().as_bytes())]);
    fs::create_dir(folder.path().join("inner")).unwrap();
    let path = SearchPath::new([folder.path().into(), folder.path().join("inner")]);
    for name in ["./reviews", "../reviews", "reviews/", "absent", ""] {
        assert!(matches!(path.find(name), Err(Error::Io(_))), "{name}");
    }
}

#[test]
fn a_file_stays_in_use_when_the_path_is_listed() {
    let (_folder, path) = folder(&[("own.syld", sample::dictionary().as_bytes())]);
    let file = path.find("own").unwrap().file;
    assert_eq!(path.list().count(), 1);
    assert_eq!(path.in_use(), [file.unwrap()]);
}
