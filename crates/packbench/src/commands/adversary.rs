use std::io;
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use packbench_output::write::{self, Provenance};
use packbench_sweep::values::parse_count;
use packbench_theory::{Planted, Setting};

use crate::cli::flags::{MemoryFlag, find_algorithm};
use crate::cli::outputs::{Outputs, to_stdout};
use crate::cli::signals::clean_up_on_signal;
use crate::cli::tell;
use crate::{Algorithm, Error, ItemLimit, PackError, Registry};

/// Print a worst-case instance in BPP format
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  packbench adversary thm10 --m 60 --k 6 | packbench pack - --k 6 --algo mm,ffd,best-max-min\n  packbench adversary bbdel --algo hpp"
)]
pub struct AdversaryFlags {
    /// An adversary from `packbench list`, such as thm10, yao or ff-tight
    name: String,
    /// The scale of the instance; for most adversaries it is the optimal number of bins [default: depends on NAME]
    #[arg(long, value_parser = parse_count)]
    m: Option<u64>,
    /// The limit on the items in a bin; for thm6, the number of sizes [default: depends on NAME]
    #[arg(long)]
    k: Option<ItemLimit>,
    /// Play against this algorithm, and print the instance on which it does worst
    #[arg(long, value_name = "A")]
    algo: Option<String>,
    /// Write the adversary's own packing to this file
    #[arg(long, value_name = "OUT.csv")]
    assignment: Option<PathBuf>,
    /// Let an output replace a file that packbench did not write as such
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    memory: MemoryFlag,
}

impl AdversaryFlags {
    pub fn run(self, registry: &Registry) -> Result<(), Error> {
        let adversary = packbench_theory::Adversary::find(&self.name).map_err(Error::input)?;
        let setting = adversary.with(self.m, self.k).map_err(Error::input)?;
        let checked = self.memory.limits().check(setting.bytes(self.algo.is_some()));
        checked.map_err(|shortage| Error::input_at(format_args!("m = {} ", setting.m), shortage))?;
        clean_up_on_signal()?;
        let outputs = Outputs { inputs: &[], force: self.force };
        let assignment = self.assignment.map(|path| outputs.assignment(&path)).transpose()?;
        let planted = match self.algo {
            Some(name) => {
                let algorithm = find_algorithm(registry, &name)?;
                adversary.can_play(&algorithm).map_err(Error::input)?;
                worst_for(&algorithm, setting)?
            }
            None => {
                if adversary.needs_an_opponent() {
                    tell(
                        "note",
                        format_args!(
                            "{} adapts to an algorithm; this is for ff, and --algo names another",
                            adversary.name
                        ),
                    );
                }
                setting.instance()
            }
        };
        if planted.limits.k != self.k.unwrap_or_default() && planted.limits.k != ItemLimit::NONE {
            tell("note", format_args!("the instance is for --k {}", planted.limits.k));
        }
        let instance = planted.instance(adversary.name);
        let k = planted.limits.k;
        planted.check(k).map_err(|violation| {
            Error::Failed(format!("a bug in packbench: the certificate fails: {violation}"))
        })?;
        if let Some(mut assignment) = assignment {
            assignment.write_packing(
                std::slice::from_ref(&instance),
                Provenance {
                    file: "",
                    k,
                    algorithm: if adversary.is_optimal { "optimal" } else { "planted" },
                },
                &planted.assignment,
            )?;
            assignment.finish()?;
        }
        to_stdout(write::bpp(&instance, io::stdout().lock()))
    }
}

fn worst_for(algorithm: &Algorithm, setting: Setting) -> Result<Planted, Error> {
    let game = setting.play(algorithm).map_err(|foul| match foul.error {
        PackError::Unsuitable(_) => Error::Pack(foul.error),
        cause => Error::Algorithm { message: cause.to_string(), cause },
    })?;
    let worst = game.worst();
    let name = algorithm.name();
    tell("note", format_args!("{name} uses {} bins where {} are enough", worst.bins, worst.planted.bins()));
    if game.endings.len() > 1 {
        let scores =
            game.endings.iter().map(|ending| format!("{}/{}", ending.bins, ending.planted.bins())).join(", ");
        tell("note", format_args!("that is the worst of its endings: {scores}"));
    }
    if !game.is_exact {
        tell(
            "note",
            format_args!("{name} told the two sizes of a probe apart, so the game's bound need not hold"),
        );
    }
    Ok(worst.planted.clone())
}
