//! A cell of one dimension.

use std::sync::Arc;

use packbench_core::{Algorithm, Error, ItemLimit, Limits, Registry};
use packbench_instances::random::Source;
use packbench_simd::{Level, StreamKernel, bounds_by_counts, packs_in_twos, stream_kernel};

use super::{CellRequest, DistributionId};
use crate::grids::{Grids, LazyGrid};
use crate::identity::fingerprint_of;
use crate::pairs::pairs_of;
use crate::sample::Sample;
use crate::{Bound, CellSpec, ColumnSpec};

/// From this n on, a sampled instance is enough like its distribution for that one's grid to serve.
const SHARED_GRID_FROM: u64 = 30_000;

/// Instances that are generated and sorted once, and packed in several ways.
pub(crate) struct Cell {
    pub spec: CellSpec,
    pub distribution: DistributionId,
    /// The columns of the spec, in order, grouped by k.
    pub lineups: Vec<Lineup>,
    /// The places of the lineups, the least k first.
    pub by_rising_k: Vec<usize>,
    /// The places of each two columns that are compared.
    pub pairs: Vec<(usize, usize)>,
    pub sample: Option<Sample>,
    /// Max-Min, if the optimum under k = 2 must be found. Its kernels are the quickest way to that.
    pub pairing: Option<Algorithm>,
}

/// The algorithms that run under one k.
pub(crate) struct Lineup {
    pub k: ItemLimit,
    pub known_optimum: Option<usize>,
    pub algorithms: Vec<Algorithm>,
    /// The place of the first among the cell's columns.
    pub first_column: usize,
    pub grid: Arc<LazyGrid>,
}

impl Lineup {
    /// With k = 1 the cheap bound is the optimum, and with k = 2 that takes one pass.
    pub fn needs_grid(&self) -> bool {
        self.known_optimum.is_none() && self.k.slots() > 2
    }
}

impl Cell {
    pub(super) fn new(
        request: &CellRequest<'_>,
        named: &[Algorithm],
        registry: &Registry,
        grids: &mut Grids,
    ) -> Result<Self, Error> {
        let distribution = request.distribution.base();
        let source = distribution.source(request.n as usize, request.seed);
        let mut lineups = Vec::new();
        for k in request.limits() {
            let algorithms =
                registry.select(named, Limits { capacity: source.capacity().into(), k }, source.n())?;
            let known_optimum = source.known_optimum(k);
            let grid = grids.of(distribution, k);
            lineups.push(Lineup { k, known_optimum, algorithms, first_column: 0, grid });
        }
        let columns = lineups.iter().flat_map(|lineup| column_specs(request, &source, lineup)).collect();
        let spec = request.spec(&source, columns);
        let mut cell = Self {
            sample: Sample::of(&spec),
            pairing: spec.needs_pairing().then(|| registry.find("mm")).transpose()?,
            spec,
            distribution: request.id,
            lineups,
            by_rising_k: Vec::new(),
            pairs: Vec::new(),
        };
        cell.find_places();
        Ok(cell)
    }

    fn find_places(&mut self) {
        let mut first_column = 0;
        for lineup in &mut self.lineups {
            lineup.first_column = first_column;
            first_column += lineup.algorithms.len();
        }
        self.by_rising_k = (0..self.lineups.len()).collect();
        self.by_rising_k.sort_by_key(|&place| self.lineups[place].k);
        self.pairs = pairs_of(&self.spec.columns);
    }

    /// Keeps at most so many of its k, evenly spread, and returns their share of all.
    pub(super) fn keep_limits(&mut self, most: usize) -> f64 {
        let all = self.lineups.len();
        let step = self.lineups.len().div_ceil(most);
        self.lineups = std::mem::take(&mut self.lineups).into_iter().skip(step / 2).step_by(step).collect();
        self.spec.columns.retain(|column| self.lineups.iter().any(|lineup| lineup.k == column.k));
        self.find_places();
        self.lineups.len() as f64 / all as f64
    }

    pub(super) fn set_length(&mut self, source: &Source) {
        self.spec.n = source.n() as u64;
        self.lineups.iter_mut().for_each(|lineup| lineup.known_optimum = source.known_optimum(lineup.k));
    }

    pub fn columns(&self) -> impl Iterator<Item = (ItemLimit, &Algorithm)> {
        self.lineups.iter().flat_map(|lineup| lineup.algorithms.iter().map(|algorithm| (lineup.k, algorithm)))
    }

    /// For each column, its kernel for instances that are never held whole.
    pub fn stream_kernels(
        &self,
        source: &Source,
        level: Level,
    ) -> impl Iterator<Item = Option<StreamKernel>> {
        self.columns().map(move |(k, algorithm)| stream_kernel(algorithm, k, source, level))
    }

    /// The columns that are quicker with two instances side by side, each with its place.
    pub fn columns_in_twos(&self, level: Level) -> impl Iterator<Item = (usize, (ItemLimit, &Algorithm))> {
        let n = self.spec.n as usize;
        let capacity = self.spec.scaled_capacity;
        self.columns()
            .enumerate()
            .filter(move |&(_, (k, algorithm))| packs_in_twos(algorithm, n, Limits { capacity, k }, level))
    }

    /// The bound that must be computed, if a known optimum does not serve for every k.
    pub fn computed_bound(&self) -> Option<Bound> {
        self.lineups.iter().any(|lineup| lineup.known_optimum.is_none()).then_some(self.spec.bound)
    }

    /// Whether its instances are bracketed by the grids of its distribution.
    pub fn uses_grids(&self) -> bool {
        self.spec.bound == Bound::Grid || self.sample.is_some() && self.spec.n >= SHARED_GRID_FROM
    }

    pub fn needs_sorting(&self) -> bool {
        self.sorts(true)
    }

    pub fn sorts_in_lanes(&self) -> bool {
        self.sorts(!bounds_by_counts(self.spec.n as usize, self.spec.scaled_capacity))
    }

    /// `l2_sorts` says whether Martello and Toth's bound is found from sorted sizes.
    fn sorts(&self, l2_sorts: bool) -> bool {
        self.computed_bound().is_some_and(|bound| bound.is_strong() || bound.needs_l2() && l2_sorts)
            || self.pairing.is_some()
            || self.columns().any(|(_, algorithm)| algorithm.class().sorts())
    }
}

fn column_specs(
    request: &CellRequest<'_>,
    source: &Source,
    lineup: &Lineup,
) -> impl Iterator<Item = ColumnSpec> {
    let distribution = request.distribution.base();
    lineup.algorithms.iter().map(|algorithm| ColumnSpec {
        k: lineup.k,
        algo: algorithm.name().to_owned(),
        optimum_is_known: request.has_every_optimum(source, lineup.k),
        proven_ratio: algorithm.proven_ratio(lineup.k).map(crate::as_text::six_places::as_stored),
        fingerprint: fingerprint_of(algorithm, lineup.k, distribution),
    })
}
