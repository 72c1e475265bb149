//! Packs an instance with the algorithms of several dimensions.

use itertools::iproduct;
use packbench_instances::VectorInstance;
use packbench_instances::random::shuffled_order;
use packbench_output::write::Provenance;
use packbench_simd::Level;
use packbench_vector::{AnyItems, Coordinate, Items, Packer, Ranking, VectorRule, bytes_to_pack, with_items};

use super::{FileInstance, Session};
use crate::bounds::cheap_bounds;
use crate::cli::tell;
use crate::vectors::select;
use crate::{Algorithm, Error};

impl Session<'_> {
    pub(super) fn bytes_for_vectors(&self, instance: &VectorInstance) -> u64 {
        let n = instance.n();
        let dimensions = instance.dimensions.len();
        let selected = select(&self.named, instance).unwrap_or_default();
        let rules: Vec<VectorRule> = selected.into_iter().map(|(_, rule)| rule).collect();
        let shuffled = if self.shuffle.is_some() { 2 * instance.bytes() + 8 * n as u64 } else { 0 };
        shuffled
            + bytes_to_pack(
                &rules,
                self.measure,
                (n as u64, dimensions as u64),
                AnyItems::common_capacity(instance),
            )
    }

    pub(super) fn pack_vectors(&mut self, origin: FileInstance<'_>) -> Result<(), Error> {
        let instance = origin.instance;
        let selected = select(&self.named, instance).map_err(|error| Error::Refused(origin.with(error)))?;
        if self.drawing.is_some() {
            return Err(Error::Refused(
                origin.with("--svg has no meaning in vector packing; --assignment lists the bins"),
            ));
        }
        let shuffled = self.shuffle.map(|seed| shuffled_order(seed, instance.n()));
        let items = match &shuffled {
            Some(order) => AnyItems::new(&instance.in_order(order)),
            None => AnyItems::new(instance),
        };
        if let AnyItems::Unscaled(_) = items {
            let cause = "the capacities have no small common multiple, so items and bins are ranked by shares of 32 \
                         bits; fits are still exact";
            tell("note", origin.with(cause));
        }
        with_items!(&items, items => self.pack_items(origin, &selected, items, shuffled.as_deref()))
    }

    /// `shuffled` has the file's item for each of `items`, if their order is not the file's.
    fn pack_items<S: Coordinate>(
        &mut self,
        origin: FileInstance<'_>,
        selected: &[(Algorithm, VectorRule)],
        items: &Items<S>,
        shuffled: Option<&[u32]>,
    ) -> Result<(), Error> {
        let level = Level::best();
        let mut ranking = Ranking::new(level);
        let mut packer = Packer::new(level);
        let bounds = cheap_bounds(origin.instance, &self.limits);
        let order = ranking.order(items, self.measure);
        for ((k, bound), (algorithm, rule)) in
            iproduct!(self.limits.clone().into_iter().zip(bounds), selected)
        {
            let bins = packer.pack(*rule, items, order, k);
            let provenance = Provenance { file: origin.file, k, algorithm: algorithm.name() };
            if let Some(file) = &mut self.assignment {
                let mut assignment = packer.assignment().to_vec();
                for (&item, &bin) in shuffled.unwrap_or_default().iter().zip(packer.assignment()) {
                    assignment[item as usize] = bin;
                }
                file.write_packing(&origin.instance.dimensions, provenance, &assignment)?;
            }
            self.print(origin, provenance, bins, bound)?;
        }
        Ok(())
    }
}
