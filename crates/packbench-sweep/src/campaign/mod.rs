//! A plan with every name resolved and every combination checked.

mod chosen;
mod distributions;
mod error;
mod one_dimension;
mod trial;
mod vector;

use std::path::{Path, PathBuf};

use itertools::{Itertools, iproduct};
use packbench_core::{Error, ItemLimit, MAX_ITEMS, Registry};
use packbench_instances::random::{DEFAULT_CAPACITY, Source, VectorDistribution};
use packbench_instances::{MAX_DIMENSIONS, Number, VectorInstance};
use packbench_machine::{AllowedThreads, MemoryLimits};
use packbench_reader::{Column, ReadOptions, Resolved, resolve_distribution};

use crate::footprint::cell_bytes;
use crate::grids::Grids;
use crate::sample::Sample;
use crate::state::{CampaignSpec, CellSpec, ColumnSpec};
use crate::store::stored_cells;
use crate::{Bound, Observer, Plan, Settings, Shard, SweepPlan, keys};
use chosen::Chosen;
pub(crate) use distributions::TABLE_BYTES;
use distributions::{DistributionId, Distributions};
use error::PlanError;
pub(crate) use one_dimension::Cell;
pub(crate) use vector::VectorCell;

/// Lists multiply, so a slip of the pen can ask for billions.
const MAX_CELLS: usize = 100_000;

/// The cells of a plan: one for each distribution, capacity, dimensions, measure, seed and n of each sweep.
pub struct Campaign {
    pub(crate) spec: CampaignSpec,
    pub(crate) cells: Vec<AnyCell>,
    pub(crate) distributions: Distributions,
    pub(crate) grids: Grids,
    /// The files that it was made from.
    pub(crate) inputs: Vec<PathBuf>,
    /// The memory of the cells themselves and of their statistics.
    pub(crate) cell_bytes: u64,
}

/// What the user should hear of a plan, once all of it has been accepted.
#[derive(Default)]
struct Remarks {
    notes: Vec<String>,
    /// A line on each empirical file that was read.
    summaries: Vec<String>,
}

pub(crate) enum AnyCell {
    OneDimension(Cell),
    Vector(VectorCell),
}

impl AnyCell {
    pub fn spec(&self) -> &CellSpec {
        match self {
            Self::OneDimension(cell) => &cell.spec,
            Self::Vector(cell) => &cell.spec,
        }
    }

    pub fn sample(&self) -> Option<Sample> {
        match self {
            Self::OneDimension(cell) => cell.sample,
            Self::Vector(cell) => cell.sample,
        }
    }

    fn distribution(&self) -> DistributionId {
        match self {
            Self::OneDimension(cell) => cell.distribution,
            Self::Vector(cell) => cell.distribution,
        }
    }

    pub fn is_quadratic(&self) -> bool {
        match self {
            Self::OneDimension(cell) => cell.columns().any(|(_, algorithm)| algorithm.is_quadratic()),
            Self::Vector(cell) => cell.rules.iter().any(|rule| rule.is_quadratic()),
        }
    }
}

/// The instances of one cell, as a sweep asks for them.
struct CellRequest<'a> {
    sweep: &'a SweepPlan,
    /// The distribution's name.
    name: &'a str,
    distribution: &'a VectorDistribution,
    dimensions: usize,
    id: DistributionId,
    seed: u64,
    n: u64,
    chosen: Chosen,
}

impl CellRequest<'_> {
    /// Whether each instance gets its optimum under `k`. With two items to a bin, that takes one pass in one dimension.
    fn has_every_optimum(&self, source: &Source, k: ItemLimit) -> bool {
        let most_slots = if self.dimensions == 1 { 2 } else { 1 };
        source.known_optimum(k).is_some() || self.chosen.bound == Bound::Estimate && k.slots() <= most_slots
    }

    fn limits(&self) -> impl Iterator<Item = ItemLimit> {
        self.sweep.limits.iter().copied().unique()
    }

    fn spec(&self, source: &Source, columns: Vec<ColumnSpec>) -> CellSpec {
        let Self { sweep, name, distribution, seed, n, chosen, .. } = *self;
        // The letter keeps a spreadsheet from taking it for a number.
        let data_fingerprint = distribution.base().data_fingerprint().map(|digest| format!("x{digest:016x}"));
        CellSpec {
            dist: name.to_owned(),
            capacity: source.units().show(source.capacity().into()),
            scaled_capacity: source.capacity(),
            n,
            instances: chosen.instances,
            seed,
            bound: chosen.bound,
            effort: chosen.effort,
            fingerprint: format!("{:032x}", source.fingerprint()),
            column: data_fingerprint.as_ref().and(sweep.input.column.as_ref()).map(Column::as_given),
            data_fingerprint,
            vectors: None,
            columns,
        }
    }
}

