//! The speed of queries, beside decoding and then looking, and beside OnPair's own search.
//!
//! Each needle is a piece of a random record. A search is timed from the needle to the answers, so
//! whatever it builds is counted, and every answer is checked against the texts.

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use memchr::memmem::Finder;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use syllabary::{Codec, Query};

use crate::column::Column;
use crate::corpus;
use crate::distinct::Distinct;
use crate::peers::{self, OnPairColumn};
use crate::subject::Subject;
use crate::table::{Table, figure};

const MAX_LEN: usize = 1 << 30;
/// A turn repeats its pass for this long, so that later passes find their own tables in the cache.
const TURN: Duration = Duration::from_millis(3);

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    distinct: Distinct,
    /// The size class of dev/ to run on
    #[arg(long, default_value = "100b-1kb")]
    class: String,
    /// Turns that each search gets
    #[arg(long, value_name = "N", default_value_t = 10)]
    rounds: usize,
    /// Keep each search from turn to turn, as for many batches, so that its tables are not timed
    #[arg(long)]
    prepared: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    Equals,
    StartsWith,
    Contains,
}

/// Appends an answer for each record.
pub type Scan<'a> = Box<dyn Fn(&mut Vec<bool>) -> Result<()> + 'a>;

pub fn run(arguments: &Arguments) -> Result<()> {
    let language = &arguments.subject.language;
    let (dictionary, methods) = arguments.subject.load("fast")?;
    let records = match arguments.distinct.records(language)? {
        Some(records) => records,
        None => corpus::dev(language, &arguments.class, None)?,
    };
    let texts = Column::of(&Vec::from_iter(records.iter().map(Vec::as_slice)));
    let onpair = OnPairColumn::new(&peers::pieces(&corpus::train(language)?), &texts)?;
    let mut table = Table::new(&[
        "Test",
        "Query",
        "Decoding",
        "OnPair",
        "Over decoding",
        "Worst needle",
        "Over OnPair",
        "Worst needle",
    ]);
    for method in methods {
        let (codec, mut packed) = (dictionary.codec(method)?, Column::default());
        codec.compress_batch(
            &texts.data,
            &texts.offsets,
            &mut packed.data,
            &mut packed.offsets,
        )?;
        for (name, test, needles) in cases(&records)? {
            let mut all_seconds = Vec::new();
            for needle in needles {
                let contestants: [&dyn Fn() -> _; 3] = [
                    &|| query(&codec, &packed, test, needle),
                    &|| decoding(&codec, &packed, test, needle),
                    &|| onpair.scan(test, needle),
                ];
                let expected = Vec::from_iter(texts.records().map(looker(test, needle)));
                all_seconds.push(race(contestants, &expected, arguments)?);
            }
            let total = |at: usize| all_seconds.iter().map(|one| one[at]).sum::<f64>();
            let megabytes = (all_seconds.len() * texts.data.len()) as f64 / 1e6;
            let mut row = vec![format!("{method}, {name}")];
            row.extend([0, 1, 2].map(|at| figure(megabytes / total(at))));
            for rival in [1, 2] {
                let gains = all_seconds.iter().map(|one| one[rival] / one[0]);
                row.extend([total(rival) / total(0), gains.fold(f64::MAX, f64::min)].map(figure));
            }
            table.row(row);
        }
    }
    let (count, bytes) = (records.len(), texts.data.len());
    println!("{count} records, {bytes} bytes, MB/s of text\n\n{table}");
    Ok(())
}

/// A row's name, its test and its needles.
type Case<'a> = (String, Test, Vec<&'a [u8]>);

