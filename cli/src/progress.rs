//! Counts the bytes that are read, and shows a progress bar on a terminal after a short delay.

use std::fmt::Display;
use std::io::{self, IsTerminal, Read};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::message::printable;

const DELAY: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);
const SIZED: &str = "{spinner} {msg} {wide_bar} {bytes}/{total_bytes} {elapsed}";
const UNSIZED: &str = "{spinner} {msg} {bytes}, {bytes_per_sec} {elapsed}";
/// The last blocks can take seconds, and a full bar would say that they are done.
const ALL_READ: &str = "{spinner} {msg} {bytes} read, working {elapsed}";

pub struct Progress {
    bar: ProgressBar,
    /// The thread that draws, which stops when the sender is dropped.
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

/// An input that advances the bar. It is separate from [`Progress`], because a thread that is
/// blocked in a read may keep it after the job has failed.
pub struct Counted<R> {
    input: R,
    bar: ProgressBar,
    shown: bool,
}

impl Progress {
    pub fn new(name: impl Display, len: Option<u64>, shown: bool) -> Self {
        let bar = ProgressBar::with_draw_target(len, ProgressDrawTarget::hidden());
        let mut painter = None;
        if shown && io::stderr().is_terminal() {
            bar.set_style(style(if len.is_some() { SIZED } else { UNSIZED }));
            bar.set_message(printable(name));
            painter = paint(bar.clone());
        }
        Self { bar, painter }
    }

    pub fn count<R>(&self, input: R) -> Counted<R> {
        Counted {
            input,
            bar: self.bar.clone(),
            shown: self.painter.is_some(),
        }
    }

    /// Takes the bar away while `say` writes a message.
    pub fn pause(&self, say: impl FnOnce()) {
        self.bar.suspend(say);
    }

    /// Clears the bar, and gives the number of bytes that were read.
    pub fn finish(self) -> u64 {
        self.bar.position()
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are valid")
}

fn paint(bar: ProgressBar) -> Option<(Sender<()>, JoinHandle<()>)> {
    let (stop, stopped) = mpsc::channel();
    let thread = thread::Builder::new().spawn(move || {
        let goes_on = |time| stopped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
        if goes_on(DELAY) {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            while goes_on(TICK) {
                bar.tick();
            }
            bar.finish_and_clear();
        }
    });
    Some((stop, thread.ok()?))
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        self.bar.inc(len as u64);
        if len == 0 && self.shown {
            self.bar.set_style(style(ALL_READ));
        }
        Ok(len)
    }
}

impl Drop for Progress {
    /// Waits for the bar to be cleared, so that no message lands on it.
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.painter.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}