impl Campaign {
    /// Checks the whole plan, so that nothing in it can be refused once the work has started. What the plan leaves
    /// unset is taken from the work in `settings.out`, if there is any.
    pub fn new(
        plan: &Plan,
        registry: &Registry,
        settings: &Settings,
        observer: &mut dyn Observer,
    ) -> Result<Self, Error> {
        if plan.sweeps.is_empty() {
            return Err(PlanError::Empty("sweeps").into());
        }
        let mut campaign = Self {
            spec: CampaignSpec { per_instance: plan.per_instance, ..CampaignSpec::default() },
            cells: Vec::new(),
            distributions: Distributions::default(),
            grids: Grids::default(),
            inputs: plan.file.iter().cloned().collect(),
            cell_bytes: 0,
        };
        let mut remarks = Remarks::default();
        let memory = MemoryLimits::find(settings.memory);
        let stored = stored_cells(settings);
        for sweep in &plan.sweeps {
            match campaign.add(sweep, &plan.folder, &stored, &memory, registry) {
                Ok(Remarks { notes, summaries }) => {
                    remarks.notes.extend(notes);
                    remarks.summaries.extend(summaries);
                }
                Err(error) if sweep.place.is_empty() => return Err(error),
                Err(error) => return Err(Error::input_at(&sweep.place, error).reworded(keys::as_keys)),
            }
        }
        remarks.summaries.iter().unique().for_each(|summary| observer.file_was_read(summary));
        remarks.notes.iter().unique().for_each(|note| observer.note(note));
        campaign.spec.cells = campaign.cells.iter().map(|cell| cell.spec().clone()).collect();
        if let Some(unknown) = campaign.spec.unrecognisable().filter(|_| settings.shard != Shard::WHOLE) {
            return Err(Error::Refused(format!(
                "shards cannot be merged with {unknown}; give it its values as constants"
            )));
        }
        Ok(campaign)
    }

    /// What each cell holds.
    pub fn cells(&self) -> &[CellSpec] {
        &self.spec.cells
    }

    fn add(
        &mut self,
        sweep: &SweepPlan,
        folder: &Path,
        stored: &[CellSpec],
        memory: &MemoryLimits,
        registry: &Registry,
    ) -> Result<Remarks, Error> {
        let named = registry.find_all(&sweep.algorithms)?;
        check_values(sweep)?;
        let mut remarks = Remarks::default();
        let mut capacities: Vec<Option<Number>> =
            sweep.capacities.iter().copied().unique().map(Some).collect();
        if capacities.is_empty() {
            capacities.push(None);
        }
        if capacities.len() > 1 && sweep.dimensions.iter().any(|&dimensions| dimensions > 1) {
            remarks.notes.push("each capacity is swept on its own, and holds in every dimension".to_owned());
        }
        let names = sweep.distributions.iter().unique();
        let all_dimensions = sweep.dimensions.iter().unique();
        for (name, capacity, &dimensions) in iproduct!(names, capacities, all_dimensions) {
            // A stored run answers the question about its capacity.
            let stored_capacity = stored
                .get(self.cells.len())
                .filter(|cell| cell.dist == *name && cell.data_fingerprint.is_none());
            let default = Number::from(DEFAULT_CAPACITY);
            let capacity =
                capacity.or(stored_capacity.map(|cell| cell.capacity).filter(|&stored| stored == default));
            let options = ReadOptions { capacity, memory: Some(memory.bytes()), ..sweep.input.clone() };
            let Resolved { distribution, summary, notes, file } =
                resolve_distribution(name, dimensions, folder, &options)?;
            remarks.notes.extend(notes);
            remarks.summaries.extend(summary);
            let id = self.distributions.add(name, dimensions, capacity, &distribution);
            if dimensions == 1 {
                let scale = distribution.base().source(1, 0).units().scale;
                for algorithm in if named.is_empty() { registry.defaults().collect() } else { named.clone() }
                {
                    algorithm.suits_scale(scale)?;
                    if capacity.is_none() && file.is_none() {
                        algorithm.suits_any_capacity()?;
                    }
                }
            }
            self.inputs.extend(file);
            // In one dimension all measures give the same order.
            let measures = sweep.measures.iter().unique().take(if dimensions == 1 { 1 } else { usize::MAX });
            for (&measure, &seed, &n) in
                iproduct!(measures, sweep.seeds.iter().unique(), sweep.lengths.iter().unique())
            {
                let mut chosen = Chosen::of(sweep, n)?;
                if let Some(stored) = stored.get(self.cells.len())
                    && (&stored.dist, stored.n, stored.dimensions()) == (name, n, dimensions)
                {
                    remarks.notes.extend(chosen.adopt(sweep, stored));
                }
                let request =
                    CellRequest { sweep, name, distribution: &distribution, dimensions, id, seed, n, chosen };
                let cell = if Registry::needs_vector_code(&named, dimensions) {
                    AnyCell::Vector(VectorCell::new(&request, &named, measure)?)
                } else {
                    AnyCell::OneDimension(Cell::new(&request, &named, registry, &mut self.grids)?)
                };
                self.push(cell, memory)?;
            }
        }
        Ok(remarks)
    }

