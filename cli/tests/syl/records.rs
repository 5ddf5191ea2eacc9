//! `structured`, from a dictionary that was trained on records.

use std::sync::LazyLock;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use syllabary::{Dictionary, Effort, Method};
use syllabary_trainer::Options;

use crate::{Folder, TEXT};

fn events(seed: u64, count: usize) -> Vec<String> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let words: Vec<_> = TEXT.split_whitespace().collect();
    let event = |_| {
        let (id, user) = (rng.random::<u32>(), rng.random_range(0..100_000));
        let note = [(); 4]
            .map(|()| words[rng.random_range(..words.len())])
            .join(" ");
        format!(
            r#"{{"id":"{id:08x}","user":{user},"note":"{note}","url":"/users/{user}/{id:08x}"}}"#
        )
    };
    (0..count).map(event).collect()
}

fn train(records: &[String], methods: &[Method]) -> Dictionary {
    let mut options = Options::default();
    (options.records, options.methods) = (true, methods.into());
    let trained = syllabary_trainer::train(records, &options, &());
    trained.unwrap().dictionary
}

static BOTH: LazyLock<Dictionary> =
    LazyLock::new(|| train(&events(1, 1500), &[Method::BALANCED, Method::STRUCTURED]));

/// With `BOTH` as `d`, and this many new events as the lines of `e`.
fn folder(count: usize) -> Folder {
    let folder = Folder::new();
    folder.write("d", BOTH.as_bytes());
    folder.write("e", events(2, count).join("\n") + "\n");
    folder
}

/// As `folder(50)`, and then some of the lines again, which only the thorough effort copies.
fn folder_with_a_repeat() -> Folder {
    let (folder, lines) = (folder(0), events(2, 50));
    folder.write("e", [&lines, &lines[..15]].concat().join("\n"));
    folder
}

/// `BOTH`, with one method's model alone.
fn only(method: Method) -> Dictionary {
    BOTH.extract([method]).unwrap()
}

/// The frame that `flags` make of `e`, after a check that it opens.
fn frame(folder: &Folder, flags: &str) -> Vec<u8> {
    folder.ok(&format!("syl {flags} -fo f e; syl -dc -D d f | cmp - e"));
    folder.read("f")
}

#[test]
fn a_raw_record_is_structured_by_default_only_if_the_dictionary_has_it() {
    let folder = folder_with_a_repeat();
    folder.write("old", only(Method::BALANCED).as_bytes());
    let text = folder.read("e");
    let record = |method, effort| {
        BOTH.codec(method)
            .unwrap()
            .with_effort(effort)
            .compress(&text)
    };
    let [quick, thorough] =
        [Effort::Quick, Effort::Thorough].map(|effort| record(Method::STRUCTURED, effort));
    let balanced = record(Method::BALANCED, Effort::Quick);
    assert!(thorough != quick);
    for (flags, effort, expected) in [
        ("-D d", "", &quick),
        ("-D d -m structured", "--effort quick", &quick),
        ("-D d", "--effort thorough", &thorough),
        ("-D d -m balanced", "--effort thorough", &balanced),
        ("-D old", "", &balanced),
    ] {
        folder.ok(&format!(
            "syl --raw {flags} {effort} -fo r e; syl --raw {flags} -dc r | cmp - e"
        ));
        assert!(folder.read("r") == *expected, "{flags} {effort}");
    }
}

#[test]
fn a_frames_effort_follows_the_level_unless_it_is_given() {
    let folder = folder_with_a_repeat();
    for method in ["auto", "structured"] {
        let frame = |flags| frame(&folder, &format!("-D d -m {method} {flags}"));
        let (quick, thorough) = (frame("-6"), frame("-7"));
        assert!(thorough.len() < quick.len(), "{method}");
        assert!(frame("-1") == quick && frame("-8 --effort quick") == quick);
        assert!(frame("-9") == thorough && frame("-1 --effort thorough") == thorough);
    }
}

#[test]
fn auto_is_no_larger_than_either_trained_method_on_short_and_long_blocks() {
    for count in [1, 2000] {
        let folder = folder(count);
        folder.write("s", only(Method::STRUCTURED).as_bytes());
        for level in [2, 6, 7] {
            let len = |flags| frame(&folder, &format!("-{level} {flags}")).len();
            let structured = len("-D d -m structured");
            assert!(len("-D d") <= structured.min(len("-D d -m balanced")));
            assert!(len("-D en -D s") <= structured, "{count} at {level}");
        }
    }
    let listing = folder(20).ok("syl -D d e; syl -l -D d e.syl");
    assert!(listing.contains("structured"), "{listing}");
}

#[test]
fn prose_still_goes_to_a_dictionary_for_prose() {
    let folder = folder(0);
    // Not `TEXT`, whose words the events are made of.
    folder.write(
        "e",
        "Nobody answered the door, so she left the parcel with a neighbour.",
    );
    assert!(frame(&folder, "-D d -D en") == frame(&folder, "-D en"));
}

#[test]
fn line_ends_are_converted_only_if_the_model_gains_by_it() {
    let folder = folder(0);
    let saved_as = |text: String| {
        folder.write("e", text);
        frame(&folder, "-D d -m structured");
        folder.ok("syl -lv -D d f")
    };
    assert!(saved_as(events(2, 20).join("\r\n")).contains("crlf"));

    let headers = |seed, count| {
        Vec::from_iter(
            events(seed, count)
                .iter()
                .map(|event| event.replace(",\"", "\r\n\"")),
        )
    };
    folder.write(
        "d",
        train(&headers(1, 500), &[Method::STRUCTURED]).as_bytes(),
    );
    let listing = saved_as(headers(2, 1).concat());
    assert!(
        listing.contains("structured") && !listing.contains("crlf"),
        "{listing}"
    );
}

#[test]
fn a_dictionary_without_the_model_says_how_to_train_one() {
    let folder = Folder::new();
    for flags in ["", "-D cs", "--raw", "--raw -d"] {
        let cause = "no model for structured; train one with syl-train train --records";
        folder.fails(&format!("syl -m structured {flags} -o b a"), cause);
    }
    assert_eq!(folder.names(), "a");
}
