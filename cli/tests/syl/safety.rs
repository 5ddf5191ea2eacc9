//! Nothing is lost.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Stdio;

use crate::{Folder, TEXT, noise};

#[test]
fn nothing_is_overwritten_without_f() {
    let folder = Folder::new();
    folder.write("a.syl", "precious");
    folder.fails("syl --rm a", "a.syl already exists; use -f");
    folder.fails("syl -o a.syl < a", "a.syl already exists");
    assert_eq!(folder.read("a.syl"), b"precious");
    assert_eq!(folder.ok("syl -f a; syl -dc a.syl"), TEXT);
}

/// Starts `syl -o out`, and returns once it has read more than any pipe or block holds.
fn halfway(folder: &Folder, flags: &str) -> std::process::Child {
    let mut command = folder.command(&format!("exec syl -1 -T1 {flags} -o out"));
    let mut child = command
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    child
        .stdin
        .as_ref()
        .unwrap()
        .write_all(&noise(3 << 20))
        .unwrap();
    assert!(child.try_wait().unwrap().is_none());
    child
}

#[test]
fn a_file_that_appears_meanwhile_is_not_overwritten() {
    let folder = Folder::new();
    let mut child = halfway(&folder, "");
    folder.write("out", "precious");
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!(folder.read("out"), b"precious");
    assert_eq!(folder.names(), "a out");
}

#[test]
fn a_kill_in_the_middle_leaves_the_old_output() {
    let folder = Folder::new();
    folder.write("out", "precious");
    let mut child = halfway(&folder, "-f");
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(folder.read("out"), b"precious");
    // A file system without unnamed files keeps the hidden draft.
    assert_eq!(folder.ok("ls"), "a\nout\n");
}

#[test]
fn no_input_is_overwritten_under_any_name() {
    let folder = Folder::new();
    folder.write("d", syllabary::Dictionary::empty().as_bytes());
    folder.ok("ln a hard; ln -s a soft; ln a a.syl");
    let calls = [
        "-o a a",
        "-o ./hard a",
        "-o soft a",
        "-o a soft",
        "a",
        "-o a <a",
        "-c a >>a",
        "-D d -o d a",
    ];
    for call in calls {
        folder.fails(&format!("syl -f --rm {call}"), "never overwritten");
    }
    assert_eq!(folder.read("a"), TEXT.as_bytes());
    folder.ok("syl -o b.syl a; syl -o b.syl.syl a");
    folder.fails("syl -df b.syl.syl b.syl", "never overwritten");
}

#[test]
fn two_inputs_never_share_an_output() {
    let folder = Folder::new();
    folder.ok("syl -o x.syl a; echo other | syl -f -o x.SYL");
    // Some file systems take the two names for one.
    if folder.names() == "a x.SYL x.syl" {
        folder.fails("syl -df --rm x.syl x.SYL", "x was just written");
        assert_eq!(folder.ok("cat x; syl -dc x.SYL"), format!("{TEXT}other\n"));
    }
}

#[test]
fn the_dictionary_outlives_the_files_that_need_it() {
    let folder = Folder::new();
    folder.write("d", syllabary::Dictionary::empty().as_bytes());
    let output = folder.run("syl -D d -r --rm .");
    assert!(output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("d: kept"));
    assert_eq!(folder.names(), "a.syl d d.syl");
}

#[test]
fn a_full_disk_keeps_the_source_and_the_old_output() {
    let folder = Folder::new();
    folder.write("b", noise(50_000));
    folder.write("b.syl", "precious");
    // With the signal ignored, a write past the limit fails as it would on a full disk.
    folder.fails(
        "trap '' XFSZ; ulimit -f 8; syl -f --rm b",
        "cannot write b.syl",
    );
    assert_eq!(folder.names(), "a b b.syl");
    assert_eq!(folder.read("b.syl"), b"precious");
    if cfg!(target_os = "linux") {
        folder.fails("syl -c a >/dev/full", "No space left");
        folder.fails("syl -c a | syl -d >/dev/full", "No space left");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_in_silence() {
    let folder = Folder::new();
    folder.write("b", noise(1 << 20));
    let mut command = folder.command("exec syl -1 -c --rm b a");
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.signal(), &output.stderr[..]),
        (Some(libc::SIGPIPE), &b""[..])
    );
    assert_eq!(folder.names(), "a b");
}

