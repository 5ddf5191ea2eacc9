//! The SQLite extension, beside plain SQLite and beside zstd -19 with a dictionary on each row.

mod api;
mod stores;

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::corpus;
use crate::table::{Table, figure};
use api::Database;
use stores::Store;

const LOOKUPS: usize = 50_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// Languages, whose training text gives a row for each sentence, and sets of records
    #[arg(required = true, value_name = "FOLDER")]
    sets: Vec<PathBuf>,
    /// The libsyllabary_sqlite to measure
    #[arg(long, value_name = "FILE")]
    extension: PathBuf,
    /// SQLite itself
    #[arg(long, value_name = "FILE", default_value = "libsqlite3.so.0")]
    sqlite: PathBuf,
    /// The method to give syl_enable
    #[arg(short, long, value_parser = ["balanced", "structured", "fast", "best"])]
    method: Option<String>,
    /// Repeat the rows to this much text for the speeds
    #[arg(long, value_name = "N", default_value_t = 100)]
    megabytes: usize,
    /// Turns that each database gets; the median counts
    #[arg(long, value_name = "N", default_value_t = 9)]
    rounds: usize,
    /// Measure the time and the memory of syl_maintain instead, in the sqlite3 shell
    #[arg(long)]
    maintain: bool,
    /// Keep zstd's dictionaries here for the next run
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    println!("SQLite {}\n", api::load(&arguments.sqlite)?);
    let folder = tempfile::tempdir()?;
    let sets = arguments.sets.iter().map(|set| {
        let name = set.file_name().unwrap_or_default().display();
        anyhow::Ok((format!("`{name}`"), rows(set)?))
    });
    match arguments.maintain {
        true => maintenance(arguments, folder.path(), sets),
        false => queries(arguments, folder.path(), sets),
    }
}

type Set = Result<(String, Vec<Vec<u8>>)>;

/// The rows of a set. Measuring sets are not read, since `syl_maintain` trains on its rows.
fn rows(folder: &Path) -> Result<Vec<Vec<u8>>> {
    if !folder.join("train").is_dir() {
        return corpus::documents(&folder.join("train.jsonl"), None);
    }
    Ok(corpus::train(folder)?
        .iter()
        .flat_map(|text| sentences(text))
        .map(Vec::from)
        .collect())
}

/// A sentence ends with its line, or at a space after `.`, `!` or `?`.
fn sentences(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let goes_on =
        |&last: &u8, &next: &u8| last != b'\n' && !(b".!?".contains(&last) && next == b' ');
    (text.chunk_by(goes_on).map(<[u8]>::trim_ascii)).filter(|sentence| !sentence.is_empty())
}

/// The number of rows, repeated as needed, that hold this much text.
fn rows_for(texts: &[Vec<u8>], megabytes: usize) -> usize {
    megabytes * 1_000_000 * texts.len() / texts.iter().map(Vec::len).sum::<usize>()
}

