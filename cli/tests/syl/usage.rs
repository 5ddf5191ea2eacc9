//! What a user of gzip or zstd expects.

use crate::{Folder, TEXT};

#[test]
fn the_source_is_kept_unless_rm_is_given() {
    let folder = Folder::new();
    folder.ok("syl a");
    assert_eq!(folder.names(), "a a.syl");
    folder.ok("syl -f --rm a");
    assert_eq!(folder.names(), "a.syl");
    folder.ok("syl -d --rm a.syl");
    assert_eq!(folder.names(), "a");
    assert_eq!(folder.read("a"), TEXT.as_bytes());
}

#[test]
fn every_level_goes_through_a_pipe() {
    let folder = Folder::new();
    for level in 1..=9 {
        assert_eq!(
            folder.ok(&format!("cat a | syl -{level} | syl -{level} -d")),
            TEXT
        );
    }
    assert_eq!(folder.ok("syl -9T12 </dev/null | syl -d -"), "");
}

#[test]
fn several_files_join_on_standard_output() {
    let folder = Folder::new();
    assert_eq!(
        folder.ok("echo end | syl -c a a - | syl -dc"),
        format!("{TEXT}{TEXT}end\n")
    );
    assert_eq!(folder.names(), "a");
}

#[test]
fn tar_can_use_it() {
    let script =
        "tar -I syl -cf t.syl a; syl -t t.syl; mkdir b; tar -I syl -xf t.syl -C b; cat b/a";
    assert_eq!(Folder::new().ok(script), TEXT);
}

#[test]
fn folders_need_r_and_a_second_run_adds_no_second_suffix() {
    let folder = Folder::new();
    folder.ok("mkdir -p d/e; cp a d/x; cp a d/e/y");
    folder.fails("syl d", "use -r");
    let listing = folder.ok("syl -r d; syl -rf --rm d; syl -q d/x.syl; find d -type f | sort");
    assert_eq!(listing, "d/e/y.syl\nd/x.syl\n");
    assert_eq!(
        folder.ok("cp a d/z; syl -dr d; cat d/x d/e/y"),
        TEXT.repeat(2)
    );
}

#[test]
fn testing_writes_and_removes_nothing() {
    let folder = Folder::new();
    assert_eq!(folder.ok("syl --rm a; syl -t --rm a.syl"), "");
    folder.fails("head -c 20 a.syl | syl -t", "ends too early");
    assert_eq!(folder.names(), "a.syl");
}

#[test]
fn the_list_gives_both_sizes_and_the_methods() {
    let folder = Folder::new();
    folder.write("b", "line\r\n".repeat(20_000));
    let table = folder.ok("syl -c -m xz a b > c.syl; syl -lv c.syl");
    let row: Vec<_> = table.lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!(row[0], folder.read("c.syl").len().to_string());
    assert_eq!(row[1], (TEXT.len() + 120_000).to_string());
    assert_eq!(row[3..], ["xz", "c.syl"]);
    assert!(
        table.contains("frames: 2, blocks: 2, saved as: crlf"),
        "{table}"
    );
}

#[test]
fn a_list_of_several_files_ends_with_their_total() {
    let folder = Folder::new();
    let table = folder.ok("syl a; syl -l a.syl a.syl a.syl");
    let row: Vec<_> = table.lines().nth(4).unwrap().split_whitespace().collect();
    let sizes = [folder.read("a.syl").len(), TEXT.len()].map(|len| (3 * len).to_string());
    assert_eq!(row[..2], sizes);
    assert_eq!(row[3..], ["(3", "files)"]);
}

#[test]
fn verbose_reports_on_standard_error() {
    let folder = Folder::new();
    let report = String::from_utf8(folder.run("syl -v a").stderr).unwrap();
    let sizes = format!("{} -> {} bytes", TEXT.len(), folder.read("a.syl").len());
    assert!(report.contains(&sizes), "{report}");
}

