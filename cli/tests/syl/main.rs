//! Runs the `syl` binary as a user would, each test in a folder of its own.

#![cfg(unix)]

mod damage;
mod habits;
mod languages;
mod records;
mod safety;
mod search_path;
mod stalls;
mod usage;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

const SYL: &str = env!("CARGO_BIN_EXE_syl");
const TEXT: &str = "The ferry left at seven, and by the time we reached the island the rain had \
stopped.\nWe walked up to the old lighthouse, ate our sandwiches, and watched the boats come in.\n";

/// A folder that starts with `TEXT` in the file `a`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("a", TEXT);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Every name in the folder, hidden ones too, in order and with spaces between.
    fn names(&self) -> String {
        let entries = fs::read_dir(&self.0).unwrap();
        let name = |entry: fs::DirEntry| entry.file_name().into_string().unwrap();
        let mut names: Vec<_> = entries.map(Result::unwrap).map(name).collect();
        names.sort();
        names.join(" ")
    }

    /// A shell script, with `syl` on its path.
    fn command(&self, script: &str) -> Command {
        let binaries = Path::new(SYL).parent().unwrap().display();
        let path = format!("{binaries}:{}", std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command.args(["-ec", script]).env("PATH", path);
        // The user's own dictionaries stay out of reach.
        command.env_remove("SYLLABARY_PATH");
        command.env("XDG_DATA_HOME", self.path("data"));
        command.current_dir(&self.0).stdin(Stdio::null());
        command
    }

    fn run(&self, script: &str) -> Output {
        self.command(script).output().unwrap()
    }

    /// Standard output of a script that must succeed in silence.
    #[track_caller]
    fn ok(&self, script: &str) -> String {
        let output = self.run(script);
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{script}: {output:?}"
        );
        String::from_utf8(output.stdout).unwrap()
    }

    /// Checks that a script fails with status 1 and one line that holds `cause`.
    #[track_caller]
    fn fails(&self, script: &str, cause: &str) {
        let output = self.run(script);
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{script}: {message}");
        assert!(
            message.starts_with("syl: ") && message.contains(cause),
            "{script}: {message}"
        );
        assert_eq!(message.lines().count(), 1, "{script}: {message}");
    }
}

fn noise(len: usize) -> Vec<u8> {
    use rand::{Rng, SeedableRng};
    let mut bytes = vec![0; len];
    rand_chacha::ChaCha8Rng::seed_from_u64(1).fill_bytes(&mut bytes);
    bytes
}
