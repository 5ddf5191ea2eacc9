//! Trains on other threads, so that the caller's stays free to hear Ctrl-C.
//!
//! Python runs signal handlers on its main thread alone. The caller waits there, and raises at
//! once; the trainer ends at its next step, when it finds that nobody listens.

use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use syllabary_trainer::{Observer, Progress, Report, Summary};

use crate::error::error;
use crate::options::Options;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

enum Event {
    Step(String, usize, usize),
    Done(syllabary_trainer::Result<Box<Report>>),
}

struct Relay(Sender<Event>);

impl Observer for Relay {
    fn observe(&self, step: Progress<'_>) -> ControlFlow<()> {
        match (self.0).send(Event::Step(step.stage.into(), step.done, step.total)) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    }
}

/// Trains and measures. Call this with the GIL released.
pub fn run(
    summary: Summary,
    options: &Options,
    progress: Option<&Py<PyAny>>,
) -> PyResult<Box<Report>> {
    let (sender, events) = mpsc::channel();
    let (relay, compare, options) = (
        Relay(sender),
        options.compare.clone(),
        options.inner.clone(),
    );
    thread::Builder::new().spawn(move || {
        let report = summary.train(&options, &relay).and_then(|trained| {
            let mut report = Report::new(trained, &summary, &options)?;
            if let Some(other) = &compare {
                report.compare(other.name().unwrap_or("the other"), other)?;
            }
            Ok(Box::new(report))
        });
        let _ = relay.0.send(Event::Done(report));
    })?;

    loop {
        let step = match events.recv_timeout(SIGNAL_INTERVAL) {
            Ok(Event::Done(report)) => return report.map_err(error),
            Ok(Event::Step(stage, done, total)) => Some((stage, done, total)),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the trainer panicked"));
            }
        };
        Python::attach(|py| {
            if let Some((progress, step)) = progress.zip(step) {
                progress.call1(py, step)?;
            }
            py.check_signals()
        })?;
    }
}
