//! The report's conclusions: which method to use, and whether the training was worth it.

use syllabary::{Effort, Method};

use super::Report;
use super::speed::Speed;
use crate::report::score::{Score, Setting};

/// A gain of less than this share may not be worth keeping a dictionary for.
const WORTHWHILE: f64 = 0.02;
/// `balanced` and `structured` are much faster than the methods that compress better, so they are
/// recommended even if their output is larger by this share.
const PRICE_OF_SPEED: f64 = 0.15;

/// A setting and its bits per byte.
type Figure = (Setting, f64);

pub fn sentences(report: &Report) -> Vec<String> {
    let figures = figures(report);
    let speed = |setting| {
        let score = report.scores.iter().find(|s| s.setting() == setting);
        let codec = &score.expect("each figure is from a score").codec;
        Speed::of(codec, &report.trained.held_out)
    };
    let mut sentences = vec![advice(&figures, report.options.records)];
    sentences.extend(speeds(&figures, speed));
    sentences
}

/// The trained method to use, if any.
pub fn recommended(report: &Report) -> Option<Setting> {
    choose(&figures(report)).map(|(setting, _)| setting)
}

/// The method to use: the trained one if it helps, or else one that needs no dictionary.
pub fn advised(report: &Report) -> Option<Setting> {
    advise(&figures(report)).map(|(setting, _)| setting)
}

fn advise(figures: &[Figure]) -> Option<Figure> {
    let helps = |&(_, bpc): &Figure| bpc < untrained(figures).1;
    let plain = smallest(figures, false).filter(|&(_, bpc)| bpc < 8.0);
    choose(figures).filter(helps).or(plain)
}

fn figures(report: &Report) -> Vec<Figure> {
    let figure = |score: &Score| (score.setting(), score.total.bpc());
    report.scores.iter().map(figure).collect()
}

/// Prefers a method that is fast in both directions, then one that is fast to decompress, if its
/// output is small enough. Otherwise takes the one with the smallest output.
fn choose(figures: &[Figure]) -> Option<Figure> {
    let least = smallest(figures, true)?;
    let limit = (least.1 * (1.0 + PRICE_OF_SPEED)).min(untrained(figures).1 * (1.0 - WORTHWHILE));
    let mut fast = [Effort::Quick, Effort::Thorough]
        .into_iter()
        .filter_map(|effort| fast_at(figures, effort));
    Some(fast.find(|&(_, bpc)| bpc <= limit).unwrap_or(least))
}

/// The smallest of the fast methods at this effort.
fn fast_at(figures: &[Figure], effort: Effort) -> Option<Figure> {
    least_of(figures, |setting| {
        setting.method.is_fast() && setting.effort == effort
    })
}

fn smallest(figures: &[Figure], trained: bool) -> Option<Figure> {
    least_of(figures, |setting| {
        setting.method.needs_training() == trained
    })
}

/// The smallest of the trained methods, if it is enough below `bpc` to speak of.
fn smaller_than(figures: &[Figure], bpc: f64) -> Option<Figure> {
    smallest(figures, true).filter(|least| least.1 < bpc * (1.0 - WORTHWHILE))
}

fn least_of(figures: &[Figure], counts: impl Fn(Setting) -> bool) -> Option<Figure> {
    let counted = (figures.iter().copied()).filter(|&(setting, _)| counts(setting));
    counted.min_by(|a, b| a.1.total_cmp(&b.1))
}

/// The least bpc to be had without a dictionary, and how.
fn untrained(figures: &[Figure]) -> (String, f64) {
    match smallest(figures, false) {
        Some((method, bpc)) if bpc < 8.0 => (method.to_string(), bpc),
        _ => ("no compression".into(), 8.0),
    }
}

fn advice(figures: &[Figure], has_records: bool) -> String {
    let (plain, plain_bpc) = untrained(figures);
    let Some((method, bpc)) = choose(figures) else {
        return format!("None of these methods needs a dictionary. Recommended: {plain}.");
    };
    let gain = 1.0 - bpc / plain_bpc;
    if gain >= WORTHWHILE {
        let percent = 100.0 * gain;
        let advice = format!("Recommended: {method}, {percent:.0}% smaller than {plain}.");
        return match smaller_than(figures, bpc) {
            Some((least, _)) => format!("{advice} Smallest: {least}."),
            None => advice,
        };
    }
    let sizes = format!("{method} takes {bpc:.3} bpc, against {plain_bpc:.3} with {plain}");
    let advice = match gain > 0.0 {
        true => format!(
            "The dictionary hardly helps: {sizes}. Recommended: {method}, \
             or {plain} to do without a dictionary."
        ),
        false => format!("The dictionary does not help: {sizes}. Recommended: {plain}."),
    };
    let (wanted, others) = match has_records {
        true => (Method::STRUCTURED, "structured,best"),
        false => (Method::BEST, "balanced,best"),
    };
    match figures.iter().any(|(setting, _)| setting.method == wanted) {
        true => advice,
        false => format!("{advice} Methods that were left out may gain more: try -m {others}."),
    }
}

