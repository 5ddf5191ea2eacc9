//! How time and memory grow with the length of one record.
//!
//! Ten times the input should take about ten times as long. A hundred times means quadratic.

use anyhow::{Result, ensure};
use syllabary::Effort;

use crate::column::Column;
use crate::contestant::Contestant;
use crate::subject::Subject;
use crate::table::{Table, figure};
use crate::{corpus, costs, race};

const FACTOR: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    /// The shorter input's length
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    bytes: u32,
    /// Turns that each length gets; 0 makes one pass
    #[arg(long, value_name = "N", default_value_t = 3)]
    rounds: usize,
    /// The effort of structured: quick or thorough
    #[arg(long, default_value_t)]
    effort: Effort,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (dictionary, methods) = arguments.subject.load("all")?;
    let (short_len, long_len) = (arguments.bytes as usize, FACTOR * arguments.bytes as usize);
    let text = corpus::train(&arguments.subject.language)?.join(&b'\n');
    ensure!(text.len() >= long_len, "train/ has under {long_len} bytes");
    let inputs = inputs(&text, long_len);
    let mut table = Table::new(&[
        "Method and input",
        "Compress, MB/s",
        "Decompress, MB/s",
        "Peak, bytes a byte",
        "Compress time",
        "Decompress time",
        "Peak memory",
    ]);
    for method in methods {
        let codec = dictionary.codec(method)?.with_effort(arguments.effort);
        let contestant = Contestant::codec(&dictionary, codec.clone())?;
        for (name, long) in &inputs {
            let lengths = [&long[..short_len], long];
            let [short, long] = lengths.map(|text| Column::of(&[text]));
            let heats = [(&short, 1), (&long, 1)];
            let [short, long] = race::heats(&contestant, heats, arguments.rounds)?;
            let peak = |text| costs::peaks(&codec, text).map(|[a, b]| a.max(b) as f64);
            let (short_peak, long_peak) = (peak(lengths[0])?, peak(lengths[1])?);
            let times = |growth: f64| format!("{growth:.1}x");
            table.row([
                format!("{method}: {name}"),
                figure(long.compress),
                figure(long.decompress),
                figure(long_peak / long_len as f64),
                times(FACTOR as f64 * short.compress / long.compress),
                times(FACTOR as f64 * short.decompress / long.decompress),
                times(long_peak / short_peak),
            ]);
        }
    }
    println!("At {long_len} bytes, then the growth from {short_len} bytes\n\n{table}");
    Ok(())
}

fn inputs(text: &[u8], len: usize) -> [(&'static str, Vec<u8>); 5] {
    let letters = text.iter().filter(|byte| byte.is_ascii_lowercase());
    let phrase = &text[..text.len().min(60)];
    [
        ("text", text[..len].to_vec()),
        (
            "one endless word",
            letters.cycle().take(len).copied().collect(),
        ),
        ("one repeated byte", vec![b'a'; len]),
        (
            "one repeated phrase",
            phrase.iter().cycle().take(len).copied().collect(),
        ),
        (
            "all-different words",
            (0..).flat_map(word).take(len).collect(),
        ),
    ]
}

/// Seven letters and a space, different for every number.
fn word(number: u32) -> [u8; 8] {
    // An odd factor scatters the numbers without joining any two, and 26^7 exceeds 2^32.
    let mut rest = number.wrapping_mul(0x9e37_79b1);
    let mut word = [b' '; 8];
    for letter in &mut word[..7] {
        *letter = b'a' + (rest % 26) as u8;
        rest /= 26;
    }
    word
}
