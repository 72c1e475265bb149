//! A cell of one dimension.

use std::sync::Arc;

use packbench_core::{Algorithm, Error, ItemLimit, Limits, Registry};
use packbench_instances::random::{Distribution, Source};
use packbench_simd::{Level, StreamKernel, bounds_by_counts, packs_in_twos, stream_kernel};

use super::{CellRequest, DistributionId};
use crate::grids::{Grids, LazyGrid};
use crate::identity::fingerprint_of;
use crate::pairs::pairs_of;
use crate::{Bound, CellSpec, ColumnSpec};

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

impl Cell {
    pub(super) fn new(
        request: &CellRequest<'_>,
        named: &[Algorithm],
        registry: &Registry,
        grids: &mut Grids,
    ) -> Result<Self, Error> {
        let distribution = request.distribution.base();
        let (source, mut lineups) = (distribution.source(request.n as usize, request.seed), Vec::new());
        let mut first_column = 0;
        for k in request.limits() {
            let algorithms =
                registry.select(named, Limits { capacity: source.capacity().into(), k }, source.n())?;
            let (known_optimum, grid) = (source.known_optimum(k), grids.of(distribution, k));
            let columns = algorithms.len();
            lineups.push(Lineup { k, known_optimum, algorithms, first_column, grid });
            first_column += columns;
        }
        let mut by_rising_k: Vec<usize> = (0..lineups.len()).collect();
        by_rising_k.sort_by_key(|&place| lineups[place].k);
        let spec = request
            .spec(&source, lineups.iter().flat_map(|lineup| column_specs(lineup, distribution)).collect());
        Ok(Self { pairs: pairs_of(&spec.columns), spec, distribution: request.id, lineups, by_rising_k })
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
        let (n, capacity) = (self.spec.n as usize, self.spec.scaled_capacity);
        self.columns()
            .enumerate()
            .filter(move |&(_, (k, algorithm))| packs_in_twos(algorithm, n, Limits { capacity, k }, level))
    }

    /// The bound that must be computed, if a known optimum does not serve for every k.
    pub fn computed_bound(&self) -> Option<Bound> {
        self.lineups.iter().any(|lineup| lineup.known_optimum.is_none()).then_some(self.spec.bound)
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
            || self.columns().any(|(_, algorithm)| algorithm.class().sorts())
    }
}

fn column_specs(lineup: &Lineup, distribution: &Distribution) -> impl Iterator<Item = ColumnSpec> {
    lineup.algorithms.iter().map(|algorithm| ColumnSpec {
        k: lineup.k,
        algo: algorithm.name().to_owned(),
        optimum_is_known: lineup.known_optimum.is_some(),
        proven_ratio: algorithm.proven_ratio(lineup.k).map(crate::as_text::six_places::as_stored),
        fingerprint: fingerprint_of(algorithm, lineup.k, distribution),
    })
}
