//! A folder to run the binary in, and ways to look at what it printed.

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub type Row = HashMap<String, String>;

/// A plan with several cells, both widths, a solver, a grid, and a cell with fewer instances than shards.
pub const PLAN: &str = r#"
per_instance = true
seed = 9
k = "2..3,inf"

[[sweep]]
dist = ["uniform", "planted:3"]
capacity = 1000
n = [20, 300]
algo = ["mm", "ff", "ss"]
instances = { 20 = 2003, 300 = 1e3 }
effort = 20

[[sweep]]
dist = "normal:30%:10%"
capacity = "1e12"
n = 15
algo = "mm,bfd"
bound = "exact"
instances = 500

[[sweep]]
dist = "uniform:25%:50%"
capacity = 100
n = 400
algo = "mm,ffd"
bound = "grid"
instances = 50

[[sweep]]
n = 150_000
algo = ["mm", "nf"]
instances = 3
"#;

/// An assignment that an earlier command wrote, so that a later one may replace it.
pub const OLD_ASSIGNMENT: &str =
    "instance,k,algo,item,label,size,bin,file,size_decimal\nold,inf,mm,0,,1,0,old,1\n";

pub struct Scratch {
    folder: tempfile::TempDir,
    program: PathBuf,
}

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn rows(csv: &str) -> Vec<Row> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().collect::<Result<_, _>>().unwrap()
}

/// Whether a row has the figures of one that an earlier version stored. Only the intervals and the proven ratio may differ.
pub fn has_figures_of(row: &Row, stored: &Row) -> bool {
    let may_differ = |column: &str| column.contains("_ci_") || column == "proven_ratio";
    stored.iter().all(|(column, cell)| may_differ(column) || row[column] == *cell)
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("{column} in {row:?}"))
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

impl Scratch {
    pub fn new() -> Self {
        Self::for_program(env!("CARGO_BIN_EXE_packbench").into())
    }

    pub fn for_program(program: PathBuf) -> Self {
        Self { folder: tempfile::tempdir().unwrap(), program }
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        self.write(name, contents);
        self
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Copies the files of a folder of the repository.
    pub fn copy(&self, from: &str, to: &str) {
        for entry in
            repository().join(from).read_dir().unwrap().flatten().filter(|entry| entry.path().is_file())
        {
            self.write(
                &format!("{to}/{}", entry.file_name().display()),
                std::fs::read(entry.path()).unwrap(),
            );
        }
    }

    /// The arguments are split at spaces, and `~` stands for a space within one.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(&self.program);
        command
            .args(arguments.split_whitespace().map(|word| word.replace('~', " ")))
            .current_dir(self.folder.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.pipe("", arguments)
    }

    /// Runs it from a shell, after a command such as `ulimit`.
    #[cfg(unix)]
    pub fn run_after(&self, first: &str, arguments: &str) -> Ran {
        let script = format!("{first}; exec '{}' {arguments}", self.program.display());
        Command::new("sh").args(["-c", &script]).current_dir(self.folder.path()).output().unwrap().into()
    }

    pub fn run_with_variables(&self, variables: &[(&str, &str)], arguments: &str) -> Ran {
        self.command(arguments).envs(variables.iter().copied()).output().unwrap().into()
    }

    /// The names in a folder, in order.
    pub fn names_in(&self, folder: &str) -> Vec<String> {
        let entries = self.path(folder).read_dir().unwrap().flatten();
        let mut names: Vec<String> = entries.map(|entry| entry.file_name().display().to_string()).collect();
        names.sort();
        names
    }

    pub fn pipe(&self, input: &str, arguments: &str) -> Ran {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        child.wait_with_output().unwrap().into()
    }

    pub fn assert_same_results(&self, one: &str, other: &str) {
        for file in ["summary.csv", "pairs.csv", "instances.csv"] {
            assert!(
                self.read(&format!("{one}/{file}")) == self.read(&format!("{other}/{file}")),
                "{file} differs in {other}"
            );
        }
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().unwrap_or(-1), stdout, stderr }
    }
}

impl Ran {
    #[track_caller]
    pub fn ok(self) -> Self {
        self.ends(0, &[])
    }

    /// Asserts the exit status, and that stderr has each of `words`.
    #[track_caller]
    pub fn ends(self, status: i32, words: &[&str]) -> Self {
        let is_right = self.status == status && words.iter().all(|word| self.stderr.contains(word));
        assert!(is_right, "expected {status} and {words:?}, but got {} and: {}", self.status, self.stderr);
        self
    }

    #[track_caller]
    pub fn rows(self) -> Vec<Row> {
        rows(&self.ok().stdout)
    }

    /// One column of all rows, joined by spaces.
    #[track_caller]
    pub fn column(self, name: &str) -> String {
        self.rows().iter().map(|row| row[name].as_str()).collect::<Vec<_>>().join(" ")
    }
}
