//! The lower bounds, as data. The upper bounds are the core's guarantees.

use packbench_core::guarantees::{fraction, gamma, heavy_terms, lambda};
use packbench_core::{Class, ItemLimit, Registry};

use super::{Contestants, FINITE_LIMITS, Fraction, Scope, Space, limit, whole};
use crate::{Adversary, Setting};

const INF: u32 = u32::MAX;
const DRIFT_LIMITS: [u32; 10] = [3, 4, 5, 6, 7, 8, 9, 10, 11, INF];

/// On the adversary's worst ending, each algorithm of the field uses at least `ratio` × m − `constant` −
/// `per_open_bin` × B bins.
#[derive(Clone)]
pub struct LowerClaim {
    /// Whose claim it is.
    pub source: &'static str,
    /// The name of the adversary.
    pub adversary: &'static str,
    /// The adversary's k.
    pub parameter: ItemLimit,
    /// The values of m that are tried. The ratio at the last is reported.
    pub lengths: Vec<u32>,
    /// The algorithms that are bound by it.
    pub field: Contestants,
    /// The asymptotic ratio that is forced.
    pub ratio: Fraction,
    /// Whether the bins of the ending's packing stand for m.
    pub is_over_optimum: bool,
    /// The bins that any algorithm may save.
    pub constant: Fraction,
    /// The bins that each open bin may save.
    pub per_open_bin: Fraction,
}

pub(super) fn setting(adversary: &str, m: Option<u32>, k: ItemLimit) -> Setting {
    let found = Adversary::find(adversary).and_then(|adversary| adversary.with(m.map(u64::from), Some(k)));
    found.expect("a claim's adversary and parameters are valid")
}

/// Every lower bound. docs/theory/lower-bounds.md says where the constants come from.
pub fn lower_claims(scope: Scope) -> Vec<LowerClaim> {
    [of_the_paper(), of_games(scope), of_tight_instances()].concat()
}

/// The claim that the adversary forces `ratio` times the optimum at its default length, with no constant.
fn forces(
    source: &'static str,
    adversary: &'static str,
    k: u32,
    field: Contestants,
    ratio: Fraction,
) -> LowerClaim {
    LowerClaim {
        source,
        adversary,
        parameter: limit(k),
        lengths: vec![setting(adversary, None, limit(k)).m],
        field,
        ratio,
        is_over_optimum: true,
        constant: whole(0),
        per_open_bin: whole(0),
    }
}

fn of_games(scope: Scope) -> Vec<LowerClaim> {
    let pre_sorted = Contestants::Class(Class::PreSorted, Space::Unbounded);
    let online = Contestants::Class(Class::Online, Space::Unbounded);
    let batches: [(&str, &str, Contestants, &[u32]); 9] = [
        ("after Csirik, Galambos, Turán", "cgt", pre_sorted, &[3, 4, INF]),
        ("after Balogh, Békési, Galambos", "bbg-sorted", pre_sorted, &[5, 6, 7, 10, INF]),
        ("after Yao", "yao", online, &[10, INF]),
        ("after van Vliet", "van-vliet", online, &[INF]),
        ("after van Vliet", "van-vliet-5", online, &[INF]),
        ("after Balogh, Békési, Galambos", "bbg", online, &[INF]),
        ("after Balogh, Békési, Galambos", "bbg-6", online, &[INF]),
        ("after Fujiwara, Kobayashi", "fk", online, &[4, 5]),
        ("Batches with k", "k-batches", online, &[5, 6, 7, 8]),
    ];
    let mut claims = Vec::new();
    for (source, adversary, field, limits) in batches {
        for &k in limits {
            let (above, below) = setting(adversary, None, limit(k)).batches().expect("it has batches").ratio;
            claims.push(forces(source, adversary, k, field, fraction(above, below)));
        }
    }
    let pairs = forces("after Balogh et al.", "pairs", 2, online, fraction(10, 7));
    claims.push(LowerClaim { lengths: vec![31, 60], constant: whole(1), ..pairs });
    for k in FINITE_LIMITS.into_iter().filter(|&k| k >= 3) {
        let to_two = forces("Towards 2", "to-two", k, online, fraction(2 * k, k + 1));
        let m = if scope.has_long_games { 360 } else { 60 };
        claims.push(LowerClaim { lengths: vec![m], constant: whole(2), ..to_two });
    }
    if scope.has_long_games {
        // The game rounds a count up by as much as 11 in 588, so 2% are allowed off its 1.54275.
        let branching = forces("after Balogh et al.", "bbdel", INF, online, fraction(38, 25));
        claims.push(LowerClaim { lengths: vec![588], ..branching });
    }
    claims
}

