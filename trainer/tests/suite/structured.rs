//! `structured` in the closing table, the report, `inspect` and `eval`.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use syllabary::{Dictionary, Effort, Method};

use super::desk::Desk;

/// Rows with markup, a control character and a long value that they all share.
fn events(count: usize) -> Vec<String> {
    const WORDS: [&str; 6] = ["open", "opened", "close", "closed", "disk", "diskette"];
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let event = |_| {
        let (id, user) = (rng.random::<u32>(), rng.random_range(0..100_000));
        let note = [(); 5]
            .map(|()| WORDS[rng.random_range(..WORDS.len())])
            .join(" ");
        let shared = "<script>\x1b</script> is in every row, and is too long to show in a table";
        format!(r#"{{"id":"{id:08x}","html":"{shared}","user":{user},"note":"{note} {user}"}}"#)
    };
    (0..count).map(event).collect()
}

#[test]
fn records_build_and_weigh_it_at_both_efforts() {
    let (desk, rows) = (Desk::new(), events(400));
    desk.write("e.jsonl", rows.join("\n"));
    let (table, _) = desk.run("train e.jsonl --records --generations 2 -o a.syld --report a.html");
    for start in [
        "balanced  ",
        "structured  ",
        "structured (thorough)  ",
        "On one thread here, ",
    ] {
        assert!(table.lines().any(|line| line.starts_with(start)), "{table}");
    }
    let (leading, papers) = table.split_once("The papers' methods").unwrap();
    let rows_of = |table: &str| -> Vec<Vec<String>> {
        let lines = table.lines().skip_while(|line| !line.starts_with("method"));
        let cells = |line: &str| {
            line.split("  ")
                .map(str::trim)
                .filter(|cell| !cell.is_empty())
                .map(String::from)
                .collect()
        };
        lines
            .take_while(|line| !line.is_empty())
            .map(cells)
            .collect()
    };
    let (leading, papers) = (rows_of(leading), rows_of(papers));
    assert_eq!(leading[0][..4], ["method", "for", "before", "after"]);
    let names = Vec::from_iter(leading[1..].iter().map(|row| &*row[0])).join(",");
    assert_eq!(
        names,
        "structured,structured (thorough),balanced,fast,best,deflate,ppmd"
    );
    assert_eq!((&*papers[1][0], papers.len()), ("huffsyllable", 15));
    let [before, after, bpc] = [2, 3, 4].map(|at| leading[1][at].parse::<f64>().unwrap());
    assert!((8.0 * after / before - bpc).abs() < 0.001);

    let dictionary = Dictionary::open(desk.path("a.syld")).unwrap();
    assert!(dictionary.methods().eq(Method::all()));
    let codec = dictionary.codec(Method::STRUCTURED).unwrap();
    assert!(
        desk.run("inspect a.syld")
            .0
            .contains(&codec.model_id().to_string())
    );

    for (flag, effort) in [
        ("", Effort::Quick),
        (" --effort thorough", Effort::Thorough),
    ] {
        let (json, _) = desk.run(&format!("eval e.jsonl --records -D a.syld --json{flag}"));
        let lines = json.lines().map(|line| serde_json::from_str(line).unwrap());
        let mut lines: Vec<serde_json::Value> = lines.collect();
        lines.retain(|line| line.get("effort").is_some());
        let [line] = &lines[..] else { panic!("{json}") };
        assert!(line["method"] == "structured" && line["effort"] == effort.to_string());
        let codec = codec.with_effort(effort);
        let compressed = rows.iter().map(|row| codec.compress(row).len());
        assert_eq!(line["compressed"], compressed.sum::<usize>());
    }

    let page = String::from_utf8(desk.read("a.html")).unwrap();
    assert!(!page.contains("<script") && !page.contains('\x1b'));
    assert!(page.contains("structured (thorough)") && page.contains("MB/s"));
    // Once for its entries, and once for the text unit by unit.
    let parts: Vec<_> = page.split("<summary>structured</summary>").collect();
    assert_eq!(parts.len(), 3);
    let example = parts[2].split("</p>").next().unwrap();
    let between_tags = example.split('<').filter_map(|part| part.split_once('>'));
    let shown: String = between_tags.map(|(_, text)| text).collect();
    let shown = (shown.replace("&quot;", "\"").replace("\\u{1b}", "\x1b"))
        .replace("&lt;", "<")
        .replace("&gt;", ">");
    assert!(rows.contains(&shown), "{shown}");
}

#[test]
fn a_rival_is_compared_at_the_same_effort() {
    let desk = Desk::new();
    desk.write("e.jsonl", events(200).join("\n"));
    let call = "train e.jsonl --records -m structured --generations 2";
    desk.run(&format!("{call} -o a.syld"));
    let (table, _) = desk.run(&format!("{call} -o b.syld --compare a.syld"));
    let level = |line: &&str| line.starts_with("structured") && line.ends_with("+0.0%");
    let sizes = table.split("genetic search").next().unwrap();
    assert_eq!(sizes.lines().filter(level).count(), 2, "{table}");
}

#[test]
fn text_neither_builds_it_nor_misses_it() {
    let desk = Desk::new();
    desk.write("a.txt", events(10).join("\n"));
    let (table, notes) = desk.run("train a.txt --lines --generations 2 -o a.syld --report a.html");
    let others = ["inspect a.syld", "eval a.txt --lines -D a.syld"].map(|call| desk.run(call).0);
    let page = String::from_utf8(desk.read("a.html")).unwrap();
    for text in [table, notes, page].iter().chain(&others) {
        assert!(!text.contains("structured"), "{text}");
    }
    let (_, error) = desk.pipe(b"", "eval a.txt -D a.syld -m structured", 1);
    assert!(error.contains("train --records"), "{error}");
    desk.pipe(b"", "eval a.txt -D a.syld --effort slow", 2);
}
