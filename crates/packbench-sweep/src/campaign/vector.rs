//! A cell that the algorithms of several dimensions pack.

use packbench_core::{Algorithm, Error, ItemLimit, Registry, VectorRule};
use packbench_vector::{Measure, has_exact_keys};

use super::{CellRequest, DistributionId, PlanError};
use crate::as_text::six_places;
use crate::pairs::pairs_of;
use crate::sample::Sample;
use crate::{CellSpec, ColumnSpec, VectorSpec};

/// Every rule runs under every k. It has one dimension only if a rule was named that no other code has.
pub(crate) struct VectorCell {
    pub spec: CellSpec,
    pub distribution: DistributionId,
    pub measure: Measure,
    pub limits: Vec<ItemLimit>,
    pub rules: Vec<VectorRule>,
    /// The places of each two columns that are compared.
    pub pairs: Vec<(usize, usize)>,
    pub sample: Option<Sample>,
}

impl VectorCell {
    pub(super) fn new(
        request: &CellRequest<'_>,
        named: &[Algorithm],
        measure: Measure,
    ) -> Result<Self, Error> {
        let source = request.distribution.source(request.n as usize, request.seed);
        let dimensions = source.dimensions();
        let capacity = source.base().capacity();
        if request.chosen.bound.is_strong() {
            return Err(PlanError::BoundOfOneDimension(request.chosen.bound).into());
        }
        if !has_exact_keys(dimensions, capacity.into()) {
            return Err(PlanError::CapacityTooLarge { capacity, dimensions }.into());
        }
        let limits: Vec<ItemLimit> = request.limits().collect();
        let selected = Registry::select_for_vectors(named, dimensions, request.n as usize)?;
        let (algorithms, rules): (Vec<Algorithm>, Vec<VectorRule>) = selected.into_iter().unzip();
        let column = |k: ItemLimit, algorithm: &Algorithm| ColumnSpec {
            k,
            algo: algorithm.name().to_owned(),
            optimum_is_known: request.has_every_optimum(source.base(), k),
            proven_ratio: algorithm.proven_ratio(k).filter(|_| dimensions == 1).map(six_places::as_stored),
            fingerprint: None,
        };
        let columns = limits
            .iter()
            .flat_map(|&k| algorithms.iter().map(move |algorithm| column(k, algorithm)))
            .collect();
        let vectors = (dimensions > 1).then_some(VectorSpec { dimensions, measure });
        let spec = CellSpec { vectors, ..request.spec(source.base(), columns) };
        Ok(Self {
            pairs: pairs_of(&spec.columns),
            sample: Sample::of(&spec),
            spec,
            distribution: request.id,
            measure,
            limits,
            rules,
        })
    }
}
