//! What a method costs beside its speed: disk, time to prepare and memory; and what threads gain.

use std::num::NonZeroUsize;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use syllabary::{Codec, Dictionary, Method};

use crate::column::Column;
use crate::contestant::{self, Contestant};
use crate::memory::{self, Usage};
use crate::subject::Subject;
use crate::table::{Table, figure};
use crate::{corpus, race};

/// A batch holds about this many seconds of compressing, so that starting a thread is lost in it.
const BATCH_SECONDS: f64 = 0.2;
const ROUNDS: usize = 8;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    /// The size class of dev/ to run on
    #[arg(long, default_value = "100b-1kb")]
    class: String,
    /// The threads to set against one
    #[arg(long, value_name = "N", default_value = "2")]
    threads: NonZeroUsize,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (dictionary, methods) = arguments.subject.load("all")?;
    let records = corpus::dev(&arguments.subject.language, &arguments.class, None)?;
    let records: Vec<&[u8]> = records.iter().map(Vec::as_slice).collect();
    let longest = records.iter().max_by_key(|record| record.len());
    let longest = longest.copied().unwrap_or_default();
    ensure!(!longest.is_empty(), "there is no text to measure on");
    let threads = arguments.threads.get();
    let mut table = Table::new(&[
        "Method",
        "Disk, kB",
        "Prepare to decompress, ms",
        "Prepare for both, ms",
        "Held to decompress, kB",
        "Held for both, kB",
        "Peak to prepare, kB",
        "Peak to compress, kB",
        "Peak to decompress, kB",
        &format!("{threads} threads, compress"),
        &format!("{threads} threads, decompress"),
    ]);
    let kilobytes = |bytes: usize| bytes.div_ceil(1000).to_string();
    for method in methods {
        let (decoder_time, decoder) = preparation(&dictionary, method, Use::Decompress)?;
        let (time, prepared) = preparation(&dictionary, method, Use::Both)?;
        let [compress, decompress] = peaks(&dictionary.codec(method)?, longest)?;
        let gains = gains(&Contestant::method(&dictionary, method)?, &records, threads)?;
        table.row([
            method.to_string(),
            kilobytes(contestant::model_bytes(&dictionary, method)),
            figure(decoder_time.as_secs_f64() * 1e3),
            figure(time.as_secs_f64() * 1e3),
            kilobytes(decoder.held),
            kilobytes(prepared.held),
            kilobytes(prepared.peak),
            kilobytes(compress),
            kilobytes(decompress),
            format!("{:.2}x", gains[0]),
            format!("{:.2}x", gains[1]),
        ]);
    }
    println!(
        "The dictionary takes {} kB; methods share some of its sections. A call's peak is on a new \
         thread, for {} bytes, output included.\n\n{table}",
        kilobytes(dictionary.as_bytes().len()),
        longest.len(),
    );
    Ok(())
}

/// What a codec is prepared for. The encoder's tables are built only when it first compresses.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Decompress,
    Both,
}

/// The time and memory to prepare `method` from a dictionary that has prepared nothing yet. That
/// includes a first call, since a codec builds some tables only then.
pub fn preparation(
    dictionary: &Dictionary,
    method: Method,
    what: Use,
) -> Result<(Duration, Usage)> {
    const TEXT: &str = "This is the first use of the codec.";
    let packed = dictionary.codec(method)?.compress(TEXT);
    let first_use = |codec: Codec| {
        if what == Use::Both {
            codec.compress(TEXT);
        }
        codec.decompress(&packed, TEXT.len())
    };
    let fresh = || Dictionary::from_bytes(dictionary.as_bytes());
    let mut best = Duration::MAX;
    for _ in 0..ROUNDS {
        let (dictionary, start) = (fresh()?, Instant::now());
        first_use(dictionary.codec(method)?)?;
        best = best.min(start.elapsed());
    }
    let dictionary = fresh()?;
    let (prepared, usage) = memory::measure(|| {
        let codec = dictionary.codec(method)?;
        on_new_thread(|| first_use(codec))
    });
    prepared?;
    Ok((best, usage))
}

/// The peak memory to compress `text`, and to decompress it.
pub fn peaks(codec: &Codec, text: &[u8]) -> Result<[usize; 2]> {
    let (packed, compress) = on_new_thread(|| memory::measure(|| codec.compress(text)));
    let (restored, decompress) =
        on_new_thread(|| memory::measure(|| codec.decompress(&packed, text.len())));
    ensure!(restored? == text, "{} lost data", codec.method());
    Ok([compress.peak, decompress.peak])
}

/// Keeps the scratch memory that a codec holds for each thread from carrying over.
fn on_new_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| scope.spawn(work).join().expect("a codec panicked"))
}

/// The speed of a batch on `threads` threads over that on one, in each direction.
fn gains(contestant: &Contestant, records: &[&[u8]], threads: usize) -> Result<[f64; 2]> {
    let once = Column::of(records);
    let [speed] = race::heats(contestant, [(&once, 1)], 0)?;
    let copies = BATCH_SECONDS * speed.compress * 1e6 / once.data.len() as f64;
    let batch = Column::of(&records.repeat(copies.ceil() as usize));
    let [one, many] = race::heats(contestant, [(&batch, 1), (&batch, threads)], ROUNDS)?;
    Ok([
        many.compress / one.compress,
        many.decompress / one.decompress,
    ])
}
