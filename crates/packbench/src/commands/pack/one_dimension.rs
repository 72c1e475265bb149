//! Packs an instance of one dimension.

use std::borrow::Cow;

use packbench_core::{Sorted, Step, Workspace, bins_of, sorted_bytes};
use packbench_exact::cheap_bound;
use packbench_instances::Instance;
use packbench_instances::random::shuffled_order;
use packbench_output::write::Provenance;
use packbench_report::BinDrawing;
use packbench_simd::{Level, Solo, solo_bytes};

use super::{FileInstance, Session};
use crate::{Error, ItemLimit, Limits, PackError, Size};

impl Session<'_> {
    pub(super) fn bytes_for_one_dimension(&self, instance: &Instance) -> u64 {
        let n = instance.sizes.len() as u64;
        let width = instance.sizes.width();
        let algorithms =
            if self.named.is_empty() { self.registry.defaults().collect() } else { self.named.clone() };
        let shuffled = if self.shuffle.is_some() { n * (4 + width) } else { 0 };
        // The steps, the bins twice, and the checker's loads.
        let traced = if self.needs_items() { n * (size_of::<Step>() as u64 + 8 + 2 * width) } else { 0 };
        let drawn = if self.drawing.is_some() {
            BinDrawing::bytes(n * (algorithms.len() * self.limits.len()) as u64)
        } else {
            0
        };
        let packing = solo_bytes(algorithms.iter(), n, (instance.capacity, &self.limits), width);
        shuffled + sorted_bytes(n, width, self.needs_items()) + packing + traced + drawn
    }

    pub(super) fn pack_one_dimension<S: Size>(
        &mut self,
        origin: FileInstance<'_>,
        in_file: &[S],
    ) -> Result<(), Error> {
        let instance = &origin.instance.dimensions[0];
        let n = in_file.len();
        let capacity = S::from_low_bits(instance.capacity);
        let selections = self.limits.iter().map(|&k| {
            let algorithms =
                self.registry.select(&self.named, Limits { capacity: instance.capacity, k }, n)?;
            algorithms.iter().try_for_each(|algorithm| algorithm.suits_scale(instance.units.scale))?;
            Ok((k, algorithms))
        });
        let selections: Vec<_> = selections
            .collect::<Result<_, crate::Unsuitable>>()
            .map_err(|error| Error::Refused(origin.with(error)))?;

        let order = self.shuffle.map(|seed| shuffled_order(seed, n));
        let item_at = |place: usize| order.as_ref().map_or(place, |order| order[place] as usize);
        let given: Cow<'_, [S]> = if order.is_some() {
            (0..n).map(|place| in_file[item_at(place)]).collect()
        } else {
            in_file.into()
        };
        let needs_items = self.needs_items();
        let mut sorted = Sorted::default();
        let mut solo = Solo::new(Level::best());
        let mut workspace = Workspace::default();
        if needs_items {
            sorted.sort_stably(&given, capacity)
        } else {
            sorted.sort(&given, capacity)
        }
        let bound_under = |k: ItemLimit| cheap_bound(sorted.sizes(), Limits { capacity, k });

        for (k, bound, algorithm) in selections.iter().flat_map(|(k, algorithms)| {
            let bound = bound_under(*k);
            algorithms.iter().map(move |algorithm| (*k, bound, algorithm))
        }) {
            let limits = Limits { capacity, k };
            let sorts = algorithm.class().sorts();
            let failed = |cause: PackError| Error::Algorithm {
                message: origin.with(format_args!("{cause}, at k = {k}")),
                cause,
            };
            let provenance = Provenance { file: origin.file, k, algorithm: algorithm.name() };
            let bins = if needs_items {
                let mut steps = workspace
                    .trace(algorithm, if sorts { sorted.sizes() } else { &given }, limits)
                    .map_err(failed)?;
                for step in &mut steps {
                    step.position =
                        item_at(if sorts { sorted.origins()[step.position] as usize } else { step.position });
                }
                self.write_out(instance, provenance, &steps)?
            } else {
                solo.count(algorithm, &given, &sorted, limits).map_err(failed)?
            };
            self.print(origin, provenance, bins, bound)?;
        }
        Ok(())
    }

    /// Writes and draws a packing whose steps name the file's items, and returns its number of bins.
    fn write_out(
        &mut self,
        instance: &Instance,
        provenance: Provenance<'_>,
        steps: &[Step],
    ) -> Result<usize, Error> {
        let mut bins = vec![0; steps.len()];
        steps.iter().for_each(|step| bins[step.position] = step.bin as u32);
        if let Some(assignment) = &mut self.assignment {
            assignment.write_packing(std::slice::from_ref(instance), provenance, &bins)?;
        }
        if let Some(drawing) = &mut self.drawing {
            drawing.add(instance, provenance, steps).map_err(Error::input)?;
        }
        Ok(bins_of(steps))
    }
}
