//! Estimates the compressed size of the text with a given vocabulary.
//!
//! For `fast`, a token costs a fixed number of bits. For `balanced`, it costs the entropy of its
//! class given the previous token's context, plus that of the token within its class.
//!
//! The candidates come from the same documents that they are scored on, which invites overfitting.
//! So each token has a penalty: what it saves in one document, namely that of a randomly drawn use.
//! A rare token then gains little or nothing unless other documents use it too.

use libm::log2;
use syllabary_core::tokens::Token;

use super::lattice::{Lattice, Match};
use crate::evolve::Genome;
use crate::models::balanced::Labels;

/// About the bits that one use of a rare token saves under an entropy code.
const SAVING: f64 = 8.0;
/// With fixed-width codes, the share of a use's saving that the overfitting penalty takes back. It
/// is below 1, so that a token with one use is still better than an unused code.
const PENALTY_SHARE: f64 = 0.875;

/// How tokens are coded.
pub(super) enum Code {
    /// In this many bits each.
    Fixed(f64),
    /// With the class and the context of each candidate.
    Entropy(Vec<(u8, u8)>),
}

impl Code {
    pub fn entropy(labels: &Labels, lattice: &Lattice) -> Self {
        Self::Entropy(lattice.pool.iter().map(|&token| labels.of(token)).collect())
    }

    /// A candidate's class, and the context that it sets for the next token.
    #[inline(always)]
    pub fn labels(&self, gene: usize) -> (u8, u8) {
        match self {
            Self::Fixed(_) => (0, 0),
            Self::Entropy(labels) => labels[gene],
        }
    }

    /// The term of the estimate that depends on one token's count alone.
    pub fn term(&self, count: f64) -> f64 {
        match self {
            Self::Fixed(_) => 0.0,
            Self::Entropy(_) => -n_log_n(count),
        }
    }

    /// The penalty against overfitting: the bits that a token with these uses saves in one of its
    /// documents.
    pub fn overfitting_penalty(&self, uses: &Uses) -> f64 {
        let saving = match self {
            Self::Fixed(width) => PENALTY_SHARE * width,
            Self::Entropy(_) => SAVING,
        };
        saving * f64::from(uses.squares) / f64::from(uses.count.max(1))
    }
}

/// How often a token is used, and how evenly the documents share its uses.
#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    pub count: u32,
    /// The sum of the squares of each document's count.
    squares: f32,
    /// The last document seen, counted from 1, and its count so far.
    document: u32,
    here: u32,
}

impl Uses {
    /// Documents come one after another.
    #[inline(always)]
    pub fn note(&mut self, document: u32) {
        self.here = 1 + if self.document == document {
            self.here
        } else {
            0
        };
        self.squares += (2 * self.here - 1) as f32;
        (self.count, self.document) = (self.count + 1, document);
    }
}

/// One genome's parse of some documents.
pub(super) struct Estimate<'a> {
    pub lattice: &'a Lattice,
    pub code: &'a Code,
    pub documents: &'a [usize],
    /// By candidate, the token that the parse takes where that candidate is the longest match.
    pub taken: Vec<Match>,
    /// By candidate.
    pub uses: Vec<Uses>,
    /// By context and class.
    pub pairs: Vec<[u32; 256]>,
}

impl<'a> Estimate<'a> {
    pub fn new(
        lattice: &'a Lattice,
        code: &'a Code,
        genome: &Genome,
        documents: &'a [usize],
    ) -> Self {
        let taken = lattice.taken(genome);
        let (mut uses, mut pairs) = (vec![Uses::default(); taken.len()], vec![[0; 256]; 256]);
        let mut genes = Vec::new();
        for (&document, number) in documents.iter().zip(1..) {
            // Parse in a loop of its own, since each step depends on the one before.
            let (longest, mut at) = (&lattice.longest[document], 0);
            while let Some(found) = longest.get(at) {
                let used = taken[found.gene()];
                genes.push(used.gene());
                at += used.len();
            }
            let mut context = 0;
            for gene in genes.drain(..) {
                let (class, next) = code.labels(gene);
                uses[gene].note(number);
                pairs[usize::from(context)][usize::from(class)] += 1;
                context = next;
            }
        }
        Self {
            lattice,
            code,
            documents,
            taken,
            uses,
            pairs,
        }
    }

    /// The bits that the documents take.
    pub fn bits(&self) -> f64 {
        let (contexts, classes) = self.marginals();
        let shared = match self.code {
            Code::Fixed(width) => width * contexts.iter().sum::<f64>(),
            Code::Entropy(_) => {
                let cells = self
                    .pairs
                    .iter()
                    .flatten()
                    .map(|&count| n_log_n(count.into()));
                contexts
                    .into_iter()
                    .chain(classes)
                    .map(n_log_n)
                    .sum::<f64>()
                    - cells.sum::<f64>()
            }
        };
        let own = |(uses, token): (&Uses, &Token)| match token.text().len() {
            1 => self.code.term(uses.count.into()),
            _ => self.code.term(uses.count.into()) + self.code.overfitting_penalty(uses),
        };
        let used = (self.uses.iter().zip(&self.lattice.pool)).filter(|(uses, _)| uses.count > 0);
        shared + used.map(own).sum::<f64>()
    }

    /// How often each context occurs, and each class.
    pub fn marginals(&self) -> ([f64; 256], [f64; 256]) {
        let (mut contexts, mut classes) = ([0.0; 256], [0.0; 256]);
        for (context, row) in contexts.iter_mut().zip(&self.pairs) {
            for (class, &count) in classes.iter_mut().zip(row) {
                *context += f64::from(count);
                *class += f64::from(count);
            }
        }
        (contexts, classes)
    }

    /// The token that is taken in a candidate's place where the genome lacks it.
    #[inline(always)]
    pub fn fallback(&self, gene: usize) -> Match {
        self.taken[self.lattice.prefixes[gene].gene()]
    }
}

fn n_log_n(count: f64) -> f64 {
    if count > 1.0 {
        count * log2(count)
    } else {
        0.0
    }
}
