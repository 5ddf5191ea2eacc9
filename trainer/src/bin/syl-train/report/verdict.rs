//! What the figures come to: which method to use, and whether the training was worth it.

use syllabary::Method;

use super::Outcome;
use crate::score::Score;

/// A gain of less than this share may not be worth keeping a dictionary for.
const WORTHWHILE: f64 = 0.02;
/// `balanced` is so much faster than the methods that beat it that it may be this much larger.
const PRICE_OF_SPEED: f64 = 0.15;

/// A method and its bits per byte.
type Figure = (Method, f64);

pub fn sentences(outcome: &Outcome) -> Vec<String> {
    let mut sentences = vec![advice(&figures(outcome))];
    sentences.extend(comparison(outcome));
    sentences
}

/// The trained method to use, if any.
pub fn recommended(outcome: &Outcome) -> Option<Method> {
    choose(&figures(outcome)).map(|(method, _)| method)
}

fn figures(outcome: &Outcome) -> Vec<Figure> {
    let figure = |score: &Score| (score.codec.method(), score.total.bpc());
    outcome.scores.iter().map(figure).collect()
}

fn choose(figures: &[Figure]) -> Option<Figure> {
    let least = smallest(figures, true)?;
    let limit = (least.1 * (1.0 + PRICE_OF_SPEED)).min(untrained(figures).1 * (1.0 - WORTHWHILE));
    let will_do = |&(method, bpc): &Figure| method == Method::BALANCED && bpc <= limit;
    Some(figures.iter().copied().find(will_do).unwrap_or(least))
}

fn smallest(figures: &[Figure], trained: bool) -> Option<Figure> {
    let alike = (figures.iter().copied()).filter(|(method, _)| method.needs_training() == trained);
    alike.min_by(|a, b| a.1.total_cmp(&b.1))
}

/// The least bpc to be had without a dictionary, and how.
fn untrained(figures: &[Figure]) -> (String, f64) {
    match smallest(figures, false) {
        Some((method, bpc)) if bpc < 8.0 => (method.to_string(), bpc),
        _ => ("no compression".into(), 8.0),
    }
}

fn advice(figures: &[Figure]) -> String {
    let (plain, plain_bpc) = untrained(figures);
    let Some((method, bpc)) = choose(figures) else {
        return format!("None of these methods needs a dictionary. Recommended: {plain}.");
    };
    let gain = 1.0 - bpc / plain_bpc;
    if gain >= WORTHWHILE {
        let percent = 100.0 * gain;
        let advice = format!("Recommended: {method}, {percent:.0}% smaller than {plain}.");
        return match smallest(figures, true).filter(|least| least.1 < bpc) {
            Some((least, _)) => format!("{advice} Smallest: {least}."),
            None => advice,
        };
    }
    let sizes = format!("{method} takes {bpc:.3} bpc, and {plain} {plain_bpc:.3} without one");
    let advice = match gain > 0.0 {
        true => format!(
            "The dictionary hardly helps: {sizes}. Recommended: {method}, \
             or {plain} to do without a dictionary."
        ),
        false => format!("The dictionary does not help: {sizes}. Recommended: {plain}."),
    };
    match figures.iter().any(|&(method, _)| method == Method::BEST) {
        true => advice,
        false => advice + " Methods that were left out may gain more: try -m balanced,best.",
    }
}

/// By the recommended method or, if the rival lacks it, by the best one that both have.
fn comparison(outcome: &Outcome) -> Option<String> {
    let (name, _) = outcome.rival.as_ref()?;
    let recommended = recommended(outcome);
    let shared = (outcome.trained_scores())
        .filter_map(|ours| Some((ours, outcome.rival_of(ours)?)))
        .min_by_key(|(ours, _)| {
            let is_other = Some(ours.codec.method()) != recommended;
            (is_other, ours.total.compressed)
        });
    let Some((ours, theirs)) = shared else {
        return Some(format!("{name} has a model for none of these methods."));
    };
    let (new, old) = (ours.total.bpc(), theirs.total.bpc());
    let verb = if new < old { "beat" } else { "did not beat" };
    let method = ours.codec.method();
    Some(format!(
        "Retraining {verb} {name}: {new:.3} bpc against {old:.3} with {method}."
    ))
}

#[cfg(test)]
mod tests {
    /// The advice where deflate takes 4 bpc and ppmd 3.
    fn advice(trained: &[(&str, f64)]) -> String {
        let all = trained.iter().chain(&[("deflate", 4.0), ("ppmd", 3.0)]);
        super::advice(&Vec::from_iter(
            all.map(|&(name, bpc)| (name.parse().unwrap(), bpc)),
        ))
    }

    #[test]
    fn only_a_dictionary_that_gains_nothing_does_not_help() {
        let close = advice(&[("steca-dt", 2.99)]);
        assert!(close.contains("hardly helps") && close.contains("Recommended: steca-dt"));
        let level = advice(&[("steca-dt", 3.0)]);
        assert!(level.contains("does not help") && level.contains("Recommended: ppmd"));
        assert!(level.contains("try -m") && !advice(&[("best", 3.1)]).contains("try -m"));
    }

    #[test]
    fn balanced_is_recommended_if_it_helps_and_is_near_the_smallest() {
        assert_eq!(
            advice(&[("balanced", 2.1), ("best", 1.9)]),
            "Recommended: balanced, 30% smaller than ppmd. Smallest: best."
        );
        assert_eq!(
            advice(&[("balanced", 2.1), ("best", 1.5)]),
            "Recommended: best, 50% smaller than ppmd."
        );
        assert_eq!(
            advice(&[("balanced", 3.05), ("best", 2.7)]),
            "Recommended: best, 10% smaller than ppmd."
        );
    }
}
