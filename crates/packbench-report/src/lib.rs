//! Pictures and pages: the report of a result folder, and drawings of packings.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

mod asymptotics;
mod axis;
mod bins;
mod chart;
mod comparison;
mod contest;
mod exact;
mod fit;
mod ladder;
mod markup;
mod page;
mod palette;
mod plots;
mod results;

use std::path::{Path, PathBuf};

use packbench_core::Error;
use packbench_machine::{Bytes, MemoryLimits};
use packbench_output::write_atomically;
use packbench_sweep::report_files::{ASYMPTOTICS, REPORT, check_are_free, remove_report};
use packbench_sweep::{PAIRS, ROWS, SUMMARY, TIMING, check_summary_rows, describe_folder};

pub use bins::{BinDrawing, TooManyToDraw};

/// For the text of the results, their rows, and the page and the plots that are made of them.
const BYTES_PER_CSV_BYTE: u64 = 16;

/// A plot is kept for its file, and copied as the page is put together.
const BYTES_PER_PLOT_BYTE: u64 = 6;

/// A report that was written.
pub struct Written {
    /// The page's path.
    pub page: PathBuf,
    /// The number of plots.
    pub plots: usize,
    /// Whether there is an `asymptotics.csv`.
    pub has_asymptotics: bool,
    /// What it lacks, and why.
    pub notes: Vec<String>,
}

/// Writes `report.html` and the plots into `folder`, from the result files there. A sweep gets `asymptotics.csv` too.
/// Only with `force` do they replace files that no report wrote.
pub fn report(folder: &Path, force: bool, memory: Option<Bytes>) -> Result<Written, Error> {
    let limits = MemoryLimits::find(memory);
    let mut notes = Vec::new();
    check_memory(folder, &[SUMMARY, PAIRS, TIMING], 0, &limits)?;
    let (page, figures, asymptotics) = if comparison::is_in(folder) {
        check_memory(folder, &[SUMMARY, PAIRS, ROWS], 0, &limits)?;
        let (page, figures) = comparison::render(folder, &mut notes)?;
        (page, figures, None)
    } else {
        let (page, figures, asymptotics) = render_sweep(folder, memory, &limits, &mut notes)?;
        (page, figures, Some(asymptotics))
    };
    if !force {
        let plots = figures.iter().map(|figure| figure.file_name.as_str());
        check_are_free(folder, plots.chain([REPORT]).chain(asymptotics.is_some().then_some(ASYMPTOTICS)))?;
    }
    remove_report(folder)?;
    // The page comes first, so that no plot is ever there without the page that names it as ours.
    write_atomically(&folder.join(REPORT), page.as_bytes())?;
    for figure in &figures {
        write_atomically(&folder.join(&figure.file_name), figure.svg.as_bytes())?;
    }
    if let Some(csv) = &asymptotics {
        write_atomically(&folder.join(ASYMPTOTICS), csv)?;
    }
    Ok(Written {
        page: folder.join(REPORT),
        plots: figures.len(),
        has_asymptotics: asymptotics.is_some(),
        notes,
    })
}

/// `plot_bytes` is the length of all plots.
fn check_memory(folder: &Path, files: &[&str], plot_bytes: u64, limits: &MemoryLimits) -> Result<(), Error> {
    let lengths = files.iter().filter_map(|name| Some(folder.join(name).metadata().ok()?.len()));
    let checked = limits.check(BYTES_PER_CSV_BYTE * lengths.sum::<u64>() + BYTES_PER_PLOT_BYTE * plot_bytes);
    checked.map_err(|shortage| Error::input_at(format_args!("the report of {} ", folder.display()), shortage))
}

/// The page, its plots and the estimates as CSV.
fn render_sweep(
    folder: &Path,
    memory: Option<Bytes>,
    limits: &MemoryLimits,
    notes: &mut Vec<String>,
) -> Result<(String, Vec<plots::Figure>, Vec<u8>), Error> {
    let (studies, rows) = results::read(folder, notes).map_err(Error::input)?;
    check_summary_rows(folder, rows)?;
    let about = describe_folder(folder)?;
    let unpaired = contest::count_unpaired(studies.iter().flat_map(|seeds| &seeds.each));
    if unpaired > 0 && folder.join(PAIRS).exists() {
        notes.push(format!(
            "{PAIRS} lacks the mean_difference of {unpaired} pairs, so only their ratios can tell them apart"
        ));
    }
    let pooled = || studies.iter().map(|seeds| &seeds.pooled);
    let palette = palette::Palette::new(pooled().flat_map(|study| &study.rows).map(|row| &row.algo));
    let exact_limits = exact::compute(pooled(), folder, memory, notes);
    let mut sections = Vec::new();
    let mut plot_bytes = 0;
    let mut fits = Ok(());
    for (seeds, exact) in studies.iter().zip(&exact_limits) {
        let figures = plots::draw_all(seeds, exact, &palette)?;
        plot_bytes += figures.iter().map(|figure| figure.svg.len() as u64).sum::<u64>();
        // Plots that do not fit are still measured, so that the refusal names all that is needed.
        fits = check_memory(folder, &[SUMMARY, PAIRS, TIMING], plot_bytes, limits);
        if fits.is_err() {
            continue;
        }
        let estimates = seeds.each.iter().map(|study| asymptotics::estimate(study, exact)).collect();
        sections.push(page::Section { seeds, exact, figures, estimates });
    }
    fits?;
    let estimates: Vec<_> = sections.iter().flat_map(|section| &section.estimates).flatten().collect();
    let page = page::render(&about, &sections, &palette);
    let csv = asymptotics::to_csv(&estimates);
    Ok((page, sections.into_iter().flat_map(|section| section.figures).collect(), csv))
}
