//! What `packbench limit` costs on one thread, and how wide its bracket around the optimum is.
//!
//! Each figure takes up to seconds, so this suite runs each once and does without criterion's sampling.

#[path = "../common.rs"]
mod common;

use std::time::Instant;

use packbench_core::Registry;
use packbench_instances::random::Distribution;
use packbench_limit::Asymptotics;
use packbench_sweep::values::parse_limits;

use crate::common::{is_measuring, is_selected, publish};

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
    let mut table = format!("dist,capacity,k,width,optimum_seconds,{}\n", ALGORITHMS.join(","));
    let (distributions, capacities, limits) = if is_measuring() {
        (&DISTRIBUTIONS[..], &[400, 1_000_000][..], "3,5,10,30,50,200,inf")
    } else {
        (&DISTRIBUTIONS[..1], &[400][..], "3")
    };
    for &capacity in capacities {
        for name in distributions.iter().filter(|name| is_selected(&format!("limits/{capacity}/{name}"))) {
            let distribution = Distribution::new(name, Some(u64::into(capacity))).expect("it is valid");
            let asymptotics = Asymptotics::of(&distribution).expect("its sizes are independent");
            for k in parse_limits(limits).expect("they are valid") {
                let (started, optimum) = (Instant::now(), asymptotics.optimum(k));
                let (seconds, width) = (started.elapsed().as_secs_f64(), optimum.high - optimum.low);
                assert!(width <= if capacity <= 400 { 1e-6 } else { 0.002 }, "{name}, k = {k}: {optimum:?}");
                table += &format!("{name},{capacity},{k},{width:.1e},{seconds:.2}");
                for algorithm in Registry::new().find_all(&ALGORITHMS).expect("they are built in") {
                    let started = Instant::now();
                    let (bins, _) = asymptotics.bins_per_item(&algorithm, k).expect("it has a limit");
                    assert!(
                        bins >= optimum.low - 1e-10,
                        "{name}, k = {k}: {} is below the optimum",
                        algorithm.name()
                    );
                    table += &format!(",{:.2}", started.elapsed().as_secs_f64());
                }
                table += "\n";
            }
        }
    }
    publish("limits", &table);
}
