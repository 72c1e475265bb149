//! The tables of Super Harmonic. docs/reference/algorithms.md says where each comes from.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::table::{Design, Share, TypeTable};
use crate::ItemLimit;

/// An algorithm that is a table for Super Harmonic, or one for each of some k.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Harmonics {
    Refined,
    Modified,
    PlusPlus,
    PlusPlusTuned,
    Epstein,
    EpsteinTuned,
}

static TABLES: LazyLock<Vec<(Harmonics, ItemLimit, TypeTable)>> = LazyLock::new(|| {
    use Harmonics::{Epstein, EpsteinTuned, Modified, PlusPlus, PlusPlusTuned, Refined};
    let designs = [
        (Refined, refined()),
        (Modified, modified()),
        (PlusPlus, plus_plus(false)),
        (PlusPlusTuned, plus_plus(true)),
        (Epstein, with_k(3, 3, &[(6, NONE), (0, (1, 4))])),
        (Epstein, with_k(4, 4, &[(12, (1, 19)), (0, (9, 19))])),
        (Epstein, with_k(5, 5, &[(10, NONE), (15, (24, 199)), (20, (54, 199)), (0, (114, 199))])),
        (Epstein, with_k(6, 6, &[(12, NONE), (18, (5, 48)), (24, (5, 24)), (30, (5, 12)), (0, (5, 8))])),
        (EpsteinTuned, with_k(5, 4, &[(8, NONE), (12, (17, 152)), (16, (153, 608)), (0, (77, 152))])),
        (EpsteinTuned, with_k(6, 5, &[(15, (1, 50)), (20, (81, 500)), (25, (38, 125)), (0, (73, 100))])),
    ];
    designs.iter().map(|(harmonics, design)| (*harmonics, design.k, TypeTable::new(design))).collect()
});

impl Harmonics {
    /// Its table for `k`, if it has one.
    pub fn table(self, k: ItemLimit) -> Option<&'static TypeTable> {
        TABLES.iter().find(|(harmonics, its_k, _)| (*harmonics, *its_k) == (self, k)).map(|(.., table)| table)
    }

    /// The k that it has tables for.
    pub(super) const fn limits(self) -> RangeInclusive<u32> {
        match self {
            Self::Refined | Self::Modified | Self::PlusPlus | Self::PlusPlusTuned => u32::MAX..=u32::MAX,
            Self::Epstein => 3..=6,
            Self::EpsteinTuned => 5..=6,
        }
    }

    pub(super) fn largest_table(self) -> &'static TypeTable {
        ItemLimit::new(*self.limits().end()).and_then(|k| self.table(k)).expect("each of its k has a table")
    }
}

/// The red share of a type that is all blue.
const NONE: Share = (0, 1);

fn all_blue(lower_ends: impl IntoIterator<Item = Share>) -> impl Iterator<Item = (Share, Share)> {
    lower_ends.into_iter().map(|lower_end| (lower_end, NONE))
}

fn parts(denominators: RangeInclusive<u32>) -> impl Iterator<Item = Share> {
    denominators.map(|denominator| (1, denominator))
}

fn one_width(width: Share, rows: impl Iterator<Item = (Share, Share)>, k: ItemLimit) -> Design {
    let large = all_blue([(width.1 - width.0, width.1), (1, 2)]);
    Design { rows: large.chain(rows).collect(), widths: vec![width], red_space: width, k }
}

fn refined() -> Design {
    let width = (37, 96);
    one_width(
        width,
        [(width, NONE), ((1, 3), (1, 7))].into_iter().chain(all_blue(parts(4..=20))),
        ItemLimit::NONE,
    )
}

fn modified() -> Design {
    let width = (265, 684);
    let first = [(width, NONE), ((1, 3), (1, 9)), ((1, 4), (1, 12)), ((1, 5), NONE), ((1, 6), NONE)];
    let others = (6..=37).map(|i| ((1, i + 1), (37 - i, 37 * (i + 1))));
    one_width(width, first.into_iter().chain(others), ItemLimit::NONE)
}

/// The width is 1/`width`. Each further row has the denominator of its lower end, or 0 for the last.
fn with_k(k: u32, width: u32, further: &[(u32, Share)]) -> Design {
    let further =
        further.iter().map(|&(part, red_share)| (if part == 0 { (0, 1) } else { (1, part) }, red_share));
    one_width((1, width), all_blue(parts(3..=k)).chain(further), ItemLimit::new(k).unwrap_or_default())
}

#[rustfmt::skip]
const PLUS_PLUS_WIDTHS: [Share; 20] = [
    (6, 83), (11, 83), (13, 88), (1, 6), (11, 63), (1, 4), (7, 24), (5, 16), (31, 96), (21, 64), (127, 384), (85, 256),
    (171, 512), (257, 768), (43, 128), (65, 192), (11, 32), (17, 48), (3, 8), (5, 12),
];

#[rustfmt::skip]
const PLUS_PLUS_LARGE: [Share; 10] = [
    (341, 512), (511, 768), (85, 128), (127, 192), (21, 32), (31, 48), (5, 8), (7, 12), (1, 2), (5, 12),
];

/// The lower end, and the red share in units of 10⁻⁸ as published and as retuned.
#[rustfmt::skip]
const PLUS_PLUS_SHARES: [(Share, u32, u32); 29] = [
    ((3, 8),      9_076_600,  9_000_000),
    ((17, 48),   13_450_000, 13_350_000),
    ((11, 32),   15_579_900, 15_550_000),
    ((65, 192),  16_561_400, 16_580_000),
    ((43, 128),  17_128_700, 17_120_000),
    ((257, 768), 17_491_800, 17_400_000),
    ((171, 512), 17_624_700, 17_500_000),
    ((1, 3),     17_624_700, 17_540_000),
    ((13, 48),            0,          0),
    ((1, 4),      9_931_750,  9_250_000),
    ((13, 63),    7_184_000,  7_360_000),
    ((1, 5),      9_848_400, 10_000_000),
    ((15, 88),    3_302_000,  3_500_000),
    ((1, 6),      8_430_500,  8_300_000),
    ((12, 83),    7_400_310,  7_890_000),
    ((1, 7),      8_477_890, 13_000_000),
    ((11, 83),      950_000,  1_450_000),
    ((1, 8),      6_519_170,  7_100_000),
    ((1, 9),      5_879_300,  5_955_000),
    ((1, 10),     5_000_500,  5_000_000),
    ((1, 11),     4_041_000,  4_500_000),
    ((1, 12),     3_241_800,  3_200_000),
    ((1, 13),     1_800_000,  2_200_000),
    ((1, 14),     3_559_550,  3_550_000),
    ((1, 15),       489_635,    850_000),
    ((1, 16),             0,  1_000_000),
    ((1, 17),             0,  1_000_000),
    ((1, 18),             0,  1_000_000),
    ((1, 19),             0,          0),
];

fn plus_plus(is_tuned: bool) -> Design {
    let row =
        |(lower_end, published, tuned)| (lower_end, (if is_tuned { tuned } else { published }, 100_000_000));
    Design {
        rows: all_blue(PLUS_PLUS_LARGE)
            .chain(PLUS_PLUS_SHARES.map(row))
            .chain(all_blue(parts(20..=49)))
            .collect(),
        widths: PLUS_PLUS_WIDTHS.to_vec(),
        red_space: if is_tuned { (24, 83) } else { (0, 1) },
        k: ItemLimit::NONE,
    }
}
