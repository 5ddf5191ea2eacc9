//! The time budget of one call.

use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub struct Clock {
    end: Option<Instant>,
}

impl Clock {
    pub const UNLIMITED: Self = Self { end: None };

    /// A budget that is too long to count is none.
    pub fn new(seconds: f64) -> Self {
        let budget = Duration::try_from_secs_f64(seconds).ok();
        let end = budget.and_then(|budget| Instant::now().checked_add(budget));
        Self { end }
    }

    /// The seconds that are left, if there is a budget.
    pub fn left(self) -> Option<f64> {
        Some(
            self.end?
                .saturating_duration_since(Instant::now())
                .as_secs_f64(),
        )
    }

    pub fn is_over(self) -> bool {
        self.left() == Some(0.0)
    }

    /// A clock with this share of the time that is left.
    pub fn share(self, share: f64) -> Self {
        self.left().map_or(self, |left| Self::new(left * share))
    }
}
