//! A guided mutation for models whose entries hardly depend on each other.
//!
//! Once a dictionary is good, nearly every random flip makes it worse, and hides the few flips that
//! help. So mutation adds only the genes whose inclusion would save the most bits on the specimen,
//! and drops only those that save the least.

use crate::evolve::{Genome, Rng, below};

/// How many genes are considered for adding, and how many for dropping.
const SHORTLIST: usize = 64;

/// Genes worth trying, each with the bits that including it saves on the specimen.
#[derive(Default)]
pub(super) struct Swaps {
    wanted: Vec<(f64, usize)>,
    unwanted: Vec<(f64, usize)>,
}

impl Swaps {
    /// Lists the best genes that `leader` lacks and the worst that it has.
    pub(super) fn new(leader: &Genome, saving: impl Fn(usize) -> f64) -> Self {
        let savings = (0..leader.genes()).map(|gene| (saving(gene), gene));
        let (mut unwanted, mut wanted): (Vec<_>, Vec<_>) =
            savings.partition(|&(_, gene)| leader.has(gene));
        wanted.retain(|&(saving, _)| saving > 0.0);
        shortlist(&mut wanted, -1.0);
        shortlist(&mut unwanted, 1.0);
        Self { wanted, unwanted }
    }

    /// Changes about `count` genes. At the `budget`, it adds a gene only after dropping one.
    pub(super) fn mutate(&self, genome: &mut Genome, count: usize, budget: usize, rng: &mut Rng) {
        let mut size = genome.count();
        for _ in 0..count.div_ceil(2) {
            let mut pick = |list: &[(f64, usize)], included: bool| {
                let picked = list.get(below(list.len().max(1), rng)).copied();
                picked.filter(|&(_, gene)| genome.has(gene) == included)
            };
            let (added, dropped) = (pick(&self.wanted, false), pick(&self.unwanted, true));
            let needs_room = added.is_some() && size >= budget;
            if let Some((_, gene)) = dropped.filter(|&(saving, _)| saving < 0.0 || needs_room) {
                genome.set(gene, false);
                size -= 1;
            }
            if let Some((_, gene)) = added.filter(|_| size < budget) {
                genome.set(gene, true);
                size += 1;
            }
        }
    }
}

/// Keeps the genes whose saving, times `sign`, is the least.
fn shortlist(genes: &mut Vec<(f64, usize)>, sign: f64) {
    let order = |a: &(f64, usize), b: &(f64, usize)| {
        (sign * a.0).total_cmp(&(sign * b.0)).then(a.1.cmp(&b.1))
    };
    if genes.len() > SHORTLIST {
        genes.select_nth_unstable_by(SHORTLIST, order);
        genes.truncate(SHORTLIST);
    }
    genes.sort_unstable_by(order);
}
