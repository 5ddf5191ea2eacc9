//! Decides the form of a `balanced` model, and how its bytes are spent.
//!
//! With a size limit, tokens, clusters, groups and shifts compete for the same bytes. So each is
//! kept only if it saves more than one common *price* for each bit that stores it. The price is
//! about the bits of training text that one more bit of budget would save.

use syllabary::{Method, Section};
use syllabary_core::tokens::Token;

use super::{first, halve};
use crate::Result;
use crate::corpus::Document;
use crate::models::balanced::{Labels, Pairs, Shape, compact, plain};
use crate::models::{Job, fitting};

/// Rounds of clustering for a trial model. Labels take more bytes as they converge, so fewer rounds
/// would underestimate the size.
pub(super) const TRIAL_ROUNDS: usize = 6;
/// A rule of thumb: a model 2.7 (e) times as large makes the output smaller by about this share.
const SLOPE: f64 = 0.075;
/// The bits per byte that are assumed until a trial model has measured them.
const USUAL_BPC: f64 = 2.0;
/// First guesses at the bytes of budget for each cluster, and for each token.
const BYTES_PER_CLUSTER: usize = 512;
const BYTES_PER_TOKEN: usize = 3;
/// The search chooses longer tokens than frequency does, so a trial model counts as fitting only if
/// it leaves this share of the budget free.
const MARGIN: f64 = 0.1;

/// How a model is made for a vocabulary.
#[derive(Clone, Copy)]
pub(super) struct Plan<'a> {
    pub job: &'a Job<'a>,
    pub shape: Shape,
    is_compact: bool,
    /// Whether the budget is binding: a larger one would hold more useful tokens.
    pub is_tight: bool,
}

/// How a trial model did.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    /// On the validation set.
    pub bpc: f64,
    pub size: usize,
}

impl<'a> Plan<'a> {
    /// The plan when there is no size limit.
    pub fn free(job: &'a Job) -> Self {
        Self {
            job,
            shape: Shape::FREE,
            is_compact: false,
            is_tight: false,
        }
    }

    /// The plan for a job, and how many of the frequency-built tokens it takes.
    pub fn choose(job: &'a Job, grown: &[Token]) -> Result<(Self, usize)> {
        let free = Self::free(job);
        let useful =
            |plan: &Self, size| halve(job, size, |size| Ok(plan.trial(first(grown, size))?.bpc));
        let Some(byte_budget) = job.byte_budget else {
            return Ok((free, useful(&free, grown.len())?));
        };
        let shape = Shape {
            clusters: (byte_budget / BYTES_PER_CLUSTER).clamp(1, Shape::FREE.clusters),
            price: SLOPE * USUAL_BPC * job.train_bytes() as f64 / (8.0 * byte_budget.max(1) as f64),
        };
        let mut plan = Self {
            job,
            shape,
            is_compact: true,
            is_tight: true,
        };
        let guess = 256 + byte_budget / BYTES_PER_TOKEN;
        let fitting = plan.fit(grown, guess, job.train, TRIAL_ROUNDS)?.0;
        let size = useful(&plan, fitting)?;
        let tokens = first(grown, size);
        if size == fitting && size < grown.len() {
            if size == 256 {
                return Ok((plan, size));
            }
            plan.shape.price *= plan.trial(tokens)?.bpc / USUAL_BPC;
            return plan.with_best_clusters(grown, size);
        }

        // Every useful token fits. Spend the spare bytes on the usual section, which loads faster,
        // or else on more precise codes.
        let fits = |plan: &Self| -> Result<bool> {
            Ok(plan.trial(tokens)?.size as f64 <= (1.0 - MARGIN) * byte_budget as f64)
        };
        if fits(&free)? {
            return Ok((free, size));
        }
        plan.is_tight = !fits(&plan)?;
        for _ in 0..if plan.is_tight { 0 } else { 6 } {
            let shape = Shape {
                price: plan.shape.price / 2.0,
                ..plan.shape
            };
            match (Self { shape, ..plan }) {
                cheaper if fits(&cheaper)? => plan = cheaper,
                _ => break,
            }
        }
        Ok((plan, size))
    }

    /// Halves the number of clusters, or else doubles it, for as long as that helps. Each number is
    /// tried with as many tokens as then fit, which is about `size`.
    fn with_best_clusters(self, grown: &[Token], size: usize) -> Result<(Self, usize)> {
        let with = |clusters: usize, size| -> Result<(f64, Self, usize)> {
            let plan = Self {
                shape: Shape {
                    clusters,
                    ..self.shape
                },
                ..self
            };
            let (size, section) = plan.fit(grown, size, self.job.train, TRIAL_ROUNDS)?;
            let bpc = match Some(section.1.len()) <= self.job.byte_budget {
                true => self.job.real_bpc(Method::BALANCED, &[section])?,
                false => f64::INFINITY,
            };
            Ok((bpc, plan, size))
        };
        let mut best = with(self.shape.clusters, size)?;
        let steps: [fn(usize) -> usize; 2] = [|count| count / 2, |count| count * 2];
        for step in steps {
            while let clusters = step(best.1.shape.clusters).clamp(1, Shape::FREE.clusters)
                && clusters != best.1.shape.clusters
                && let other = with(clusters, best.2)?
                && other.0 < best.0
            {
                best = other;
            }
            if best.1.shape.clusters != self.shape.clusters {
                break;
            }
        }
        Ok((best.1, best.2))
    }

    pub fn labels(&self, tokens: &[Token], documents: &[Document], rounds: usize) -> Labels {
        Labels::fit(&Pairs::count(tokens, documents), self.shape, rounds)
    }

    fn section(&self, pairs: &Pairs, labels: &Labels) -> Section {
        match self.is_compact {
            true => compact(pairs, labels, self.shape.price),
            false => plain(pairs, labels),
        }
    }

    pub fn trial(&self, tokens: &[Token]) -> Result<Trial> {
        self.job.step("balanced", 0, 1)?;
        let pairs = Pairs::count(tokens, self.job.train);
        let section = self.section(&pairs, &Labels::fit(&pairs, self.shape, TRIAL_ROUNDS));
        let size = section.1.len();
        let bpc = self.job.real_bpc(Method::BALANCED, &[section])?;
        Ok(Trial { bpc, size })
    }

    /// The bits per byte of a trial model, adjusted at the price of storage to what they would be
    /// if it filled its budget exactly.
    pub fn cost(&self, trial: Trial) -> f64 {
        let byte_budget = self.job.byte_budget.filter(|_| self.is_tight);
        let excess = byte_budget.map_or(0.0, |byte_budget| trial.size as f64 - byte_budget as f64);
        trial.bpc + self.shape.price * 8.0 * excess / self.job.train_bytes() as f64
    }

    /// The model of as many of the first tokens as fit, which is about `size`, and their number.
    pub fn fit(
        &self,
        tokens: &[Token],
        size: usize,
        documents: &[Document],
        rounds: usize,
    ) -> Result<(usize, Section)> {
        let labels = self.labels(first(tokens, size), documents, rounds);
        let section = |entries| {
            self.job.step("balanced", 0, 1)?;
            Ok(self.section(&Pairs::count(&tokens[..256 + entries], documents), &labels))
        };
        let byte_budget = self.job.byte_budget.unwrap_or(usize::MAX);
        let (entries, section) =
            fitting::largest(byte_budget, size - 256, tokens.len() - 256, section)?;
        Ok((256 + entries, section))
    }
}
