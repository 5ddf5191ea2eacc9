//! Times whole runs of a binary, from its start to its exit.

use std::ffi::OsStr;
use std::fs;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::Subject;
use crate::table::{Table, figure};

const RUNS: usize = 5;

fn spawn(program: &OsStr, flags: &[&str], input: impl Into<Stdio>) -> Result<Child> {
    let mut command = Command::new(program);
    let child = command
        .args(flags)
        .stdin(input)
        .stdout(Stdio::piped())
        .spawn();
    child.with_context(|| format!("cannot run {}", program.display()))
}

/// What a program makes of `input`, and the seconds that it takes.
pub fn filter(program: impl AsRef<OsStr>, flags: &[&str], input: &[u8]) -> Result<(Vec<u8>, f64)> {
    let start = Instant::now();
    let mut child = spawn(program.as_ref(), flags, Stdio::piped())?;
    let mut pipe = child.stdin.take().context("no pipe")?;
    let output = thread::scope(|scope| {
        scope.spawn(move || pipe.write_all(input));
        child.wait_with_output()
    })?;
    ensure!(output.status.success(), "{:?} failed", program.as_ref());
    Ok((output.stdout, start.elapsed().as_secs_f64()))
}

/// As [`filter`], with the least time of several runs: other work can only add to it.
fn fastest(program: &Path, flags: &[&str], input: &[u8]) -> Result<(Vec<u8>, f64)> {
    let results = (0..RUNS).map(|_| filter(program, flags, input));
    let mut results = results.collect::<Result<Vec<_>>>()?;
    results.sort_by(|a, b| a.1.total_cmp(&b.1));
    Ok(results.swap_remove(0))
}

/// The compressed size, and the seconds each way.
fn round_trip(program: &Path, flags: &[&str], text: &[u8]) -> Result<(usize, [f64; 2])> {
    let (packed, there) = fastest(program, flags, text)?;
    let (restored, back) = fastest(program, &[flags, &["-d"]].concat(), &packed)?;
    ensure!(restored == text, "{} lost data", program.display());
    Ok((packed.len(), [there, back]))
}

fn milliseconds(seconds: f64) -> String {
    figure(1000.0 * seconds)
}

pub fn files(syl: &Path, subjects: &[Subject]) -> Result<Table> {
    let mut table = Table::new(&[
        "ms", "bytes", "syl", "syl -T1", "bzip2 -9", "syl -d", "bzip2 -d",
    ]);
    let mut totals = (0, [0.0; 5]);
    let mut row = |name: &str, len: usize, times: [f64; 5]| {
        table.row(
            [name.into(), len.to_string()]
                .into_iter()
                .chain(times.map(milliseconds)),
        );
    };
    for (name, text) in subjects {
        let (_, ours) = round_trip(syl, &[], text)?;
        let (_, single) = fastest(syl, &["-T1"], text)?;
        let (_, theirs) = round_trip(Path::new("bzip2"), &["-9"], text)?;
        let times = [ours[0], single, theirs[0], ours[1], theirs[1]];
        totals = (
            totals.0 + text.len(),
            std::array::from_fn(|at| totals.1[at] + times[at]),
        );
        row(name, text.len(), times);
    }
    row("all", totals.0, totals.1);
    Ok(table)
}

pub fn levels(syl: &Path, subjects: &[Subject]) -> Result<Table> {
    let columns =
        |(name, _): &Subject| ["bpc", "MB/s in", "MB/s out"].map(|c| format!("{name} {c}"));
    let headings = ["level".into()]
        .into_iter()
        .chain(subjects.iter().flat_map(columns));
    let mut table = Table::new(&headings.collect::<Vec<_>>());
    let peers = ["gzip", "bzip2"].map(|peer| (Path::new(peer), 9));
    for (program, level) in (1..=9).map(|level| (syl, level)).chain(peers) {
        let flag = format!("-{level}");
        let name = program.file_name().unwrap_or_default().display();
        let mut row = vec![format!("{name} {flag}")];
        for (_, text) in subjects {
            let (size, times) = round_trip(program, &[&flag], text)?;
            row.push(format!("{:.3}", 8.0 * size as f64 / text.len() as f64));
            row.extend(times.map(|seconds| figure(text.len() as f64 / 1e6 / seconds)));
        }
        table.row(row);
    }
    Ok(table)
}

pub fn start(syl: &Path, subjects: &[Subject]) -> Result<Table> {
    let mut table = Table::new(&["ms for 200 bytes", "syl", "syl -d", "syl -9", "its syl -d"]);
    for (name, text) in subjects {
        let text = &text[text.len() / 2..][..200];
        let times = [
            round_trip(syl, &[], text)?.1,
            round_trip(syl, &["-9"], text)?.1,
        ];
        table.row(
            [name.clone()]
                .into_iter()
                .chain(times.concat().into_iter().map(milliseconds)),
        );
    }
    Ok(table)
}

/// Sends `text` again and again through `syl | syl -d`, and checks what comes out.
pub fn stream(syl: &Path, text: &[u8], len: usize) -> Result<Table> {
    let copies = len.div_ceil(text.len());
    let start = Instant::now();
    let mut there = spawn(syl.as_ref(), &[], Stdio::piped())?;
    let mut back = spawn(
        syl.as_ref(),
        &["-d"],
        there.stdout.take().context("no pipe")?,
    )?;
    let mut input = there.stdin.take().context("no pipe")?;
    let output = back.stdout.take().context("no pipe")?;
    let mut peaks = [0; 2];
    thread::scope(|scope| {
        scope.spawn(move || (0..copies).try_for_each(|_| input.write_all(text)));
        // Owned here, so that a failure closes the pipe and frees the writer.
        let (mut output, mut copy) = (output, vec![0; text.len()]);
        for _ in 0..copies {
            for (peak, child) in peaks.iter_mut().zip([&there, &back]) {
                *peak = peak_kib(child).unwrap_or(*peak);
            }
            output.read_exact(&mut copy)?;
            ensure!(copy == text, "the pipe lost data");
        }
        ensure!(output.read(&mut [0])? == 0, "the pipe gained data");
        Ok(())
    })?;
    ensure!(
        there.wait()?.success() && back.wait()?.success(),
        "syl failed"
    );
    ensure!(
        !peaks.contains(&0),
        "peak memory is read from Linux's /proc"
    );
    let megabytes = (copies * text.len()) as f64 / 1e6;
    let speed = megabytes / start.elapsed().as_secs_f64();
    let [there, back] = peaks.map(|kib| kib as f64 * 1024.0 / 1e6);
    let mut table = Table::new(&[
        "MB piped",
        "MB/s, both ways at once",
        "syl peak MB",
        "syl -d peak MB",
    ]);
    table.row([megabytes, speed, there, back].map(figure));
    Ok(table)
}

/// The most memory that a running process has had resident.
fn peak_kib(child: &Child) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.split_whitespace().next()?.parse().ok()
}
