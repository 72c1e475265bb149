//! What `packbench limit` costs on one thread, and how wide its bracket around the optimum is.
//!
//! Ids read `limits/C=C/DISTRIBUTION/k=K/PART`, where the part is `optimum` or an algorithm.

#[path = "../common.rs"]
mod common;

use std::cell::LazyCell;

use itertools::Itertools;
use packbench_core::Registry;
use packbench_instances::random::Distribution;
use packbench_limit::Asymptotics;
use packbench_sweep::values::parse_limits;

use crate::common::{criterion, group, is_measuring, publish, repeat, timed};

const DISTRIBUTIONS: [&str; 12] = [
    "uniform:25%:50%",
    "uniform",
    "uniform:1:50%",
    "uniform:1:10%",
    "normal:35%:15%",
    "normal:38%:6%",
    "weibull:45%:3",
    "exponential:20%",
    "exponential:2%",
    "lognormal:1%:2",
    "zipf:1",
    "bimodal:51%:26%:2%",
];
const ALGORITHMS: [&str; 8] = ["mm", "mm-tails", "mm-weighted", "nfd", "ffd", "bfd", "nf", "harmonic"];

fn main() {
    let mut criterion = criterion();
    let mut group = group(&mut criterion, "limits");
    let mut table = format!("dist,capacity,k,width,optimum_seconds,{}\n", ALGORITHMS.join(","));
    let (distributions, capacities, limits) = if is_measuring() {
        (&DISTRIBUTIONS[..], &[400, 1_000_000][..], "3,5,10,30,50,200,inf")
    } else {
        (&DISTRIBUTIONS[..1], &[400][..], "3")
    };
    for &capacity in capacities {
        for name in distributions {
            let distribution = Distribution::new(name, Some(u64::into(capacity))).expect("it is valid");
            let asymptotics =
                LazyCell::new(|| Asymptotics::of(&distribution).expect("its sizes are independent"));
            for k in parse_limits(limits).expect("they are valid") {
                let mut measure = |part: &str, work: &mut dyn FnMut(&Asymptotics)| {
                    timed(&mut group, &format!("C={capacity}/{name}/k={k}/{part}"), |iterations| {
                        let asymptotics = LazyCell::force(&asymptotics);
                        repeat(iterations, || work(asymptotics))
                    })
                };
                let mut optimum = None;
                let mut times =
                    vec![measure("optimum", &mut |asymptotics| optimum = Some(asymptotics.optimum(k)))];
                let width = optimum.map(|optimum| optimum.high - optimum.low);
                let widest = if capacity <= 400 { 1e-6 } else { 0.002 };
                assert!(width.is_none_or(|width| width <= widest), "{name}, k = {k}: {optimum:?}");
                for algorithm in Registry::new().find_all(&ALGORITHMS).expect("they are built in") {
                    times.push(measure(algorithm.name(), &mut |asymptotics| {
                        let (bins, _) = asymptotics.bins_per_item(&algorithm, k).expect("it has a limit");
                        let is_possible = optimum.is_none_or(|optimum| bins >= optimum.low - 1e-10);
                        assert!(is_possible, "{name}, k = {k}: {} is below the optimum", algorithm.name());
                    }));
                }
                if times.iter().any(Option::is_some) {
                    let width = width.map(|width| format!("{width:.1e}")).unwrap_or_default();
                    let cell =
                        |time: &Option<f64>| time.map(|seconds| format!("{seconds:.2}")).unwrap_or_default();
                    table += &format!("{name},{capacity},{k},{width},{}\n", times.iter().map(cell).join(","));
                }
            }
        }
    }
    publish("limits", &table);
}
