//! Progress reports from training, and the way to cancel it.

use std::ops::ControlFlow;

/// Where training stands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is being built.
    pub stage: &'a str,
    /// Generations, or other steps, done in this stage.
    pub done: usize,
    /// Steps that the stage has.
    pub total: usize,
    /// The best fitness of the last generation, in bits per byte, if this is a search.
    pub best: Option<f64>,
}

/// Receives progress reports, perhaps from several threads, and may stop the training.
pub trait Observer: Sync {
    /// Called after each step. `Break` ends the training with
    /// [`Error::Interrupted`](crate::Error::Interrupted).
    fn observe(&self, progress: Progress<'_>) -> ControlFlow<()>;
}

/// Ignores all reports, and never stops the training.
impl Observer for () {
    fn observe(&self, _: Progress<'_>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Progress<'_> {
    pub(crate) fn tell(self, observer: &dyn Observer) -> crate::Result<()> {
        match observer.observe(self) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(crate::Error::Interrupted),
        }
    }
}
