//! What the figures come to: which method to use, and whether the training was worth it.

use syllabary::Method;

use super::Outcome;
use crate::score::Score;

/// A gain of less than this share is not worth keeping a dictionary for.
const WORTHWHILE: f64 = 0.02;
/// `balanced` is so much faster than the methods that beat it that it may be this much larger.
const PRICE_OF_SPEED: f64 = 0.15;

pub fn sentences(outcome: &Outcome) -> Vec<String> {
    let mut sentences = vec![advice(outcome)];
    sentences.extend(comparison(outcome));
    sentences
}

/// The trained method to use, if any.
pub fn recommended(outcome: &Outcome) -> Option<&Score> {
    let least = smallest(outcome.trained_scores())?;
    let close = |score: &&Score| score.total.bpc() <= least.total.bpc() * (1.0 + PRICE_OF_SPEED);
    let mut candidates = outcome.trained_scores().filter(close);
    let balanced = candidates.find(|score| score.codec.method() == Method::BALANCED);
    Some((balanced.filter(|score| gain(outcome, score) >= WORTHWHILE)).unwrap_or(least))
}

fn smallest<'a>(scores: impl Iterator<Item = &'a Score>) -> Option<&'a Score> {
    scores.min_by_key(|score| score.total.compressed)
}

/// The least bpc to be had without a dictionary, and how.
fn untrained(outcome: &Outcome) -> (String, f64) {
    let scores = outcome.scores.iter();
    match smallest(scores.filter(|score| !score.codec.method().needs_training())) {
        Some(least) if least.total.bpc() < 8.0 => {
            (least.codec.method().to_string(), least.total.bpc())
        }
        _ => ("no compression".into(), 8.0),
    }
}

fn gain(outcome: &Outcome, score: &Score) -> f64 {
    1.0 - score.total.bpc() / untrained(outcome).1
}

fn advice(outcome: &Outcome) -> String {
    let (plain, plain_bpc) = untrained(outcome);
    let Some(choice) = recommended(outcome) else {
        return format!("None of these methods needs a dictionary. Recommended: {plain}.");
    };
    let (method, bpc) = (choice.codec.method(), choice.total.bpc());
    if gain(outcome, choice) < WORTHWHILE {
        return format!(
            "The dictionary does not help: {method} takes {bpc:.3} bpc, and {plain} \
             {plain_bpc:.3} without one. Recommended: {plain}."
        );
    }
    let percent = 100.0 * gain(outcome, choice);
    let advice = format!("Recommended: {method}, {percent:.0}% smaller than {plain}.");
    match smallest(outcome.trained_scores()).filter(|least| least.total.bpc() < bpc) {
        Some(least) => format!("{advice} Smallest: {}.", least.codec.method()),
        None => advice,
    }
}

/// By the recommended method or, if the rival lacks it, by the best one that both have.
fn comparison(outcome: &Outcome) -> Option<String> {
    let (name, _) = outcome.rival.as_ref()?;
    let shared = |score: &&Score| outcome.rival_of(score).is_some();
    let ours = (recommended(outcome).filter(shared))
        .or_else(|| smallest(outcome.trained_scores().filter(shared)));
    let Some((ours, theirs)) = ours.and_then(|ours| Some((ours, outcome.rival_of(ours)?))) else {
        return Some(format!("{name} has a model for none of these methods."));
    };
    let (new, old) = (ours.total.bpc(), theirs.total.bpc());
    let verb = if new < old { "beat" } else { "did not beat" };
    let method = ours.codec.method();
    Some(format!(
        "Retraining {verb} {name}: {new:.3} bpc against {old:.3} with {method}."
    ))
}
