//! Three databases with the same rows: plain, with zstd on each row, and with the extension.
//!
//! Each has `t(id, body)`. zstd's is a view that calls a function, with its dictionary at hand.
//! Its second view, `tuned`, also hands text to SQLite in the way that the extension does.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::api::{Database, Restore};
use crate::contestant::Compressor;
use crate::peers::zstandard::{self, Zstd};

/// zstd gets whichever of these dictionaries gives the smallest file.
const DICTIONARY_SIZES: [usize; 8] = [
    16 << 10,
    32 << 10,
    64 << 10,
    128 << 10,
    256 << 10,
    512 << 10,
    1 << 20,
    2 << 20,
];

pub struct Store {
    pub database: Database,
    pub path: PathBuf,
    /// The table that new rows go to.
    rows: &'static str,
    /// What it compresses with.
    pub model: String,
}

impl Store {
    fn new(path: PathBuf, rows: &'static str, values: &[Vec<u8>], kind: &str) -> Result<Self> {
        let _ = fs::remove_file(&path);
        let database = Database::open(&path)?;
        database.run(&format!(
            "CREATE TABLE {rows} (id INTEGER PRIMARY KEY, body {kind})"
        ))?;
        database.run("BEGIN")?;
        let mut insert = database.prepare(&format!(
            "INSERT INTO {rows} (body) VALUES (CAST(? AS {kind}))"
        ))?;
        values
            .iter()
            .try_for_each(|value| insert.with_bytes(value).rows(|_| ()))?;
        drop(insert);
        database.run("COMMIT")?;
        Ok(Self {
            database,
            path,
            rows,
            model: String::new(),
        })
    }

    pub fn plain(path: PathBuf, texts: &[Vec<u8>]) -> Result<Self> {
        Self::new(path, "t", texts, "TEXT")
    }

    /// With `method`, the extension is told to use that.
    pub fn ours(
        path: PathBuf,
        texts: &[Vec<u8>],
        extension: &Path,
        method: Option<&str>,
    ) -> Result<Self> {
        let mut store = Self::plain(path, texts)?;
        let database = &store.database;
        database.load_extension(extension)?;
        let method = method.map_or("NULL".into(), |method| format!("'{method}'"));
        database.run(&format!("SELECT syl_enable('t', 'body', {method})"))?;
        database.run("SELECT syl_maintain()")?;
        store.model = database.run(
            "SELECT printf('`%s`, %s', method, iif(dictionary_bytes, (dictionary_bytes / 1000) || ' kB', dictionary)) \
             FROM syl_stats",
        )?;
        Ok(store)
    }

    pub fn zstd(path: PathBuf, texts: &[Vec<u8>], cache: Option<&Path>) -> Result<Self> {
        let samples = Vec::from_iter(texts.iter().map(Vec::as_slice));
        let (mut least, mut best) = (usize::MAX, None);
        for size in DICTIONARY_SIZES {
            let dictionary = zstandard::dictionary(size, &samples, cache)?;
            let new = zstandard::compressors(19, dictionary.clone())?;
            let mut compressor = new()?;
            let compress = |text: &Vec<u8>| {
                let mut packed = Vec::new();
                compressor.compress(text, &mut packed).map(|()| packed)
            };
            let values = texts.iter().map(compress).collect::<Result<Vec<_>>>()?;
            let total = dictionary.len() + values.iter().map(Vec::len).sum::<usize>();
            if total < least {
                (least, best) = (total, Some((dictionary, values, new)));
            }
        }
        let (dictionary, values, new) = best.context("no dictionary size")?;
        let mut store = Self::new(path, "packed", &values, "BLOB")?;
        let database = &store.database;
        database.run("CREATE TABLE dictionary (bytes BLOB)")?;
        (database
            .prepare("INSERT INTO dictionary VALUES (?)")?
            .with_bytes(&dictionary))
        .rows(|_| ())?;
        let longest = texts.iter().map(Vec::len).max().unwrap_or(0);
        let restorer = || anyhow::Ok(Unzstd(new()?, Vec::with_capacity(longest + 4096)));
        database.add_function::<_, false>(c"restore", restorer()?)?;
        database.add_function::<_, true>(c"terminate", restorer()?)?;
        database.run("CREATE VIEW t AS SELECT id, restore(body) AS body FROM packed")?;
        database.run("CREATE VIEW tuned AS SELECT id, terminate(body) AS body FROM packed")?;
        store.model = format!("{} kB", dictionary.len() / 1000);
        Ok(store)
    }

    /// The size of the file after `VACUUM`.
    pub fn size(&self) -> Result<u64> {
        self.database.run("VACUUM")?;
        Ok(fs::metadata(&self.path)?.len())
    }

    /// Adds the first `count` rows again and again, until there are `total`.
    pub fn repeat(&self, count: usize, total: usize) -> Result<()> {
        let rows = self.rows;
        for present in (count..total).step_by(count) {
            let last = count.min(total - present);
            (self.database).run(&format!(
                "INSERT INTO {rows} (body) SELECT body FROM {rows} WHERE id <= {last}"
            ))?;
        }
        self.size().map(drop)
    }
}

struct Unzstd(Zstd, Vec<u8>);

impl Restore for Unzstd {
    /// A failure gives no text, which the check of the round trip finds.
    fn restore(&mut self, packed: &[u8]) -> &mut Vec<u8> {
        self.1.clear();
        let _ = self.0.decompress(packed, &mut self.1);
        &mut self.1
    }
}
