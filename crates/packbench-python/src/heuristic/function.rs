//! The package's `Runner`, which checks what the user's function returns, as any thread may use it.

use std::sync::Arc;

use numpy::PyArray1;
use packbench_core::scored::{MAX_TABULATED_CAPACITY, SWEPT_INSTANCE, ScoreFault, digest_of_rows};
use pyo3::prelude::*;

use super::bins::Bins;
use super::decode::{self, Trace};
use super::program::Program;
use super::traces::{Kept, Traces};
use crate::call::Call;

const REPEATED_EVERY: u64 = 32;
const UNREPEATABLE: &str = "it packed one instance in two ways, so it keeps state from one instance to the next, or has a \
    source of chance that cannot be seeded. `compare` gives each instance a fresh copy of it";

pub struct Function {
    pub name: String,
    /// As for `priority`. Otherwise it is for `scored`, where one empty bin is a candidate.
    pub sees_all_bins: bool,
    pub kept: Arc<Kept>,
    pub call: Arc<Call>,
    runner: Py<PyAny>,
}

/// A bin, and whether NaN chose it.
pub type Choice = (usize, bool);

impl Function {
    pub fn new(runner: &Bound<'_, PyAny>, call: &Arc<Call>) -> PyResult<Self> {
        Ok(Self {
            name: runner.getattr("name")?.extract()?,
            sees_all_bins: runner.getattr("sees_all_bins")?.is_truthy()?,
            kept: Arc::clone(&runner.getattr("traces")?.cast_into::<Traces>()?.get().0),
            call: Arc::clone(call),
            runner: runner.clone().unbind(),
        })
    }

    fn in_python<T: Send + 'static>(
        self: &Arc<Self>,
        job: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T> + Send + 'static,
    ) -> Result<T, ScoreFault> {
        let function = Arc::clone(self);
        self.call.in_python(move |py| job(function.runner.bind(py)))
    }

    /// The function's own choice for the next item.
    pub fn choose(self: &Arc<Self>, bins: &mut Bins, size: i64) -> Result<Choice, ScoreFault> {
        let rooms = bins.candidates(size);
        let (place, is_nan, has_shape): (usize, bool, bool) = self.in_python(move |runner| {
            let py = runner.py();
            runner.call_method1(pyo3::intern!(py, "choose"), (size, PyArray1::from_vec(py, rooms)))?.extract()
        })?;
        if !has_shape {
            let name = &self.name;
            self.call.add_note(&format!("{name} does not return one score for each bin; as in np.argmax, the place of the highest chose the bin"));
        }
        Ok((bins.candidate(place), is_nan))
    }

    /// Puts the item where the choice says, unless that is an error.
    pub fn follow(&self, (bin, is_nan): Choice, bins: &mut Bins, size: i64) -> Result<(), ScoreFault> {
        if is_nan && !self.sees_all_bins {
            return Err(ScoreFault::NotANumber { size: size as u128, room: bins.room(bin) as u128 });
        }
        bins.has_met_nan |= is_nan;
        bins.put(bin, size);
        Ok(())
    }

    /// Packs the rest of an instance by a call for each item. All of that is one job, since a job takes long to hand over.
    ///
    /// An instance of a sweep gets random numbers of its own. Now and then one is packed twice, since a function that does
    /// not repeat itself would make the results depend on the threads.
    pub fn pack_by_calls(self: &Arc<Self>, mut bins: Bins, sizes: &[u128]) -> Result<Bins, ScoreFault> {
        let function = Arc::clone(self);
        let rest = sizes[bins.assignment.len()..].to_vec();
        let swept = SWEPT_INSTANCE.get();
        self.in_python(move |runner| {
            let pack = |bins: &mut Bins| {
                if let Some((stream, index)) = swept {
                    runner.call_method1("seed", (stream, index))?;
                }
                PyResult::Ok(function.call_for_each(&rest, bins))
            };
            let is_repeated = swept.is_some_and(|(_, index)| index % REPEATED_EVERY == 0);
            let mut again = is_repeated.then(|| bins.clone());
            let mut packed = pack(&mut bins)?;
            if let (Ok(()), Some(again)) = (&packed, &mut again) {
                packed = pack(again)?;
                if packed.is_ok() && again.assignment != bins.assignment {
                    packed = Err(ScoreFault::Failed(UNREPEATABLE.to_owned()));
                }
            }
            Ok(packed.map(|()| bins))
        })?
    }

    fn call_for_each(self: &Arc<Self>, sizes: &[u128], bins: &mut Bins) -> Result<(), ScoreFault> {
        for &size in sizes {
            self.call.poll()?;
            let choice = self.choose(bins, size as i64)?;
            self.follow(choice, bins, size as i64)?;
        }
        Ok(())
    }

    /// Probes the candidates for the next item. Says why a table will not do, if it will not.
    pub fn audit(self: &Arc<Self>, bins: &mut Bins, size: i64) -> Result<Option<String>, ScoreFault> {
        let rooms = bins.candidates(size);
        self.in_python(move |runner| {
            runner.call_method1("audit", (size, PyArray1::from_vec(runner.py(), rooms)))?.extract()
        })
    }

    /// The programs along these branches for the first size and perhaps others, and whether each size takes a trace of its own.
    pub fn trace(
        self: &Arc<Self>,
        sizes: Vec<usize>,
        capacity: usize,
        branches: Vec<bool>,
    ) -> Result<(Vec<(usize, Program)>, bool), ScoreFault> {
        self.in_python(move |runner| {
            let traced = runner.call_method1("trace", (sizes, capacity, branches))?;
            let (trace, is_assumed, is_one_by_one): (Trace<'_>, bool, bool) = traced.extract()?;
            Ok((decode::programs(trace, capacity, is_assumed)?, is_one_by_one))
        })
    }

    /// A digest of the scores of all sizes and rooms, if they are all that it goes by.
    pub fn fingerprint(self: &Arc<Self>, capacity: u128) -> Option<u64> {
        if self.sees_all_bins || capacity > MAX_TABULATED_CAPACITY {
            return None;
        }
        let row = |size: u128| {
            let ranks = self.in_python(move |runner| {
                decode::ranks_of(&runner.call_method1("table", (size, capacity))?, &[usize::MAX])
            });
            ranks.ok()?.pop()
        };
        let at_capacity = self.kept.at(capacity as usize);
        if let Some(&known) = at_capacity.fingerprint.get() {
            return Some(known);
        }
        let digest = digest_of_rows((0..=capacity).map(row));
        // The rows after a stop are missing, so that digest is not kept.
        Some(if self.call.is_stopped() { digest } else { *at_capacity.fingerprint.get_or_init(|| digest) })
    }
}
