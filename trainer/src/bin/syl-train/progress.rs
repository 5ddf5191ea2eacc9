//! The progress bar. It is drawn on standard error, and only if that is a terminal.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use syllabary_trainer::{Observer, Progress};

const BYTES: &str = "{spinner} {prefix} {decimal_bytes} ({decimal_bytes_per_sec})";
const WAITING: &str = "{spinner} {prefix} ({elapsed})";
const STEPS: &str = "{spinner} {prefix} {wide_bar} {msg}, {eta} left";

/// Clears itself when it is dropped.
pub struct Bar {
    bar: ProgressBar,
    /// The stage being shown, and its steps done.
    stage: Mutex<(String, usize)>,
}

impl Bar {
    /// For work that is counted by [`advance`](Self::advance), and whose total is unknown.
    pub fn bytes(doing: &'static str) -> Self {
        Self::new(doing, BYTES)
    }

    /// For work that reports as an [`Observer`], if at all.
    pub fn stages(doing: &'static str) -> Self {
        Self::new(doing, WAITING)
    }

    fn new(doing: &'static str, template: &str) -> Self {
        let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
        let bar = bar.with_style(style(template)).with_prefix(doing);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        let stage = Mutex::default();
        Self { bar, stage }
    }

    pub fn advance(&self, bytes: usize) {
        self.bar.inc(bytes as u64);
    }
}

impl Observer for Bar {
    fn observe(&self, progress: Progress<'_>) -> ControlFlow<()> {
        let (done, total) = (progress.done, progress.total);
        let mut shown = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        if shown.0 != progress.stage || done < shown.1 {
            shown.0 = progress.stage.into();
            self.bar.reset();
            self.bar.set_prefix(shown.0.clone());
        }
        shown.1 = done;
        // Before the first step there is nothing to tell the time left from.
        (self.bar).set_style(style(if done == 0 { WAITING } else { STEPS }));
        self.bar.set_length(total as u64);
        self.bar.set_position(done as u64);
        self.bar.set_message(match progress.best {
            Some(best) => format!("generation {done}/{total}, best {best:.3} bpc"),
            None => format!("step {done}/{total}"),
        });
        ControlFlow::Continue(())
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are well formed")
}
