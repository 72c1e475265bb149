//! The settings of a cell that a sweep may leave unset. They take the value of the work that is being continued, and only
//! otherwise the default. So a run still resumes after a default has changed.

use super::{PlanError, check_length};
use crate::{Bound, CellSpec, DEFAULT_EFFORT, InstanceCount, SweepPlan};

/// With at most this many items in a cell, no sum in its statistics can overflow.
const MAX_CELL_ITEMS: u128 = 1 << 60;

#[derive(Clone, Copy)]
pub struct Chosen {
    pub instances: u64,
    pub bound: Bound,
    pub effort: Option<u64>,
}

impl Chosen {
    /// What the sweep says for this n, or else the defaults.
    pub fn of(sweep: &SweepPlan, n: u64) -> Result<Self, PlanError> {
        check_length(n)?;
        let instances = sweep.instances.at(n).ok_or(PlanError::NoCount { n })?;
        if instances == 0 {
            return Err(PlanError::NoInstances);
        }
        if u128::from(instances) * u128::from(n) > MAX_CELL_ITEMS {
            return Err(PlanError::TooManyItems { instances, n });
        }
        let bound = if sweep.bound == Bound::Unset { Bound::Estimate } else { sweep.bound };
        Ok(Self { instances, bound, effort: effort_for(bound, sweep) })
    }

    /// Replaces the defaults by the stored cell's values, and returns a note on each that changes.
    pub fn adopt(&mut self, sweep: &SweepPlan, stored: &CellSpec) -> Vec<String> {
        let mut taken = Vec::new();
        if matches!(sweep.instances, InstanceCount::Unset) && self.instances != stored.instances {
            self.instances = stored.instances;
            taken.push("the number of instances".to_owned());
        }
        if sweep.bound == Bound::Unset && self.bound != stored.bound {
            self.bound = stored.bound;
            self.effort = effort_for(self.bound, sweep);
            taken.push(format!("the bound {}", stored.bound));
        }
        if let Some(effort) = stored.effort
            && sweep.effort == 0
            && self.effort.is_some_and(|default| default != effort)
        {
            self.effort = Some(effort);
            taken.push(format!("the effort {effort}"));
        }
        taken
            .iter()
            .map(|setting| format!("{setting} is taken from the stored run, as none is given"))
            .collect()
    }
}

fn effort_for(bound: Bound, sweep: &SweepPlan) -> Option<u64> {
    let effort = if sweep.effort == 0 { DEFAULT_EFFORT } else { sweep.effort };
    bound.has_effort().then_some(effort)
}
