//! One instance, with what is needed to speak of it in its owner's terms.

use packbench_core::{Sizes, with_sizes};

use crate::{Number, Units};

/// A capacity and a list of sizes, scaled to integers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// Its name in its file, or else the file's name. No other instance of the file has it.
    pub name: String,
    /// The capacity, scaled.
    pub capacity: u128,
    /// The sizes, scaled, in the order of the file.
    pub sizes: Sizes,
    /// The way back to the file's numbers.
    pub units: Units,
    /// The items' labels, if they have any.
    pub labels: Labels,
}

impl Instance {
    /// An instance of whole numbers without labels. No size may exceed `capacity`.
    pub fn new(name: &str, capacity: u128, sizes: impl IntoIterator<Item = u128>) -> Self {
        let sizes = Sizes::narrowest(capacity, sizes);
        Self { name: name.to_owned(), capacity, sizes, units: Units::WHOLE, labels: Labels::default() }
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> u64 {
        let labels =
            self.labels.text.capacity() + self.labels.starts.capacity() * size_of::<(usize, usize)>();
        with_sizes!(&self.sizes, sizes => sizes.capacity() as u64) * self.sizes.width() + labels as u64
    }
}

/// The most dimensions of an instance.
pub const MAX_DIMENSIONS: usize = 64;

/// Items that have a size in each of one or more dimensions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VectorInstance {
    /// Each dimension by itself, with its own capacity and units. All have the same name and as many items. The
    /// first has the labels.
    pub dimensions: Vec<Instance>,
}

impl VectorInstance {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.dimensions[0].name
    }

    /// The number of items.
    pub fn n(&self) -> usize {
        self.dimensions[0].sizes.len()
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> u64 {
        self.dimensions.iter().map(Instance::bytes).sum()
    }

    /// The same with item `order[i]` in place i, and without labels.
    pub fn in_order(&self, order: &[u32]) -> Self {
        let reordered = |dimension: &Instance| {
            let mut copy = Instance { labels: Labels::default(), ..dimension.clone() };
            with_sizes!(&mut copy.sizes, sizes => *sizes = order.iter().map(|&item| sizes[item as usize]).collect());
            copy
        };
        Self { dimensions: self.dimensions.iter().map(reordered).collect() }
    }

    /// The capacities in their own units.
    pub fn capacities(&self) -> impl Iterator<Item = Number> {
        self.dimensions.iter().map(|dimension| dimension.units.show(dimension.capacity))
    }
}

impl From<Instance> for VectorInstance {
    fn from(only: Instance) -> Self {
        Self { dimensions: vec![only] }
    }
}

/// Labels for stretches of items, stored end to end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labels {
    text: String,
    /// For each label, its first item and where it starts in `text`.
    starts: Vec<(usize, usize)>,
}

impl Labels {
    /// Gives `label` to the items from `first_item` on, until the next label.
    pub fn push(&mut self, first_item: usize, label: &str) {
        if !(label.is_empty() && self.starts.is_empty()) {
            self.starts.push((first_item, self.text.len()));
            self.text.push_str(label);
        }
    }

    /// Whether no item has one.
    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    /// The label of `item`; empty if it has none.
    pub fn of(&self, item: usize) -> &str {
        let next = self.starts.partition_point(|&(first_item, _)| first_item <= item);
        let start = |label: usize| self.starts.get(label).map_or(self.text.len(), |&(_, start)| start);
        next.checked_sub(1).map_or("", |label| &self.text[start(label)..start(next)])
    }
}
