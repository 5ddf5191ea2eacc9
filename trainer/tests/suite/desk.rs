//! A folder in which to run `syl-train`.

use std::fs;
use std::path::PathBuf;

use assert_cmd::cargo::cargo_bin_cmd;
use tempfile::TempDir;

use super::documents;

/// A folder to run in, with the English sample as `en.jsonl`.
pub struct Desk(pub TempDir);

impl Desk {
    pub fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("en.jsonl", json_lines(&documents("en")));
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Standard output and standard error, after a check of the exit status.
    pub fn pipe(&self, input: &[u8], call: &str, status: i32) -> (String, String) {
        let mut command = cargo_bin_cmd!("syl-train");
        command.current_dir(&self.0).args(call.split(' '));
        // The user's own dictionaries stay out of reach.
        command.env_remove("SYLLABARY_PATH");
        command.env("XDG_DATA_HOME", self.path("data"));
        let done = command.write_stdin(input).assert().code(status);
        let text = |bytes: &[u8]| String::from_utf8(bytes.into()).unwrap();
        (
            text(&done.get_output().stdout),
            text(&done.get_output().stderr),
        )
    }

    pub fn run(&self, call: &str) -> (String, String) {
        self.pipe(b"", call, 0)
    }
}

pub fn json_lines(documents: &[String]) -> String {
    let line = |text| format!("{}\n", serde_json::json!({ "text": text }));
    documents.iter().map(line).collect()
}
