//! The distributions of a campaign. A formula's table takes up to 200 kB, so it is built only while its cells run.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use packbench_instances::Number;
use packbench_instances::random::VectorDistribution;

/// Cells run in order, so threads are seldom at more distributions than this at once.
const KEPT: usize = 2;
/// The most that the table of a formula takes, while it is built too.
pub const TABLE_BYTES: u64 = 512 << 10;

/// Its place among the campaign's distributions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct DistributionId(usize);

enum Stored {
    Formula {
        name: String,
        dimensions: usize,
        capacity: Option<Number>,
    },
    /// Its file may have changed or gone by the time that it is needed.
    Empirical(VectorDistribution),
}

#[derive(Default)]
pub struct Distributions {
    all: Vec<Stored>,
    empirical_bytes: u64,
    latest: Mutex<VecDeque<(DistributionId, VectorDistribution)>>,
}

impl Distributions {
    /// `resolved` is what the other arguments gave.
    pub fn add(
        &mut self,
        name: &str,
        dimensions: usize,
        capacity: Option<Number>,
        resolved: &VectorDistribution,
    ) -> DistributionId {
        if resolved.base().data_fingerprint().is_some() {
            self.empirical_bytes += resolved.base().table_bytes();
            self.all.push(Stored::Empirical(resolved.clone()));
        } else {
            self.all.push(Stored::Formula { name: name.to_owned(), dimensions, capacity });
        }
        DistributionId(self.all.len() - 1)
    }

    pub fn get(&self, id: DistributionId) -> VectorDistribution {
        let (name, dimensions, capacity) = match &self.all[id.0] {
            Stored::Formula { name, dimensions, capacity } => (name, *dimensions, *capacity),
            Stored::Empirical(distribution) => return distribution.clone(),
        };
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, distribution)) = latest.iter().find(|(other, _)| *other == id) {
            return distribution.clone();
        }
        let distribution =
            VectorDistribution::new(name, dimensions, capacity).expect("it was built once already");
        latest.truncate(KEPT - 1);
        latest.push_front((id, distribution.clone()));
        distribution
    }

    /// What it holds at most, apart from the tables that threads are using.
    pub fn bytes(&self) -> u64 {
        self.empirical_bytes + KEPT as u64 * TABLE_BYTES
    }
}