#[test]
fn a_raw_record_is_the_librarys_and_obeys_the_output_limit() {
    let folder = Folder::new();
    let codec = syllabary::Dictionary::empty().codec("bwt".parse().unwrap());
    assert_eq!(
        folder.ok("syl --raw -m bwt -o r a; syl --raw -m bwt -dc r"),
        TEXT
    );
    assert_eq!(folder.read("r"), codec.unwrap().compress(TEXT));
    folder.fails("syl --raw -m bwt -dc --max-output 170 r", "--max-output");
    folder.fails(
        "syl --raw -m bwt -d --max-output 1K </dev/zero",
        "--max-output",
    );
    folder.fails("syl -c a | syl -d --max-output 170", "--max-output");
}

#[test]
fn a_wrong_call_has_status_two_and_touches_nothing() {
    let folder = Folder::new();
    let calls = [
        "--nonsense a",
        "-m nonsense a",
        "--effort nonsense a",
        "-15 a",
        "-k22 a",
        "-o b a a",
        "-c -o b a",
        "--raw -m auto a",
        "--raw -9 a",
        "--raw --rm a",
        "--raw -c a a",
        "--raw -D en -D cs a",
        "--max-output lots -d a",
    ];
    for call in calls {
        assert_eq!(
            folder.run(&format!("syl {call}")).status.code(),
            Some(2),
            "{call}"
        );
    }
    assert_eq!(folder.names(), "a");
}

#[test]
fn a_dictionary_that_cannot_serve_is_one_line_for_all_files() {
    let folder = Folder::new();
    folder.write("e", syllabary::Dictionary::empty().as_bytes());
    folder.fails("syl -D xx a a", "en-1, cs-1, de-1, tr-1");
    folder.fails("syl -D a a a", "a: not a Syllabary dictionary");
    folder.fails("syl -D e -m lzwl a a", "no model for lzwl");
    assert_eq!(folder.names(), "a e");
}

#[test]
fn an_unknown_model_is_named_with_the_way_out() {
    let folder = Folder::new();
    folder.write("b.syl", b"\xf5SY\x01\x80\x02\xc4\x21\x3a\x9f\x01\0\0\0\0x");
    let line = "b.syl needs model 9f3a21c4, which is not built in; name its dictionary with -D";
    folder.fails("syl -d b.syl", line);
    folder.write("e", syllabary::Dictionary::empty().as_bytes());
    folder.fails("syl -d -D e -D cs b.syl", "is not in e or cs, nor built in");
    assert!(folder.ok("syl -l b.syl").contains("?  balanced:9f3a21c4"));
}

#[test]
fn a_name_cannot_steer_the_terminal() {
    let folder = Folder::new();
    folder.fails("syl 'x\x1b[2J\ny'", r"x\u{1b}[2J\ny");
    assert!(folder.ok("syl -o 'b\x07' a; syl -l b?").contains(r"b\u{7}"));
}

#[test]
fn it_writes_its_own_man_page_and_completions() {
    let folder = Folder::new();
    let page = folder.ok("syl --man");
    for part in [r"\-\-max\-output", ".SH EXAMPLES", "EXIT STATUS"] {
        assert!(page.contains(part), "{part}");
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            folder
                .ok(&format!("syl --completions {shell}"))
                .contains("max-output")
        );
    }
}

/// `script` gives the command a terminal, and copies what is shown there.
#[cfg(target_os = "linux")]
#[test]
fn only_a_terminal_gets_a_progress_bar_and_it_gets_no_compressed_bytes() {
    let folder = Folder::new();
    let shown = |command| folder.ok(&format!("script -qc '{command}' /dev/null"));
    for command in [
        "syl -cf a; echo status $?",
        "syl -o /dev/tty a; echo status $?",
    ] {
        let shown = shown(command);
        assert!(shown.contains("not written to a terminal") && shown.contains("status 1"));
    }
    assert!(shown("syl -c a | syl -d").contains("lighthouse"));
    assert!(shown("(cat a; sleep 2) | TERM=xterm syl -o b").contains("standard input"));
    folder.ok("(cat a; sleep 1) | syl -o c");
}
