//! Kuthan and Lánský's genetic algorithm as they published it, for comparison with ours.
//!
//! Its fitness is their Algorithm 2. For each document of the specimen that is
//!
//! ```text
//! N lg N' - S + P,    S = the sum of V lg V', less V for a syllable that is left out
//!                     P = the bits that spell each syllable of the document that is left out
//! ```
//!
//! `N` is the number of syllables in the document and `V` the count of one of them; `N'` and `V'`
//! are the same for all the text. Leaving a syllable out can only add a penalty, so the best genome
//! includes every syllable.

use libm::log2;

use super::census::NONE;
use super::choice::{Choice, draw};
use crate::evolve::{Breeding, Genome, Outcome, Problem, Rng, Settings};
use crate::{Result, Selection};

/// The paper gives "several hundreds" of individuals, and no number of generations.
const SETTINGS: Settings = Settings {
    population: 300,
    generations: 1000,
    specimen: 5,
    selection: Selection::Proportional,
    crossover_points: Some(10),
    elitism: 0.01,
    mutations: 1,
    mutation_rate: 0.0,
    blind_mutation: true,
    random_start: true,
    breeding: Breeding::Published,
    checkpoints: 10,
};

/// Evolves a set of syllables. It depends on the census, and not on the method that will use it.
pub(super) fn search(choice: &Choice) -> Result<Outcome> {
    let mut fitness = Fitness::new(choice);
    let mut outcome = (choice.job).evolve(&choice.method().to_string(), &mut fitness, SETTINGS)?;
    outcome.winner = fitness.for_method(&outcome.winner);
    Ok(outcome)
}

struct Fitness<'a> {
    choice: &'a Choice<'a>,
    /// By gene, the syllable's number in the census.
    syllables: Vec<u32>,
    documents: Vec<Terms>,
}

/// The terms of some documents.
#[derive(Default)]
struct Terms {
    bytes: usize,
    /// With every candidate included.
    bits: f64,
    /// Genes, and what leaving each out adds.
    penalties: Vec<(u32, u32)>,
}

impl<'a> Fitness<'a> {
    fn new(choice: &'a Choice) -> Self {
        let census = choice.builder.census();
        let syllables: Vec<_> = census.storable(choice.job.options.min_documents).collect();
        let (genes, spelling) = (census.places_in(&syllables), census.spelling_bits());
        let documents = census.by_document(|distinct, bytes| {
            let mut terms = Terms {
                bytes,
                ..Terms::default()
            };
            for &(number, seen) in distinct {
                let (number, here) = (number as usize, seen.frequency.count);
                let everywhere = census.train[number].frequency.count;
                terms.bits +=
                    f64::from(here) * log2(census.text.len() as f64 / f64::from(everywhere));
                match (genes[number], here + spelling[number]) {
                    (NONE, penalty) => terms.bits += f64::from(penalty),
                    penalty => terms.penalties.push(penalty),
                }
            }
            terms
        });
        Self {
            choice,
            syllables,
            documents,
        }
    }

    /// The same syllables, as a genome of the method's own candidates.
    fn for_method(&self, genome: &Genome) -> Genome {
        (self.choice).genome_of(genome.included().map(|gene| self.syllables[gene]))
    }
}

impl Problem for Fitness<'_> {
    type Specimen = Terms;

    fn genes(&self) -> usize {
        self.syllables.len()
    }

    fn budget(&self) -> usize {
        match self.choice.budget < self.choice.genes() {
            true => self.choice.budget,
            false => self.genes(),
        }
    }

    fn baselines(&self) -> Vec<(&'static str, Genome)> {
        let genes = self.choice.builder.census().places_in(&self.syllables);
        let gene = |theirs: usize| genes[self.choice.builder.syllables()[theirs] as usize] as usize;
        let ours = |(name, genome): (_, Genome)| {
            (name, Genome::of(self.genes(), genome.included().map(gene)))
        };
        self.choice.baselines().into_iter().map(ours).collect()
    }

    fn draw_specimen(&self, size: usize, rng: &mut Rng) -> Terms {
        let mut specimen = Terms::default();
        for document in draw(&self.documents, size, rng) {
            specimen.bytes += document.bytes;
            specimen.bits += document.bits;
            specimen.penalties.extend(&document.penalties);
        }
        specimen
    }

    /// The paper's `R`, divided by the specimen's bytes. The division does not change the selection
    /// probabilities of equation 4.
    fn cost(&self, genome: &Genome, specimen: &Terms) -> f64 {
        let penalty =
            |&(gene, bits): &(u32, u32)| u64::from(bits) * u64::from(!genome.has(gene as usize));
        let penalties: u64 = specimen.penalties.iter().map(penalty).sum();
        (specimen.bits + penalties as f64) / specimen.bytes.max(1) as f64
    }

    fn held_out_cost(&self, genome: &Genome) -> Result<f64> {
        self.choice.held_out_cost(&self.for_method(genome))
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use syllabary_core::text::{Hyphenation, Profile, Splitter};

    use super::super::{Census, builder, methods};
    use super::*;
    use crate::corpus::Document;
    use crate::models::Job;
    use crate::{Options, Preset};

    #[test]
    fn the_fitness_is_algorithm_2() {
        let documents = ["a a b", "a"].map(Document::from);
        let options = Options::from_preset(Preset::Paper);
        let job = Job::new(&documents, 0, &options, &());
        let census = Census::take(&job, Splitter::new(Profile::default(), Hyphenation::Left));
        let trees = builder(methods()[0], &census, &options);
        let choice = Choice::new(&job, &*trees);
        let fitness = Fitness::new(&choice);
        let specimen = fitness.draw_specimen(5, &mut Rng::seed_from_u64(0));
        let bits =
            |genes: &[usize]| 6.0 * fitness.cost(&Genome::of(3, genes.iter().copied()), &specimen);

        // The genes are "a", "b" and " ", with V' of 3, 1 and 2.
        let all = 6.0 * log2(6.0) - 3.0 * log2(3.0) - 2.0 * log2(2.0);
        assert!((bits(&[0, 1, 2]) - all).abs() < 1e-9);
        // "a" takes one more bit for each of its three uses, and is spelt in each document.
        let spelt = f64::from(census.spelling_bits()[0]);
        assert!((bits(&[1, 2]) - (all + 3.0 + 2.0 * spelt)).abs() < 1e-9);
    }
}
