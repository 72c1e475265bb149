//! A sweep from settings that are given by name, as Python gives them.

use packbench_output::Table;
use packbench_sweep::values::ValueError;
use packbench_sweep::{Campaign, Observer, PAIR_FIELDS, SUMMARY_FIELDS, keys};

#[cfg(feature = "cli")]
use crate::cli::{rows::OutputFlag, summary};
use crate::limit::{LIMIT_FIELDS, limit_rows};
use crate::{Error, Plan, Registry, Settings, SweepPlan};

/// A setting's name, and its value as text. A switch has none.
pub type Keyword = (String, Option<String>);

#[derive(Default)]
struct SweepRequest {
    sweep: SweepPlan,
    settings: Settings,
    per_instance: bool,
    dry_run: bool,
    /// How to print the rows too.
    #[cfg(feature = "cli")]
    output: Option<OutputFlag>,
}

/// Names the setting that a bad value was given to.
pub fn bad_value(name: &str, error: ValueError) -> Error {
    Error::input_at(format_args!("{}: ", name.escape_debug()), error)
}

impl SweepRequest {
    fn of(keywords: &[Keyword]) -> Result<Self, Error> {
        let is_given = |name: &str| keywords.iter().any(|(given, _)| given == name);
        if is_given("instances") && is_given("items") {
            return Err(Error::Refused("instances cannot be used with items; give one of them".to_owned()));
        }
        let mut request = Self::default();
        for (name, text) in keywords {
            request.set(&name.replace('-', "_"), text.as_deref()).map_err(|error| bad_value(name, error))?;
        }
        Ok(request)
    }

    fn set(&mut self, key: &str, text: Option<&str>) -> Result<(), ValueError> {
        match (key, text) {
            ("force", None) => self.settings.force = true,
            ("per_instance", None) => self.per_instance = true,
            ("dry_run", None) => self.dry_run = true,
            ("force" | "per_instance" | "dry_run", Some(_)) => return Err(ValueError::IsSwitch),
            (_, None) => return Err(ValueError::IsNoSwitch),
            #[cfg(feature = "cli")]
            ("output", Some(text)) => self.output = Some(text.parse()?),
            (_, Some(text)) if keys::is_of_sweep(key) => keys::set(&mut self.sweep, key, text)?,
            (_, Some(text)) => keys::set_for_running(&mut self.settings, key, text)?,
        }
        Ok(())
    }
}

/// The rows of `packbench limit`.
pub fn run_limit(keywords: &[Keyword], observer: &mut dyn Observer) -> Result<Table, Error> {
    let SweepRequest { sweep, settings, .. } = SweepRequest::of(keywords)?;
    Ok(Table::of(&LIMIT_FIELDS, &limit_rows(&sweep, &Registry::new(), &settings, observer)?))
}

/// The summary and the pairs. A dry run has its cells in place of the summary.
pub fn run_sweep(
    keywords: &[Keyword],
    registry: &Registry,
    observer: &mut dyn Observer,
) -> Result<[Table; 2], Error> {
    let request = SweepRequest::of(keywords)?;
    let mut plan = Plan::from(request.sweep);
    plan.per_instance = request.per_instance;
    let mut campaign = Campaign::new(&plan, registry, &request.settings, observer)?;
    campaign.count_rows_as_objects();
    if request.dry_run {
        let estimate = campaign.estimate(&request.settings, observer)?;
        observer.note(&estimate.total);
        #[cfg(feature = "cli")]
        request.output.map_or(Ok(()), |output| output.print(estimate.cells.clone()))?;
        return Ok([estimate.cells, Table::default()]);
    }
    let finished = campaign.run(&request.settings, observer)?;
    #[cfg(feature = "cli")]
    if let Some(output) = &request.output {
        summary::print(&finished.rows, registry, request.settings.out.as_deref(), output)?;
    }
    Ok([Table::of(&SUMMARY_FIELDS, &finished.rows), Table::of(&PAIR_FIELDS, &finished.pairs())])
}
