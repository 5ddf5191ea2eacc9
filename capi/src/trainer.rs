//! Training from samples.

use std::ffi::{CString, c_char, c_int, c_uint, c_void};
use std::mem::MaybeUninit;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use syllabary_trainer::{Observer, Options, Progress, Summary};

use crate::arguments::{Array, Text, given, place};
use crate::dictionary::syl_dictionary;
use crate::status::{Result, c_string, call, free, syl_status};

/// Collects samples, and trains a dictionary on them. Equal samples and settings give the bytes
/// that `syl-train` gives. One thread at a time may use it.
#[derive(Default)]
pub struct syl_trainer {
    samples: Summary,
    options: Options,
    warnings: CString,
}

/// Told that `done` of the `total` steps of a stage are over. Any result but 0 cancels the training.
/// It is called on the trainer's own threads, one call at a time. It must return normally, and may
/// not use the trainer. `stage` is valid during the call.
pub type syl_progress = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        stage: *const c_char,
        done: usize,
        total: usize,
    ) -> c_int,
>;

/// Changes the trainer's options, unless they would then be invalid.
fn set(
    trainer: Option<&mut syl_trainer>,
    change: impl FnOnce(&mut Options) -> Result,
) -> syl_status {
    call(|| {
        let trainer = given(trainer, "trainer")?;
        let mut options = trainer.options.clone();
        change(&mut options)?;
        options.check()?;
        trainer.options = options;
        Ok(())
    })
}

/// Makes a trainer.
#[unsafe(no_mangle)]
pub extern "C" fn syl_trainer_new(
    trainer: Option<&mut MaybeUninit<Option<Box<syl_trainer>>>>,
) -> syl_status {
    call(|| {
        *place(trainer, "trainer")? = Some(Box::default());
        Ok(())
    })
}

/// Adds a sample: one text or record, as it would be compressed. Add any number of them, since the
/// trainer copies only a random subset of at most 24 MiB. A few MB in all train well.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_trainer_add_sample(
    trainer: Option<&mut syl_trainer>,
    sample: *const c_void,
    len: usize,
) -> syl_status {
    call(|| {
        // SAFETY: the header's rule for buffers.
        let sample = unsafe { Array::new(sample.cast::<u8>(), len, "sample")?.input() };
        given(trainer, "trainer")?.samples.add(sample);
        Ok(())
    })
}

/// Adds a method to build a model for. With none added, it builds those of all methods for prose,
/// which takes longest. With a size budget it then builds "balanced" alone, or for records
/// "structured" alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_trainer_add_method(
    trainer: Option<&mut syl_trainer>,
    method: *const c_char,
) -> syl_status {
    set(trainer, |options| {
        // SAFETY: the header's rule for strings.
        let method = unsafe { Text::new(method, "method") }?.method()?;
        options.methods.push(method);
        Ok(())
    })
}

/// Sets the size budget: the most bytes that the whole dictionary may take. 0, the default, is none.
#[unsafe(no_mangle)]
pub extern "C" fn syl_trainer_set_max_size(
    trainer: Option<&mut syl_trainer>,
    max_size: usize,
) -> syl_status {
    set(trainer, |options| {
        options.max_size = (max_size > 0).then_some(max_size);
        Ok(())
    })
}

/// Says, unless `records` is 0, that the samples are JSON, log lines or other machine-made records.
/// With no methods added, "structured" is then built too.
#[unsafe(no_mangle)]
pub extern "C" fn syl_trainer_set_records(
    trainer: Option<&mut syl_trainer>,
    records: c_int,
) -> syl_status {
    set(trainer, |options| {
        options.records = records != 0;
        Ok(())
    })
}

/// Counts a sample each time that it was added, unless `count_repeats` is 0. By default equal
/// samples count once.
#[unsafe(no_mangle)]
pub extern "C" fn syl_trainer_set_count_repeats(
    trainer: Option<&mut syl_trainer>,
    count_repeats: c_int,
) -> syl_status {
    set(trainer, |options| {
        options.count_repeats = count_repeats != 0;
        Ok(())
    })
}

