use std::ops::ControlFlow;

use rand::RngExt;

use super::*;
use crate::{Error, Selection};

const GENES: usize = 18;
const BUDGET: usize = 8;

/// Genes that help or hurt in pairs, so that no gene can be judged alone. A specimen adds noise
/// to each gene's own cost.
struct Pairs {
    costs: Vec<[f64; GENES]>,
    baseline: Option<Genome>,
}

impl Pairs {
    fn new(seed: u64) -> Self {
        let rng = &mut Rng::seed_from_u64(seed);
        let row = |_| std::array::from_fn(|_| rng.random_range(-1.0..1.0));
        Self {
            costs: (0..GENES).map(row).collect(),
            baseline: None,
        }
    }

    fn true_cost(&self, genome: &Genome) -> f64 {
        let row = |a: usize| genome.included().map(|b| self.costs[a][b]).sum::<f64>();
        20.0 + genome.included().map(row).sum::<f64>()
    }

    fn optimum(&self) -> Genome {
        let subsets = (0u32..1 << GENES).filter(|bits| bits.count_ones() as usize <= BUDGET);
        let genomes =
            subsets.map(|bits| Genome::of(GENES, (0..GENES).filter(|g| bits >> g & 1 == 1)));
        let scored = genomes.map(|genome| (self.true_cost(&genome), genome));
        scored.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
    }
}

impl Problem for Pairs {
    type Specimen = [f64; GENES];

    fn genes(&self) -> usize {
        GENES
    }

    fn budget(&self) -> usize {
        BUDGET
    }

    fn baselines(&self) -> Vec<(&'static str, Genome)> {
        self.baseline
            .iter()
            .map(|genome| ("given", genome.clone()))
            .collect()
    }

    fn draw_specimen(&self, _: usize, rng: &mut Rng) -> Self::Specimen {
        std::array::from_fn(|_| rng.random_range(-0.05..0.05))
    }

    fn cost(&self, genome: &Genome, noise: &Self::Specimen) -> f64 {
        assert!(genome.count() <= BUDGET);
        self.true_cost(genome) + genome.included().map(|gene| noise[gene]).sum::<f64>()
    }

    fn held_out_cost(&self, genome: &Genome) -> Result<f64> {
        Ok(self.true_cost(genome))
    }
}

/// Scores 6,000 children, where there are 106,762 subsets within the budget.
fn settings(selection: Selection) -> Settings {
    Settings {
        population: 100,
        generations: 60,
        mutations: 2,
        selection,
        ..Settings::default()
    }
}

#[test]
fn the_search_finds_the_optimum_that_enumeration_finds() {
    // The paper's selection barely favours the better parent, and needs longer.
    let papers = Settings {
        generations: 300,
        ..settings(Selection::Proportional)
    };
    let mut found = [0; 2];
    for seed in 0..10 {
        let mut problem = Pairs::new(seed);
        let optimum = problem.optimum();
        for (settings, found) in [settings(Selection::Tournament(4)), papers]
            .iter()
            .zip(&mut found)
        {
            let outcome = run("pairs", &mut problem, settings, seed, &()).unwrap();
            *found += usize::from(outcome.winner == optimum);
        }
    }
    // A population can settle on a local optimum. Blind draws would find about one in 18.
    assert!(found[0] >= 9 && found[1] >= 7, "{found:?}");
}

#[test]
fn the_course_of_a_search_depends_on_its_seed_and_not_on_threads() {
    let settings = settings(Selection::Tournament(2));
    let course = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let outcome = pool
            .unwrap()
            .install(|| run("pairs", &mut Pairs::new(0), &settings, seed, &()).unwrap());
        (outcome.winner, outcome.history.fitness)
    };
    assert_eq!(course(1, 5), course(7, 5));
    assert_ne!(course(1, 5), course(1, 6));
}

#[test]
fn a_baseline_can_win_unless_the_start_is_random() {
    let mut problem = Pairs::new(0);
    problem.baseline = Some(problem.optimum());
    for random_start in [false, true] {
        let brief = Settings {
            population: 2,
            generations: 1,
            random_start,
            ..Settings::default()
        };
        let winner = run("pairs", &mut problem, &brief, 0, &()).unwrap().winner;
        assert_eq!(Some(winner) == problem.baseline, !random_start);
    }
}

#[test]
fn the_observer_can_stop_the_search() {
    struct StopsAtThree;
    impl Observer for StopsAtThree {
        fn observe(&self, progress: Progress<'_>) -> ControlFlow<()> {
            assert!(progress.done <= 3);
            if progress.done == 3 {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        }
    }
    let outcome = run(
        "pairs",
        &mut Pairs::new(0),
        &Settings::default(),
        0,
        &StopsAtThree,
    );
    assert!(matches!(outcome, Err(Error::Interrupted)));
}

const TRAPS: usize = 12;
const TRAP: usize = 4;

/// A deceptive problem. In each group of genes, every gene adds to the cost unless the whole group
/// is included. So each single change leads away from the optimum, which a starting individual has
/// only by luck, in a few groups.
struct Traps;

impl Problem for Traps {
    type Specimen = ();

    fn genes(&self) -> usize {
        TRAPS * TRAP
    }

    fn draw_specimen(&self, _: usize, _: &mut Rng) {}

    fn cost(&self, genome: &Genome, (): &()) -> f64 {
        let cost = |trap: usize| match (0..TRAP).filter(|at| genome.has(trap * TRAP + at)).count() {
            TRAP => 0.0,
            ones => 1.0 + ones as f64 / 4.0,
        };
        (0..TRAPS).map(cost).sum()
    }

    fn held_out_cost(&self, genome: &Genome) -> Result<f64> {
        Ok(self.cost(genome, &()))
    }
}

#[test]
fn crossover_reaches_an_optimum_that_mutation_alone_does_not() {
    let cost = |seed, crossover_points, generations| {
        let settings = Settings {
            population: 600,
            generations,
            mutations: 1,
            mutation_rate: 0.1,
            crossover_points,
            ..Settings::default()
        };
        run("traps", &mut Traps, &settings, seed, &())
            .unwrap()
            .history
            .winner
    };
    for seed in 0..5 {
        assert_eq!(cost(seed, Some(2), 40), 0.0);
        assert!(cost(seed, Some(0), 200) > 0.0);
    }
}

#[test]
fn the_published_search_returns_its_last_leader_even_if_an_earlier_one_was_better() {
    let drifting = Settings {
        population: 4,
        generations: 50,
        elitism: 0.0,
        breeding: Breeding::Published,
        ..settings(Selection::Proportional)
    };
    let history = run("pairs", &mut Pairs::new(0), &drifting, 0, &())
        .unwrap()
        .history;
    assert_eq!(history.checkpoints.last(), Some(&(50, history.winner)));
    assert!(
        history
            .checkpoints
            .iter()
            .any(|&(_, cost)| cost < history.winner)
    );
}
