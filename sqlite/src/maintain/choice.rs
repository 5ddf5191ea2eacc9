//! Chooses the model that makes a set of values smallest, with its dictionary counted.

use std::iter;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use syllabary::{Dictionary, Method};
use syllabary_trainer::{Error as TrainingError, Observer, Options, Progress, Summary, Trained};

use super::clock::Clock;
use crate::error::{Error, Result};
use crate::host::Host;
use crate::value::{Model, Plain};
use crate::{catalog, models};

/// The methods that are tried unless the user names one. `best` reads a hundred times slower than
/// these, and `fast` is larger than `balanced`.
const AUTOMATIC: [Method; 2] = [Method::BALANCED, Method::STRUCTURED];

/// More text gives shorter values, but a larger dictionary. So training goes up in steps of this
/// factor, from about the least amount to the most, for as long as the whole gets smaller.
const STEP: usize = 3;
const LEAST_TRAINED: usize = 16 << 10;
const MOST_TRAINED: usize = 4 << 20;
/// At most one value in this many is trained on: a dictionary from more outweighs what it saves.
const TRAINED_SHARE: u64 = 3;
/// From this much text on, only the best method goes further.
const DECISIVE: usize = 128 << 10;

/// The text to measure a model on, and the same when time is short.
const MEASURED: usize = 512 << 10;
const GLIMPSED: usize = 32 << 10;
/// What a sample should hold, so that a part of it is never trained on.
pub const SAMPLED: usize = MOST_TRAINED + MEASURED;

/// A byte budget is tried for a dictionary that is over this share of the whole.
const HEAVY: f64 = 0.1;

pub struct Candidate {
    /// `None` for a built-in language, which takes no room.
    pub dictionary: Option<Dictionary>,
    /// A trained model has no number yet.
    pub model: Model,
    /// The bytes that the values and the dictionary would take.
    pub size: f64,
    /// The size of values that it was not trained on, in thousandths of their own.
    pub expected: u64,
}

pub struct Choice {
    pub best: Option<Candidate>,
    /// Whether more time might have given a better one.
    pub is_hurried: bool,
}

/// A sample of values, of which there are `total` bytes in all.
pub struct Values<'a> {
    pub host: &'a Host,
    pub texts: &'a [Vec<u8>],
    pub total: u64,
}

/// The first texts, up to the one that brings them to `bytes`.
fn first(texts: &[Vec<u8>], bytes: usize) -> &[Vec<u8>] {
    let mut sum = 0;
    let count = texts.iter().take_while(|text| {
        let is_short = sum < bytes;
        sum += text.len();
        is_short
    });
    &texts[..count.count()]
}

fn bytes_of(texts: &[Vec<u8>]) -> usize {
    texts.iter().map(Vec::len).sum()
}

/// The share of their size that `texts` take as stored values.
fn ratio(model: &Model, texts: &[Vec<u8>]) -> f64 {
    let mut out = Vec::new();
    let stored = texts.iter().map(|bytes| {
        match model.shrinks(
            Plain {
                bytes,
                is_blob: false,
            },
            &mut out,
        ) {
            true => out.len(),
            false => bytes.len(),
        }
    });
    stored.sum::<usize>() as f64 / bytes_of(texts).max(1) as f64
}

impl Values<'_> {
    /// The bytes that the values would take with a model that was not trained on them.
    pub fn size_with(&self, model: &Model, clock: Clock) -> f64 {
        self.total as f64 * ratio(model, first(self.texts, measured(clock)))
    }

    /// With a `method`, tries that alone. `trains_only` leaves the built-in languages out.
    pub fn choose(
        &self,
        method: Option<Method>,
        trains_only: bool,
        clock: Clock,
    ) -> Result<Choice> {
        let mut best = None;
        if !trains_only
            && method.is_none_or(|method| method == Method::BALANCED)
            && !self.texts.is_empty()
        {
            let language = Dictionary::choose(first(self.texts, GLIMPSED).join(&b'\n'), &[])?;
            let model = models::built_in(&language)?;
            let size = self.size_with(&model, clock);
            let expected = (1000.0 * size / self.total.max(1) as f64) as u64;
            best = Some(Candidate {
                dictionary: None,
                model,
                size,
                expected,
            });
        }
        let to_beat = best.as_ref().map_or(f64::INFINITY, |best| best.size);
        let methods = method.map_or(AUTOMATIC.to_vec(), |method| vec![method]);
        let mut search = Search {
            values: self,
            clock,
            best: None,
            is_hurried: false,
        };
        search.run(methods, to_beat)?;
        if search
            .best
            .as_ref()
            .is_some_and(|(trained, _)| trained.size < to_beat)
        {
            best = search.best.map(|(trained, _)| trained);
        }
        Ok(Choice {
            best,
            is_hurried: search.is_hurried,
        })
    }
}

/// The bytes to measure a model on, in the time that is left.
fn measured(clock: Clock) -> usize {
    if clock.left().is_some_and(|left| left < 2.0) {
        GLIMPSED
    } else {
        MEASURED
    }
}

/// How one model is trained.
#[derive(Clone, Copy)]
struct Recipe {
    method: Method,
    bytes: usize,
    max_size: Option<usize>,
}

/// The search among trained models.
struct Search<'a> {
    values: &'a Values<'a>,
    clock: Clock,
    best: Option<(Candidate, Recipe)>,
    is_hurried: bool,
}

