use clap::Args;
use packbench_instances::Number;
use packbench_sweep::values::{
    parse_capacities, parse_dimensions, parse_lengths, parse_positive, parse_seeds,
};
use packbench_sweep::{Bound, InstanceCount, SweepPlan};

use crate::cli::campaign::RunFlags;
use crate::cli::flags::{ItemLimits, ReadingFlags, item_limits};
use crate::{Error, Measure, Registry};

/// The values of one use of a flag.
#[derive(Clone)]
pub struct List<T>(pub Vec<T>);

pub fn trimmed(names: Vec<String>) -> Vec<String> {
    names.iter().map(|name| name.trim().to_owned()).collect()
}

pub fn joined<T>(lists: Vec<List<T>>) -> Vec<T> {
    lists.into_iter().flat_map(|list| list.0).collect()
}

/// Pack random instances, and report each algorithm's ratio to the optimum
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  packbench sweep --dist uniform,triplets --n 100,1000 --k 2..5,inf --algo mm,ffd --out out/first"
)]
pub struct SweepFlags {
    /// Distributions of sizes; `packbench list` explains them
    #[arg(long, value_name = "D,…", value_delimiter = ',', default_value = "uniform")]
    dist: Vec<String>,
    /// Items in an instance: 100,1000, or a range with a step or a factor, 100..1000:100 or 10..1e6:x10
    #[arg(long, value_name = "N,…", default_value = "100", value_parser = |text: &str| parse_lengths(text).map(List))]
    n: Vec<List<u64>>,
    /// Capacities of a bin, as a list or range like --n [default: 1000000, or an empirical file's own]
    #[arg(long, value_name = "C,…", value_parser = |text: &str| parse_capacities(text).map(List))]
    capacity: Vec<List<Number>>,
    /// Dimensions of an item, such as 2,3,5,10. Each has the same capacity
    #[arg(long, value_name = "D,…", default_value = "1", value_parser = |text: &str| parse_dimensions(text).map(List))]
    dimensions: Vec<List<usize>>,
    /// What orders the items in several dimensions: sum, max or l2
    #[arg(long, value_name = "M,…", value_delimiter = ',', default_value = "sum")]
    measure: Vec<Measure>,
    /// Limits on the items in a bin, such as 2..5,inf
    #[arg(long, value_name = "K,…", default_value = "inf", value_parser = item_limits)]
    k: ItemLimits,
    /// Algorithms [default: the main algorithms that support the instances and k]
    #[arg(long, value_name = "A,…", value_delimiter = ',')]
    algo: Vec<String>,
    /// Instances of each distribution and n [default: enough for 1e7 items, and at least 100]
    #[arg(long, value_name = "M", value_parser = parse_positive, conflicts_with = "items")]
    instances: Option<u64>,
    /// Take enough instances for this many items at each n
    #[arg(long, value_name = "COUNT", value_parser = parse_positive)]
    items: Option<u64>,
    /// Seeds of the instances, such as 7, 1,2,3 or 0..9
    #[arg(long, value_name = "S,…", default_value = "0", value_parser = |text: &str| parse_seeds(text).map(List))]
    seed: Vec<List<u64>>,
    /// The denominator: estimate (the optimum, from a solved sample), l1, l2, grid, lp or exact [default: estimate]
    #[arg(long)]
    bound: Option<Bound>,
    /// The limit of lp and exact for each instance and k, in millions of steps. It scales the work of estimate too [default: 1000]
    #[arg(long, value_name = "E", value_parser = parse_positive)]
    effort: Option<u64>,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    input: ReadingFlags,
}

impl SweepFlags {
    pub fn run(self, registry: &Registry) -> Result<(), Error> {
        let instances = self.instances.map(InstanceCount::Each).or(self.items.map(InstanceCount::Items));
        let sweep = SweepPlan {
            distributions: trimmed(self.dist),
            lengths: joined(self.n),
            capacities: joined(self.capacity),
            dimensions: joined(self.dimensions),
            measures: self.measure,
            limits: self.k.0,
            algorithms: trimmed(self.algo),
            instances: instances.unwrap_or(InstanceCount::Unset),
            input: self.input.options(),
            seeds: joined(self.seed),
            bound: self.bound.unwrap_or(Bound::Unset),
            effort: self.effort.unwrap_or(0),
            place: String::new(),
        };
        self.run.run(sweep.into(), registry)
    }
}