    /// Lists multiply, so the memory is checked cell by cell, before it is spent.
    fn push(&mut self, cell: AnyCell, memory: &MemoryLimits) -> Result<(), Error> {
        self.cell_bytes += cell_bytes(cell.spec());
        self.cells.push(cell);
        memory.check(self.cell_bytes + self.distributions.bytes()).map_err(|shortage| {
            let columns = self.cells.iter().map(|cell| cell.spec().columns.len()).sum::<usize>();
            Error::Refused(format!("with only {columns} of its rows of results, it {shortage}"))
        })
    }

    /// A cell's distribution. Its table lives as long as the result does.
    pub(crate) fn distribution_of(&self, cell: usize) -> VectorDistribution {
        self.distributions.get(self.cells[cell].distribution())
    }

    pub(crate) fn instance(&self, cell: usize, index: u64) -> VectorInstance {
        let spec = self.cells[cell].spec();
        self.distribution_of(cell).source(spec.n as usize, spec.seed).instance(index)
    }

    /// The threads on which it fits in memory. It is refused if it does not fit on one.
    pub(crate) fn fit(&self, settings: &Settings) -> Result<AllowedThreads, Error> {
        MemoryLimits::find(settings.memory).fit(settings.threads, |threads| self.bytes_on(threads)).map_err(
            |shortage| {
                let n = self.cells().iter().map(|cell| cell.n).max().unwrap_or(0);
                let columns = self.cells().iter().map(|cell| cell.columns.len()).sum::<usize>();
                Error::Refused(format!("with n = {n} and {columns} rows of results, one thread {shortage}"))
            },
        )
    }
}

/// A program's values have been through no parser.
pub fn check_values(sweep: &SweepPlan) -> Result<(), PlanError> {
    let sides = [
        ("distributions", sweep.distributions.len()),
        ("capacities", sweep.capacities.iter().unique().count().max(1)),
        ("dimensions", sweep.dimensions.len()),
        ("measures", sweep.measures.len()),
        ("seeds", sweep.seeds.len()),
        ("lengths", sweep.lengths.len()),
    ];
    if let Some((name, _)) =
        sides.iter().chain([&("limits", sweep.limits.len())]).find(|(_, values)| *values == 0)
    {
        return Err(PlanError::Empty(name));
    }
    let cells = sides.into_iter().fold(1u128, |cells, (_, values)| cells.saturating_mul(values as u128));
    if cells > MAX_CELLS as u128 {
        return Err(PlanError::TooManyCells { cells, most: MAX_CELLS });
    }
    if let Some(&dimensions) = sweep.dimensions.iter().find(|count| !(1..=MAX_DIMENSIONS).contains(count)) {
        return Err(PlanError::Dimensions(dimensions));
    }
    if sweep.capacities.iter().any(|capacity| capacity.is_zero()) {
        return Err(PlanError::NoCapacity);
    }
    Ok(())
}

/// Refuses a number of items that no instance can have.
pub fn check_length(n: u64) -> Result<(), PlanError> {
    match n {
        0 => Err(PlanError::NoItems),
        _ if n > MAX_ITEMS as u64 => Err(PlanError::TooLong { n }),
        _ => Ok(()),
    }
}
