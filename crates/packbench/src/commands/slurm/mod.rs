mod options;
mod queue;
mod scripts;

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use packbench_machine::Bytes;
use packbench_sweep::values::{parse_positive, parse_up_to};
use packbench_sweep::{Campaign, FolderStatus, MANIFEST, Plan, Settings, Shard, folder_status};

use crate::cli::outputs::to_stdout;
use crate::cli::progress::NotePrinter;
use crate::cli::tell;
use crate::{Error, Registry};
use options::UserOptions;
use queue::Queued;
use scripts::{ClusterPaths, PRINTED_ARRAY_ID, as_shell_script};

/// Submit a plan to Slurm as a job array and a merge, or resubmit what is unfinished
#[derive(Args)]
#[command(
    after_help = "Example:\n  packbench slurm plan.toml --shards 64 --out out/big --partition short --time 2:00:00 -- --qos=low"
)]
pub struct Slurm {
    /// The plan. It and this program must be at the same paths on the nodes
    #[arg(value_name = "PLAN.toml")]
    plan: PathBuf,
    /// The number of tasks in the array
    #[arg(long, value_name = "N", value_parser = parse_up_to::<{ Shard::MAX_COUNT }>)]
    shards: u32,
    /// The folder for the shards, the logs and the merged results, on a file system that the nodes share
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Print a shell script that submits the jobs, and submit nothing
    #[arg(long)]
    print: bool,
    /// The most tasks that run at once [default: no limit]
    #[arg(long, value_name = "N", value_parser = parse_positive)]
    max_running: Option<u64>,
    /// The cores, and so the threads, of each task [default: what Slurm allocates]
    #[arg(long, value_name = "CORES", value_parser = parse_positive)]
    cpus_per_task: Option<u64>,
    /// The partition, for sbatch
    #[arg(long)]
    partition: Option<String>,
    /// The time limit of each job, for sbatch
    #[arg(long)]
    time: Option<String>,
    /// The memory of each job, for sbatch
    #[arg(long)]
    mem: Option<String>,
    /// The account, for sbatch
    #[arg(long)]
    account: Option<String>,
    /// The --memory of each job's packbench [default: what Slurm allocates]
    #[arg(long, value_name = "SIZE", value_parser = |text: &str| text.parse::<Bytes>().map(|_| text.to_owned()))]
    memory: Option<String>,
    /// More options for sbatch, after --
    #[arg(last = true, value_name = "SBATCH OPTIONS")]
    more: Vec<String>,
}

