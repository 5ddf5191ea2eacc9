//! What is left of a damaged file can be had.

use std::io::Write;

use crate::{Folder, TEXT, noise};

/// The lines on standard error of a script that must end with status 1.
#[track_caller]
fn complaints(folder: &Folder, script: &str) -> Vec<String> {
    let output = folder.run(script);
    assert_eq!(output.status.code(), Some(1), "{output:?}");
    let lines = String::from_utf8(output.stderr).unwrap();
    lines.lines().map(String::from).collect()
}

#[test]
fn the_frames_after_one_that_is_cut_are_salvaged() {
    let folder = Folder::new();
    folder.ok("syl a; (cat a.syl; head -c 30 a.syl; echo end | syl) > b.syl");
    let second = folder.read("a.syl").len() + 4;
    let advice = format!("(at offset {second}); --salvage recovers");
    folder.fails("syl -d b.syl", &advice);

    let lines = complaints(&folder, "syl --salvage --rm b.syl");
    let gap = format!(
        "gap of 26 bytes at offset {second}, after {} bytes",
        TEXT.len()
    );
    assert!(lines.len() == 2 && lines[0].contains(&gap), "{lines:?}");
    assert!(
        lines[1].ends_with("bytes in b; the source is kept"),
        "{lines:?}"
    );
    assert_eq!(folder.read("b"), format!("{TEXT}end\n").as_bytes());
    assert_eq!(folder.names(), "a a.syl b b.syl");
}

#[test]
fn a_bad_byte_in_the_first_of_ten_blocks_costs_that_block() {
    const BLOCK: usize = 256 << 10;
    let folder = Folder::new();
    folder.ok("seq 400000 | head -c 2621440 > b; syl -4 b");
    // In the flags, the size, the length and the payload.
    for at in [4, 7, 9, 1000] {
        let mut frame = folder.read("b.syl");
        frame[at] ^= 0x11;
        folder.write("c.syl", frame);
        let lines = complaints(&folder, "syl -dq --salvage < c.syl > c");
        assert!(lines[0].contains("at offset 4, after 0 bytes"), "{lines:?}");
        assert!(folder.read("c") == folder.read("b")[BLOCK..], "{at}");
    }
    let lines = complaints(&folder, "syl -t --salvage c.syl");
    assert!(lines[1].contains("recovered 2359296 bytes"), "{lines:?}");
}

#[test]
fn salvaging_a_whole_file_is_decompressing_it() {
    let folder = Folder::new();
    assert_eq!(
        folder.ok("syl --rm a; syl --salvage --rm a.syl; cat a"),
        TEXT
    );
    assert_eq!(folder.names(), "a");
}

#[test]
fn where_nothing_is_salvaged_nothing_is_written() {
    let folder = Folder::new();
    folder.write("a.syl", noise(50_000));
    let lines = complaints(&folder, "syl -f --salvage a.syl");
    assert!(
        lines[1].ends_with("nothing could be recovered"),
        "{lines:?}"
    );
    assert_eq!(folder.read("a"), TEXT.as_bytes());
    folder.write("b.syl", b"\x1f\x8b\x08 and so on");
    assert!(complaints(&folder, "syl --salvage b.syl")[1].contains("gzip"));
}

#[test]
fn a_log_that_was_killed_and_appended_to_loses_no_whole_block() {
    let folder = Folder::new();
    let mut killed = syllabary::frame::Writer::new(Vec::new());
    killed
        .write_all(b"one\n")
        .and_then(|()| killed.flush())
        .unwrap();
    folder.write("b.syl", killed.get_ref());
    let lines = complaints(&folder, "echo two | syl >> b.syl; syl --salvage b.syl");
    assert!(
        lines[0].ends_with("a frame ends too early, and another begins"),
        "{lines:?}"
    );
    assert_eq!(folder.read("b"), b"one\ntwo\n");
}
