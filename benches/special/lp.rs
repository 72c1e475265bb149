//! Column generation with packbench's own simplex method and with the microlp crate, under the same pricing.

#[path = "../common.rs"]
mod common;

use microlp::{ComparisonOp, OptimizationDirection, Problem};
use packbench_core::Limits;
use packbench_exact::BareLp;

use crate::common::{criterion, group, is_measuring, publish, repeat, source, timed};

const WORKLOADS: [(&str, u64, usize); 3] =
    [("uniform:20:100", 150, 100), ("uniform", 1_000_000, 100), ("triplets", 1000, 120)];

/// Above microlp's own tolerance, or it would be offered the same column for ever.
const TOLERANCE: f64 = 1e-6;

/// microlp can add rows to a solved problem but not columns, so it solves the dual.
fn with_microlp(mut lp: BareLp) -> f64 {
    let mut dual = Problem::new(OptimizationDirection::Maximize);
    let prices: Vec<_> = lp.demand().iter().map(|&demand| dual.add_var(demand.into(), (0.0, 1.0))).collect();
    let mut solution = dual.solve().expect("it is bounded").into_solution().expect("it has no time limit");
    loop {
        let duals: Vec<f64> = prices.iter().map(|&price| solution.var_value(price)).collect();
        let columns = lp.improving_columns(&duals, TOLERANCE);
        if columns.is_empty() {
            return solution.objective();
        }
        for column in columns {
            let terms: Vec<_> =
                column.iter().map(|&(row, count)| (prices[row as usize], f64::from(count))).collect();
            let outcome = solution.add_constraint(terms, ComparisonOp::Le, 1.0).expect("it is feasible");
            solution = outcome.into_solution().expect("it has no time limit");
        }
    }
}

fn main() {
    let mut criterion = criterion();
    let mut group = group(&mut criterion, "lp");
    let mut table = "dist,capacity,n,own_ms,microlp_ms,times_as_fast\n".to_owned();
    for (distribution, capacity, n) in WORKLOADS {
        let mut instances = vec![Vec::<u64>::new(); if is_measuring() { 4 } else { 1 }];
        for (index, sizes) in (0..).zip(&mut instances) {
            source(distribution, capacity, n).fill(index, sizes);
            sizes.sort_by(|a, b| b.cmp(a));
        }
        let problems = || instances.iter().map(|sorted| BareLp::new(sorted, Limits::new(capacity)));
        let expected: Vec<f64> = problems().map(|mut lp| lp.value()).collect();
        let mut measure = |name: &str, solve: fn(BareLp) -> f64| {
            let solve_all = || {
                problems().zip(&expected).for_each(|(lp, value)| assert!((solve(lp) - value).abs() < 0.01))
            };
            let seconds = timed(&mut group, &format!("{name}/{distribution}/n={n}"), |iterations| {
                repeat(iterations, solve_all)
            });
            seconds.map(|seconds| 1e3 * seconds / instances.len() as f64)
        };
        if let (Some(own), Some(theirs)) =
            (measure("own", |mut lp| lp.value()), measure("microlp", with_microlp))
        {
            table += &format!("{distribution},{capacity},{n},{own:.2},{theirs:.2},{:.1}\n", theirs / own);
        }
    }
    publish("lp", &table);
}
