//! Calls that scripts for gzip and zstd make.

use std::fs;
use std::os::unix::fs::MetadataExt;

use crate::{Folder, TEXT, noise};

#[test]
fn forced_to_standard_output_other_bytes_pass_through() {
    let folder = Folder::new();
    let twice = TEXT.repeat(2);
    assert_eq!(folder.ok("syl a; syl -dcf a a.syl"), twice);
    assert_eq!(folder.ok("cat a | syl -df; syl -df -o - a"), twice);
    for bytes in [
        &b""[..],
        b"\xf5",
        b"\xf5S",
        b"\x1f\x8b\x08",
        &noise(300_000),
    ] {
        folder.write("b", bytes);
        folder.ok("syl -dcf b > c");
        assert!(folder.read("c") == bytes);
    }
    folder.fails("syl -dcf --max-output 10 a", "--max-output");
    folder.fails("head -c 20 a.syl | syl -dcf", "ends too early");
    for call in ["-dc a", "-tf a", "-df -o d a"] {
        folder.fails(&format!("syl {call}"), "not a Syllabary frame");
    }
}

#[test]
fn flags_that_change_nothing_are_taken() {
    let folder = Folder::new();
    folder.ok("syl a; syl -9n -6 --no-name --no-progress -dz -c a | cmp - a.syl");
}

#[test]
fn another_suffix_is_added_and_recognised_beside_the_usual_one() {
    let folder = Folder::new();
    folder.ok("mkdir d; cp a d/x; cp a d/y; syl --rm d/y; syl -r --rm -S.12 d; syl -qS .12 d/*");
    assert_eq!(folder.ok("ls d"), "x.12\ny.syl\n");
    folder.fails("syl -d d/x.12", "does not end in .syl");
    assert_eq!(
        folder.ok("syl -dr --rm --suffix=.12 d; cat d/*"),
        TEXT.repeat(2)
    );
    assert_eq!(folder.ok("syl --rm -S -z a; syl -dS -Z a-z; cat a"), TEXT);
    for suffix in ["''", "/x"] {
        let status = folder.run(&format!("syl -S {suffix} a")).status;
        assert_eq!(status.code(), Some(2));
    }
}

#[test]
fn another_format_is_named() {
    let folder = Folder::new();
    let dictionary = syllabary::Dictionary::empty();
    for (start, name) in [
        (&b"\x1f\x8b\x08\0"[..], "gzip"),
        (b"\x28\xb5\x2f\xfd\x04", "zstd"),
        (b"\xfd7zXZ\0\0", "xz"),
        (b"BZh91AY&SY", "bzip2"),
        (dictionary.as_bytes(), "a dictionary"),
    ] {
        folder.write("b.z", start);
        for call in ["-d b.z", "-df b.z", "-d < b.z", "-t b.z", "-l b.z"] {
            folder.fails(&format!("syl {call}"), name);
        }
    }
    assert_eq!(folder.names(), "a b.z");
}

#[test]
#[cfg(target_os = "linux")]
fn a_link_to_an_open_file_is_written_through() {
    let folder = Folder::new();
    folder.ok("syl a; mkdir d; ln -s /proc/self/fd/1 one; ln -s ../one d/up; ln -s /dev/fd fd");
    for link in ["one", "d/up", "fd/1", "/dev/stdout"] {
        folder.ok(&format!(
            "syl -f a -o {link} > got; syl a -o {link} | cmp - got"
        ));
        assert!(folder.read("got") == folder.read("a.syl"), "{link}");
    }
    folder.ok("ln -s /dev/fd/3 three; syl -f a -o three 3>> got");
    assert_eq!(folder.ok("syl -dc got"), TEXT.repeat(2));
    let between = "(echo head >&3; syl -d a.syl -o three; echo tail >&3) 3> got; cat got";
    assert_eq!(folder.ok(between), format!("head\n{TEXT}tail\n"));
    folder.fails("syl a -o three 3< got", "cannot write three");
    folder.fails("syl a -o fd/9", "cannot write fd/9");
    folder.fails("syl -f a -o three 3>> a", "never overwritten");
    folder.ok("test -L one; test -L d/up; test -L three");
}

#[test]
fn a_sparse_file_stays_sparse() {
    let folder = Folder::new();
    let on_disk = |name| fs::metadata(folder.path(name)).unwrap().blocks() * 512;
    folder.ok("for at in 5 9999; do dd if=a of=b bs=1001 seek=$at 2>/dev/null; done");
    let file = fs::File::options().write(true).open(folder.path("b"));
    file.unwrap().set_len(20_000_001).unwrap();
    folder.ok("syl -1 b; syl -d b.syl -o c; cmp b c; syl -d --no-sparse b.syl -o d; cmp b d");
    assert!(on_disk("c") <= on_disk("b") + (64 << 10));
    assert!(on_disk("d") >= on_disk("c"));
}
