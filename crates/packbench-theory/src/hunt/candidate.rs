//! An instance in the making: a few kinds of bins, each with its share.

use packbench_core::Limits;

pub const MAX_KINDS_OF_BIN: usize = 8;
pub const MAX_PORTIONS_IN_BIN: usize = 6;
/// The most items in one bin, where k allows more.
pub const MAX_ITEMS_IN_BIN: u32 = 200;
/// The most items for each bin on average, which keeps the instance small enough for any algorithm.
const MAX_MEAN_ITEMS: u64 = 24;
pub const MAX_WEIGHT: u32 = 1 << 24;

/// Items of one size in one kind of bin.
#[derive(Clone, Copy, Debug)]
pub struct Portion {
    /// The kind of bin, as a place in [`Candidate::weights`].
    pub kind: u8,
    pub size: u32,
    pub count: u32,
    /// An online algorithm gets the portions phase by phase, and those of one phase evenly mixed.
    pub phase: u8,
}

#[derive(Debug)]
pub struct Candidate {
    /// The share of each kind of bin. A kind that is not in use has weight 0 and no portions.
    pub weights: [u32; MAX_KINDS_OF_BIN],
    pub portions: Vec<Portion>,
}

impl Clone for Candidate {
    fn clone(&self) -> Self {
        Self { weights: self.weights, portions: self.portions.clone() }
    }

    /// Every iteration copies a candidate, and this one does not allocate.
    fn clone_from(&mut self, other: &Self) {
        self.weights = other.weights;
        self.portions.clone_from(&other.portions);
    }
}

impl Candidate {
    pub fn of_kind(&self, kind: u8) -> impl Iterator<Item = &Portion> + Clone {
        self.portions.iter().filter(move |portion| portion.kind == kind)
    }

    /// The room left in a kind of bin; negative if it is overfull.
    pub fn room(&self, kind: u8, capacity: u32) -> i64 {
        i64::from(capacity)
            - self
                .of_kind(kind)
                .map(|portion| i64::from(portion.size) * i64::from(portion.count))
                .sum::<i64>()
    }

    /// Whether every kind of bin is a feasible one.
    pub fn is_valid(&self, limits: Limits<u32>) -> bool {
        let mut tallies = [(0u64, 0u32, 0usize); MAX_KINDS_OF_BIN];
        for portion in &self.portions {
            let (load, items, portions) = &mut tallies[usize::from(portion.kind)];
            *load += u64::from(portion.size) * u64::from(portion.count);
            *items += portion.count;
            *portions += 1;
        }
        let is_feasible = |(&(load, items, portions), &weight): (&(u64, u32, usize), &u32)| {
            load <= limits.capacity.into()
                && items <= limits.k.slots().min(MAX_ITEMS_IN_BIN)
                && portions <= MAX_PORTIONS_IN_BIN
                && (weight > 0) == (portions > 0)
        };
        let items: u64 = tallies
            .iter()
            .zip(self.weights)
            .map(|(tally, weight)| u64::from(tally.1) * u64::from(weight))
            .sum();
        !self.portions.is_empty()
            && self.portions.iter().all(|portion| portion.size > 0 && portion.count > 0)
            && tallies.iter().zip(&self.weights).all(is_feasible)
            && items <= MAX_MEAN_ITEMS * self.weights.iter().copied().map(u64::from).sum::<u64>()
    }

    /// The bins of each kind in an instance of exactly `bins` bins.
    pub fn bins_by_kind(&self, bins: u32) -> [u32; MAX_KINDS_OF_BIN] {
        let total: u64 = self.weights.iter().copied().map(u64::from).sum();
        let mut weight_so_far = 0;
        let mut bins_so_far = 0;
        self.weights.map(|weight| {
            weight_so_far += u64::from(weight);
            let up_to_here = ((weight_so_far * u64::from(bins) + total / 2) / total) as u32;
            up_to_here - std::mem::replace(&mut bins_so_far, up_to_here)
        })
    }
}