impl Slurm {
    pub fn run(self, registry: &Registry, launcher: Vec<PathBuf>) -> Result<(), Error> {
        // The plan must fit the jobs' memory, and not this process's. A bare number is megabytes to Slurm, and 0 is all.
        let of_jobs = self.memory.as_ref().or(self.mem.as_ref());
        let memory = of_jobs.and_then(|text| text.parse().or_else(|_| format!("{text}M").parse()).ok());
        let memory = memory.filter(|&bytes| bytes > Bytes(0));
        let plan = Plan::read(&self.plan)?;
        let (layout, users) = self.layout(launcher)?;
        // What the plan leaves unset comes from the merged results, or else from the shards, as it does for each task.
        let mut settings = Settings { memory, out: Some(self.out.clone()), ..Settings::default() };
        if !self.out.join(MANIFEST).exists() {
            settings.out = Some(layout.shard_folder(0).into());
            settings.shard = Shard::new(0, self.shards).unwrap_or(Shard::WHOLE);
        }
        let campaign = Campaign::new(&plan, registry, &settings, &mut NotePrinter)?;
        if folder_status(&self.out, &campaign, Shard::WHOLE)? == FolderStatus::Finished {
            tell(
                "note",
                format_args!("{} is finished already, so there is nothing to submit", self.out.display()),
            );
            return Ok(());
        }
        // The queue is read before the folders, so that a task that ends in between is not taken as lost.
        let queued = if self.print {
            Queued::default()
        } else {
            queue::queued(&layout.job_name(), users.cluster.as_deref())?
        };
        let unfinished = self.shards_to_submit(&layout, &campaign, &queued)?;
        if unfinished.is_empty() && queued.has_merge {
            tell("note", "all that is unfinished is in the queue already");
            return Ok(());
        }

        // The user's dependency holds back the first job that is submitted, and so whatever waits for that.
        let first_waits_for = users.dependency.as_slice();
        let array = (!unfinished.is_empty())
            .then(|| layout.array_job(&unfinished, self.max_running, self.cpus_per_task, first_waits_for));
        if array.is_none()
            && !queued.arrays.is_empty()
            && first_waits_for.iter().any(|dependency| dependency.contains('?'))
        {
            return Err(Error::Refused(
                "only the merge is left to submit, and a --dependency with ? cannot be joined to its own"
                    .to_owned(),
            ));
        }
        let merge_after = |array_id: Option<&str>| {
            let mut dependency =
                array_id.map_or(first_waits_for.to_vec(), |id| vec![format!("afterok:{id}")]);
            // Earlier arrays have had failures, so it waits only for their end.
            dependency.extend(queued.arrays.iter().map(|id| format!("afterany:{id}")));
            layout.merge_job(&dependency)
        };
        let logs = layout.logs_folder();
        if self.print {
            let script = as_shell_script(
                &logs,
                array.as_ref(),
                &merge_after(array.as_ref().map(|_| PRINTED_ARRAY_ID)),
            );
            return to_stdout(io::stdout().write_all(script.as_bytes()));
        }

        fs::create_dir_all(&logs)
            .map_err(|error| Error::Refused(format!("cannot create {logs}: {error}")))?;
        let array_id = array.as_ref().map(queue::submit).transpose()?;
        if let Some(id) = &array_id {
            tell(
                "submitted",
                format_args!("job array {id}, with {} of the {} shards", unfinished.len(), self.shards),
            );
        }
        let merge_id = queue::submit(&merge_after(array_id.as_deref()))?;
        let logs = if users.has_own_logs { "where --output says".to_owned() } else { format!("to {logs}") };
        tell("submitted", format_args!("merge job {merge_id}; the logs go {logs}"));
        Ok(())
    }

    fn layout(&self, launcher: Vec<PathBuf>) -> Result<(ClusterPaths, UserOptions), Error> {
        let named = [
            ("partition", &self.partition),
            ("time", &self.time),
            ("mem", &self.mem),
            ("account", &self.account),
        ];
        let mut flagged: Vec<&str> =
            named.iter().filter(|(_, value)| value.is_some()).map(|&(name, _)| name).collect();
        flagged.extend(self.cpus_per_task.map(|_| "cpus-per-task"));
        let users = UserOptions::sort(&self.more, &flagged)?;
        let mut layout = ClusterPaths::new(launcher, &self.plan, &self.out, self.shards)?;
        for (name, value) in named.into_iter().chain([("clusters", &users.cluster)]) {
            layout.shared_options.extend(value.as_ref().map(|value| format!("--{name}={value}")));
        }
        layout.shared_options.extend_from_slice(&users.passed);
        layout.memory.clone_from(&self.memory);
        Ok((layout, users))
    }

    /// Those that are neither finished nor in the queue.
    fn shards_to_submit(
        &self,
        layout: &ClusterPaths,
        campaign: &Campaign,
        queued: &Queued,
    ) -> Result<Vec<u32>, Error> {
        let mut unfinished = Vec::new();
        for (index, shard) in
            (0..self.shards).filter_map(|index| Some((index, Shard::new(index, self.shards)?)))
        {
            let status = folder_status(Path::new(&layout.shard_folder(index)), campaign, shard)?;
            if status == FolderStatus::Unfinished && !queued.tasks.contains(&index) {
                unfinished.push(index);
            }
        }
        Ok(unfinished)
    }
}
