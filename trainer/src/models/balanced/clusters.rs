//! Clusters tokens by the tokens that occur next to them on one side, in the manner of k-means.
//!
//! Each round moves every token to the cluster under which its neighbours are most probable. Most
//! tokens are rare, and have too few neighbours to go by. So a token also gets a bonus for the
//! clusters of tokens that start, or end, with the same bytes.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// The lengths of the prefixes, or suffixes, by which spellings are compared.
const EDGES: [usize; 3] = [2, 4, 6];

/// Smoothing: each cluster gets this many extra neighbours, distributed as they are overall.
const PRIOR: f32 = 200.0;

/// The clustering of the tokens by their neighbours on one side: before them, or after them.
pub(super) struct Side {
    /// For each token, its cluster.
    pub(super) clusters: Vec<u16>,
    pub(super) count: usize,
    /// For each token, its neighbours on this side, with their weights.
    neighbours: Vec<Vec<(u32, f32)>>,
    /// For each token and each length in [`EDGES`], an ID for its prefix or suffix of that length.
    spellings: Vec<[u32; EDGES.len()]>,
    spelling_count: usize,
}

impl Side {
    /// Starts with clusters by spelling alone. `edges` holds each token's bytes, reversed if this
    /// side is the token's end.
    pub(super) fn new(edges: &[Vec<u8>], neighbours: Vec<Vec<(u32, f32)>>, count: usize) -> Self {
        let mut numbers = FxHashMap::default();
        let mut number = |key| {
            let next = numbers.len() as u32;
            *numbers.entry(key).or_insert(next)
        };
        let spellings = (edges.iter())
            .map(|edge| EDGES.map(|len| number((len, &edge[..len.min(edge.len())]))))
            .collect();

        // Sort the tokens by spelling, and give each cluster an equal share of the occurrences.
        let weight = |token: usize| {
            neighbours[token]
                .iter()
                .map(|n| f64::from(n.1))
                .sum::<f64>()
                + 1.0
        };
        let total: f64 = (0..edges.len()).map(weight).sum();
        let mut order: Vec<_> = (0..edges.len()).collect();
        order.sort_by_key(|&token| &edges[token]);
        let (mut clusters, mut before) = (vec![0; edges.len()], 0.0);
        for token in order {
            clusters[token] = (before / total * count as f64) as u16;
            before += weight(token);
        }
        Self {
            clusters,
            count,
            neighbours,
            spellings,
            spelling_count: numbers.len(),
        }
    }

    /// How often each cluster of `other` occurs next to each cluster of this side. There is one row
    /// for each cluster of `other`.
    pub(super) fn table(&self, other: &Self) -> Vec<f32> {
        let mut table = vec![0.0f64; other.count * self.count];
        for (neighbours, &cluster) in self.neighbours.iter().zip(&self.clusters) {
            for &(neighbour, weight) in neighbours {
                let row = usize::from(other.clusters[neighbour as usize]);
                table[row * self.count + usize::from(cluster)] += f64::from(weight);
            }
        }
        table.into_iter().map(|weight| weight as f32).collect()
    }

    /// Reassigns every token once, with the clusters of the other side fixed. A neighbour has a
    /// weight of 1; `spelling_weight` is that of a similar spelling, and `size_weight` that of a
    /// cluster's size.
    pub(super) fn improve(&mut self, other: &Self, spelling_weight: f32, size_weight: f32) {
        let mut sizes = vec![1.0; self.count];
        (self.clusters.iter()).for_each(|&cluster| sizes[usize::from(cluster)] += 1.0);
        let prior: Vec<f32> = sizes
            .iter()
            .map(|&size| size_weight * libm::logf(size))
            .collect();
        let likelihoods = self.log_likelihoods(other);
        let alike = self.spelling_counts();
        let bonuses: Vec<_> = (0..=u8::MAX)
            .map(|n| spelling_weight * libm::logf(1.0 + 3.0 * f32::from(n)))
            .collect();
        let best = |(scores, beside): &mut (Vec<f32>, Vec<f32>), token: usize| {
            scores.copy_from_slice(&prior);
            for &(neighbour, weight) in &self.neighbours[token] {
                beside[usize::from(other.clusters[neighbour as usize])] += weight;
            }
            for (weight, row) in beside.iter_mut().zip(likelihoods.chunks(self.count)) {
                if *weight > 0.0 {
                    let weight = std::mem::take(weight);
                    (scores.iter_mut().zip(row)).for_each(|(score, log)| *score += weight * log);
                }
            }
            for spelling in self.spellings[token] {
                for &(cluster, members) in &alike[spelling as usize] {
                    let others = members - u32::from(cluster == self.clusters[token]);
                    scores[usize::from(cluster)] += bonuses[others.min(255) as usize];
                }
            }
            let top = scores.iter().fold(f32::MIN, |top, &score| top.max(score));
            scores.iter().position(|&score| score == top).unwrap_or(0) as u16
        };
        let scratch = || (vec![0.0; self.count], vec![0.0; other.count]);
        let tokens = (0..self.clusters.len()).into_par_iter();
        self.clusters = tokens.map_init(scratch, best).collect();
        self.refill();
    }

    /// The log probability of each cluster of `other`, given each cluster of this side.
    fn log_likelihoods(&self, other: &Self) -> Vec<f32> {
        let mut table = self.table(other);
        let mut sums = vec![PRIOR; self.count];
        for row in table.chunks(self.count) {
            (sums.iter_mut().zip(row)).for_each(|(sum, weight)| *sum += weight);
        }
        let total: f32 = sums.iter().sum();
        for row in table.chunks_mut(self.count) {
            let usual = PRIOR * (row.iter().sum::<f32>() + 1.0) / total;
            for (weight, sum) in row.iter_mut().zip(&sums) {
                *weight = libm::logf((*weight + usual) / sum);
            }
        }
        table
    }

    /// For each spelling, the clusters that have tokens spelt so, and how many.
    fn spelling_counts(&self) -> Vec<Vec<(u16, u32)>> {
        let mut counts: Vec<Vec<(u16, u32)>> = vec![Vec::new(); self.spelling_count];
        for (spellings, &cluster) in self.spellings.iter().zip(&self.clusters) {
            for &spelling in spellings {
                let counts = &mut counts[spelling as usize];
                match counts.iter_mut().find(|(known, _)| *known == cluster) {
                    Some((_, members)) => *members += 1,
                    None => counts.push((cluster, 1)),
                }
            }
        }
        counts
    }

    /// Fills each empty cluster with one token, taking those with the most distinct neighbours
    /// first. It leaves no other cluster empty.
    fn refill(&mut self) {
        let mut sizes = vec![0; self.count];
        (self.clusters.iter()).for_each(|&cluster| sizes[usize::from(cluster)] += 1);
        let mut empty: Vec<_> = (0..self.count).filter(|&c| sizes[c] == 0).collect();
        if empty.is_empty() {
            return;
        }
        let mut busiest: Vec<_> = (0..self.clusters.len()).collect();
        busiest.sort_by_key(|&token| std::cmp::Reverse(self.neighbours[token].len()));
        for token in busiest {
            let size = &mut sizes[usize::from(self.clusters[token])];
            if *size > 1 {
                let Some(cluster) = empty.pop() else { return };
                *size -= 1;
                self.clusters[token] = cluster as u16;
            }
        }
    }
}
