//! `--max-size` and `extract`.

use syllabary::{Dictionary, Method};

use super::desk::Desk;

#[test]
fn the_file_fits_the_size_and_one_too_small_names_the_least() {
    let desk = Desk::new();
    let (table, _) = desk.run("train en.jsonl --max-size 3K -o small.syld --report small.html");
    assert!((2900..=3072).contains(&desk.read("small.syld").len()));
    assert!(table.contains("Recommended: balanced"), "{table}");
    assert!(desk.run("inspect small.syld").0.contains("3072"));

    let (_, error) = desk.pipe(b"", "train en.jsonl --max-size 100 -o tiny.syld", 1);
    assert!(!desk.path("tiny.syld").exists());
    let least = error
        .split("at least ")
        .nth(1)
        .expect(&error)
        .split(' ')
        .next()
        .unwrap();
    desk.run(&format!("train en.jsonl --max-size {least} -o tiny.syld"));
    assert_eq!(desk.read("tiny.syld").len().to_string(), least);
    desk.pipe(b"", "train en.jsonl --max-size 1.5K -o tiny.syld", 2);
}

#[test]
fn extract_copies_models_and_loses_none_unasked() {
    let desk = Desk::new();
    desk.run("train en.jsonl -m steca-d,steca-t,star -o all.syld");
    let (table, _) = desk.run("extract all.syld -m steca-t,star+bwt -o part.syld");
    let [all, part] =
        ["all.syld", "part.syld"].map(|name| Dictionary::from_bytes(desk.read(name)).unwrap());
    for name in ["steca-t", "star+bwt"] {
        let id = all.model_id(name.parse().unwrap()).unwrap();
        assert!(part.codec_by_id(id).is_ok() && table.contains(&id.to_string()));
    }
    assert_eq!(part.model_id("steca-d".parse::<Method>().unwrap()), None);
    desk.run("extract all.syld -m steca-t,star+bwt -o part.syld");

    desk.write("later.syld", b"SYLD\x02 from a later release");
    for (call, status, cause) in [
        (
            "extract all.syld -m fast -o other.syld",
            1,
            "no model for fast",
        ),
        (
            "extract all.syld -m deflate -o other.syld",
            2,
            "needs no dictionary",
        ),
        (
            "extract part.syld -m star -o later.syld",
            1,
            "have other models",
        ),
        ("extract all.syld -o other.syld", 2, "--methods"),
        ("extract en.jsonl -m star -o other.syld", 1, "en.jsonl"),
        ("extract all.syld -m star -o all.syld -f", 1, "is an input"),
        (
            "extract all.syld -m star -o en.jsonl",
            1,
            "is no dictionary",
        ),
        (
            "extract part.syld -m star -o all.syld",
            1,
            "have other models",
        ),
    ] {
        let (_, error) = desk.pipe(b"", call, status);
        assert!(error.contains(cause), "{call}: {error}");
    }
    assert!(desk.read("all.syld") == all.as_bytes() && !desk.path("other.syld").exists());
    desk.run("extract part.syld -m star -o all.syld -f");
    assert!(desk.read("all.syld").len() < part.as_bytes().len());
}
