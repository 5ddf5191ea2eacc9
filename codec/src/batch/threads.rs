//! Spreads a batch over threads.
//!
//! Threads take small pieces in turn, so a slow one does not hold up the others. Results are
//! appended in order as soon as possible, while they are still in the cache, and their buffers are
//! reused.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::{Offset, index};
use crate::Result;

/// The input in a piece. A thread is not worth starting for less.
const PIECE_LEN: usize = 32 << 10;

/// How many of `threads` the records between `offsets` have pieces for.
pub(super) fn worth<O: Offset>(threads: usize, offsets: &[O]) -> usize {
    match *offsets {
        [first, .., last, _] => {
            let pieces = 1 + index(last).saturating_sub(index(first)) / PIECE_LEN;
            threads.min(pieces).min(offsets.len() - 1)
        }
        _ => 1,
    }
}

/// Has `run` fill an empty buffer for each piece of the records between `offsets`, on up to
/// `threads` threads. Then `append` drains those, in order.
pub(super) fn spread<O: Offset, B: Default + Send>(
    threads: usize,
    offsets: &[O],
    run: &(impl Fn(&[O], &mut B) -> Result<()> + Sync),
    append: impl FnMut(&mut B) -> Result<()> + Send,
) -> Result<()> {
    let (pieces, waiting) = (Pieces::new(offsets), Mutex::new(Waiting::default()));
    let joined = Mutex::new(Joined {
        append,
        pieces: 0,
        result: Ok(()),
    });
    let work = || {
        while let Some((number, piece)) = pieces.take() {
            let mut buffer = lock(&waiting).spare.pop().unwrap_or_default();
            let result = run(piece, &mut buffer);
            if result.is_err() {
                // Every earlier piece is taken already, so the first error will still be found.
                pieces.stop();
            }
            lock(&waiting).done.insert(number, result.map(|()| buffer));
            if let Ok(mut joined) = joined.try_lock() {
                joined.catch_up(&waiting);
            }
        }
    };
    on_threads(threads, &work);
    let mut joined = joined.into_inner().unwrap_or_else(PoisonError::into_inner);
    joined.catch_up(&waiting);
    joined.result
}

/// Runs `work` on this thread, and on others up to `count` in all.
pub(super) fn on_threads(count: usize, work: &(impl Fn() + Sync)) {
    thread::scope(|scope| {
        for _ in 1..count {
            // If a thread cannot be started, the others do its work.
            let _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
}

/// Hands out the records in order, as runs of at least [`PIECE_LEN`] bytes and the rest.
pub(super) struct Pieces<'a, O>(Mutex<(usize, &'a [O])>);

impl<'a, O: Offset> Pieces<'a, O> {
    pub(super) fn new(offsets: &'a [O]) -> Self {
        Self(Mutex::new((0, offsets)))
    }

    /// The next piece's number and offsets.
    pub(super) fn take(&self) -> Option<(usize, &'a [O])> {
        let (taken, offsets) = &mut *lock(&self.0);
        let goal = index(offsets.first_chunk::<2>()?[0]).saturating_add(PIECE_LEN);
        let end = offsets.iter().position(|&offset| index(offset) >= goal);
        let end = end.unwrap_or(usize::MAX).clamp(1, offsets.len() - 1);
        let piece = &offsets[..=end];
        (*taken, *offsets) = (*taken + 1, &offsets[end..]);
        Some((*taken - 1, piece))
    }

    /// Hands out no more.
    fn stop(&self) {
        lock(&self.0).1 = &[];
    }
}

/// Results whose turn has not come, by their piece's number, and empty buffers.
struct Waiting<B> {
    done: BTreeMap<usize, Result<B>>,
    spare: Vec<B>,
}

impl<B> Default for Waiting<B> {
    fn default() -> Self {
        let (done, spare) = Default::default();
        Self { done, spare }
    }
}

/// The output, which holds the first `pieces` results.
struct Joined<A> {
    append: A,
    pieces: usize,
    result: Result<()>,
}

impl<A> Joined<A> {
    /// Appends the results that are next in order, up to the first error.
    fn catch_up<B>(&mut self, waiting: &Mutex<Waiting<B>>)
    where
        A: FnMut(&mut B) -> Result<()>,
    {
        while self.result.is_ok() {
            let Some(done) = lock(waiting).done.remove(&self.pieces) else {
                return;
            };
            self.pieces += 1;
            self.result = done.and_then(|mut buffer| {
                (self.append)(&mut buffer)?;
                lock(waiting).spare.push(buffer);
                Ok(())
            });
        }
    }
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
