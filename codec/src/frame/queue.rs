//! A queue of jobs that run in parallel, and return their results in the order of submission.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::thread::{self, JoinHandle};

use super::block::MAX_UNSIZED;
use crate::Result;

/// With `threads` set to 0, these limit the threads and the original bytes in flight, so that the
/// memory that a stream needs does not depend on the machine.
const MAX_DEFAULT_THREADS: usize = 8;
const MAX_DEFAULT_BYTES: u64 = 32 << 20;

pub(super) struct Queue<T> {
    jobs: VecDeque<(usize, Job<T>)>,
    threads: usize,
    max_bytes: u64,
}

enum Job<T> {
    Done(Result<T>),
    Running(JoinHandle<Result<T>>),
}

impl<T: Send + 'static> Queue<T> {
    /// 0 threads means every core, and 1 the caller's thread alone.
    pub fn new(threads: usize) -> Self {
        let cores = || thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let (threads, max_bytes) = match threads {
            0 => (cores().min(MAX_DEFAULT_THREADS), MAX_DEFAULT_BYTES),
            _ => (threads, u64::MAX),
        };
        Self {
            jobs: VecDeque::new(),
            threads,
            max_bytes,
        }
    }

    /// Whether a result should be taken before another job is added.
    pub fn is_full(&self) -> bool {
        self.jobs.len() >= self.threads || self.bytes() >= self.max_bytes
    }

    pub fn is_empty(&self) -> bool {
        self.jobs.is_empty()
    }

    /// Whether every job runs on the caller's thread.
    pub fn is_serial(&self) -> bool {
        self.threads == 1
    }

    /// The bytes of all the blocks whose results are yet to be taken.
    pub fn bytes(&self) -> u64 {
        self.jobs.iter().map(|&(bytes, _)| bytes as u64).sum()
    }

    /// Adds a job on a block of `bytes`. A small block is not worth a thread.
    pub fn push(&mut self, bytes: usize, job: impl FnOnce() -> Result<T> + Send + 'static) {
        let job = if self.is_serial() || bytes <= MAX_UNSIZED {
            Job::Done(job())
        } else {
            let spawned = thread::Builder::new().spawn(job);
            spawned.map_or_else(|error| Job::Done(Err(error.into())), Job::Running)
        };
        self.jobs.push_back((bytes, job));
    }

    /// Whether the oldest job's result can be taken without waiting.
    pub fn is_ready(&self) -> bool {
        self.jobs.front().is_some_and(|(_, job)| match job {
            Job::Done(_) => true,
            Job::Running(handle) => handle.is_finished(),
        })
    }

    /// Waits for the oldest job.
    pub fn pop(&mut self) -> Option<Result<T>> {
        Some(match self.jobs.pop_front()?.1 {
            Job::Done(result) => result,
            Job::Running(handle) => handle.join().unwrap_or_else(|panic| resume_unwind(panic)),
        })
    }
}
