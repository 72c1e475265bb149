//! Checks what must be true of every instance: upper bounds, Lemmas 1 and 2, and each algorithm's conduct.

use packbench_core::guarantees::Guarantee;
use packbench_core::{Algorithm, ItemLimit, Limits, PackError, Registry, Step, Workspace, bins_of};

use super::corpus::{self, Case, Oracle, Scope};
use super::our_claims::our_claims;
use super::{Counterexample, FINITE_LIMITS, Finding, Fraction, decimal, exact_or_decimal, limit, whole};
use crate::planted::descending;
use rayon::prelude::*;

pub const CONDUCT: &str = "Conduct";

/// A quadratic algorithm is checked on instances up to this size.
const QUADRATIC_UP_TO: usize = 400;

/// On every instance, `algorithm` uses at most `ratio` × OPT + `constant` bins.
#[derive(Clone)]
#[allow(missing_docs)]
pub struct UpperClaim {
    pub source: String,
    pub algorithm: Algorithm,
    pub k: ItemLimit,
    pub ratio: Fraction,
    pub constant: Fraction,
    pub is_constant_observed: bool,
}

/// Every guarantee of the registry's algorithms, at each k that is checked, and then our sharper bounds.
pub fn upper_claims(registry: &Registry) -> Vec<UpperClaim> {
    let mut claims = Vec::new();
    for k in [ItemLimit::NONE].into_iter().chain(FINITE_LIMITS.map(limit)) {
        for algorithm in registry.algorithms() {
            if let Some(Guarantee { source, ratio, constant, is_constant_observed }) = algorithm.guarantee(k)
            {
                claims.push(UpperClaim {
                    source: source.to_owned(),
                    algorithm,
                    k,
                    ratio,
                    constant,
                    is_constant_observed,
                });
            }
        }
    }
    claims.extend(our_claims(registry));
    claims
}

/// How an instance contradicts a claim.
#[derive(Debug, thiserror::Error)]
enum Breach {
    #[error(transparent)]
    Invalid(#[from] PackError),
    #[error("{name} used {bins} bins where the optimum is {optimum}")]
    AboveRatio { name: String, bins: usize, optimum: usize },
    #[error("{name} used {bins} bins, below the optimum {optimum}")]
    BelowOptimum { name: String, bins: usize, optimum: usize },
    #[error("{name} had {open} bins open, but declares {declared}")]
    TooManyOpen { name: String, open: usize, declared: u32 },
    #[error("{count} {what}")]
    OfLemma { count: usize, what: &'static str },
}

/// What is known of one claim so far.
#[derive(Clone, Default)]
struct Evidence {
    instances: u64,
    /// The highest measured value, as a numerator and a positive denominator.
    highest: Option<(i128, i128)>,
    violation: Option<Counterexample>,
}

impl Evidence {
    fn measure(&mut self, value: Option<(i128, i128)>) {
        if value
            .is_some_and(|(above, below)| self.highest.is_none_or(|(most, per)| above * per > most * below))
        {
            self.highest = value;
        }
    }

    fn record(&mut self, subject: &CaseUnderK<'_>, could_fail: bool, outcome: Result<(i128, i128), Breach>) {
        self.instances += u64::from(could_fail);
        match outcome {
            Ok(value) => self.measure(Some(value)),
            Err(breach) => {
                _ = self.violation.get_or_insert_with(|| {
                    Counterexample::new(&subject.case.sizes, subject.limits, breach.to_string())
                })
            }
        }
    }

    fn absorb(&mut self, other: Self) {
        self.instances += other.instances;
        self.measure(other.highest);
        self.violation = self.violation.take().or(other.violation);
    }

    fn finding(
        self,
        source: &str,
        k: Option<ItemLimit>,
        claim: String,
        show: fn(Fraction) -> String,
    ) -> Finding {
        let measured =
            self.highest.map(|(above, below)| show(Fraction::new(above, below))).unwrap_or_default();
        Finding {
            source: source.to_owned(),
            k,
            claim,
            measured,
            instances: self.instances,
            is_trivial: false,
            violation: self.violation,
        }
    }
}

/// (bins − constant) / optimum, which the claim says is at most its ratio.
fn measured(claim: &UpperClaim, bins: usize, optimum: usize) -> (i128, i128) {
    let per = *claim.constant.denom();
    (bins as i128 * per - claim.constant.numer(), optimum as i128 * per)
}

fn exceeds(claim: &UpperClaim, bins: usize, optimum: usize) -> bool {
    let (above, below) = measured(claim, bins, optimum);
    above * claim.ratio.denom() > claim.ratio.numer() * below
}

/// A case under one k.
struct CaseUnderK<'a> {
    case: &'a Case,
    sorted: &'a [u128],
    limits: Limits,
    optimum: usize,
}

impl CaseUnderK<'_> {
    fn suits(&self, algorithm: &Algorithm) -> bool {
        let is_slow = algorithm.is_quadratic() && self.sorted.len() > QUADRATIC_UP_TO;
        !is_slow && algorithm.is_suited(self.limits, self.sorted.len())
    }

