//! Every adversary. docs/theory/lower-bounds.md has their instances.

use super::Adversary;
use super::Ceiling::{ItemsPerM, Replays, Width, WidthOfMany};
use super::Strategy::{Batches, Instance, Online, Sorted};
use crate::game::{batches, pairs, probing, theorem_4};
use crate::{families, tight};

const INF: u32 = u32::MAX;
const MAX_K: u32 = 1_000_000;

const CLASSIC: Adversary = Adversary {
    name: "",
    against: "",
    summary: "",
    is_optimal: true,
    default_m: |_| 120,
    default_k: INF,
    k_range: 3..=INF,
    k_is_a_limit: true,
    ceiling: ItemsPerM(|_| 3),
    m_step: 1,
    strategy: Instance(families::theorem_3),
};
const PLANTED: Adversary = Adversary { is_optimal: false, ..CLASSIC };
/// All endings are held at once, and have up to 21 m items.
const BATCHES: Adversary = Adversary { ceiling: ItemsPerM(|_| 21), ..CLASSIC };

/// Every adversary.
pub static ADVERSARIES: [Adversary; 35] = [
    Adversary {
        name: "thm2",
        against: "max-min, 1-bounded",
        summary: "Theorem 2: forces 5/4; m is even and at most 118",
        default_m: |_| 118,
        ceiling: Width(|_| 118),
        m_step: 2,
        strategy: Instance(families::theorem_2),
        ..CLASSIC
    },
    Adversary { name: "thm3", against: "max-min, bounded", summary: "Theorem 3: forces 7/6", ..CLASSIC },
    Adversary {
        name: "thm4",
        against: "max-min, unbounded",
        summary: "Theorem 4: forces 16/15; with --algo it adapts to that algorithm",
        strategy: Sorted(families::theorem_4, theorem_4::play),
        ..CLASSIC
    },
    Adversary {
        name: "thm6",
        against: "pre-sorted, bounded",
        summary: "Theorem 6: forces nearly 1.691; --k is the number of sizes, from 3 to 7",
        default_m: |_| 1806,
        default_k: 4,
        k_range: 3..=7,
        k_is_a_limit: false,
        ceiling: ItemsPerM(|k| k),
        strategy: Instance(families::theorem_6),
        ..CLASSIC
    },
    Adversary {
        name: "thm9",
        against: "max-min, 1-bounded",
        summary: "Theorem 9: Theorem 2's instance forces 4/3 at k = 3",
        default_m: |_| 118,
        default_k: 3,
        k_range: 3..=3,
        ceiling: Width(|_| 118),
        m_step: 2,
        strategy: Instance(families::theorem_2),
        ..CLASSIC
    },
    Adversary {
        name: "thm10",
        against: "max-min, bounded",
        summary: "Theorem 10: forces min(3/2, 5/3 - 1/(k - 1)) for k from 4",
        default_k: 4,
        k_range: 4..=MAX_K,
        ceiling: ItemsPerM(|k| k),
        strategy: Instance(families::theorem_10),
        ..CLASSIC
    },
    Adversary {
        name: "thm12",
        against: "pre-sorted, bounded",
        summary: "Theorem 12: forces lambda_k for k from 2",
        default_m: |_| 210,
        default_k: 3,
        k_range: 2..=MAX_K,
        ceiling: ItemsPerM(|k| k),
        strategy: Instance(families::theorem_12),
        ..CLASSIC
    },
    Adversary {
        name: "thm14",
        against: "online, 1-bounded",
        summary: "Theorem 14: forces 3 - 2/k for k from 2",
        default_m: |_| 100,
        default_k: 3,
        k_range: 2..=MAX_K,
        ceiling: ItemsPerM(|k| k),
        strategy: Instance(families::theorem_14),
        ..CLASSIC
    },
    Adversary {
        name: "johnson",
        against: "ffd, bfd",
        summary: "Johnson's instance: 11m bins where 9m are enough",
        default_m: |_| 10,
        k_range: 4..=INF,
        ceiling: ItemsPerM(|_| 30),
        strategy: Instance(families::johnson),
        ..CLASSIC
    },
    Adversary {
        name: "nf-tight",
        against: "nf",
        summary: "Halves and 1s in turn: 2m bins where m + 1 are enough",
        default_m: |_| 100,
        k_range: INF..=INF,
        ceiling: ItemsPerM(|_| 4),
        strategy: Instance(families::next_fit),
        ..CLASSIC
    },
    Adversary {
        name: "ff-tight",
        against: "ff, bf",
        summary: "Sixths, thirds and halves: 17m bins where 10m + 1 are enough; m is at most 29",
        default_m: |_| 29,
        ceiling: Width(|_| 29),
        strategy: Instance(families::first_fit),
        ..CLASSIC
    },
    Adversary {
        name: "mm-exact",
        against: "mm",
        summary: "Exact halves, thirds and sevenths, and 1s: 83/42 - 3/k for k from 7 to 43, and more beyond",
        default_m: |k| if k <= 100 { 42 * k } else { 42 },
        default_k: 14,
        k_range: 3..=MAX_K,
        ceiling: ItemsPerM(|k| k),
        strategy: Instance(families::max_min),
        ..CLASSIC
    },
    Adversary {
        name: "cgt",
        against: "pre-sorted, unbounded",
        summary: "Two batches, after Csirik, Galambos and Turán: forces 8/7 for k from 3",
        k_range: 3..=INF,
        default_m: |_| 42,
        strategy: Batches(|_| &batches::TWO_SORTED),
        ..BATCHES
    },
    Adversary {
        name: "bbg-sorted",
        against: "pre-sorted, unbounded",
        summary: "Three batches, after Balogh, Békési and Galambos: forces 54/47 for k from 5",
        k_range: 5..=INF,
        default_m: |_| 60,
        strategy: Batches(|_| &batches::THREE_SORTED),
        ..BATCHES
    },
    Adversary {
        name: "yao",
        against: "online, unbounded",
        summary: "Three batches, after Yao: forces 3/2 for k from 6",
        k_range: 6..=INF,
        default_m: |_| 42,
        strategy: Batches(|_| &batches::YAO),
        ..BATCHES
    },
    Adversary {
        name: "van-vliet",
        against: "online, unbounded",
        summary: "Four batches, after van Vliet: forces 217/141",
        k_range: 42..=INF,
        default_m: |_| 42,
        strategy: Batches(|_| &batches::VAN_VLIET_4),
        ..BATCHES
    },
    Adversary {
        name: "van-vliet-5",
        against: "online, unbounded",
        summary: "Five batches, after van Vliet: forces 1.54014",
        k_range: 1806..=INF,
        default_m: |_| 1806,
        strategy: Batches(|_| &batches::VAN_VLIET_5),
        ..BATCHES
    },
    Adversary {
        name: "bbg",
        against: "online, unbounded",
        summary: "Five batches, after Balogh, Békési and Galambos: forces 1.54034",
        k_range: 294..=INF,
        default_m: |_| 294,
        strategy: Batches(|_| &batches::SEVENTHS_5),
        ..BATCHES
    },
    Adversary {
        name: "bbg-6",
        against: "online, unbounded",
        summary: "Six such batches: forces 1.54037",
        k_range: 2058..=INF,
        default_m: |_| 2058,
        strategy: Batches(|_| &batches::SEVENTHS_6),
        ..BATCHES
    },
    Adversary {
        name: "fk",
        against: "online, unbounded",
        summary: "Batches that give Fujiwara and Kobayashi's 3/2 at k = 4 and 25/17 at k = 5",
        default_k: 4,
        k_range: 4..=5,
        strategy: Batches(|k| if k == 4 { &batches::K_4 } else { &batches::K_5_EARLIER }),
        ..BATCHES
    },
    Adversary {
        name: "k-batches",
        against: "online, unbounded",
        summary: "Batches that force 3/2 at k = 4 to 6, 217/143 at 7 and 32/21 at 8",
        default_m: |_| 840,
        default_k: 5,
        k_range: 4..=8,
        strategy: Batches(|k| {
            [&batches::K_4, &batches::K_5, &batches::YAO, &batches::K_7, &batches::K_8][k as usize - 4]
        }),
        ..BATCHES
    },
    Adversary {
        name: "pairs",
        against: "online, unbounded",
        summary: "Adapts by bisection: forces 10/7 at k = 2; m is at most 60",
        default_m: |_| pairs::MAX_M,
        default_k: 2,
        k_range: 2..=2,
        ceiling: Width(|_| pairs::MAX_M),
        strategy: Online(pairs::play),
        ..PLANTED
    },
    Adversary {
        name: "to-two",
        against: "online, unbounded",
        summary: "Adapts by probing: forces 2k/(k + 1) and more for k from 3",
        default_m: |_| 360,
        default_k: 3,
        k_range: 3..=1000,
        ceiling: Replays(probing::MAX_M),
        strategy: Online(probing::towards_two),
        ..PLANTED
    },
    Adversary {
        name: "bbdel",
        against: "online, unbounded",
        summary: "Adapts by probing, after Balogh, Békési, Dósa, Epstein and Levin: aims at 1.54275",
        default_m: |_| 1176,
        k_range: INF..=INF,
        ceiling: Replays(probing::MAX_M),
        m_step: 12,
        strategy: Online(probing::branching),
        ..PLANTED
    },
    Adversary {
        name: "ff-small-k",
        against: "ff",
        summary: "Reaches First Fit's 5/2 - 2/k for k from 2 to 4",
        default_k: 3,
        k_range: 2..=4,
        ceiling: ItemsPerM(|k| k),
        strategy: Instance(tight::first_fit_small_k),
        ..CLASSIC
    },
    Adversary {
        name: "ff-middle-k",
        against: "ff",
        summary: "Reaches First Fit's 8/3 - 8/(3k) for k from 4 to 10; m is at most 58",
        default_m: |k| 5 * k,
        default_k: 5,
        k_range: 4..=10,
        ceiling: Width(|_| 58),
        strategy: Instance(tight::first_fit_middle_k),
        ..PLANTED
    },
    Adversary {
        name: "ff-large-k",
        against: "ff",
        summary: "Reaches First Fit's 27/10 - 3/k for k from 10; m is at most 25",
        default_m: |_| 25,
        default_k: 10,
        k_range: 10..=8000,
        ceiling: WidthOfMany(25, |k| 10 * k),
        strategy: Instance(tight::first_fit_large_k),
        ..PLANTED
    },
    Adversary {
        name: "epstein-tight",
        against: "epstein",
        summary: "Reaches its ratio for k from 3 to 6",
        default_m: |k| [40, 380, 796, 288][k as usize - 3],
        default_k: 3,
        k_range: 3..=6,
        ceiling: ItemsPerM(|k| k),
        strategy: Instance(tight::epstein),
        ..CLASSIC
    },
    Adversary {
        name: "epstein-tuned-tight",
        against: "epstein-tuned",
        summary: "Reaches its ratio for k = 5 and 6",
        default_m: |k| if k == 5 { 1216 } else { 500 },
        default_k: 5,
        k_range: 5..=6,
        ceiling: ItemsPerM(|k| k),
        strategy: Instance(tight::epstein_tuned),
        ..CLASSIC
    },
    Adversary {
        name: "rff-tight",
        against: "rff",
        summary: "Reaches 5/3: 5m/2 bins where 3m/2 + 1 are enough; m is even and at most 60",
        default_m: |_| 40,
        ceiling: Width(|_| 60),
        m_step: 2,
        strategy: Instance(tight::refined_first_fit),
        ..PLANTED
    },
    Adversary {
        name: "rh-tight",
        against: "rh",
        summary: "Reaches 373/228: so many times m bins where m + 1 are enough",
        default_m: |_| 912,
        k_range: INF..=INF,
        ceiling: ItemsPerM(|_| 5),
        m_step: 228,
        strategy: Instance(tight::refined_harmonic),
        ..PLANTED
    },
    Adversary {
        name: "mh-tight",
        against: "mh",
        summary: "Reaches 538/333: so many times m bins where m + 1 are enough",
        default_m: |_| 999,
        k_range: INF..=INF,
        ceiling: ItemsPerM(|_| 10),
        m_step: 333,
        strategy: Instance(tight::modified_harmonic),
        ..PLANTED
    },
    Adversary {
        name: "hpp-tight",
        against: "hpp",
        summary: "Just over C/2, C/3, C/7 and C/43 in turn: nearly reaches its ratio",
        default_m: |_| 1000,
        k_range: 4..=INF,
        ceiling: ItemsPerM(|_| 4),
        strategy: Instance(tight::harmonic_plus_plus),
        ..CLASSIC
    },
    Adversary {
        name: "mffd-tight",
        against: "mffd, ffd",
        summary: "71m bins where 60m are enough",
        default_m: |_| 2,
        k_range: 5..=INF,
        ceiling: ItemsPerM(|_| 300),
        strategy: Instance(tight::modified_first_fit_decreasing),
        ..CLASSIC
    },
    Adversary {
        name: "drift",
        against: "mm-tails, mm-weighted",
        summary: "Halves and thirds that all differ: (7k - 12)/(4k - 6), and 3/2 without k",
        default_m: |k| if (21..INF).contains(&k) { 1 } else { 40 },
        default_k: 8,
        ceiling: ItemsPerM(|k| if k == INF { 36 } else { k.saturating_mul(k).saturating_mul(8) }),
        strategy: Instance(families::drift),
        ..PLANTED
    },
];