impl Search<'_> {
    fn run(&mut self, mut methods: Vec<Method>, to_beat: f64) -> Result<()> {
        let share = (self.values.total / TRAINED_SHARE).min(MOST_TRAINED as u64) as usize;
        let most = share
            .max(STEP * LEAST_TRAINED)
            .min(bytes_of(self.values.texts));
        let smaller = |&bytes: &usize| Some(bytes / STEP).filter(|&less| less >= LEAST_TRAINED);
        let mut amounts = Vec::from_iter(iter::successors(Some(most), smaller));

        // The first step always runs to its end, so that every call gets somewhere.
        let mut clock = Clock::UNLIMITED;
        while let Some(bytes) = amounts.pop() {
            let (before, started) = (self.least_size(), Instant::now());
            for &method in &methods {
                self.attempt(
                    Recipe {
                        method,
                        bytes,
                        max_size: None,
                    },
                    clock,
                )?;
            }
            clock = self.clock;
            // A few long values may be too few to train on.
            let Some((best, recipe)) = &self.best else {
                continue;
            };
            // Each step gains less than the one before.
            let gain = before - best.size;
            if gain == 0.0 || best.size - gain * amounts.len() as f64 >= to_beat {
                break;
            }
            let mut seconds = started.elapsed().as_secs_f64() * STEP as f64;
            if bytes >= DECISIVE {
                seconds /= methods.len() as f64;
                methods = vec![recipe.method];
            }
            if !amounts.is_empty() && clock.left().is_some_and(|left| left < seconds) {
                self.is_hurried = true;
                return Ok(());
            }
        }
        self.shrink(to_beat)
    }

    fn least_size(&self) -> f64 {
        self.best
            .as_ref()
            .map_or(f64::INFINITY, |(best, _)| best.size)
    }

    /// Halves the dictionary for as long as that makes the whole smaller.
    fn shrink(&mut self, to_beat: f64) -> Result<()> {
        while let Some((best, recipe)) = &self.best {
            let half = best
                .dictionary
                .as_ref()
                .map_or(0, |own| own.as_bytes().len())
                / 2;
            let is_heavy = 2.0 * half as f64 >= HEAVY * best.size;
            // A smaller model of `structured` is no better than one from less text.
            if !is_heavy || best.size - half as f64 > to_beat || recipe.method == Method::STRUCTURED
            {
                break;
            }
            let max_size = Some(half);
            if !self.attempt(
                Recipe {
                    max_size,
                    ..*recipe
                },
                self.clock,
            )? {
                break;
            }
        }
        Ok(())
    }

    /// Trains a model, and says whether it is the best so far.
    fn attempt(&mut self, recipe: Recipe, clock: Clock) -> Result<bool> {
        let Values { host, texts, total } = *self.values;
        let (seen, unseen) = texts.split_at(first(texts, recipe.bytes).len());
        let mut options = Options::default();
        options.methods = vec![recipe.method];
        options.max_size = recipe.max_size;
        options.count_repeats = true;
        let trained = match train(host, &seen.iter().collect(), &options, clock)? {
            Ok(trained) => trained,
            Err(TrainingError::Interrupted) => {
                self.is_hurried = true;
                return Ok(false);
            }
            Err(
                TrainingError::NoText
                | TrainingError::TooFewDocuments { .. }
                | TrainingError::MaxSizeTooSmall { .. },
            ) => {
                return Ok(false);
            }
            Err(error) => return Err(error.into()),
        };

        let (dictionary, codec) = catalog::excerpt(&trained.dictionary, recipe.method)?;
        let model = Model::new(*models::STORED_NUMBERS.start(), &codec);
        let on = |texts| ratio(&model, first(texts, measured(self.clock)));
        let on_unseen = on(if bytes_of(unseen) < GLIMPSED {
            &trained.held_out
        } else {
            unseen
        });
        let seen_bytes = bytes_of(seen) as f64;
        let size = dictionary.as_bytes().len() as f64
            + seen_bytes * on(seen)
            + (total as f64 - seen_bytes).max(0.0) * on_unseen;

        let is_best = self.best.as_ref().is_none_or(|(best, _)| size < best.size);
        if is_best {
            let (dictionary, expected) = (Some(dictionary), (1000.0 * on_unseen) as u64);
            self.best = Some((
                Candidate {
                    dictionary,
                    model,
                    size,
                    expected,
                },
                recipe,
            ));
        }
        Ok(is_best)
    }
}

struct Stop(AtomicBool);

impl Observer for Stop {
    fn observe(&self, _: Progress<'_>) -> ControlFlow<()> {
        match self.0.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}

/// Trains on other threads, while this one watches the clock and the connection. The outer error is
/// the connection's, as after `sqlite3_interrupt`.
fn train(
    host: &Host,
    summary: &Summary,
    options: &Options,
    clock: Clock,
) -> Result<Result<Trained, TrainingError>> {
    if clock.is_over() {
        return Ok(Err(TrainingError::Interrupted));
    }
    let (stop, (sender, receiver)) = (&Stop(AtomicBool::new(false)), mpsc::channel());
    thread::scope(|scope| {
        let _finally = crate::host::Finally(|| stop.0.store(true, Ordering::Relaxed));
        let work = move || drop(sender.send(summary.train(options, stop)));
        (thread::Builder::new().spawn_scoped(scope, work))
            .map_err(|cause| Error::new(format!("cannot start a thread to train on: {cause}")))?;
        loop {
            match receiver.recv_timeout(Duration::from_millis(20)) {
                Ok(trained) => return Ok(trained),
                Err(RecvTimeoutError::Disconnected) => return Err(Error::new("training failed")),
                Err(RecvTimeoutError::Timeout) => host.run("SELECT 1")?,
            }
            stop.0.store(clock.is_over(), Ordering::Relaxed);
        }
    })
}
