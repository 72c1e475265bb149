//! One instance with its full assignment: packbench beside other crates, on the same instances.

#[path = "../common.rs"]
mod common;

use std::cmp::Reverse;
use std::hint::black_box;
use std::time::Instant;

use pack_it_up::offline::first_fit_decreasing::first_fit_decreasing;
use pack_it_up::online::{OnlinePacker, first_fit::first_fit, next_k_fit::NextKFitPacker};
use packbench::{Limits, Packer, Registry};
use seqpacker::algorithms::optimized_best_fit_decreasing::optimized_best_fit_decreasing_lengths;
use seqpacker::engine::greedy_pack;
use seqpacker::placement::{BTreeRemainingIndex, LinearScanIndex, PlacementIndex, SegmentTreeIndex};
use seqpacker::sequence::Item;

use crate::common::{Benchmarks, criterion, group, publish, source, timed};

const WORKLOADS: [(&str, &str, u64, usize); 4] = [
    ("a", "uniform:20:100", 150, 100),
    ("b", "uniform", 1_000_000, 1000),
    ("c", "uniform", 4096, 1_000_000),
    ("d", "uniform", 1_000_000_000, 1_000_000),
];

/// Enough items in turn that the branch predictor cannot learn them.
const ITEMS_IN_POOL: usize = 500_000;

struct Piece(usize);

impl pack_it_up::Pack for Piece {
    fn size(&self) -> usize {
        self.0
    }
}

/// Packs sizes into a capacity, and returns the number of bins.
type Peer = fn(&[usize], usize) -> usize;

fn pieces(sizes: &[usize]) -> impl Iterator<Item = Piece> {
    sizes.iter().copied().map(Piece)
}

fn greedy<I: PlacementIndex, const SORTS: bool>(
    sizes: &[usize],
    capacity: usize,
    mut index: I,
    choose: fn(&I, usize) -> Option<usize>,
) -> usize {
    let items = sizes.iter().enumerate().map(|(id, &len)| Item { id, len });
    let bins = if SORTS {
        let mut items: Vec<Item> = items.collect();
        items.sort_unstable_by_key(|item| Reverse(item.len));
        greedy_pack(items.into_iter(), capacity, &mut index, choose)
    } else {
        greedy_pack(items, capacity, &mut index, choose)
    };
    black_box(bins).expect("the sizes fit").len()
}

fn segment_tree<const SORTS: bool>(sizes: &[usize], capacity: usize) -> usize {
    greedy::<_, SORTS>(
        sizes,
        capacity,
        SegmentTreeIndex::with_capacity(sizes.len() / 2 + 1),
        SegmentTreeIndex::first_fit,
    )
}

fn b_tree<const SORTS: bool>(sizes: &[usize], capacity: usize) -> usize {
    greedy::<_, SORTS>(sizes, capacity, BTreeRemainingIndex::new(), BTreeRemainingIndex::best_fit)
}

fn linear_scan<const SORTS: bool>(sizes: &[usize], capacity: usize) -> usize {
    greedy::<_, SORTS>(sizes, capacity, LinearScanIndex::new(), LinearScanIndex::best_fit)
}

fn next_k_fit(sizes: &[usize], capacity: usize) -> usize {
    black_box(NextKFitPacker::<Piece, fn(&Piece) -> usize>::new(1, capacity).pack_all(pieces(sizes)))
        .map_or(0, |bins| bins.len())
}