fn cases(records: &[Vec<u8>]) -> Result<Vec<Case<'_>>> {
    let long = Vec::from_iter(records.iter().filter(|record| record.len() >= 30));
    ensure!(!long.is_empty(), "the needles need a record of 30 bytes");
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let mut needles = |test, lens: RangeInclusive<usize>| {
        let needle = |len| {
            let record = *long.choose(rng).expect("there is one");
            match test {
                Test::Equals => &record[..],
                Test::StartsWith => &record[..len],
                Test::Contains => &record[rng.random_range(..=record.len() - len)..][..len],
            }
        };
        let name = match test {
            Test::Equals => "equality".into(),
            Test::StartsWith => format!("prefix of {} to {}", lens.start(), lens.end()),
            Test::Contains => format!("substring of {} to {}", lens.start(), lens.end()),
        };
        // A short band gets each length several times.
        let count = lens.clone().count().max(12);
        (
            name,
            test,
            Vec::from_iter(lens.cycle().take(count).map(needle)),
        )
    };
    let mut cases = Vec::from([3..=5, 6..=12, 13..=30].map(|lens| needles(Test::Contains, lens)));
    cases.extend([
        needles(Test::StartsWith, 3..=30),
        needles(Test::Equals, 1..=1),
    ]);
    Ok(cases)
}

/// The least seconds that each takes, in turns.
fn race<'a>(
    contestants: [&dyn Fn() -> Scan<'a>; 3],
    expected: &[bool],
    arguments: &Arguments,
) -> Result<[f64; 3]> {
    let kept = contestants.map(|prepare| arguments.prepared.then(prepare));
    let (mut best, mut answers) = ([Duration::MAX; 3], Vec::new());
    for _ in 0..arguments.rounds.max(1) {
        for ((prepare, kept), best) in contestants.iter().zip(&kept).zip(&mut best) {
            let (began, mut passes) = (Instant::now(), 0);
            while passes < 2 || began.elapsed() < TURN {
                passes += 1;
                answers.clear();
                let start = Instant::now();
                match kept {
                    Some(scan) => scan(&mut answers)?,
                    None => prepare()(&mut answers)?,
                }
                *best = start.elapsed().min(*best);
                ensure!(answers == expected, "an answer is wrong");
            }
        }
    }
    Ok(best.map(|time| time.as_secs_f64()))
}

fn looker(test: Test, needle: &[u8]) -> impl Fn(&[u8]) -> bool {
    let finder = Finder::new(needle);
    move |text| match test {
        Test::Equals => text == needle,
        Test::StartsWith => text.starts_with(needle),
        Test::Contains => finder.find(text).is_some(),
    }
}

fn query<'a>(codec: &Codec, packed: &'a Column, test: Test, needle: &[u8]) -> Scan<'a> {
    let query = match test {
        Test::Equals => Query::equals(codec, needle),
        Test::StartsWith => Query::starts_with(codec, needle),
        Test::Contains => Query::contains(codec, needle),
    };
    Box::new(move |out| Ok(query.matches_batch(&packed.data, &packed.offsets, MAX_LEN, out)?))
}

/// Decodes in batches that stay in the cache, and looks for a substring in a whole batch at once.
fn decoding<'a>(codec: &'a Codec, packed: &'a Column, test: Test, needle: &'a [u8]) -> Scan<'a> {
    const BATCH: usize = 256;
    thread_local!(static TEXTS: RefCell<Column> = RefCell::default());
    let (look, finder) = (looker(test, needle), Finder::new(needle));
    Box::new(move |out| {
        let (mut texts, count) = (TEXTS.take(), packed.offsets.len() - 1);
        for first in (0..count).step_by(BATCH) {
            let offsets = &packed.offsets[first..=count.min(first + BATCH)];
            texts.clear();
            codec.decompress_batch(
                &packed.data,
                offsets,
                MAX_LEN,
                &mut texts.data,
                &mut texts.offsets,
            )?;
            if test != Test::Contains {
                out.extend(texts.records().map(&look));
                continue;
            }
            let next = |from: usize| {
                finder
                    .find(&texts.data[from..])
                    .map_or(usize::MAX, |at| from + at)
            };
            let mut found = next(0);
            for pair in texts.offsets.windows(2) {
                if found < pair[0] as usize {
                    found = next(pair[0] as usize);
                }
                out.push(found.saturating_add(needle.len()) <= pair[1] as usize);
            }
        }
        TEXTS.set(texts);
        Ok(())
    })
}
