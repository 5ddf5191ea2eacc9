//! What `syl` writes while its input stays open and silent.

use std::fs;
use std::io::{Read, Write};
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use syllabary::frame::Reader;

use crate::{Folder, TEXT};

/// The size of a block at `-4`.
const BLOCK: usize = 256 << 10;

/// A `syl` that writes to the file `out`, and whose input stays open until it is killed.
struct Running(Child);

impl Running {
    fn new(folder: &Folder, flags: &str) -> Self {
        folder.write("out", "");
        let mut command = folder.command(&format!("exec syl {flags} > out"));
        Self(command.stdin(Stdio::piped()).spawn().unwrap())
    }

    fn send(&mut self, bytes: &[u8]) {
        self.0.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[track_caller]
fn wait_until(mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !condition() {
        assert!(Instant::now() < deadline, "it never happened");
        sleep(Duration::from_millis(10));
    }
}

/// The text of the whole blocks in `out`, whose frame must still be open.
fn written(folder: &Folder) -> Vec<u8> {
    let mut text = Vec::new();
    let result = Reader::new(&folder.read("out")[..]).read_to_end(&mut text);
    assert!(result.is_err());
    text
}

fn numbers(len: usize) -> Vec<u8> {
    let lines = (1..).flat_map(|number: u32| format!("{number}\n").into_bytes());
    lines.take(len).collect()
}

#[test]
fn full_blocks_are_written_while_the_input_is_silent_and_outlive_a_kill() {
    let folder = Folder::new();
    let text = numbers(3 * BLOCK + 1000);
    for threads in [0, 1, 2, 8] {
        for len in [BLOCK, text.len()] {
            let full = &text[..len / BLOCK * BLOCK];
            let mut syl = Running::new(&folder, &format!("-4 -T{threads}"));
            syl.send(&text[..len]);
            wait_until(|| written(&folder) == full);
            drop(syl);
            folder.fails("syl -dc out > back", "ends too early");
            assert!(folder.read("back") == full);
        }
    }
}

#[test]
fn a_pause_changes_no_byte_of_the_frame() {
    let folder = Folder::new();
    let text = numbers(2 * BLOCK);
    folder.write("a", &text);
    let mut syl = Running::new(&folder, "-4 -T8");
    syl.send(&text[..BLOCK + 1000]);
    wait_until(|| written(&folder).len() == BLOCK);
    syl.send(&text[BLOCK + 1000..]);
    assert!(syl.0.wait().unwrap().success());
    folder.ok("syl -4 -T1 < a | cmp - out; syl -d < out | cmp - a");
}

#[test]
fn whole_blocks_are_decompressed_while_the_input_is_silent() {
    let folder = Folder::new();
    let text = numbers(3 * BLOCK + 1000);
    folder.write("a", &text);
    folder.ok("syl -4 a");
    let frame = folder.read("a.syl");
    for threads in [0, 1, 2, 8] {
        let mut syl = Running::new(&folder, &format!("-d -T{threads}"));
        syl.send(&frame[..frame.len() - 1]);
        wait_until(|| folder.read("out") == text[..3 * BLOCK]);
        syl.send(&frame[frame.len() - 1..]);
        wait_until(|| folder.read("out") == text);
        assert!(syl.0.wait().unwrap().success());
    }
}

#[test]
fn a_failure_ends_the_run_while_the_input_is_silent() {
    let folder = Folder::new();
    folder.write("a", numbers(BLOCK));
    folder.ok("syl -4 a");
    let mut syl = Running::new(&folder, "-d -T8 --max-output 1K 2> message");
    let frame = folder.read("a.syl");
    syl.send(&frame[..frame.len() - 1]);
    wait_until(|| syl.0.try_wait().unwrap().is_some());
    assert_eq!(syl.0.wait().unwrap().code(), Some(1));
    let message = fs::read_to_string(folder.path("message")).unwrap();
    assert!(message.contains("--max-output"), "{message}");
}

#[test]
fn flush_ends_each_block_that_the_input_leaves_unfilled() {
    let folder = Folder::new();
    let text = numbers(BLOCK + 2000);
    for flags in ["-T1 --flush 0.05", "-T8 --flush 0.05", "--flush 0"] {
        let mut syl = Running::new(&folder, &format!("-4 {flags}"));
        for part in [0..1000, 1000..text.len()] {
            syl.send(&text[part.clone()]);
            wait_until(|| written(&folder) == text[..part.end]);
        }
        assert!(syl.0.wait().unwrap().success());
        assert!(folder.ok("syl -d --flush 1 < out").as_bytes() == text);
    }
}

#[test]
fn flush_counts_from_the_first_byte_so_a_trickle_cannot_put_it_off() {
    let folder = Folder::new();
    let mut syl = Running::new(&folder, "--flush 1");
    let start = Instant::now();
    wait_until(|| {
        syl.send(b".");
        !written(&folder).is_empty()
    });
    assert!(start.elapsed() >= Duration::from_secs(1), "too early");
}

#[test]
fn flush_changes_nothing_before_its_time_and_does_not_go_with_raw() {
    let folder = Folder::new();
    folder.write("a", TEXT.repeat(2000));
    folder.ok("syl -4 a; cat a | syl -4 --flush 1e19 | cmp - a.syl");
    assert_eq!(folder.run("syl --raw --flush 1 a").status.code(), Some(2));
}
