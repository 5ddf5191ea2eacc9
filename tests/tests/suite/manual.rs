//! The manual's shell examples run as they stand, and its links lead somewhere.
//!
//! Its Rust examples are doctests, and each binding tests its own.

use std::fs;
use std::path::{Path, PathBuf};

use syllabary_tests::sample;

fn pages() -> Vec<PathBuf> {
    let folders = ["docs", "docs/methods", "docs/format"].map(sample::path);
    let entries = folders
        .iter()
        .flat_map(|folder| fs::read_dir(folder).unwrap());
    let readmes = [
        "README.md",
        "CHANGELOG.md",
        "CONTRIBUTING.md",
        "training-sets/README.md",
    ]
    .map(sample::path);
    let paths = entries.map(|entry| entry.unwrap().path()).chain(readmes);
    let is_page = |path: &PathBuf| path.extension().is_some_and(|end| end == "md");
    paths.filter(is_page).collect()
}

/// The page's prose, and its blocks of code with their languages.
fn parts(page: &Path) -> (String, Vec<String>) {
    let text = fs::read_to_string(page).unwrap();
    let parts = || text.split("\n```");
    let blocks = parts().skip(1).step_by(2).map(String::from).collect();
    (parts().step_by(2).collect(), blocks)
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| -> String {
        let kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
        let words: String = heading.to_lowercase().chars().filter(kept).collect();
        words.trim().replace(' ', "-")
    };
    let mut broken = Vec::new();
    for page in pages() {
        for link in parts(&page).0.split("](").skip(1) {
            let link = link.split(')').next().unwrap();
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => page.clone(),
                _ if file.contains("://") => continue,
                _ => page.with_file_name(file),
            };
            let has_heading = || {
                let prose = parts(&target).0;
                (prose.lines()).any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            let found = target.exists() && (heading.is_empty() || has_heading());
            broken.extend((!found).then(|| format!("{}: {link}", page.display())));
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

/// A folder that has the files that the examples speak of.
#[cfg(unix)]
fn readers_folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    std::os::unix::fs::symlink(sample::path("training-sets"), at("training-sets")).unwrap();
    let documents = &sample::documents("en")[..40];
    for name in ["letters", "mail"] {
        fs::create_dir(at(name)).unwrap();
    }
    for name in [
        "notes.txt",
        "book.txt",
        "export.csv",
        "letters/1.txt",
        "mail/1.txt",
    ] {
        fs::write(at(name), documents.join("\n\n")).unwrap();
    }
    let row = |text: &String| format!("{}\n", serde_json::json!({ "text": text }));
    fs::write(
        at("reviews.jsonl"),
        String::from_iter(documents.iter().map(row)),
    )
    .unwrap();
    let events = syllabary_tests::events::seen();
    fs::write(at("events.jsonl"), events[..100].join("\n") + "\n").unwrap();
    folder
}

#[test]
#[cfg(unix)]
fn the_shell_examples_run() {
    // These install, run the tests themselves, or need the corpora.
    const LEFT_OUT: [&str; 6] = ["cargo ", "pip ", "CORPORA", "python", "fuzz/", ".ci/"];
    let test = std::env::current_exe().unwrap();
    let binaries = test.ancestors().nth(2).unwrap();
    let built = ["syl", "syl-train"].map(|name| binaries.join(name).exists());
    assert_eq!(built, [true; 2], "run `cargo test` for the whole workspace");
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());

    let (mut ran, mut sizes) = (0, 0);
    for page in pages() {
        let folder = readers_folder();
        for block in parts(&page).1 {
            let Some(script) = block.strip_prefix("sh\n") else {
                continue;
            };
            let script = script.replace("cargo run --release --bin syl-train --", "syl-train");
            if LEFT_OUT.iter().any(|word| script.contains(word)) {
                continue;
            }
            let output = std::process::Command::new("bash")
                .args(["-euo", "pipefail", "-c", &script])
                .current_dir(&folder)
                .envs([("PATH", path.as_ref()), ("HOME", folder.path())])
                .output()
                .unwrap();
            let messages = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success(), "{script}\n\n{messages}");
            // A comment after `wc -c` is what it prints.
            let counts = script.lines().filter(|line| line.starts_with("wc -c"));
            for (_, size) in counts.filter_map(|line| line.split_once("# ")) {
                let printed = String::from_utf8_lossy(&output.stdout);
                assert!(
                    printed.lines().any(|line| line.trim() == size),
                    "{script}\n\n{printed}"
                );
                assert_eq!(messages, "", "{script}");
                sizes += 1;
            }
            ran += 1;
        }
    }
    assert!(ran >= 8, "only {ran} examples were found");
    assert_eq!(sizes, 2, "the README shows two sizes");
}
