//! All that packbench knows of a built-in algorithm. Each has its description beside its code.

use crate::drive::Builders;
use crate::guarantees::{Fraction, Guarantee};
use crate::{Class, ItemLimit, Rule, VectorRule};

/// The numbers that follow a name, as in `nkf:3` or `ab-ff:5:24`, padded with zeros.
pub type Numbers = [u32; 2];

/// A built-in algorithm. Whatever can depend on its parameters is a function of their numbers.
pub struct Description {
    pub name: &'static str,
    /// Its name in words.
    pub title: &'static str,
    /// Its line in `packbench list`.
    pub summary: &'static str,
    pub parameters: &'static [Parameter],
    pub class: Class,
    /// Whether it runs when no algorithm is named. Users' scripts rely on that set, so no new one does.
    pub is_default: bool,
    pub needs: Needs,
    /// Whether its time in one dimension can grow with the square of n.
    pub is_quadratic: bool,
    /// Whether its packing can change when the sizes and the capacity are all multiplied by one number.
    pub has_absolute_constants: bool,
    /// The most bins that it keeps open at once, if that is bounded.
    pub open_bins: fn(Numbers, ItemLimit) -> Option<u32>,
    /// The most memory that its code holds.
    pub bytes: fn(Numbers, Workload) -> u64,
    /// The guarantee with its constant that `verify` checks, under a k of 2 or more.
    pub guarantee: fn(Numbers, ItemLimit) -> Option<Guarantee>,
    /// A lower asymptotic ratio that this project proves. docs/theory/upper-bounds.md has the proofs.
    pub sharper_ratio: fn(ItemLimit) -> Option<Fraction>,
    /// Its code for one dimension. `None` if it is made for several.
    pub build: Option<fn(Numbers) -> Builders>,
    /// What kernels and proofs know it as, if any do.
    pub rule: fn(Numbers) -> Option<Rule>,
    /// What it does in several dimensions, if it has a meaning there.
    pub vector_rule: fn(Numbers) -> Option<VectorRule>,
}

impl Description {
    /// What a description starts from: an online algorithm of which nothing is known.
    pub const BLANK: Self = Self {
        name: "",
        title: "",
        summary: "",
        parameters: &[],
        class: Class::Online,
        is_default: false,
        needs: Needs::Nothing,
        is_quadratic: false,
        has_absolute_constants: false,
        open_bins: |_, _| None,
        bytes: |_, workload| workload.of_unknown_code(),
        guarantee: |_, _| None,
        sharper_ratio: |_| None,
        build: None,
        rule: |_| None,
        vector_rule: |_| None,
    };
}

/// A number that may follow an algorithm's name.
pub struct Parameter {
    pub letter: char,
    pub least: u32,
    pub default: u32,
    /// Whether results spell the default out, because the literature has no usual value.
    pub spelt_out: bool,
}

pub const OPEN_BINS: &[Parameter] = &[Parameter { letter: 'B', least: 1, default: 2, spelt_out: true }];

/// What an algorithm needs of an instance.
#[derive(Clone, Copy)]
pub enum Needs {
    Nothing,
    FiniteK,
    /// A k from the first number to the second, where `u32::MAX` is no limit.
    KFromTo(u32, u32),
    CapacityUpTo(u128),
    ItemsUpTo(usize),
    /// The code of several dimensions, even for an instance of one.
    VectorCode,
}

/// What an algorithm's memory depends on: it is made for `n` items, whose sizes have `width` bytes.
#[derive(Clone, Copy)]
pub struct Workload {
    pub n: u64,
    pub k: ItemLimit,
    pub width: u64,
}

impl Workload {
    /// A bin for each item, twice over.
    pub fn of_unknown_code(self) -> u64 {
        96 * self.n
    }

    /// The bytes of a `RoomSet` that lists so many bins.
    pub fn of_room_set(self, listed: u64) -> u64 {
        self.n * (2 * self.width + 8) + 36 * self.width * listed.clamp(64, 1 << 16)
    }

    /// The bytes of a `Shelf`.
    pub fn of_shelf(self) -> u64 {
        (self.n + 64) * (2 * self.width + 12)
    }
}
