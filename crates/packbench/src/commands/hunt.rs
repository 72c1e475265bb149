use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use clap::Args;
use packbench_output::write::{self, Provenance};
use packbench_output::{Value, row};
use packbench_sweep::values::{parse_count, parse_positive, parse_seconds, parse_up_to};
use packbench_theory::hunt::{Hunt, HuntError, MAX_CAPACITY};
use packbench_theory::{Subject, Witness};

use crate::cli::flags::{Threads, find_algorithm};
use crate::cli::outputs::{Outputs, save_instance};
use crate::cli::rows::OutputFlag;
use crate::cli::signals::stop_flag;
use crate::cli::tell;
use crate::{Error, ItemLimit, Limits, Registry};

const CERTIFICATE: &str = "certificate.json";
/// Without `--force`, a hunt starts only if none of its files exists.
const REPLACING: Outputs<'static> = Outputs { inputs: &[], force: true };
const DEFAULT_TIME: Duration = Duration::from_secs(10);

/// Search for an instance on which an algorithm does badly
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Example:\n  packbench hunt --algo mm --k 5 --seconds 10 --out out/mm-5")]
pub struct HuntFlags {
    /// The algorithm
    #[arg(long, value_name = "A", default_value = "mm")]
    algo: String,
    /// The limit on the items in a bin
    #[arg(long, default_value = "inf")]
    k: ItemLimit,
    /// The capacity to search at, for an algorithm that is tuned to one [default: one that many numbers divide; a learned heuristic needs one]
    #[arg(long, value_name = "C", value_parser = parse_up_to::<MAX_CAPACITY>)]
    capacity: Option<u32>,
    /// How long to search; Ctrl-C ends it sooner [default: 10, unless --iterations is given]
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    seconds: Option<Duration>,
    /// How many candidates to try. The same number and seed find the same instance on any machine
    #[arg(long, value_name = "COUNT", value_parser = parse_positive)]
    iterations: Option<u64>,
    /// Start from geometric families of sizes, as Theorem 2 has, and not from random bins
    #[arg(long)]
    geometric: bool,
    /// The seed of the search
    #[arg(long, value_name = "S", default_value = "0", value_parser = parse_count)]
    seed: u64,
    /// The folder for instance.txt and packing.csv, and certificate.json for mm, nfd, ffd, bfd and best-max-min
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace the instance that --out holds
    #[arg(long, requires = "out")]
    force: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    output: OutputFlag,
}

impl HuntFlags {
    pub fn run(self, registry: &Registry) -> Result<(), Error> {
        let algorithm = find_algorithm(registry, &self.algo)?;
        let k = self.k;
        algorithm.suits(Limits { capacity: self.capacity.unwrap_or(1).into(), k }, 0)?;
        let stop = stop_flag()?;
        let files = self.out.as_ref().map(|out| {
            let instance = out.join("instance.txt");
            let packing = out.join("packing.csv");
            let certificate = out.join(CERTIFICATE);
            if let Some(taken) =
                [&instance, &packing, &certificate].into_iter().find(|path| path.exists() && !self.force)
            {
                return Err(Error::Refused(format!(
                    "{} exists; choose another --out, or give --force",
                    taken.display()
                )));
            }
            std::fs::create_dir_all(out)
                .map_err(|error| Error::Refused(format!("cannot write to {}: {error}", out.display())))?;
            Ok((REPLACING.create(&instance, "an instance", |_| true)?, REPLACING.assignment(&packing)?))
        });
        let files = files.transpose()?;

        let time = self.seconds.or(self.iterations.is_none().then_some(DEFAULT_TIME));
        let hunt = Hunt {
            algorithm: &algorithm,
            k,
            capacity: self.capacity,
            is_geometric: self.geometric,
            seed: self.seed,
            iterations: self.iterations.unwrap_or(u64::MAX),
            deadline: time.and_then(|time| Instant::now().checked_add(time)),
            should_stop: &|| stop.load(Ordering::Relaxed),
        };
        let catch = packbench_machine::thread_pool(self.threads.count())?.install(|| hunt.run());
        let catch = catch.map_err(|HuntError { error, planted }| {
            let path = self.out.clone().unwrap_or_else(|| "violations".into()).join("failed-instance.txt");
            match planted.map(|planted| save_instance(&path, &planted.instance(""))) {
                Some(saved) => error.reworded(|cause| format!("{cause}; {saved}")),
                None => error,
            }
        })?;

        let instance = catch.planted.instance("instance.txt");
        let planted_bins = catch
            .planted
            .check(k)
            .map_err(|violation| Error::Failed(format!("a bug in packbench: {violation}")))?;
        if let Some((mut sizes, mut packing)) = files {
            sizes.write(|draft| write::bpp(&instance, draft))?;
            packing.write_packing(
                std::slice::from_ref(&instance),
                Provenance { file: "", k, algorithm: "planted" },
                &catch.planted.assignment,
            )?;
            sizes.finish().and_then(|()| packing.finish())?;
        }
        if let Some(out) = &self.out {
            write_certificate(
                &out.join(CERTIFICATE),
                Subject::of(&algorithm).map(|subject| Witness::of(subject, &catch.planted)),
            )?;
        }
        let columns = [
            "algo",
            "k",
            "n",
            "capacity",
            "bins",
            "planted_bins",
            "ratio",
            "repeated_ratio",
            "proven_ratio",
            "seed",
            "iterations",
        ];
        // Rounding down keeps each figure a lower bound.
        let ratio = Value::Rounded((catch.bins * 1_000_000 / planted_bins) as f64 / 1e6, 6);
        let repeated = Value::rounded(catch.repeated_ratio.map(|ratio| (ratio * 1e6).floor() / 1e6), 6);
        let proven = Value::rounded(algorithm.proven_ratio(k), 6);
        let mut rows = self.output.rows(&columns);
        let n = instance.sizes.len();
        rows.push(row![
            algorithm.name(),
            k,
            n,
            instance.capacity,
            catch.bins,
            planted_bins,
            ratio,
            repeated,
            proven,
            self.seed,
            catch.iterations
        ])?;
        rows.finish()
    }
}

fn write_certificate(path: &Path, witness: Option<Witness>) -> Result<(), Error> {
    match witness.map(Witness::certified) {
        Some(Ok(certificate)) => {
            let mut file = REPLACING.create(path, "a certificate", |_| true)?;
            file.write(|draft| write!(draft, "{certificate}"))?;
            return file.finish();
        }
        Some(Err(flaw)) => tell("note", format_args!("there is no certificate, as {flaw}")),
        None => {}
    }
    // After --force, an earlier hunt's would pass for that of the new instance.
    packbench_output::remove_if_present(path)
}
