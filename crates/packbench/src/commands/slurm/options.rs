//! Sorts the user's options for sbatch into those that pass, those that combine with ours, and those that
//! would undo ours. Of two equal options, sbatch heeds the last without a word.

use crate::Error;
use crate::cli::tell;

/// An option that packbench has to know of: its long name, the shortest start of that which sbatch takes, and
/// its letter.
type Name = (&'static str, usize, Option<char>);

#[derive(Clone, Copy)]
enum Handling {
    Dependency,
    Clusters,
    /// packbench has a flag of the same name.
    AlsoOurFlag,
    /// It replaces a default of ours, which the text names.
    Replaces(&'static str),
    Refused(&'static str),
}

const NO_JOB_ID: Handling = Handling::Refused("the merge needs the id of the array");

const KNOWN: [(Name, Handling); 16] = [
    (("dependency", 3, Some('d')), Handling::Dependency),
    (("clusters", 7, Some('M')), Handling::Clusters),
    (("partition", 4, Some('p')), Handling::AlsoOurFlag),
    (("time", 4, Some('t')), Handling::AlsoOurFlag),
    (("mem", 3, None), Handling::AlsoOurFlag),
    (("account", 4, Some('A')), Handling::AlsoOurFlag),
    (("cpus-per-task", 10, Some('c')), Handling::AlsoOurFlag),
    (("output", 2, Some('o')), Handling::Replaces("the logs in the folder")),
    (("open-mode", 2, None), Handling::Replaces("appending to the logs")),
    (("no-requeue", 4, None), Handling::Replaces("requeuing a task that was pre-empted")),
    (("kill-on-invalid-dep", 1, None), Handling::Replaces("cancelling the merge when a task fails")),
    (
        ("array", 2, Some('a')),
        Handling::Refused("--shards sets the tasks, and --max-running how many run at once"),
    ),
    (
        ("job-name", 1, Some('J')),
        Handling::Refused("a later call finds the jobs by their name; --comment can label them"),
    ),
    (("wrap", 2, None), Handling::Refused("packbench writes the scripts")),
    (("test-only", 2, None), NO_JOB_ID),
    (("quiet", 2, Some('Q')), NO_JOB_ID),
];

/// Letters that take no value, so that another may follow in the same word: `-Hd afterok:7`.
const BARE_LETTERS: [char; 5] = ['H', 'O', 's', 'v', 'W'];

#[derive(Default)]
pub struct UserOptions {
    /// For both jobs.
    pub passed: Vec<String>,
    /// For the first of the jobs.
    pub dependency: Option<String>,
    /// For sbatch and squeue alike.
    pub cluster: Option<String>,
    pub has_own_logs: bool,
}

/// A known option in one word.
struct Found<'a> {
    name: &'static str,
    handling: Handling,
    /// Letters before its own.
    before: &'a str,
    value: Option<&'a str>,
}

fn recognise(word: &str) -> Option<Found<'_>> {
    if let Some(long) = word.strip_prefix("--") {
        let (start, value) = long.split_once('=').map_or((long, None), |(start, value)| (start, Some(value)));
        let is_meant =
            |((name, shortest, _), _): &(Name, Handling)| start.len() >= *shortest && name.starts_with(start);
        return KNOWN.into_iter().find(is_meant).map(|((name, ..), handling)| Found {
            name,
            handling,
            before: "",
            value,
        });
    }
    let letters = word.strip_prefix('-')?;
    let (before, rest) = letters.split_at(letters.find(|letter| !BARE_LETTERS.contains(&letter))?);
    KNOWN.into_iter().find_map(|((name, _, letter), handling)| {
        let value = rest.strip_prefix(letter?)?;
        Some(Found { name, handling, before, value: (!value.is_empty()).then_some(value) })
    })
}

impl UserOptions {
    /// `flagged` are the options that were given as packbench's own flags.
    pub fn sort(words: &[String], flagged: &[&str]) -> Result<Self, Error> {
        let mut options = Self::default();
        let mut words = words.iter();
        while let Some(word) = words.next() {
            let Some(Found { name, handling, before, value }) = recognise(word) else {
                options.passed.push(word.clone());
                continue;
            };
            let refuse = |cause: &str| {
                Err(Error::Refused(format!("sbatch cannot be given --{name} ({word}): {cause}")))
            };
            match handling {
                Handling::Refused(cause) => return refuse(cause),
                Handling::AlsoOurFlag if flagged.contains(&name) => {
                    return refuse("it is given before the -- too");
                }
                Handling::AlsoOurFlag => options.passed.push(word.clone()),
                Handling::Replaces(ours) => {
                    tell("note", format_args!("--{name} replaces {ours}"));
                    options.has_own_logs |= name == "output";
                    options.passed.push(word.clone());
                }
                Handling::Dependency | Handling::Clusters => {
                    let Some(value) = value.or_else(|| words.next().map(String::as_str)) else {
                        return refuse("it has no value");
                    };
                    let kept = if matches!(handling, Handling::Dependency) {
                        &mut options.dependency
                    } else {
                        &mut options.cluster
                    };
                    if kept.replace(value.to_owned()).is_some() {
                        return refuse("it is given twice");
                    }
                    options.passed.extend((!before.is_empty()).then(|| format!("-{before}")));
                }
            }
        }
        options.settle_cluster()
    }

    fn settle_cluster(mut self) -> Result<Self, Error> {
        let variable = |name: &str| std::env::var(name).ok().filter(|cluster| !cluster.is_empty());
        self.cluster =
            self.cluster.or_else(|| variable("SBATCH_CLUSTERS")).or_else(|| variable("SLURM_CLUSTERS"));
        match &self.cluster {
            Some(several) if several.contains(',') || several == "all" => Err(Error::Refused(format!(
                "the merge cannot wait for an array on another cluster, so give --clusters one name and not '{several}'"
            ))),
            _ => Ok(self),
        }
    }
}