    /// No packing has more bins than items, so a short instance says nothing of a bound with a large constant.
    fn could_break(&self, claim: &UpperClaim) -> bool {
        exceeds(claim, self.sorted.len(), self.optimum)
    }

    fn read_by(&self, algorithm: &Algorithm) -> &[u128] {
        if algorithm.class().sorts() { self.sorted } else { &self.case.sizes }
    }
}

struct Examiner<'a> {
    claims: &'a [UpperClaim],
    /// Each k that is checked, with the places of its claims.
    claims_by_k: &'a [(ItemLimit, Vec<usize>)],
    algorithms: &'a [Algorithm],
    max_min: &'a Algorithm,
    oracle: Oracle,
    workspace: Workspace<u128>,
    /// For each claim, then for each algorithm's conduct, then for the two lemmas.
    evidence: Vec<Evidence>,
}

impl Examiner<'_> {
    fn examine(&mut self, case: &Case) {
        let sorted = descending(&case.sizes);
        for &(k, ref places) in self.claims_by_k {
            let limits = Limits { capacity: case.capacity, k };
            let known = case.planted.filter(|&(_, most)| most <= k.slots()).map(|(bins, _)| bins);
            let Some(optimum) = known.or_else(|| self.oracle.optimum(&sorted, limits)) else { continue };
            let subject = CaseUnderK { case, sorted: &sorted, limits, optimum };
            for &place in places {
                let claim = &self.claims[place];
                if subject.suits(&claim.algorithm) {
                    let outcome = self.bound(claim, &subject);
                    self.evidence[place].record(&subject, subject.could_break(claim), outcome);
                }
            }
            let algorithms = if case.is_multiset { &[] } else { self.algorithms };
            for (place, algorithm) in algorithms.iter().enumerate() {
                if subject.suits(algorithm) {
                    let outcome = self.conduct(algorithm, &subject);
                    self.evidence[self.claims.len() + place].record(&subject, true, outcome);
                }
            }
            if k == ItemLimit::NONE {
                self.lemmas(&subject);
            }
        }
    }

    fn bound(&mut self, claim: &UpperClaim, subject: &CaseUnderK<'_>) -> Result<(i128, i128), Breach> {
        let bins = self.workspace.count(&claim.algorithm, subject.read_by(&claim.algorithm), subject.limits);
        let bins = bins?;
        let optimum = subject.optimum;
        if exceeds(claim, bins, optimum) {
            return Err(Breach::AboveRatio { name: claim.algorithm.name().to_owned(), bins, optimum });
        }
        Ok(measured(claim, bins, optimum))
    }

    /// Measures ALG / OPT of a packing that passes the checker and keeps to the declared open bins.
    fn conduct(&mut self, algorithm: &Algorithm, subject: &CaseUnderK<'_>) -> Result<(i128, i128), Breach> {
        let steps = self.workspace.trace(algorithm, subject.read_by(algorithm), subject.limits)?;
        let bins = bins_of(&steps);
        let open = most_open(&steps);
        let name = algorithm.name();
        match algorithm.open_bins(subject.limits.k) {
            Some(declared) if open > declared as usize => {
                Err(Breach::TooManyOpen { name: name.to_owned(), open, declared })
            }
            _ if bins < subject.optimum => {
                Err(Breach::BelowOptimum { name: name.to_owned(), bins, optimum: subject.optimum })
            }
            _ => Ok((bins as i128, subject.optimum as i128)),
        }
    }

    /// Both are about the items above C/2 that Max-Min with k = 2 leaves alone. Each measures a count that
    /// it says is 0.
    fn lemmas(&mut self, subject: &CaseUnderK<'_>) {
        let sorted = subject.sorted;
        let capacity = subject.limits.capacity;
        // A packing that fails the checker is reported under the algorithm's conduct.
        let Ok(steps) = self.workspace.trace(self.max_min, sorted, subject.limits.with_k(limit(2))) else {
            return;
        };
        let is_large = |step: &&Step| sorted[step.position] > capacity - sorted[step.position];
        let alone: Vec<&Step> = steps
            .chunk_by(|a, b| a.bin == b.bin)
            .filter(|bin| bin.len() == 1)
            .flatten()
            .filter(is_large)
            .collect();
        let Some(least) = alone.iter().min_by_key(|step| sorted[step.position]) else { return };
        let none = |count: usize, what: &'static str| {
            if count == 0 { Ok((0, 1)) } else { Err(Breach::OfLemma { count, what }) }
        };
        let first_lemma = self.evidence.len() - 2;

        let late = steps.iter().filter(|step| {
            step.bin >= least.bin && sorted[step.position] <= capacity - sorted[least.position]
        });
        self.evidence[first_lemma].record(
            subject,
            true,
            none(late.count(), "items that fit beside t are packed after it"),
        );

        let is_other = |position: &usize| alone.binary_search_by_key(position, |step| step.position).is_err();
        let others: Vec<u128> = (0..sorted.len()).filter(is_other).map(|position| sorted[position]).collect();
        if let Some(rest) = self.oracle.optimum(&others, subject.limits) {
            let extra = (alone.len() + rest).abs_diff(subject.optimum);
            self.evidence[first_lemma + 1].record(
                subject,
                true,
                none(extra, "more bins are needed if those items stay alone"),
            );
        }
    }
}

