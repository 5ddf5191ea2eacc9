//! Builds the compact section, the form of a `balanced` model for a small byte budget.
//!
//! It stores no Huffman codes. Each group has one cost in bits, and each context has a *shift* for
//! each class, which is added to the costs of that class's groups. Both are quantised, and a shift
//! is exact only where that saves more than it costs to store.

use libm::{exp2, log2};
use syllabary::Section;
use syllabary_core::methods::balanced::compact::{COSTS, Compact, Entry, SHIFTS};

use super::counts::GroupCounts;
use super::{Labels, Pairs};

/// The shift of a class that is as frequent in this context as it is overall.
const NEUTRAL: f64 = 24.0;
const ROUNDS: usize = 4;
/// Smoothing: each row and column gets this many extra cells, distributed as they are overall.
const PRIOR: f64 = 30.0;
/// The price of storage is multiplied by this for groups and shifts. It does best on held-out text.
const MARKUP: f64 = 2.0;

/// `price` is the bits of text that a stored bit must save.
pub(in crate::models) fn compact(pairs: &Pairs, labels: &Labels, price: f64) -> Section {
    let price = MARKUP * price;
    let counts = GroupCounts::new(pairs, labels, price);
    let total: f64 = counts.usual.iter().sum();
    // A class that has lost its tokens gets no number.
    let classes = Vec::from_iter((0..labels.classes).filter(|&c| counts.usual[c] > 0.0));
    let mut costs = vec![Vec::new(); classes.len()];
    let mut places = Vec::new();
    for group in &counts.groups {
        let class = classes.partition_point(|&class| class < group.class);
        places.push((class as u8, costs[class].len() as u8));
        let quarters = 4.0 * log2(total / group.weight) + 0.5;
        costs[class].push((quarters as u8).min(COSTS as u8 - 1));
    }
    let entry = |(number, &token): (usize, _)| {
        let (class, rank) = places[usize::from(counts.group_of[number])];
        let context = counts.contexts[number];
        Entry {
            token,
            class,
            rank,
            context,
        }
    };
    let cells = |seen: &Vec<f64>| {
        let smoothed = counts.smoothed(&counts.by_class(seen));
        let sum: f64 = smoothed.iter().sum();
        let cell = |&class: &usize| Cell {
            seen: smoothed[class],
            expected: sum * counts.usual[class] / total,
        };
        classes.iter().map(cell).collect()
    };
    let model = Compact {
        entries: pairs.tokens.iter().enumerate().map(entry).collect(),
        costs,
        shifts: shifts(&Vec::from_iter(counts.seen.iter().map(cells)), price),
    };
    model.section()
}

/// How often a class occurs in a context, and how often it would if the two were independent.
struct Cell {
    seen: f64,
    expected: f64,
}

/// Gives each cell the shift that minimises the bits of its text plus the price of storing the
/// shift. A shift that is common in its row and its column takes few bits to store, so the cells
/// that matter little end up with the common shifts.
fn shifts(rows: &[Vec<Cell>], price: f64) -> Vec<Vec<u8>> {
    let bits: [f64; SHIFTS] = std::array::from_fn(|shift| (shift as f64 - NEUTRAL) / 2.0);
    let factors = bits.map(|bits| exp2(-bits) * std::f64::consts::LOG2_E);
    let mut by_row = vec![[0.0; SHIFTS]; rows.len()];
    let mut by_column = vec![[0.0; SHIFTS]; rows[0].len()];
    let mut chosen: Vec<Vec<u8>> = Vec::new();
    for _ in 0..ROUNDS {
        let best = |cell: &Cell, row: &[f64; SHIFTS], column: &[f64; SHIFTS]| {
            let cost = |s: usize| {
                cell.seen * bits[s]
                    + cell.expected * factors[s]
                    + price * (row[s] + column[s]) / 2.0
            };
            let costs = (0..SHIFTS).map(|shift| (cost(shift), shift as u8));
            costs
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(0, |best| best.1)
        };
        let row = |(cells, row): (&Vec<Cell>, _)| {
            (cells.iter().zip(&by_column))
                .map(|(cell, column)| best(cell, row, column))
                .collect()
        };
        chosen = rows.iter().zip(&by_row).map(row).collect();
        let all = shares(chosen.iter().flatten(), &[1.0 / SHIFTS as f64; SHIFTS]);
        let stored = |shares: [f64; SHIFTS]| shares.map(|share| -log2(share));
        by_row = Vec::from_iter(chosen.iter().map(|row| stored(shares(row.iter(), &all))));
        let column = |class: usize| stored(shares(chosen.iter().map(|row| &row[class]), &all));
        by_column = (0..by_column.len()).map(column).collect();
    }
    chosen
}

/// The relative frequency of each shift among `shifts`, smoothed towards `usual`.
fn shares<'a>(shifts: impl Iterator<Item = &'a u8>, usual: &[f64; SHIFTS]) -> [f64; SHIFTS] {
    let mut counts = usual.map(|share| PRIOR * share);
    shifts.for_each(|&shift| counts[usize::from(shift)] += 1.0);
    let total: f64 = counts.iter().sum();
    counts.map(|count| count / total)
}
