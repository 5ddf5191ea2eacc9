//! Turns the golden files' manifests into the table `FILES`.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../..");
    let golden = root.join("tests/golden");
    println!("cargo::rerun-if-changed={}", golden.display());
    // A static for each file, so that one which many rows name is embedded once.
    let (mut paths, mut table) = (Vec::new(), String::new());
    let mut embed = |path| {
        let known = paths.iter().position(|known| *known == path);
        let number = known.unwrap_or_else(|| {
            paths.push(path);
            paths.len() - 1
        });
        format!("BYTES_{number}")
    };
    for folder in fs::read_dir(golden).unwrap() {
        let folder = folder.unwrap().path();
        let manifest = fs::read_to_string(folder.join("manifest.tsv")).unwrap();
        for row in manifest.lines().skip(1) {
            let fields = Vec::from_iter(row.split('\t')).try_into().unwrap();
            let [name, form, dictionary, method, _, text]: [&str; 6] = fields;
            let dictionary = embed(match dictionary.ends_with(".syld") {
                true => folder.join(dictionary),
                false => root.join(format!("dictionaries/{dictionary}/{dictionary}.syld")),
            });
            let [stored, text] = [name, text].map(|name| embed(folder.join(name)));
            let is_raw = form == "raw";
            writeln!(
                table,
                "File {{ is_raw: {is_raw}, method: {method:?}, dictionary: {dictionary}, \
                 stored: {stored}, text: {text} }},"
            )
            .unwrap();
        }
    }
    let mut code = format!("/// Every golden file.\npub static FILES: &[File] = &[{table}];\n");
    for (number, path) in paths.iter().enumerate() {
        writeln!(
            code,
            "static BYTES_{number}: &[u8] = include_bytes!({path:?});"
        )
        .unwrap();
    }
    fs::write(
        Path::new(&env::var("OUT_DIR").unwrap()).join("files.rs"),
        code,
    )
    .unwrap();
}
