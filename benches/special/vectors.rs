//! Vector packing on Vectorpack's workload, against plain scalar versions: one thread, sizes uniform on 100..=400,
//! C = 1,000. Both sides sort and give the full assignment, and their assignments are checked to be equal.

#[path = "../common.rs"]
mod common;

use std::cmp::Reverse;
use std::hint::black_box;
use std::time::Instant;

use itertools::iproduct;
use packbench_core::{ItemLimit, Order, Pick};
use packbench_instances::random::VectorDistribution;
use packbench_simd::Level;
use packbench_vector::{Items, Match, Measure, Packer, Ranking, VectorRule};

use crate::common::{is_measuring, is_selected, publish};

const CAPACITY: u32 = 1000;
const FFD: VectorRule = VectorRule::AnyFit(Pick::First, Order::Decreasing);
const DOT: VectorRule = VectorRule::BinByBin(Match::Dot);

/// The plain versions, with memory that is reused.
#[derive(Default)]
struct Plain {
    order: Vec<(Reverse<u32>, usize)>,
    left: Vec<usize>,
    rooms: Vec<u32>,
    assignment: Vec<u32>,
}

fn fits(item: &[u32], room: &[u32]) -> bool {
    item.iter().zip(room).all(|(size, room)| size <= room)
}

fn put(item: &[u32], room: &mut [u32]) {
    room.iter_mut().zip(item).for_each(|(room, size)| *room -= size);
}

impl Plain {
    fn pack(&mut self, rule: VectorRule, sizes: &[u32], d: usize) {
        self.assignment.resize(sizes.len() / d, 0);
        self.rooms.clear();
        if rule == FFD { self.ffd(sizes, d) } else { self.dot(sizes, d) }
    }

    fn ffd(&mut self, sizes: &[u32], d: usize) {
        self.order.clear();
        self.order.extend(sizes.chunks_exact(d).map(|item| Reverse(item.iter().sum())).zip(0..));
        self.order.sort_unstable();
        for &(_, number) in &self.order {
            let item = &sizes[number * d..][..d];
            let bin = self.rooms.chunks_exact(d).position(|room| fits(item, room)).unwrap_or_else(|| {
                self.rooms.resize(self.rooms.len() + d, CAPACITY);
                self.rooms.len() / d - 1
            });
            put(item, &mut self.rooms[bin * d..][..d]);
            self.assignment[number] = bin as u32;
        }
    }

    fn dot(&mut self, sizes: &[u32], d: usize) {
        self.left.clear();
        self.left.extend(0..sizes.len() / d);
        self.rooms.resize(d, CAPACITY);
        let mut bin = 0;
        while !self.left.is_empty() {
            let mut best: Option<(u32, usize)> = None;
            for (place, &number) in self.left.iter().enumerate() {
                let item = &sizes[number * d..][..d];
                if fits(item, &self.rooms) {
                    let product = item.iter().zip(&self.rooms).map(|(size, room)| size * room).sum();
                    if best.is_none_or(|(greatest, _)| product > greatest) {
                        best = Some((product, place));
                    }
                }
            }
            let Some((_, place)) = best else {
                self.rooms.fill(CAPACITY);
                bin += 1;
                continue;
            };
            let number = self.left.remove(place);
            put(&sizes[number * d..][..d], &mut self.rooms);
            self.assignment[number] = bin;
        }
    }
}

struct Ours {
    ranking: Ranking,
    packer: Packer<u64>,
}

impl Ours {
    fn at(level: Level) -> Self {
        Self { ranking: Ranking::new(level), packer: Packer::new(level) }
    }

    fn pack(&mut self, rule: VectorRule, items: &Items<u64>) -> usize {
        let order = if rule.sorts() { self.ranking.order(items, Measure::Sum) } else { &[] };
        self.packer.pack(rule, items, order, ItemLimit::NONE)
    }
}

/// Enough instances that the CPU cannot learn their branches by heart.
fn instances(n: usize, d: usize) -> Vec<Items<u64>> {
    let distribution = VectorDistribution::new("uniform:100:400", d, Some(u64::from(CAPACITY).into()));
    let source = distribution.expect("a valid distribution").source(n, 0);
    let instance = |index: usize| {
        let mut items = Items::default();
        items.refill(d, CAPACITY.into(), |sizes| source.fill(index as u64, sizes));
        items
    };
    (0..if is_measuring() { 20_000usize.div_ceil(n) } else { 1 }).map(instance).collect()
}

/// The least nanoseconds per item of each piece of work, over a few rounds in which they take turns.
fn in_turns<const N: usize>(items: usize, mut work: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut least = [f64::INFINITY; N];
    for _ in 0..if is_measuring() { (2_000_000 / items).clamp(3, 7) } else { 1 } {
        for (least, work) in least.iter_mut().zip(&mut work) {
            let started = Instant::now();
            work();
            *least = least.min(started.elapsed().as_secs_f64() * 1e9 / items as f64);
        }
    }
    least
}

fn against_plain(rule: VectorRule, n: usize, d: usize, level: Level) -> String {
    let (all, mut ours, mut plain) = (instances(n, d), Ours::at(level), Plain::default());
    let narrow = |items: &Items<u64>| items.iter().flatten().map(|&size| size as u32).collect();
    let narrow: Vec<Vec<u32>> = all.iter().map(narrow).collect();
    let [ours_ns, plain_ns] = in_turns(
        n * all.len(),
        [&mut || all.iter().for_each(|items| _ = black_box(ours.pack(rule, items))), &mut || {
            narrow.iter().for_each(|sizes| black_box(&mut plain).pack(rule, sizes, d))
        }],
    );
    assert_eq!(ours.packer.assignment(), plain.assignment);
    format!("{rule:?},{n},{d},{level},{ours_ns:.1},{plain_ns:.1},{:.1}\n", plain_ns / ours_ns)
}

fn main() {
    let mut table = "algo,n,dimensions,level,ns_per_item,plain_ns_per_item,times_as_fast\n".to_owned();
    let levels = Level::supported().into_iter().take(2);
    let lengths = [120, 500, if is_measuring() { 10_000 } else { 1000 }];
    for (level, rule, n, d) in iproduct!(levels, [FFD, DOT], lengths, [2, 3, 5, 10]) {
        if is_selected(&format!("{level}/{rule:?}/{n}/{d}")) {
            table += &against_plain(rule, n, d, level);
        }
    }
    publish("vectors", &table);

    let mut table = "algo,n,dimensions,ns_per_item\n".to_owned();
    for n in if is_measuring() { vec![10_000, 100_000, 1_000_000, 10_000_000] } else { vec![1000] } {
        if is_selected(&format!("mm/{n}")) {
            let (all, mut ours) = (instances(n, 3), Ours::at(Level::best()));
            let pack_all =
                &mut || all.iter().for_each(|items| _ = black_box(ours.pack(VectorRule::MaxMin, items)));
            table += &format!("mm,{n},3,{:.1}\n", in_turns(n * all.len(), [pack_all])[0]);
        }
    }
    publish("vectors-mm", &table);
}
