mod problem;
mod source;

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use packbench_instances::VectorInstance;
use packbench_output::row;
use packbench_output::write::inert;
use packbench_reader::{ClaimedPacking, read_assignment};

use crate::cli::flags::InputFlags;
use crate::cli::rows::OutputFlag;
use crate::cli::{inputs, tell};
use crate::{Error, ItemLimit};
use problem::{find_problem, numbers_in};

/// Each item's bin and line, and at worst a bin's load for each.
const BYTES_PER_ITEM: u64 = 56;

/// Check a packing, ours or another tool's
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Example:\n  packbench check parts.csv bins.csv --capacity 2.5 --k 4")]
pub struct Check {
    /// The instance file
    file: PathBuf,
    /// A table with the columns item and bin. Items count from 0; bins may have any names. A column size must agree with the instance
    assignment: PathBuf,
    /// The limit on the items in a bin [default: the assignment's column k, or else inf]
    #[arg(long)]
    k: Option<ItemLimit>,
    /// The number of the first item, for tools that count from 1
    #[arg(long, value_name = "NUMBER", default_value_t = 0)]
    first_item: u32,
    #[command(flatten)]
    output: OutputFlag,
    #[command(flatten)]
    input: InputFlags,
}

impl Check {
    pub fn run(self) -> Result<(), Error> {
        let instances = inputs::read(&self.file, &self.input.options())?;
        let mut packings = read_assignment(&self.assignment, &self.input.options()).map_err(Error::input)?;
        source::keep_those_of(&self.file, &self.assignment, &mut packings)?;
        let longest = instances.iter().map(|instance| instance.n() as u64).max().unwrap_or(0);
        let checked = self.input.memory.limits().check(longest * BYTES_PER_ITEM);
        checked.map_err(|shortage| Error::Refused(format!("checking {longest} items {shortage}")))?;
        if packings.is_empty() {
            packings.push(ClaimedPacking::default());
        }
        let owners = owners(&packings, &instances).map_err(|error| {
            Error::Refused(format!("{}: {error} {}", self.assignment.display(), self.file.display()))
        })?;
        let checked: HashSet<&str> = owners.iter().map(|owner| owner.name()).collect();
        let unpacked: Vec<&str> =
            instances.iter().map(VectorInstance::name).filter(|name| !checked.contains(name)).collect();

        let is_unread = |(packing, owner): (&'_ ClaimedPacking, &&VectorInstance)| {
            let has_numbers =
                |size: &str| numbers_in(size).is_some_and(|sizes| sizes.len() == owner.dimensions.len());
            packing
                .items
                .iter()
                .find(|row| !row.size.is_empty() && !has_numbers(&row.size))
                .map(|row| row.line)
        };
        if let Some(line) = packings.iter().zip(&owners).find_map(is_unread) {
            tell(
                "note",
                format_args!(
                    "line {line}: a size that is not one plain number for each dimension is not compared with the instance's"
                ),
            );
        }

        let mut rows = self.output.rows(&[
            "instance",
            "n",
            "capacity",
            "k",
            "algo",
            "bins",
            "valid",
            "problem",
            "capacity_decimal",
            "dimensions",
        ]);
        let mut problems = Vec::new();
        for (packing, instance) in packings.iter().zip(owners) {
            let k = self.k.or(packing.k).unwrap_or_default();
            let problem =
                find_problem(instance, packing, k, self.first_item.into()).map(|problem| problem.to_string());
            let [capacity, decimal] = packbench_output::Value::of_capacities(instance.capacities());
            let n = instance.n();
            let bins = packing.bin_names.len();
            rows.push(row![
                instance.name(),
                n,
                capacity,
                k,
                &packing.algorithm,
                bins,
                problem.is_none(),
                problem.as_deref().unwrap_or(""),
                decimal,
                instance.dimensions.len()
            ])?;
            let whose = if packings.len() > 1 {
                format!(" ({}, {}, k = {k})", instance.name(), packing.algorithm)
            } else {
                String::new()
            };
            problems
                .extend(problem.map(|problem| format!("{}{whose}: {problem}", self.assignment.display())));
        }
        rows.finish()?;
        if let Some(first) = unpacked.first() {
            problems.push(format!(
                "{} has no packing for {} of the {} instances, from {} on",
                self.assignment.display(),
                unpacked.len(),
                instances.len(),
                first.escape_debug()
            ));
        }
        let last = problems.pop();
        problems.iter().for_each(|problem| tell("error", problem));
        last.map_or(Ok(()), |problem| Err(Error::Failed(problem)))
    }
}

/// Each message is the start of a sentence that ends with the instances' file.
#[derive(Debug, thiserror::Error)]
enum NoOwner {
    #[error("it needs a column 'instance' to choose among the instances of")]
    Unnamed,
    #[error("there is no instance '{}' in", .0.escape_debug())]
    Unknown(String),
}

/// The instance that each packing is of.
fn owners<'a>(
    packings: &[ClaimedPacking],
    instances: &'a [VectorInstance],
) -> Result<Vec<&'a VectorInstance>, NoOwner> {
    // Packings of one instance belong to it under any name, as when the file was renamed.
    if let [only] = instances
        && packings.iter().map(|packing| &packing.instance).all_equal()
    {
        return Ok(vec![only; packings.len()]);
    }
    let names = |instance: &'a VectorInstance| {
        [inert(instance.name()), instance.name().into()].map(|name| (name, instance))
    };
    let by_name: HashMap<_, _> = instances.iter().flat_map(names).collect();
    let owner = |packing: &ClaimedPacking| {
        by_name.get(packing.instance.as_str()).copied().ok_or_else(|| match packing.instance.as_str() {
            "" => NoOwner::Unnamed,
            name => NoOwner::Unknown(name.to_owned()),
        })
    };
    packings.iter().map(owner).collect()
}
