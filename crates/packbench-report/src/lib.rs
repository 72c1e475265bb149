//! Pictures and pages: the report of a result folder, and drawings of packings.
//!
//! This is an inner crate of `packbench`, which re-exports the part that is stable.

mod asymptotics;
mod axis;
mod bins;
mod chart;
mod contest;
mod fit;
mod markup;
mod page;
mod palette;
mod plots;
mod results;

use std::path::{Path, PathBuf};

use packbench_core::Error;
use packbench_output::write_atomically;
use packbench_sweep::report_files::{ASYMPTOTICS, REPORT, check_page_is_free, remove_report};
use packbench_sweep::{PAIRS, describe_folder};

pub use bins::{BinDrawing, TooManyToDraw};

/// A report that was written.
pub struct Written {
    /// The page's path.
    pub page: PathBuf,
    /// The number of plots.
    pub plots: usize,
    /// What it lacks, and why.
    pub notes: Vec<String>,
}

/// Writes `asymptotics.csv`, the plots and `report.html` into `folder`, from the result files there.
pub fn report(folder: &Path) -> Result<Written, Error> {
    let mut notes = Vec::new();
    let (studies, about) =
        (results::read(folder, &mut notes).map_err(Error::input)?, describe_folder(folder)?);
    let unpaired = contest::count_unpaired(&studies);
    if unpaired > 0 && folder.join(PAIRS).exists() {
        notes.push(format!(
            "{PAIRS} lacks the mean_difference of {unpaired} pairs, so only their ratios can tell them apart"
        ));
    }
    let palette = palette::Palette::new(&studies);
    let sections = studies.iter().map(|study| {
        let figures = plots::draw_all(study, &palette)
            .map_err(|error| Error::Failed(format!("cannot draw a plot: {error}")))?;
        Ok(page::Section { study, figures, estimates: asymptotics::estimate(study) })
    });
    let sections = sections.collect::<Result<Vec<page::Section<'_>>, Error>>()?;

    check_page_is_free(folder)?;
    remove_report(folder)?;
    // The page comes first, so that no plot is ever there without the page that names it as ours.
    write_atomically(&folder.join(REPORT), page::render(&about, &sections, &palette).as_bytes())?;
    let figures = || sections.iter().flat_map(|section| &section.figures);
    figures()
        .try_for_each(|figure| write_atomically(&folder.join(&figure.file_name), figure.svg.as_bytes()))?;
    let estimates: Vec<_> = sections.iter().flat_map(|section| &section.estimates).collect();
    write_atomically(&folder.join(ASYMPTOTICS), &asymptotics::to_csv(&estimates))?;
    Ok(Written { page: folder.join(REPORT), plots: figures().count(), notes })
}