/// Sets how many samples a string must occur in for the dictionary to store it: 2 by default. A
/// dictionary can reveal parts of its samples, so raise this for private text.
#[unsafe(no_mangle)]
pub extern "C" fn syl_trainer_set_min_documents(
    trainer: Option<&mut syl_trainer>,
    min_documents: usize,
) -> syl_status {
    set(trainer, |options| {
        options.min_documents = min_documents;
        Ok(())
    })
}

/// Sets the samples' language, by a code such as "en". By default it is recognised from them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_trainer_set_language(
    trainer: Option<&mut syl_trainer>,
    language: *const c_char,
) -> syl_status {
    set(trainer, |options| {
        // SAFETY: the header's rule for strings.
        let language = unsafe { Text::new(language, "language") }?.utf8()?;
        options.language = Some(language.into());
        Ok(())
    })
}

/// Sets the seed of the genetic algorithm: 0 by default.
#[unsafe(no_mangle)]
pub extern "C" fn syl_trainer_set_seed(trainer: Option<&mut syl_trainer>, seed: u64) -> syl_status {
    set(trainer, |options| {
        options.seed = seed;
        Ok(())
    })
}

/// Sets the threads to train on, at most 1,024. The default, 0, is one for each core. They do not
/// change the result.
#[unsafe(no_mangle)]
pub extern "C" fn syl_trainer_set_threads(
    trainer: Option<&mut syl_trainer>,
    threads: c_uint,
) -> syl_status {
    set(trainer, |options| {
        options.threads = threads as usize;
        Ok(())
    })
}

/// Trains a dictionary, which takes seconds or minutes. `progress` may be NULL, and is passed
/// `context` as it is. The trainer keeps its samples, so it can train again with other settings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_trainer_train(
    trainer: Option<&mut syl_trainer>,
    progress: syl_progress,
    context: *mut c_void,
    dictionary: Option<&mut MaybeUninit<Option<Box<syl_dictionary>>>>,
) -> syl_status {
    call(|| {
        let dictionary = place(dictionary, "dictionary")?;
        let trainer = given(trainer, "trainer")?;
        trainer.warnings = CString::default();
        let observer = Relay(Mutex::new(Callback { progress, context }));
        let trained = trainer.samples.train(&trainer.options, &observer)?;
        trainer.warnings = c_string(trained.warnings.join("\n"));
        *dictionary = Some(syl_dictionary::new(trained.dictionary));
        Ok(())
    })
}

/// Gives what the last training has to say of the samples, such as that they are few: one sentence
/// on each line, or "". The string is valid until the trainer trains again or is freed.
#[unsafe(no_mangle)]
pub extern "C" fn syl_trainer_warnings(
    trainer: Option<&syl_trainer>,
    warnings: Option<&mut MaybeUninit<*const c_char>>,
) -> syl_status {
    call(|| {
        let warnings = place(warnings, "warnings")?;
        *warnings = given(trainer, "trainer")?.warnings.as_ptr();
        Ok(())
    })
}

/// Frees a trainer. The dictionaries that it has trained keep working.
#[unsafe(no_mangle)]
pub extern "C" fn syl_trainer_free(trainer: Option<Box<syl_trainer>>) {
    free(trainer);
}

struct Callback {
    progress: syl_progress,
    context: *mut c_void,
}

// SAFETY: the header tells the caller that other threads use the two, one at a time.
unsafe impl Send for Callback {}

/// Passes the reports of all threads to the callback, one at a time.
struct Relay(Mutex<Callback>);

impl Observer for Relay {
    fn observe(&self, step: Progress<'_>) -> ControlFlow<()> {
        let callback = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let cancels = callback.progress.is_some_and(|progress| {
            let stage = c_string(step.stage);
            // SAFETY: `syl_trainer_train`, whose caller vouches for the function, has not returned.
            unsafe { progress(callback.context, stage.as_ptr(), step.done, step.total) != 0 }
        });
        match cancels {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}
