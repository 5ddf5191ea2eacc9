//! Spreads a batch over threads.
//!
//! Threads take small pieces in turn, so a slow one does not hold up the others. Results are
//! appended in order as soon as possible, while they are still in the cache, and their buffers are
//! reused.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::{Offset, index, offset};
use crate::Result;

/// The input in a piece. A thread is not worth starting for less.
const PIECE_LEN: usize = 32 << 10;

/// Bytes, and the end of each record in them.
type Column<O> = (Vec<u8>, Vec<O>);

/// Has `run` append the records between `offsets` to `output`, on up to `threads` threads.
pub(super) fn spread<O: Offset>(
    threads: usize,
    offsets: &[O],
    data_len: usize,
    output: (&mut Vec<u8>, &mut Vec<O>),
    run: &(impl Fn(&[O], &mut Vec<u8>, &mut Vec<O>) -> Result<()> + Sync),
) -> Result<()> {
    let pieces = cut(offsets, data_len);
    if pieces.len() == 1 {
        return run(offsets, output.0, output.1);
    }
    let (taken, waiting) = (AtomicUsize::new(0), Mutex::new(Waiting::default()));
    let joined = Mutex::new(Joined {
        output,
        pieces: 0,
        result: Ok(()),
    });
    let work = || {
        loop {
            let number = taken.fetch_add(1, Ordering::Relaxed);
            let Some(piece) = pieces.get(number) else {
                return;
            };
            let mut column = lock(&waiting).spare.pop().unwrap_or_default();
            let result = run(piece, &mut column.0, &mut column.1);
            if result.is_err() {
                // Every earlier piece is taken already, so the first error will still be found.
                taken.fetch_max(pieces.len(), Ordering::Relaxed);
            }
            lock(&waiting).done.insert(number, result.map(|()| column));
            if let Ok(mut joined) = joined.try_lock() {
                joined.catch_up(&waiting);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads.min(pieces.len()) {
            // If a thread cannot be started, the others do its work.
            let _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    let mut joined = joined.into_inner().unwrap_or_else(PoisonError::into_inner);
    joined.catch_up(&waiting);
    joined.result
}

/// Cuts the records into runs of at least [`PIECE_LEN`] bytes, and the rest.
fn cut<O: Offset>(mut offsets: &[O], data_len: usize) -> Vec<&[O]> {
    let mut pieces = Vec::new();
    while let Some(&first) = offsets.first() {
        let goal = index(first).min(data_len) + PIECE_LEN;
        let end = offsets
            .partition_point(|&offset| index(offset) < goal)
            .max(1);
        if end + 1 >= offsets.len() {
            break;
        }
        pieces.push(&offsets[..=end]);
        offsets = &offsets[end..];
    }
    pieces.push(offsets);
    pieces
}

/// Results whose turn has not come, by their piece's number, and empty buffers.
struct Waiting<O> {
    done: BTreeMap<usize, Result<Column<O>>>,
    spare: Vec<Column<O>>,
}

impl<O> Default for Waiting<O> {
    fn default() -> Self {
        let (done, spare) = Default::default();
        Self { done, spare }
    }
}

/// The output, which holds the first `pieces` results.
struct Joined<'a, O> {
    output: (&'a mut Vec<u8>, &'a mut Vec<O>),
    pieces: usize,
    result: Result<()>,
}

impl<O: Offset> Joined<'_, O> {
    /// Appends the results that are next in order, up to the first error.
    fn catch_up(&mut self, waiting: &Mutex<Waiting<O>>) {
        while self.result.is_ok() {
            let Some(done) = lock(waiting).done.remove(&self.pieces) else {
                return;
            };
            self.pieces += 1;
            self.result = done.and_then(|(mut bytes, mut ends)| {
                let (out, out_ends) = &mut self.output;
                for end in ends.drain(..) {
                    out_ends.push(offset(out.len() + index(end))?);
                }
                out.append(&mut bytes);
                lock(waiting).spare.push((bytes, ends));
                Ok(())
            });
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
