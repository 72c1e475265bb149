//! Talks to Slurm through its own commands.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use super::scripts::{SlurmJob, UNSET_VARIABLES};
use crate::Error;

/// A job that is ending may yet be requeued, so it is waited for, up to this many seconds.
const SECONDS_FOR_ENDING_JOBS: u32 = 30;

/// This campaign's jobs that are pending or running.
#[derive(Default)]
pub struct Queued {
    pub tasks: BTreeSet<u32>,
    pub arrays: Vec<String>,
    pub has_merge: bool,
}

fn call(program: &str, arguments: &[String], input: &str) -> Result<String, Error> {
    let run = || -> io::Result<std::process::Output> {
        let mut command = Command::new(program);
        for name in UNSET_VARIABLES {
            command.env_remove(name);
        }
        // The user's defaults for squeue could hide our jobs or show ended ones.
        for (name, _) in std::env::vars_os() {
            if program == "squeue" && name.as_encoded_bytes().starts_with(b"SQUEUE_") {
                command.env_remove(name);
            }
        }
        let mut child = command
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        // If it has refused its options and gone, its own message says more than the broken pipe.
        let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input.as_bytes()));
        child.wait_with_output()
    };
    let output = run().map_err(|error| {
        Error::Failed(format!("cannot run {program}: {error}; --print shows the scripts without Slurm"))
    })?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    let message = String::from_utf8_lossy(&output.stderr);
    Err(Error::Failed(format!("{program} failed: {}", message.lines().collect::<Vec<_>>().join("; "))))
}

/// Submits a job and returns its id.
pub fn submit(job: &SlurmJob) -> Result<String, Error> {
    // With --parsable the answer is the id, and the cluster after a semicolon if there are several.
    let answer = call("sbatch", &job.options, &job.script)?;
    let id =
        answer.lines().last().and_then(|line| line.split(';').next()).filter(|id| id.parse::<u64>().is_ok());
    id.map(str::to_owned).ok_or_else(|| {
        Error::Failed(format!("sbatch gave no job id, but '{}'", answer.trim().escape_debug()))
    })
}

pub fn queued(job_name: &str, cluster: Option<&str>) -> Result<Queued, Error> {
    // Without --all, a hidden partition's jobs are left out.
    let mut arguments =
        ["--noheader", "--all", "--array", "--format=%F %K %T %r"].map(str::to_owned).to_vec();
    arguments.push(format!("--name={job_name}"));
    arguments.extend(cluster.map(|cluster| format!("--clusters={cluster}")));
    let mut listing = call("squeue", &arguments, "")?;
    for _ in 0..SECONDS_FOR_ENDING_JOBS {
        if !listing.contains("COMPLETING") {
            break;
        }
        std::thread::sleep(Duration::from_secs(1));
        listing = call("squeue", &arguments, "")?;
    }
    let mut queued = Queued::default();
    for line in listing.lines().filter(|line| !line.contains("DependencyNeverSatisfied")) {
        // With --clusters, a line that names the cluster comes first.
        let fields: Vec<&str> = line.split_whitespace().collect();
        let [id, task, _state, ..] = fields[..] else { continue };
        let Ok(task) = task.parse::<u32>() else {
            queued.has_merge = true;
            continue;
        };
        queued.tasks.insert(task);
        if !queued.arrays.iter().any(|array| array == id) {
            queued.arrays.push(id.to_owned());
        }
    }
    Ok(queued)
}
