use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use packbench_core::guarantees::approximately;
use packbench_output::{Value, row};
use packbench_theory::verify::{Finding, Fraction, Scope, TableCell, tables, verify};

use crate::cli::flags::Threads;
use crate::cli::outputs::{save_instance, to_stdout};
use crate::cli::rows::OutputFlag;
use crate::cli::signals::clean_up_on_signal;
use crate::cli::tell;
use crate::{Error, ItemLimit, Registry};

/// Check every theorem and lemma, and that each algorithm packs as it declares
#[derive(Args)]
#[command(after_help = "Example:\n  packbench verify --out out/violations\n  packbench verify --table")]
pub struct Verify {
    /// The folder for the instances that break a claim, made only if there are any
    #[arg(long, value_name = "DIR", default_value = "violations")]
    out: PathBuf,
    /// Try only a sample of the small instances
    #[arg(long)]
    quick: bool,
    /// Print the paper's two tables of bounds by class, with what was measured, in place of the claims
    #[arg(long)]
    table: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    output: OutputFlag,
}

impl Verify {
    pub fn run(self, registry: &Registry) -> Result<(), Error> {
        let scope = if self.quick { Scope::QUICK } else { Scope::FULL };
        let pool = packbench_machine::thread_pool(self.threads.count())?;
        let findings = pool.install(|| verify(registry, scope));
        if self.table {
            self.print_cells(&pool.install(|| tables(registry, scope)))?;
        } else {
            self.print_findings(&findings)?;
        }

        let violations: Vec<_> =
            findings.iter().filter_map(|finding| Some((finding, finding.violation.as_ref()?))).collect();
        for (number, (finding, violation)) in (1..).zip(&violations) {
            let path = self.out.join(format!("violation-{number}.txt"));
            clean_up_on_signal()?;
            let saved = save_instance(&path, &violation.instance);
            tell(
                "violated",
                format_args!("{} at k = {}: {}; {saved}", finding.source, violation.k, violation.detail),
            );
        }
        match violations.len() {
            0 => Ok(()),
            violated => Err(Error::Failed(format!("{violated} of {} claims are violated", findings.len()))),
        }
    }

    fn print_findings(&self, findings: &[Finding]) -> Result<(), Error> {
        let mut rows = self.output.rows(&["theorem", "k", "claim", "measured", "instances", "verdict"]);
        for finding in findings {
            let verdict = match finding.violation {
                Some(_) => "violated",
                None if !finding.is_tried() => "not tried",
                None => "holds",
            };
            rows.push(row![
                &finding.source,
                finding.k,
                &finding.claim,
                &finding.measured,
                finding.instances,
                verdict
            ])?;
        }
        rows.finish()
    }

    fn print_cells(&self, cells: &[TableCell]) -> Result<(), Error> {
        #[rustfmt::skip]
        let columns = [
            "table", "k", "class", "space", "lower", "adversary", "forced", "forced_on", "upper", "algorithm", "reached",
            "reached_on", "lower_source", "upper_source", "note",
        ];
        let hidden = ["forced_on", "reached_on", "lower_source", "upper_source", "note"];
        let mut rows = self.output.rows(&columns).hide_in_table(&hidden);
        let ratio = |ratio: Option<Fraction>| Value::rounded(ratio.map(approximately), 5);
        // A table has no room for the notes, so it marks their cells, and they follow it.
        let notes: Vec<&str> = cells
            .iter()
            .map(|cell| cell.note.as_str())
            .filter(|note| self.output.is_table() && !note.is_empty())
            .unique()
            .collect();
        for cell in cells {
            let mark =
                notes.iter().position(|note| *note == cell.note).map(|place| format!(" [{}]", place + 1));
            rows.push(row![
                if cell.k == ItemLimit::NONE { 1u64 } else { 2 },
                cell.k,
                cell.class.to_string(),
                cell.space.to_string(),
                ratio(Some(cell.lower)),
                cell.adversary,
                ratio(cell.forced.as_ref().map(|(forced, _)| *forced)),
                cell.forced.as_ref().map(|(_, algorithm)| algorithm),
                ratio(Some(cell.upper)),
                format!("{}{}", cell.algorithm, mark.unwrap_or_default()),
                ratio(cell.reached),
                cell.tried_on,
                cell.lower_source,
                cell.upper_source,
                &cell.note,
            ])?;
        }
        rows.finish()?;
        let footnotes: String =
            (1..).zip(notes).map(|(number, note)| format!("[{number}] {note}\n")).collect();
        to_stdout(io::stdout().write_all(footnotes.as_bytes()))
    }
}