/// The most bins that were at once between their first item and their last.
fn most_open(steps: &[Step]) -> usize {
    let mut items_left = vec![0; bins_of(steps)];
    steps.iter().for_each(|step| items_left[step.bin] += 1);
    let mut is_started = vec![false; items_left.len()];
    let mut open = 0;
    let mut most = 0;
    for step in steps {
        open += usize::from(!std::mem::replace(&mut is_started[step.bin], true));
        most = most.max(open);
        items_left[step.bin] -= 1;
        open -= usize::from(items_left[step.bin] == 0);
    }
    most
}

fn statement(claim: &UpperClaim) -> String {
    let factor = if claim.ratio == whole(1) { String::new() } else { exact_or_decimal(claim.ratio) + "·" };
    let constant = match claim.constant.cmp(&whole(0)) {
        std::cmp::Ordering::Less => format!(" − {}", -claim.constant),
        std::cmp::Ordering::Equal => String::new(),
        std::cmp::Ordering::Greater => format!(" + {}", claim.constant),
    };
    let caveat = if claim.is_constant_observed { " (constant observed)" } else { "" };
    format!("{} ≤ {factor}OPT{constant}{caveat}", claim.algorithm.name())
}

/// Checks `claims`, the conduct of `algorithms`, and Lemmas 1 and 2, on every instance in `scope` whose
/// optimum can be proved. The findings come in that order.
pub fn check_upper(claims: &[UpperClaim], algorithms: &[Algorithm], scope: Scope) -> Vec<Finding> {
    let max_min = Registry::new().find("mm").expect("it is built in");
    let places_of = |k: ItemLimit| (k, (0..claims.len()).filter(|&place| claims[place].k == k).collect());
    let claims_by_k: Vec<_> =
        FINITE_LIMITS.map(limit).into_iter().chain([ItemLimit::NONE]).map(places_of).collect();
    let blank = vec![Evidence::default(); claims.len() + algorithms.len() + 2];
    let examine = |batch: &corpus::CaseBatch| {
        let mut examiner = Examiner {
            claims,
            claims_by_k: &claims_by_k,
            algorithms,
            max_min: &max_min,
            oracle: Default::default(),
            workspace: Default::default(),
            evidence: blank.clone(),
        };
        batch(&mut |case| examiner.examine(&case));
        examiner.evidence
    };
    let mut evidence = blank.clone();
    for part in corpus::batches(scope).par_iter().with_max_len(1).map(examine).collect::<Vec<_>>() {
        evidence.iter_mut().zip(part).for_each(|(all, part)| all.absorb(part));
    }

    let mut evidence = evidence.into_iter();
    let mut findings: Vec<Finding> = claims
        .iter()
        .zip(&mut evidence)
        .map(|(claim, found)| Finding {
            is_trivial: claim
                .k
                .get()
                .is_some_and(|k| claim.ratio >= whole(k as usize) && claim.constant >= whole(0)),
            ..found.finding(&claim.source, Some(claim.k), statement(claim), decimal)
        })
        .collect();
    findings.extend(algorithms.iter().zip(&mut evidence).map(|(algorithm, found)| {
        let space = if algorithm.open_bins(ItemLimit::NONE).is_some() { " within its open bins" } else { "" };
        found.finding(CONDUCT, None, format!("{} packs validly{space}", algorithm.name()), decimal)
    }));
    let lemmas = [
        ("Lemma 1", "0 items that fit beside t come after it, mm's least lone large item"),
        ("Lemma 2", "0 bins are lost if mm's lone large items stay alone"),
    ];
    findings.extend(lemmas.into_iter().zip(evidence).map(|((source, claim), found)| {
        found.finding(source, Some(limit(2)), claim.to_owned(), exact_or_decimal)
    }));
    findings
}