/// Sentences on the speed of the recommended method, and on how it and the one with the smallest
/// output compare with a fast method.
fn speeds(figures: &[Figure], speed: impl Fn(Setting) -> Speed) -> Vec<String> {
    let Some((advised, bpc)) = advise(figures) else {
        return Vec::new();
    };
    let own = speed(advised);
    let mut sentences = vec![format!("On one thread here, {advised} {}.", own.in_words())];
    let quick = fast_at(figures, Effort::Quick).filter(|&(quick, _)| quick != advised);
    if let Some((quick, _)) = quick {
        sentences.push(format!("It {}.", own.against(quick, speed(quick))));
    }
    if let Some((least, _)) = smaller_than(figures, bpc) {
        let cost = speed(least).against(advised, own);
        sentences.push(format!("The smallest, {least}, {cost}."));
    }
    sentences
}

/// Compares the new dictionary with the `--compare` one, by the recommended method or, if the other
/// lacks it, by the best one that both have.
pub fn comparison(report: &Report) -> Option<String> {
    let (name, _) = report.rival.as_ref()?;
    let recommended = recommended(report);
    let shared = (report.trained_scores())
        .filter_map(|ours| Some((ours, report.rival_of(ours)?)))
        .min_by_key(|(ours, _)| {
            let is_other = Some(ours.setting()) != recommended;
            (is_other, ours.total.compressed)
        });
    let Some((ours, theirs)) = shared else {
        return Some(format!("{name} has a model for none of these methods."));
    };
    let (new, old) = (ours.total.bpc(), theirs.total.bpc());
    let verb = if new < old { "beat" } else { "did not beat" };
    let method = ours.setting();
    Some(format!(
        "Retraining {verb} {name}: {new:.3} bpc against {old:.3} with {method}."
    ))
}

#[cfg(test)]
mod tests {
    use super::{Effort, Figure, Method, Setting, Speed};

    /// With deflate at 4 bpc and ppmd at 3. "thorough" is `structured` at that effort.
    fn figures(trained: &[(&str, f64)]) -> Vec<Figure> {
        let all = trained.iter().chain(&[("deflate", 4.0), ("ppmd", 3.0)]);
        let setting = |name: &str| {
            let (method, effort) = match name {
                "thorough" => (Method::STRUCTURED, Effort::Thorough),
                _ => (name.parse().unwrap(), Effort::Quick),
            };
            Setting { method, effort }
        };
        all.map(|&(name, bpc)| (setting(name), bpc)).collect()
    }

    fn advice(trained: &[(&str, f64)]) -> String {
        super::advice(&figures(trained), false)
    }

    #[test]
    fn the_quick_effort_is_preferred_to_the_thorough_one_and_that_to_best() {
        let advice = |quick, thorough| {
            let others = [("balanced", 2.0), ("best", 1.0)];
            advice(&[others, [("structured", quick), ("thorough", thorough)]].concat())
        };
        assert_eq!(
            advice(0.99, 0.9),
            "Recommended: structured, 67% smaller than ppmd. Smallest: structured (thorough)."
        );
        assert_eq!(
            advice(1.3, 1.11),
            "Recommended: structured (thorough), 63% smaller than ppmd. Smallest: best."
        );
        assert!(advice(1.3, 1.2).starts_with("Recommended: best,"));
        let hint = super::advice(&figures(&[("fast", 3.5)]), true);
        assert!(hint.ends_with("try -m structured,best."), "{hint}");
    }

    #[test]
    fn a_slow_method_is_never_named_without_its_cost() {
        let speed = |setting: Setting| {
            let (compress, decompress) = match setting.method {
                Method::BALANCED => (120.0, 400.0),
                _ => (3.0, 4.0),
            };
            Speed {
                compress,
                decompress,
            }
        };
        let speeds = |trained| super::speeds(&figures(trained), speed);
        let cost =
            "takes 40 times as long as balanced to compress, and 100 times as long to decompress.";
        assert_eq!(
            speeds(&[("balanced", 2.1), ("best", 1.5)]),
            [
                "On one thread here, best compresses at 3.0 MB/s and decompresses at 4.0 MB/s.",
                &format!("It {cost}"),
            ]
        );
        assert_eq!(
            speeds(&[("balanced", 2.1), ("best", 1.9)]),
            [
                "On one thread here, balanced compresses at 120 MB/s and decompresses at 400 MB/s.",
                &format!("The smallest, best, {cost}"),
            ]
        );
        assert!(speeds(&[("fast", 3.5)])[0].starts_with("On one thread here, ppmd "));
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
