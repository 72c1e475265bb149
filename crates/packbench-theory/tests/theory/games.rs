//! The games give the scores that an independent implementation found, and hold for algorithms made at random.

use packbench_core::{Algorithm, Bins, Heuristic, ItemLimit, Limits, Online, Registry};
use packbench_theory::verify::Fraction;
use packbench_theory::{Adversary, Game};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const INF: u32 = u32::MAX;

fn play(adversary: &str, m: u64, k: u32, algorithm: &Algorithm) -> Game {
    Adversary::find(adversary).unwrap().with(Some(m), ItemLimit::new(k)).unwrap().play(algorithm).unwrap()
}

fn built_in(name: &str) -> Algorithm {
    Registry::new().find(name).unwrap()
}

#[test]
fn each_ending_has_its_bins_and_its_optimum() {
    let table = [
        ("cgt", 42, INF, "ff", "21/21 49/42"),
        ("bbg-sorted", 60, INF, "ff", "20/20 35/30 71/60"),
        ("yao", 42, INF, "ff", "7/7 28/21 70/42"),
        ("van-vliet", 42, INF, "ff", "1/1 8/7 29/21 71/42"),
        ("pairs", 60, 2, "ff", "90/60"),
        ("pairs", 60, 2, "bckk", "60/41"),
        ("pairs", 60, 2, "thin-fat", "60/30"),
        ("to-two", 360, 3, "ff", "240/160 660/360 525/315"),
        ("to-two", 360, 3, "thin-fat", "270/150 600/360 510/300"),
        ("to-two", 360, 3, "epstein", "248/158 630/360 495/315"),
        ("to-two", 360, 4, "ff", "180/113 360/180 300/165"),
    ];
    for (adversary, m, k, name, expected) in table {
        let game = play(adversary, m, k, &built_in(name));
        let scores: Vec<_> =
            game.endings.iter().map(|end| format!("{}/{}", end.bins, end.planted.bins())).collect();
        assert_eq!(scores.join(" "), expected, "{name} against {adversary}");
    }
}

#[test]
fn the_branching_game_has_its_bins_at_each_stop() {
    for (name, expected) in
        [("ff", [4, 29, 225, 616, 813, 1988, 792, 1993]), ("hpp", [4, 29, 308, 601, 901, 1870, 797, 1790])]
    {
        let game = play("bbdel", 1176, INF, &built_in(name));
        assert_eq!(game.endings.iter().map(|ending| ending.bins).collect::<Vec<_>>(), expected);
        let optima: Vec<_> = game.endings.iter().map(|ending| ending.planted.bins()).collect();
        assert_eq!(optima[..6], [4, 28, 196, 392, 588, 1176]);
        assert!(game.is_exact && game.worst().ratio() > Fraction::new(154_278, 100_000));
    }
}

#[test]
fn theorem_4_beats_every_max_min_algorithm() {
    for name in ["mm", "mmu", "mmb:2", "mmb:50", "ffd", "bfd", "nfd"] {
        for (m, k) in (1..40).chain([900]).zip([3, INF].into_iter().cycle()) {
            let game = play("thm4", m, k, &built_in(name));
            assert!(15 * (game.worst().bins + 2) >= 16 * game.worst().planted.bins(), "{name}, m = {m}");
        }
    }
}

/// Opens a bin on a whim, and else takes the first that fits. The whims depend only on the item's place.
struct Whimsical {
    seed: u64,
    rng: Xoshiro256PlusPlus,
    bins: Bins,
}

impl Online for Whimsical {
    fn start(&mut self, limits: Limits) {
        self.rng = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        self.bins.reset(limits);
    }

    fn place(&mut self, size: u128) -> usize {
        let opens =
            self.rng.random_ratio(self.seed as u32 % 8, 24) && size <= self.bins.limits().capacity / 2;
        let bin = self.bins.fitting(size).next().filter(|_| !opens).unwrap_or(self.bins.len());
        self.bins.add(bin, size)
    }
}

fn registered(heuristic: Heuristic) -> Algorithm {
    let mut registry = Registry::new();
    registry.register(heuristic).unwrap();
    registry.find("mine").unwrap()
}

#[test]
fn a_users_heuristic_is_replayed_and_held_to_each_bound() {
    let mut least_on_pairs = Fraction::from(2);
    for seed in 0..200 {
        let make =
            move || Whimsical { seed, rng: Xoshiro256PlusPlus::seed_from_u64(0), bins: Bins::default() };
        let algorithm = registered(Heuristic::online("mine", make));
        least_on_pairs = least_on_pairs.min(play("pairs", 60, 2, &algorithm).worst().ratio());
        assert!(play("yao", 42, INF, &algorithm).worst().ratio() >= Fraction::new(3, 2));
        let game = play("to-two", 60, 4, &algorithm);
        assert!(game.is_exact && 5 * (game.worst().bins + 2) >= 8 * game.worst().planted.bins());
    }
    assert!(
        Fraction::new(10, 7) <= least_on_pairs && least_on_pairs < Fraction::new(3, 2),
        "{least_on_pairs}"
    );
}

#[test]
fn a_probe_that_misleads_is_reported() {
    // It opens a bin for each 1, and for nothing larger unless it must.
    let contrary =
        Heuristic::scored("mine", |size, room| if size == 1 { room as f64 } else { -(room as f64) });
    assert!(!play("to-two", 30, 3, &registered(contrary)).is_exact);
}