/// Each is about one algorithm, and mostly says that it reaches its own upper bound.
fn of_tight_instances() -> Vec<LowerClaim> {
    let reaches = |algorithm: &'static str, adversary: &'static str, k: u32, constant: usize| {
        let guarantee =
            Registry::new().find(algorithm).ok().and_then(|algorithm| algorithm.guarantee(limit(k)));
        let ratio = guarantee.expect("it has an upper bound").ratio;
        LowerClaim {
            constant: whole(constant),
            ..forces("Tight", adversary, k, Contestants::Only(algorithm), ratio)
        }
    };
    // Where the packing has one bin more than the pattern, the constant is the ratio, rounded up.
    let mut claims = vec![
        LowerClaim {
            field: Contestants::Class(Class::Online, Space::OneBin),
            ..reaches("nf", "nf-tight", INF, 2)
        },
        reaches("ff", "ff-tight", INF, 2),
        reaches("bf", "ff-tight", INF, 2),
        reaches("ffd", "johnson", INF, 0),
        reaches("bfd", "johnson", INF, 0),
        reaches("mffd", "mffd-tight", INF, 0),
        reaches("rff", "rff-tight", INF, 2),
        reaches("rh", "rh-tight", INF, 2),
        reaches("mh", "mh-tight", INF, 2),
        forces("Tight", "hpp-tight", INF, Contestants::Only("hpp"), fraction(397, 250)),
    ];
    let family = |k: u32| {
        forces("Exact fits", "mm-exact", k, Contestants::Only("mm"), fraction(83, 42) - fraction(3, k))
    };
    claims.extend([7, 10, 14, 20].map(family));
    for (rival, k) in
        ["mm-tails", "mm-weighted"].into_iter().flat_map(|rival| DRIFT_LIMITS.map(|k| (rival, k)))
    {
        let ratio = if k == INF { fraction(3, 2) } else { fraction(7 * k - 12, 4 * k - 6) };
        let drift = forces("Drift", "drift", k, Contestants::Only(rival), ratio);
        claims.push(LowerClaim { constant: whole(2) * drift.ratio - whole(2), ..drift });
    }
    claims.extend((2..=4).map(|k| reaches("ff", "ff-small-k", k, 0)));
    claims.extend((4..=10).map(|k| reaches("ff", "ff-middle-k", k, 3)));
    claims.extend([10, 25, 50].map(|k| reaches("ff", "ff-large-k", k, 3)));
    claims.extend((3..=6).map(|k| reaches("epstein", "epstein-tight", k, 0)));
    claims.extend((5..=6).map(|k| reaches("epstein-tuned", "epstein-tuned-tight", k, 0)));
    claims
}

fn of_the_paper() -> Vec<LowerClaim> {
    let bounded = |source: &'static str, adversary: &'static str, k: u32, ratio: Fraction| LowerClaim {
        source,
        adversary,
        parameter: limit(k),
        lengths: vec![1, 7, 36, 121, 1260],
        field: Contestants::Class(Class::MaxMin, Space::Bounded),
        ratio,
        is_over_optimum: false,
        constant: whole(0),
        per_open_bin: whole(1),
    };
    let one_bin = |claim: LowerClaim, constant: Fraction| LowerClaim {
        field: Contestants::Class(Class::MaxMin, Space::OneBin),
        constant,
        per_open_bin: whole(0),
        ..claim
    };
    let halving = |claim: LowerClaim| LowerClaim { lengths: (2..=118).step_by(2).collect(), ..claim };
    let pre_sorted = |claim: LowerClaim, levels: usize| LowerClaim {
        field: Contestants::Class(Class::PreSorted, Space::Bounded),
        per_open_bin: whole(levels),
        ..claim
    };
    let mut claims = vec![
        one_bin(halving(bounded("Theorem 2", "thm2", INF, fraction(5, 4))), whole(1)),
        bounded("Theorem 3", "thm3", INF, fraction(7, 6)),
        LowerClaim {
            field: Contestants::Class(Class::MaxMin, Space::Unbounded),
            is_over_optimum: true,
            ..one_bin(bounded("Theorem 4", "thm4", INF, fraction(16, 15)), whole(2))
        },
        one_bin(halving(bounded("Theorem 9", "thm9", 3, fraction(4, 3))), fraction(1, 3)),
    ];
    claims
        .extend((3..=7).map(|levels| {
            pre_sorted(bounded("Theorem 6", "thm6", levels as u32, gamma(levels)), levels - 1)
        }));
    for k in FINITE_LIMITS {
        claims.extend((k >= 4).then(|| {
            bounded("Theorem 10", "thm10", k, fraction(3, 2).min(fraction(5, 3) - fraction(1, k - 1)))
        }));
        claims.push(pre_sorted(bounded("Theorem 12", "thm12", k, lambda(k)), heavy_terms(k).len()));
        let next_fit = one_bin(bounded("Theorem 14", "thm14", k, whole(3) - fraction(2, k)), whole(2));
        claims.push(LowerClaim { field: Contestants::Class(Class::Online, Space::OneBin), ..next_fit });
    }
    claims
}
