//! Calculates what each single change to a vocabulary would save, all in one pass over its parse.
//!
//! Taking another token at some position changes where the parse continues. The saving is the
//! difference between the costs of the rest of the document from the two tokens' ends. The tokens'
//! own costs depend on their counts, and are added afterwards.

use libm::log2;

use super::estimate::{Code, Estimate, Uses};
use super::lattice::{Lattice, Match};
use crate::evolve::Genome;

/// Costs along a parse are fixed-point, with this many units to a bit.
const BIT: f64 = 32.0;

impl Estimate<'_> {
    /// For each candidate, how many fewer bits the text takes with it than without it, if the rest
    /// of the genome stays the same.
    pub fn worth(&self) -> Vec<f64> {
        let Lattice { pool, prefixes, .. } = self.lattice;
        // For each candidate, the uses that it has or would have, and what they save.
        let mut found = vec![(Uses::default(), 0i64); pool.len()];
        self.walk(|mut candidate, document, place| {
            let mut note = |token: Match, saved: i32| {
                found[token.gene()].0.note(document);
                found[token.gene()].1 += i64::from(saved);
            };
            let used = self.taken[candidate.gene()];
            let cost = place.cost(used);
            while candidate != used {
                note(candidate, cost.wrapping_sub(place.cost(candidate)));
                candidate = prefixes[candidate.gene()];
            }
            note(
                used,
                place.cost(self.fallback(used.gene())).wrapping_sub(cost),
            );
        });
        let worth = |(gene, (uses, saved)): (usize, &(Uses, i64))| {
            if uses.count == 0 || pool[gene].text().len() == 1 {
                return 0.0;
            }
            // Its uses are taken from those of its fallback, and telling the two apart costs bits.
            let (count, code) = (f64::from(uses.count), self.code);
            let both =
                f64::from(self.uses[self.fallback(gene).gene()].count + self.uses[gene].count);
            let split = code.term(both - count) + code.term(count) - code.term(both);
            *saved as f64 / BIT - split - code.overfitting_penalty(uses)
        };
        found.iter().enumerate().map(worth).collect()
    }

    /// For the first gene of each of the [families](Lattice::families) in which `other` differs,
    /// the bits that taking the whole family from `other` saves.
    pub fn family_savings(&self, families: &[Option<u32>], other: &Genome) -> Vec<f64> {
        let taken = self.lattice.taken(other);
        let (mut saved, mut uses) = (
            vec![0.0; families.len()],
            vec![Uses::default(); families.len()],
        );
        // By family, the uses that it would take from the token that it falls back on.
        let mut drawn = vec![0i32; families.len()];
        self.walk(|candidate, document, place| {
            if let family @ Some(first) = families[candidate.gene()] {
                let (ours, theirs) = (self.taken[candidate.gene()], taken[candidate.gene()]);
                let is_outside = |token: Match| i32::from(families[token.gene()] != family);
                saved[first as usize] +=
                    f64::from(place.cost(ours).wrapping_sub(place.cost(theirs))) / BIT;
                drawn[first as usize] += is_outside(ours) - is_outside(theirs);
                uses[theirs.gene()].note(document);
            }
        });
        let code = self.code;
        let cost = |uses: &Uses| code.term(uses.count.into()) + code.overfitting_penalty(uses);
        for (gene, first) in families.iter().enumerate() {
            let Some(first) = first.map(|first| first as usize) else {
                continue;
            };
            saved[first] += cost(&self.uses[gene]) - cost(&uses[gene]);
            if first == gene {
                let outside = f64::from(self.uses[self.fallback(gene).gene()].count);
                saved[gene] += code.term(outside) - code.term(outside - f64::from(drawn[gene]));
            }
        }
        saved
    }

    /// Calls `each` at every step of the parse, with the longest candidate there and the
    /// document's number.
    #[inline(always)]
    fn walk(&self, mut each: impl FnMut(Match, u32, &Place)) {
        let (own, shifts) = self.costs();
        let step = |taken: &Match| {
            (
                own[taken.gene()],
                taken.len() as u8,
                self.code.labels(taken.gene()),
            )
        };
        let steps: Vec<_> = self.taken.iter().map(step).collect();
        let mut place = Place {
            code: self.code,
            shifts,
            rest: Vec::new(),
            at: 0,
            context: 0,
        };
        for (&document, number) in self.documents.iter().zip(1..) {
            let longest = &self.lattice.longest[document];
            place.rest.clear();
            place.rest.resize(longest.len(), (0, 0));
            for (at, longest) in longest.iter().enumerate().rev() {
                let (cost, len, (class, context)) = steps[longest.gene()];
                let after = place.onward(at + usize::from(len), context);
                place.rest[at] = (after.wrapping_add(cost.into()), class);
            }
            (place.at, place.context) = (0, 0);
            while let Some(&candidate) = longest.get(place.at) {
                each(candidate, number, &place);
                let used = self.taken[candidate.gene()];
                (place.at, place.context) =
                    (place.at + used.len(), self.code.labels(used.gene()).1);
            }
        }
    }

    /// Each candidate's cost regardless of context, and what each context adds to it for each
    /// class.
    fn costs(&self) -> (Vec<i16>, Vec<[i16; 256]>) {
        if let Code::Fixed(width) = self.code {
            return (vec![(width * BIT) as i16; self.uses.len()], vec![[0; 256]]);
        }
        let (contexts, classes) = self.marginals();
        let total = contexts.iter().sum::<f64>().max(1.0);
        let cost = |count: u32| (BIT * log2(total / f64::from(count))) as i16;
        let unused = cost(1);
        let own = |uses: &Uses| {
            if uses.count > 1 {
                cost(uses.count)
            } else {
                unused
            }
        };
        let row = |(row, context): (&[u32; 256], f64)| {
            std::array::from_fn(|class| {
                let expected = context * classes[class] / total;
                let prior = expected.min(0.3);
                match expected > 0.0 {
                    true => {
                        (BIT * log2((expected + prior) / (f64::from(row[class]) + prior))) as i16
                    }
                    false => 0,
                }
            })
        };
        (
            self.uses.iter().map(own).collect(),
            self.pairs.iter().zip(contexts).map(row).collect(),
        )
    }
}

/// One step of a parse.
struct Place<'a> {
    code: &'a Code,
    /// What each context adds to the cost of each class.
    shifts: Vec<[i16; 256]>,
    /// For each position in the document: the cost from there to the end, without the first token's
    /// shift, and that token's class.
    rest: Vec<(i32, u8)>,
    at: usize,
    context: u8,
}

impl Place<'_> {
    /// The cost of this step and all after it if `token` is taken here, without the token's own
    /// cost. The sum may wrap around, so only differences are meaningful.
    #[inline(always)]
    fn cost(&self, token: Match) -> i32 {
        let (class, next) = self.code.labels(token.gene());
        (self.onward(self.at + token.len(), next)).wrapping_add(self.shift(self.context, class))
    }

    #[inline(always)]
    fn onward(&self, from: usize, context: u8) -> i32 {
        let shifted = |&(cost, class): &(i32, u8)| cost.wrapping_add(self.shift(context, class));
        self.rest.get(from).map_or(0, shifted)
    }

    #[inline(always)]
    fn shift(&self, context: u8, class: u8) -> i32 {
        self.shifts[usize::from(context)][usize::from(class)].into()
    }
}
