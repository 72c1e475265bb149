//! The batch scripts, and the options that sbatch gets with them.

use std::path::{Component, Path, PathBuf};

use itertools::Itertools;

use crate::Error;

/// sbatch must not get these. The first makes every job an array. The others describe the job that submits, and would be
/// passed on to any job for which Slurm does not set them anew.
pub const UNSET_VARIABLES: [&str; 4] =
    ["SBATCH_ARRAY_INX", "SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU", "SLURM_CPUS_PER_TASK"];
/// The array's id in a printed script. sbatch may put a cluster's name behind it.
pub const PRINTED_ARRAY_ID: &str = "${array%%;*}";

pub struct SlurmJob {
    /// Options go on sbatch's command line: in `#SBATCH` lines they would need a quoting of their own.
    pub options: Vec<String>,
    pub script: String,
}

/// One word for a POSIX shell, whatever it holds.
fn quote(word: &str) -> String {
    // A word comes from the command line or from a path, so it has no NUL, which alone cannot be quoted.
    let quoter = shlex::Quoter::new().allow_nul(true);
    quoter.quote(word).unwrap_or_default().into_owned()
}

/// An option is easier to read with only its value in quotes.
fn quote_option(option: &str) -> String {
    match option.split_once('=') {
        Some((name, value)) => format!("{}={}", quote(name), quote(value)),
        None => quote(option),
    }
}

impl SlurmJob {
    /// A command that submits the job. [`PRINTED_ARRAY_ID`] in its dependency stays a variable.
    fn as_shell_command(&self) -> String {
        let word = |option: &String| match option.split_once(PRINTED_ARRAY_ID) {
            Some((before, "")) if before == "--dependency=afterok:" => {
                format!("{before}\"{PRINTED_ARRAY_ID}\"")
            }
            _ => quote_option(option),
        };
        format!(
            "sbatch {} <<'END_OF_SCRIPT'\n{}END_OF_SCRIPT\n",
            self.options.iter().map(word).join(" "),
            self.script
        )
    }
}

/// A shell script that submits the jobs as `slurm` would.
pub fn as_shell_script(logs: &str, array: Option<&SlurmJob>, merge: &SlurmJob) -> String {
    let mut script =
        "#!/bin/sh\n# This does not look at the queue, so run it only once.\nset -e\n".to_owned();
    script += &format!("unset {}\nmkdir -p {}\n", UNSET_VARIABLES.join(" "), quote(logs));
    if let Some(array) = array {
        script += &format!(
            "submit_array() {{\n{}}}\narray=$(submit_array)\necho \"$array\"\n",
            array.as_shell_command()
        );
    }
    script + &merge.as_shell_command()
}

/// The absolute paths of a campaign on the cluster.
pub struct ClusterPaths {
    /// Quoted for the shell.
    program: String,
    plan: String,
    out: String,
    shards: u32,
    /// For sbatch, with both jobs.
    pub shared_options: Vec<String>,
    /// For packbench, in both jobs.
    pub memory: Option<String>,
}

fn absolute(path: &Path) -> Result<String, Error> {
    let refuse = |cause: &dyn std::fmt::Display| {
        Error::Refused(format!("Slurm cannot be given the path {}: {cause}", path.display()))
    };
    let full = std::path::absolute(path).map_err(|error| refuse(&error))?;
    // Rebuilding it drops a trailing slash, so that the job's name does not depend on one.
    let full = full.components().collect::<PathBuf>().into_os_string().into_string();
    let full = full.map_err(|_| refuse(&"it is not valid UTF-8"))?;
    // In the name of a log, sbatch drops a backslash and then expands nothing.
    if full.contains(['\\', '\n']) { Err(refuse(&"it has a backslash or a line break")) } else { Ok(full) }
}

fn shell_word(word: &Path) -> Result<String, Error> {
    Ok(quote(&if word.is_absolute() { absolute(word)? } else { word.display().to_string() }))
}

