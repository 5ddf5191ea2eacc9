//! Times Rust's batch calls, for `speed.py` to set Python's beside.
//!
//! Takes a dictionary, a method, a JSON array of texts and a number of rounds. Prints the least
//! seconds to compress and to decompress. The output buffers are reused, which Python cannot do.

use std::time::Instant;
use std::{env, fs};

use anyhow::{Result, bail, ensure};
use syllabary::Dictionary;

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [dictionary, method, texts, rounds] = &arguments[..] else {
        bail!("usage: rust-batch DICTIONARY METHOD TEXTS.json ROUNDS");
    };
    let codec = Dictionary::open(dictionary)?.codec(method.parse()?)?;
    let texts: Vec<String> = serde_json::from_slice(&fs::read(texts)?)?;
    let (mut data, mut offsets) = (Vec::new(), vec![0]);
    for text in &texts {
        data.extend_from_slice(text.as_bytes());
        offsets.push(i32::try_from(data.len())?);
    }

    let (mut packed, mut ends) = (Vec::new(), Vec::new());
    let compress = least_seconds(rounds.parse()?, || {
        packed.clear();
        ends.clear();
        codec.compress_batch(&data, &offsets, &mut packed, &mut ends)
    })?;
    let (mut restored, mut restored_ends) = (Vec::new(), Vec::new());
    let decompress = least_seconds(rounds.parse()?, || {
        restored.clear();
        restored_ends.clear();
        codec.decompress_batch(&packed, &ends, 1 << 30, &mut restored, &mut restored_ends)
    })?;
    ensure!(
        restored == data && restored_ends == offsets,
        "{method} lost data"
    );
    println!("{compress} {decompress}");
    Ok(())
}

fn least_seconds(rounds: usize, mut work: impl FnMut() -> syllabary::Result<()>) -> Result<f64> {
    let mut least = f64::INFINITY;
    for _ in 0..rounds {
        let start = Instant::now();
        work()?;
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok(least)
}