/// Every entry point for an algorithm, but for the quadratic ones at large n and the table at large C.
fn peers(algorithm: &str, capacity: u64, n: usize) -> Vec<(&'static str, Peer)> {
    let is_short = n <= 1000;
    let is_small = capacity <= 4096;
    let all: [(&str, bool, &str, Peer); 10] = [
        ("nf", true, "pack_it_up", next_k_fit),
        ("ff", true, "seqpacker-tree", segment_tree::<false>),
        ("ff", is_short, "pack_it_up", |sizes, capacity| black_box(first_fit(capacity, pieces(sizes))).len()),
        ("bf", true, "seqpacker-btree", b_tree::<false>),
        ("bf", is_short, "seqpacker-scan", linear_scan::<false>),
        ("ffd", true, "seqpacker-tree", segment_tree::<true>),
        ("ffd", is_short, "pack_it_up", |sizes, capacity| {
            black_box(first_fit_decreasing(capacity, pieces(sizes).collect())).len()
        }),
        ("bfd", true, "seqpacker-btree", b_tree::<true>),
        ("bfd", is_short, "seqpacker-scan", linear_scan::<true>),
        ("bfd", is_small, "seqpacker-counting", |sizes, capacity| {
            black_box(optimized_best_fit_decreasing_lengths(sizes, capacity)).map_or(0, |bins| bins.len())
        }),
    ];
    all.into_iter()
        .filter(|&(name, suits, ..)| name == algorithm && suits)
        .map(|(_, _, name, peer)| (name, peer))
        .collect()
}

/// Measures `pack` on the pool's instances in turn, checks its counts off the clock, and returns the
/// seconds for an instance, unless a filter left the benchmark out.
fn measure<T>(
    group: &mut Benchmarks<'_>,
    id: &str,
    pool: &[T],
    expected: &[usize],
    mut pack: impl FnMut(&T) -> usize,
) -> Option<f64> {
    let mut turns = (0..pool.len()).cycle();
    timed(group, id, |iterations| {
        let chosen: Vec<usize> = turns.by_ref().take(iterations as usize).collect();
        let started = Instant::now();
        let counts: Vec<usize> = chosen.iter().map(|&instance| pack(&pool[instance])).collect();
        let elapsed = started.elapsed();
        assert!(
            chosen.iter().map(|&instance| expected[instance]).eq(counts),
            "{id} used other numbers of bins"
        );
        elapsed
    })
}

fn main() {
    let mut criterion = criterion();
    let registry = Registry::new();
    let mut packer = Packer::new();
    let mut table =
        "workload,algo,packbench_ns_per_item,fastest_peer,peer_ns_per_item,times_as_fast\n".to_owned();
    for (workload, distribution, capacity, n) in WORKLOADS {
        let source = source(distribution, capacity, n);
        let limits = Limits::new(capacity as u32);
        let mut narrow = vec![Vec::<u32>::new(); ITEMS_IN_POOL.div_ceil(n)];
        (0..).zip(&mut narrow).for_each(|(index, sizes)| source.fill(index, sizes));
        let wide: Vec<Vec<usize>> =
            narrow.iter().map(|sizes| sizes.iter().map(|&size| size as usize).collect()).collect();
        let mut group = group(&mut criterion, &format!("peers/{workload}"));
        group.of_items(n as u64);
        for name in ["nf", "ff", "bf", "ffd", "bfd"] {
            let algorithm = registry.find(name).expect("it is built in");
            let mut checked = |sizes: &Vec<u32>| {
                packbench::check(
                    sizes,
                    limits,
                    packer.pack(&algorithm, sizes, limits).expect("the sizes fit").assignment(),
                )
            };
            let expected: Vec<usize> =
                narrow.iter().map(|sizes| checked(sizes).expect("a valid packing")).collect();
            let ours = measure(&mut group, &format!("{name}/packbench"), &narrow, &expected, |sizes| {
                black_box(packer.pack(&algorithm, sizes, limits)).map_or(0, |packing| packing.bin_count())
            });
            let theirs = peers(name, capacity, n).into_iter().filter_map(|(peer, pack)| {
                Some((
                    peer,
                    measure(&mut group, &format!("{name}/{peer}"), &wide, &expected, |sizes| {
                        pack(sizes, capacity as usize)
                    })?,
                ))
            });
            if let (Some(ours), Some((peer, theirs))) = (ours, theirs.min_by(|a, b| a.1.total_cmp(&b.1))) {
                let per_item = |seconds: f64| seconds * 1e9 / n as f64;
                table += &format!(
                    "{workload},{name},{:.1},{peer},{:.1},{:.1}\n",
                    per_item(ours),
                    per_item(theirs),
                    theirs / ours
                );
            }
        }
    }
    publish("peers", &table);
}
