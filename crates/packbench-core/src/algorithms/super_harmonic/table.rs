//! What a table of Super Harmonic is, and how its counts follow from its ends and widths.

use crate::ItemLimit;
use crate::guarantees::{Fraction, fraction};

/// The most widths in any table.
pub const MAX_WIDTHS: usize = 20;

/// A numerator and a denominator.
pub type Share = (u32, u32);

/// The sizes above `lower_end`, up to the lower end of the type before.
#[derive(Clone, Copy, Debug)]
pub struct ItemType {
    /// As a share of the capacity.
    pub lower_end: Share,
    /// α, the share of its items that are red.
    pub red_share: Share,
    /// The items in a blue group.
    pub blue: u32,
    /// The items in a red group.
    pub red: u32,
    /// The greatest width that fits beside a blue group. Widths are numbered from 1, and 0 is none.
    pub room: usize,
    /// The least width that holds a red group, or 0 if none is red.
    pub need: usize,
}

/// The types from the largest down. Sizes up to the last lower end are sand, unless that is 0.
#[derive(Debug)]
pub struct TypeTable {
    /// The types.
    pub types: Vec<ItemType>,
    /// The number of widths.
    pub widths: usize,
}

/// A table as the literature gives it.
pub(super) struct Design {
    /// Each type's lower end and red share.
    pub rows: Vec<(Share, Share)>,
    /// In ascending order.
    pub widths: Vec<Share>,
    /// A red group has as many items as fit this, and at least one.
    pub red_space: Share,
    /// Under a limit, one item of a blue group is all that a red group can be put beside.
    pub k: ItemLimit,
}

impl TypeTable {
    pub(super) fn new(design: &Design) -> Self {
        let exact = |(above, below): Share| fraction(above, below);
        let widths: Vec<Fraction> = design.widths.iter().copied().map(exact).collect();
        let mut upper_end = fraction(1, 1);
        let mut types = Vec::new();
        for &(lower_end, red_share) in &design.rows {
            let fitting = |space: Fraction| (space / upper_end).to_integer() as u32;
            let blue = fitting(fraction(1, 1)).min(design.k.slots());
            let red = fitting(exact(design.red_space)).clamp(1, design.k.slots() - 1);
            let beside_blue = -upper_end * i128::from(blue) + 1;
            let red_size = upper_end * i128::from(red);
            let is_host = design.k == ItemLimit::NONE || blue == 1;
            let room = if is_host { widths.partition_point(|&width| width <= beside_blue) } else { 0 };
            let need =
                if red_share.0 > 0 { widths.partition_point(|&width| width < red_size) + 1 } else { 0 };
            assert!(need <= widths.len() && exact(lower_end) < upper_end, "the row {lower_end:?} is unsound");
            types.push(ItemType { lower_end, red_share, blue, red, room, need });
            upper_end = exact(lower_end);
        }
        Self { types, widths: widths.len() }
    }

    /// The size up to which items are sand, and go by Next Fit into bins of their own.
    pub fn sand_up_to(&self) -> Share {
        self.types[self.types.len() - 1].lower_end
    }

    /// Whether any items are.
    pub fn has_sand(&self) -> bool {
        self.sand_up_to().0 > 0
    }
}
