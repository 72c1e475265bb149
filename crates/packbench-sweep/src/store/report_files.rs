//! The names of the files that a report consists of. It goes when its results do.

use std::path::Path;

use packbench_core::Error;
use packbench_output::remove_if_present;

/// The page.
pub const REPORT: &str = "report.html";
/// The estimates.
pub const ASYMPTOTICS: &str = "asymptotics.csv";
/// How the names of its plots start.
pub const PLOT_PREFIX: &str = "packbench-";

/// What tells a page of ours, in every version.
pub const TITLE: &str = "<title>packbench report</title>";

/// The folder's page, unless it has none or somebody else wrote it.
fn our_page(folder: &Path) -> Option<String> {
    std::fs::read_to_string(folder.join(REPORT)).ok().filter(|page| page.contains(TITLE))
}

/// Refuses to write over a page that is not ours.
pub fn check_page_is_free(folder: &Path) -> Result<(), Error> {
    let page = folder.join(REPORT);
    if page.metadata().is_ok_and(|page| page.len() > 0) && our_page(folder).is_none() {
        return Err(Error::Refused(format!(
            "{} was not written by packbench; move or rename it",
            page.display()
        )));
    }
    Ok(())
}

/// Removes a folder's report, so that none of it outlives the results that it shows. The page names its plots,
/// and any other file is the user's.
pub fn remove_report(folder: &Path) -> Result<(), Error> {
    let Some(page) = our_page(folder) else { return Ok(()) };
    let captions = page.split("</code></figcaption>").filter_map(|before| before.rsplit_once("<code>"));
    let is_plot =
        |name: &&str| name.starts_with(PLOT_PREFIX) && name.ends_with(".svg") && !name.contains(['/', '\\']);
    for name in captions.map(|(_, name)| name).filter(is_plot).chain([ASYMPTOTICS, REPORT]) {
        remove_if_present(&folder.join(name))?;
    }
    Ok(())
}
