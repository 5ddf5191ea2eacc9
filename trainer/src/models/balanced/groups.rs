//! Splits each class of tokens into groups whose members are about equally frequent.
//!
//! A token is coded as its group and a fixed-width index within it. That treats all members as
//! equally probable, and wastes bits as far as they are not. Dynamic programming finds the split
//! that wastes the least.

use std::ops::Range;

use syllabary_core::methods::balanced::compact::MAX_RANKS;
use syllabary_core::methods::balanced::{MAX_GROUP_LEN, MIN_GROUPS};

/// The groups of each class, as ranges of its tokens. Each class is given as its tokens' weights,
/// the greatest first. There are at least [`MIN_GROUPS`] in all and, as far as the classes allow,
/// at most `wanted`. `stored` is the price of each bit that stores a group or its list of members.
pub(super) fn cut(classes: &[Vec<f64>], wanted: usize, stored: f64) -> Vec<Vec<Range<usize>>> {
    let costs: Vec<_> = classes
        .iter()
        .map(|weights| costs(weights, stored))
        .collect();
    let of_class = |costs: &[_], mut price: f64| loop {
        match cheapest(costs, price) {
            cuts if cuts.len() <= MAX_RANKS => break cuts,
            _ => price = 2.0 * price + 1.0,
        }
    };
    let at_price = |price: f64| costs.iter().map(|c| of_class(c, price)).collect::<Vec<_>>();
    let count = |cuts: &[Vec<Range<usize>>]| cuts.iter().map(Vec::len).sum::<usize>();
    let (mut low, mut high) = (1e-3, 1e9);
    for _ in 0..14 {
        let price = libm::sqrt(low * high);
        match count(&at_price(price)) > wanted {
            true => low = price,
            false => high = price,
        }
    }
    let mut cuts = at_price(high);
    while count(&cuts) < MIN_GROUPS {
        let splittable = |class: &Vec<Range<usize>>| class.iter().position(|g| g.len() > 1);
        let found = cuts
            .iter_mut()
            .find_map(|class| Some((splittable(class)?, class)));
        let (index, class) = found.expect("there are at least 256 tokens");
        let Range { start, end } = class[index];
        let middle = start + (end - start).next_power_of_two() / 2;
        class.splice(index..=index, [start..middle, middle..end]);
    }
    cuts
}

/// About the bits that a compact section needs to store one group's cost.
const GROUP_BITS: f64 = 6.0;
const WIDTHS: usize = MAX_GROUP_LEN.ilog2() as usize + 1;

/// For each start and each width of index, the bits that the tokens of that group take.
fn costs(weights: &[f64], stored: f64) -> Vec<[f64; WIDTHS]> {
    let mut sums = vec![0.0];
    for (index, weight) in weights.iter().enumerate() {
        sums.push(sums[index] + weight);
    }
    let cost = |start: usize, width: usize| {
        let end = weights.len().min(start + (1 << width));
        let (weight, members) = (sums[end] - sums[start], (end - start) as f64);
        let bits = GROUP_BITS + members * libm::log2(weights.len() as f64 / members);
        weight * (width as f64 - libm::log2(weight)) + stored * bits
    };
    let all_widths = |start| std::array::from_fn(|width| cost(start, width));
    (0..weights.len()).map(all_widths).collect()
}

/// The split with the least total cost, given a penalty of `price` bits for each group.
fn cheapest(costs: &[[f64; WIDTHS]], price: f64) -> Vec<Range<usize>> {
    let len = costs.len();
    let mut best = vec![(0.0, len); len + 1];
    for start in (0..len).rev() {
        best[start].0 = f64::INFINITY;
        for (width, cost) in costs[start].iter().enumerate() {
            let end = len.min(start + (1 << width));
            if cost + price + best[end].0 < best[start].0 {
                best[start] = (cost + price + best[end].0, end);
            }
        }
    }
    let group = |start: usize| (start < len).then(|| start..best[start].1);
    std::iter::successors(group(0), |last| group(last.end)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_weights_stay_together() {
        let weights = [900.0, 100.0, 100.0, 5.0, 5.0, 5.0, 5.0];
        assert_eq!(cheapest(&costs(&weights, 0.0), 1.0), [0..1, 1..3, 3..7]);
    }

    #[test]
    fn a_flat_class_still_gives_the_least_number_of_groups() {
        let cuts = cut(&[vec![1.0; 256]], 200, 0.0);
        assert_eq!(cuts[0].len(), MIN_GROUPS);
        assert!(cuts[0].iter().cloned().flatten().eq(0..256));
    }
}