/// An absolute path with its links followed, as far as it exists.
fn without_links(path: &Path) -> PathBuf {
    let mut real = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir {
            real.pop();
        } else {
            real.push(part);
            real = real.canonicalize().unwrap_or(real);
        }
    }
    real
}

fn job_name(folder: &[u8]) -> String {
    format!("packbench-{:08x}", crc32fast::hash(folder))
}

/// Indices as `--array` takes them: `0-3,7`.
fn index_ranges(indices: &[u32]) -> String {
    let range = |run: &[u32]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    indices.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}

impl ClusterPaths {
    /// `launcher` is an interpreter and its script, or nothing if this program is an executable of its own.
    pub fn new(mut launcher: Vec<PathBuf>, plan: &Path, out: &Path, shards: u32) -> Result<Self, Error> {
        if launcher.is_empty() {
            launcher.push(
                std::env::current_exe()
                    .map_err(|error| Error::Failed(format!("cannot find this program: {error}")))?,
            );
        }
        let words: Vec<String> =
            launcher.iter().map(|word| shell_word(word)).collect::<Result<_, Error>>()?;
        Ok(Self {
            program: words.join(" "),
            plan: absolute(plan)?,
            out: absolute(out)?,
            shards,
            shared_options: Vec::new(),
            memory: None,
        })
    }

    /// The name of every job of this folder, however its path is spelt. A later call finds them by it.
    pub fn job_name(&self) -> String {
        job_name(without_links(Path::new(&self.out)).as_os_str().as_encoded_bytes())
    }

    pub fn shard_folder(&self, index: impl std::fmt::Display) -> String {
        format!("{}/shards/{index}", self.out)
    }

    pub fn logs_folder(&self) -> String {
        format!("{}/logs", self.out)
    }

    fn job(&self, log: &str, own: Vec<String>, dependency: &[String], command: &str) -> SlurmJob {
        let mut options = vec![
            "--parsable".to_owned(),
            format!("--job-name={}", self.job_name()),
            format!("--output={}/{log}.log", self.logs_folder().replace('%', "%%")),
            // A requeued job starts again from its checkpoint, and adds to its log.
            "--requeue".to_owned(),
            "--open-mode=append".to_owned(),
        ];
        options.extend(own);
        if !dependency.is_empty() {
            options.extend([
                format!("--dependency={}", dependency.join(",")),
                "--kill-on-invalid-dep=yes".to_owned(),
            ]);
        }
        options.extend(self.shared_options.iter().cloned());
        let memory =
            self.memory.as_ref().map_or(String::new(), |memory| format!(" --memory {}", quote(memory)));
        // With exec, Slurm's SIGTERM reaches packbench and not a shell in front of it.
        SlurmJob {
            options,
            script: format!("#!/bin/sh\nexec {} {command}{memory} >/dev/null\n", self.program),
        }
    }

    pub fn array_job(
        &self,
        indices: &[u32],
        max_running: Option<u64>,
        cores: Option<u64>,
        dependency: &[String],
    ) -> SlurmJob {
        let throttle = max_running.map_or(String::new(), |most| format!("%{most}"));
        let mut own = vec![format!("--array={}{throttle}", index_ranges(indices))];
        own.extend(cores.map(|cores| format!("--cpus-per-task={cores}")));
        let command = format!(
            r#"run {} --shard "$SLURM_ARRAY_TASK_ID/{}" --out {}"$SLURM_ARRAY_TASK_ID" --threads "${{SLURM_CPUS_PER_TASK:-${{SLURM_CPUS_ON_NODE:-1}}}}""#,
            quote(&self.plan),
            self.shards,
            quote(&self.shard_folder("")),
        );
        self.job("shard-%a", own, dependency, &command)
    }

    pub fn merge_job(&self, dependency: &[String]) -> SlurmJob {
        let command = format!("merge {} --out {}", quote(&self.shard_folder("")), quote(&self.out));
        self.job("merge", Vec::new(), dependency, &command)
    }
}
