//! A Python function as the core's scorer.

use numpy::{PyArray1, PyReadonlyArray1};
use packbench_core::Cause;
use packbench_core::scored::{Candidates, ScoreFault, Scorer};
use pyo3::prelude::*;

use crate::call::{Call, Exception};

pub struct PythonScorer {
    /// The methods of the package's `Heuristic`, which check what the user's function returns.
    scores: Py<PyAny>,
    choose: Py<PyAny>,
    call: Call,
}

impl PythonScorer {
    pub fn new(heuristic: &Bound<'_, PyAny>, call: &Call) -> PyResult<Self> {
        Ok(Self {
            scores: heuristic.getattr("_scores")?.unbind(),
            choose: heuristic.getattr("_choose")?.unbind(),
            call: call.clone(),
        })
    }

    /// Calls `method` with the size and an array of the rooms.
    fn ask<T>(
        &self,
        method: &Py<PyAny>,
        size: u128,
        candidates: Candidates<'_>,
        read: impl FnOnce(Bound<'_, PyAny>) -> PyResult<T>,
    ) -> Result<T, ScoreFault> {
        // The interpreter may be gone by the time that a thread of a stopped sweep comes here.
        if self.call.is_stopped() {
            return Err(ScoreFault::Failed("it was stopped".to_owned()));
        }
        let Candidates { rooms, empty_bins, capacity } = candidates;
        let Ok(capacity) = i64::try_from(capacity) else {
            return Err(ScoreFault::Failed(format!(
                "rooms are int64, so the capacity must be below 2**63, not {capacity}"
            )));
        };
        let mut array = Vec::with_capacity(rooms.len() + empty_bins);
        array.extend(rooms.iter().map(|&room| room as i64));
        array.resize(rooms.len() + empty_bins, capacity);
        Python::attach(|py| {
            let answer = method.bind(py).call1((size as i64, PyArray1::from_vec(py, array)));
            answer.and_then(read).map_err(|raised| ScoreFault::Raised(Cause::new(Exception::from(raised))))
        })
    }
}

impl Scorer for PythonScorer {
    fn scores(&self, size: u128, candidates: Candidates<'_>) -> Result<Vec<f64>, ScoreFault> {
        self.ask(&self.scores, size, candidates, |scores| {
            Ok(scores.extract::<PyReadonlyArray1<'_, f64>>()?.as_array().to_vec())
        })
    }

    fn choose(&self, size: u128, candidates: Candidates<'_>) -> Result<usize, ScoreFault> {
        match self.ask(&self.choose, size, candidates, |answer| answer.extract::<(usize, bool)>())? {
            (place, true) => Err(ScoreFault::NotANumber { size, room: candidates.room(place) }),
            (place, false) => Ok(place),
        }
    }
}
