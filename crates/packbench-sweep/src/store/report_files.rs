//! The names of the files that a report consists of. It goes when its results do.

use std::collections::HashSet;
use std::path::Path;

use packbench_core::Error;
use packbench_output::{refuse_foreign, remove_if_present};

/// The page.
pub const REPORT: &str = "report.html";
/// The estimates.
pub const ASYMPTOTICS: &str = "asymptotics.csv";
/// How the names of its plots start.
pub const PLOT_PREFIX: &str = "packbench-";

/// What tells a page of ours, in every version.
pub const TITLE: &str = "<title>packbench report</title>";

/// What tells a plot of ours that has lost its page.
pub const PLOT_MARK: &str = "<!-- a plot of packbench -->";

/// The folder's page, unless it has none or somebody else wrote it.
fn our_page(folder: &Path) -> Option<String> {
    std::fs::read_to_string(folder.join(REPORT)).ok().filter(|page| page.contains(TITLE))
}

/// The plots that the folder's page names.
fn our_plots(folder: &Path) -> Vec<String> {
    let page = our_page(folder).unwrap_or_default();
    let captions = page.split("</code></figcaption>").filter_map(|before| before.rsplit_once("<code>"));
    let is_plot =
        |name: &&str| name.starts_with(PLOT_PREFIX) && name.ends_with(".svg") && !name.contains(['/', '\\']);
    captions.map(|(_, name)| name).filter(is_plot).map(str::to_owned).collect()
}

fn check_asymptotics(folder: &Path) -> Result<(), Error> {
    let is_ours = |start: &str| start.starts_with("dist,capacity,k,algo,seed,bound,rungs,");
    refuse_foreign(&folder.join(ASYMPTOTICS), "the estimates of a report", is_ours)
}

/// Refuses to write any of these files of a report over one that is not ours.
pub fn check_are_free<'a>(folder: &Path, names: impl Iterator<Item = &'a str>) -> Result<(), Error> {
    let named: HashSet<String> = our_plots(folder).into_iter().collect();
    for name in names {
        let path = folder.join(name);
        match name {
            REPORT => refuse_foreign(&path, "a report of packbench", |start| start.contains(TITLE))?,
            ASYMPTOTICS => check_asymptotics(folder)?,
            _ => refuse_foreign(&path, "a plot of packbench", |start| {
                named.contains(name) || start.contains(PLOT_MARK)
            })?,
        }
    }
    Ok(())
}

/// Removes a folder's report, so that none of it outlives the results that it shows. The page names its plots,
/// and any other file is the user's.
pub fn remove_report(folder: &Path) -> Result<(), Error> {
    if our_page(folder).is_none() {
        return Ok(());
    }
    for name in our_plots(folder) {
        remove_if_present(&folder.join(name))?;
    }
    if check_asymptotics(folder).is_ok() {
        remove_if_present(&folder.join(ASYMPTOTICS))?;
    }
    remove_if_present(&folder.join(REPORT))
}