fn queries(arguments: &Arguments, folder: &Path, sets: impl Iterator<Item = Set>) -> Result<()> {
    let mut sizes = Table::new(&[
        "Set",
        "Rows",
        "Plain",
        "zstd",
        "Its dictionary",
        "Ours",
        "Our model",
        "Under zstd",
    ]);
    let mut speeds = Table::new(&[
        "Set",
        "Query",
        "Plain",
        "zstd",
        "Tuned",
        "Ours",
        "Over plain",
        "Over zstd",
        "Over tuned",
    ]);
    for set in sets {
        let (name, texts) = set?;
        let stores = [
            Store::plain(folder.join("plain"), &texts)?,
            Store::zstd(folder.join("zstd"), &texts, arguments.cache.as_deref())?,
            Store::ours(
                folder.join("ours"),
                &texts,
                &arguments.extension,
                arguments.method.as_deref(),
            )?,
        ];
        let [plain, zstd, ours] = [stores[0].size()?, stores[1].size()?, stores[2].size()?];
        let kilobytes = |bytes: u64| (bytes / 1000).to_string();
        sizes.row([
            name.clone(),
            texts.len().to_string(),
            kilobytes(plain),
            kilobytes(zstd),
            stores[1].model.clone(),
            kilobytes(ours),
            stores[2].model.clone(),
            format!("{:.0}%", 100.0 - 100.0 * ours as f64 / zstd as f64),
        ]);

        let count = rows_for(&texts, arguments.megabytes).max(texts.len());
        (stores.iter()).try_for_each(|store| store.repeat(texts.len(), count))?;
        let tables = [(0, "t"), (1, "t"), (1, "tuned"), (2, "t")]
            .map(|(at, name)| (&stores[at].database, name));
        (tables.iter()).try_for_each(|&table| check(table, &texts, count))?;
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let ids = Vec::from_iter((0..LOOKUPS).map(|_| rng.random_range(1..=count as i64)));
        let queries: [(_, Query<'_>); _] = [
            ("lookup", &|table| look_up(table, &ids)),
            ("lookup, in one transaction", &|table| {
                table.0.run("BEGIN")?;
                let count = look_up(table, &ids)?;
                table.0.run("COMMIT").map(|_| count)
            }),
            ("scan", &scan),
        ];
        for (query, run) in queries {
            let times @ [others @ .., ours] = race(tables, arguments.rounds, run)?;
            let ratios = others.map(|other| format!("{:.2}", ours / other));
            speeds.row(
                [name.clone(), query.into()]
                    .into_iter()
                    .chain(times.map(figure))
                    .chain(ratios),
            );
        }
    }
    println!("Files in kB:\n\n{sizes}\nMicroseconds for each row:\n\n{speeds}");
    Ok(())
}

/// A table or a view with the rows.
type Source<'a> = (&'a Database, &'a str);
/// Gives the number of rows that it read.
type Query<'a> = &'a dyn Fn(Source<'_>) -> Result<usize>;

fn check((database, name): Source<'_>, texts: &[Vec<u8>], count: usize) -> Result<()> {
    let (mut expected, mut is_equal) = (texts.iter().cycle().take(count), true);
    let mut all = database.prepare(&format!("SELECT body FROM {name} ORDER BY id"))?;
    all.rows(|text| is_equal &= expected.next().is_some_and(|own| own == text))?;
    ensure!(
        is_equal && expected.next().is_none(),
        "a round trip lost data"
    );
    Ok(())
}

fn look_up((database, name): Source<'_>, ids: &[i64]) -> Result<usize> {
    let mut query = database.prepare(&format!("SELECT body FROM {name} WHERE id = ?"))?;
    let mut rows = 0;
    for &id in ids {
        query
            .with_number(id)
            .rows(|text| rows += usize::from(!black_box(text).is_empty()))?;
    }
    Ok(rows)
}

fn scan((database, name): Source<'_>) -> Result<usize> {
    let (mut query, mut rows) = (database.prepare(&format!("SELECT body FROM {name}"))?, 0);
    query.rows(|text| rows += usize::from(!black_box(text).is_empty()))?;
    Ok(rows)
}

/// The median microseconds for each row. The tables take turns.
fn race(tables: [Source<'_>; 4], rounds: usize, run: Query<'_>) -> Result<[f64; 4]> {
    let mut times = [const { Vec::new() }; 4];
    for _ in 0..rounds.max(1) {
        for (&table, times) in tables.iter().zip(&mut times) {
            let start = Instant::now();
            let rows = run(table)?;
            times.push(1e6 * start.elapsed().as_secs_f64() / rows as f64);
        }
    }
    Ok(times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    }))
}

/// A first `syl_maintain` on a tenth of the rows and on all, each in a process of its own.
fn maintenance(
    arguments: &Arguments,
    folder: &Path,
    sets: impl Iterator<Item = Set>,
) -> Result<()> {
    let mut table = Table::new(&[
        "Set",
        "Text, MB",
        "Seconds",
        "Peak memory, MB",
        "Seconds for a second call",
    ]);
    for set in sets {
        let (name, texts) = set?;
        for megabytes in [arguments.megabytes / 10, arguments.megabytes] {
            let rows = Vec::from_iter(
                texts
                    .iter()
                    .cycle()
                    .take(rows_for(&texts, megabytes))
                    .cloned(),
            );
            let path = Store::plain(folder.join("plain"), &rows)?.path;
            let (first, peak) = maintain_once(arguments, &path)?;
            let (second, _) = maintain_once(arguments, &path)?;
            table.row([
                name.clone(),
                megabytes.to_string(),
                figure(first),
                figure(peak),
                figure(second),
            ]);
            fs::remove_file(path)?;
        }
    }
    println!("{table}");
    Ok(())
}

/// The seconds, and the peak of resident memory in MB.
fn maintain_once(arguments: &Arguments, path: &Path) -> Result<(f64, f64)> {
    let method = arguments
        .method
        .as_ref()
        .map_or("NULL".into(), |method| format!("'{method}'"));
    let start = Instant::now();
    let output = (Command::new("sqlite3").args(["-bail".as_ref(), path.as_os_str()]))
        .arg(format!(".load {:?}", arguments.extension))
        .arg(format!(
            "SELECT syl_enable('t', 'body', {method}); SELECT syl_maintain()"
        ))
        .arg(".shell grep VmHWM /proc/$PPID/status")
        .output()
        .context("cannot run sqlite3")?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let output = String::from_utf8(output.stdout)?;
    let peak = output
        .split_whitespace()
        .skip_while(|&word| word != "VmHWM:")
        .nth(1);
    Ok((
        seconds,
        peak.context("no peak of memory")?.parse::<f64>()? * 1024e-6,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sentences_end_at_a_stop_or_a_line() {
        let found = Vec::from_iter(sentences(b"It is 3.5 m. Really?  Yes\n\nno"));
        assert_eq!(found, [&b"It is 3.5 m."[..], b"Really?", b"Yes", b"no"]);
    }
}