#[test]
fn a_bad_frame_leaves_no_output_and_is_not_removed() {
    let folder = Folder::new();
    folder.ok("syl --rm a");
    let frame = folder.read("a.syl");
    let mut flipped = frame.clone();
    flipped[frame.len() / 2] ^= 1;
    let cases = [
        (&frame[..frame.len() - 1], "ends too early"),
        (b"", "ends too early"),
        (&[&frame[..], b"garbage"].concat(), "stray bytes"),
        (&flipped, "damaged"),
        (TEXT.as_bytes(), "not a Syllabary frame"),
    ];
    for (bytes, cause) in cases {
        folder.write("a.syl", bytes);
        folder.fails("syl -d --rm a.syl", cause);
        assert_eq!(folder.names(), "a.syl");
    }
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let folder = Folder::new();
    folder.fails("cp a b; syl --rm a missing b", "missing");
    folder.fails("echo junk > j.syl; syl -d --rm a.syl j.syl b.syl", "j.syl");
    folder.fails("syl -d a", "does not end in .syl");
    assert_eq!(folder.names(), "a b j.syl");
}

#[test]
fn a_link_is_followed_only_when_asked_and_its_target_survives() {
    let folder = Folder::new();
    folder.fails("ln -s a link; syl --rm link", "symbolic link");
    assert_eq!(folder.ok("syl -c link | syl -d"), TEXT);
    folder.ok("syl -f --rm link");
    assert_eq!(folder.names(), "a link.syl");
    folder.ok("mkdir d; ln -s .. d/up; ln -s ../a d/a; syl -qrf --rm d");
    assert_eq!(folder.ok("ls . d"), ".:\na\nd\nlink.syl\n\nd:\na\nup\n");
}

#[test]
fn nothing_is_written_through_a_link() {
    let folder = Folder::new();
    folder.fails("ln -s victim a.syl; syl a", "already exists");
    folder.write("victim", "precious");
    folder.ok("syl -f a");
    assert_eq!(folder.read("victim"), b"precious");
    assert!(!folder.path("a.syl").is_symlink());
}

#[test]
fn a_pipe_is_written_to_but_never_replaced_or_trusted_with_the_only_copy() {
    let folder = Folder::new();
    assert_eq!(
        folder.ok("mkfifo p; syl -d <p & syl -qf --rm -o p a; wait; test -p p"),
        TEXT
    );
    folder.ok("syl -qc --rm a >/dev/null");
    folder.fails("syl --rm p", "not a regular file");
    assert_eq!(folder.names(), "a p");
}

#[test]
fn the_mode_and_the_time_go_there_and_back() {
    let folder = Folder::new();
    let facts = |name| {
        let metadata = fs::metadata(folder.path(name)).unwrap();
        (metadata.mode() & 0o7777, metadata.modified().unwrap())
    };
    let time = std::time::UNIX_EPOCH + std::time::Duration::new(1_000_000_000, 0);
    File::open(folder.path("a"))
        .unwrap()
        .set_modified(time)
        .unwrap();
    folder.ok("chmod 440 a; umask 0; syl -o b <a; syl --rm a; syl -d a.syl");
    assert_eq!(["a", "a.syl", "b"].map(facts), [(0o440, time); 3]);
    folder.ok("umask 027; cat a | syl -o c");
    assert_eq!(facts("c").0, 0o640);
}

#[test]
fn a_source_that_cannot_be_removed_safely_is_said_to_be_kept() {
    let folder = Folder::new();
    // Root may do anything, so it acts as nobody, with a copy of `syl` that is within reach.
    let is_root = fs::metadata(folder.path("a")).unwrap().uid() == 0;
    folder.ok("cp \"$(command -v syl)\" .; mkdir -m 333 box; mkdir shelf; cp a shelf; chmod 555 shelf; chmod 777 .");
    for (call, cause) in [
        (
            "a -o box/b",
            "box/b was written, but the source is kept: the output's folder",
        ),
        (
            "shelf/a -o c",
            "c was written, but the source is kept: cannot remove",
        ),
    ] {
        let mut command = folder.command(&format!("./syl --rm {call}"));
        if is_root {
            command.uid(65534).gid(65534);
        }
        let output = command.output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(1) && message.contains(cause),
            "{message}"
        );
    }
    let script = "chmod 755 box shelf; syl -dc box/b c; cat a shelf/a";
    assert_eq!(folder.ok(script), TEXT.repeat(4));
}
