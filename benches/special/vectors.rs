//! Vector packing on Vectorpack's workload, against plain scalar versions: one thread, sizes uniform on 100..=400,
//! C = 1,000. Both sides sort and give the full assignment, and their assignments are checked to be equal.
//!
//! Ids read `vectors/LEVEL/ALGORITHM/n=N/d=D`. The plain versions have `plain` for a level.

#[path = "../common.rs"]
mod common;

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::hint::black_box;

use itertools::iproduct;
use packbench_core::{ItemLimit, Order, Pick};
use packbench_instances::random::VectorDistribution;
use packbench_simd::Level;
use packbench_vector::{Items, Match, Measure, Packer, Ranking, VectorRule};

use crate::common::{Benchmarks, criterion, group, is_measuring, publish, repeat, timed};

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
fn instance_count(n: usize) -> usize {
    if is_measuring() { 20_000usize.div_ceil(n) } else { 1 }
}

fn instances(n: usize, d: usize) -> Vec<Items<u64>> {
    let distribution = VectorDistribution::new("uniform:100:400", d, Some(u64::from(CAPACITY).into()));
    let source = distribution.expect("a valid distribution").source(n, 0);
    let instance = |index: usize| {
        let mut items = Items::default();
        items.refill(d, CAPACITY.into(), |sizes| source.fill(index as u64, sizes));
        items
    };
    (0..instance_count(n)).map(instance).collect()
}

/// The nanoseconds per item of `pack`. The instances are made off the clock, and only if the benchmark runs.
fn ns_per_item<T>(
    group: &mut Benchmarks<'_>,
    id: &str,
    n: usize,
    all: &LazyCell<Vec<T>, impl FnOnce() -> Vec<T>>,
    mut pack: impl FnMut(&T),
) -> Option<f64> {
    let items = n * instance_count(n);
    let seconds = timed(group.of_items(items as u64), id, |iterations| {
        let all = LazyCell::force(all);
        repeat(iterations, || all.iter().for_each(&mut pack))
    })?;
    Some(seconds * 1e9 / items as f64)
}

/// A line of the table for each level.
fn against_plain(group: &mut Benchmarks<'_>, name: &str, rule: VectorRule, n: usize, d: usize) -> String {
    let all = LazyCell::new(|| instances(n, d));
    let narrow = |items: &Items<u64>| items.iter().flatten().map(|&size| size as u32).collect::<Vec<_>>();
    let narrow = LazyCell::new(|| all.iter().map(narrow).collect());
    let mut plain = Plain::default();
    let plain_ns = ns_per_item(group, &format!("plain/{name}/n={n}/d={d}"), n, &narrow, |sizes| {
        black_box(&mut plain).pack(rule, sizes, d)
    });
    let mut lines = String::new();
    for level in Level::supported().into_iter().take(2) {
        let mut ours = Ours::at(level);
        let ours_ns = ns_per_item(group, &format!("{level}/{name}/n={n}/d={d}"), n, &all, |items| {
            _ = black_box(ours.pack(rule, items))
        });
        if let (Some(ours_ns), Some(plain_ns)) = (ours_ns, plain_ns) {
            assert_eq!(ours.packer.assignment(), plain.assignment);
            lines +=
                &format!("{name},{n},{d},{level},{ours_ns:.1},{plain_ns:.1},{:.1}\n", plain_ns / ours_ns);
        }
    }
    lines
}

fn main() {
    let mut criterion = criterion();
    let mut group = group(&mut criterion, "vectors");
    let mut table = "algo,n,dimensions,level,ns_per_item,plain_ns_per_item,times_as_fast\n".to_owned();
    let lengths = [120, 500, if is_measuring() { 10_000 } else { 1000 }];
    for ((name, rule), n, d) in iproduct!([("ffd", FFD), ("dot", DOT)], lengths, [2, 3, 5, 10]) {
        table += &against_plain(&mut group, name, rule, n, d);
    }
    publish("vectors", &table);

    let mut table = "algo,n,dimensions,ns_per_item\n".to_owned();
    let level = Level::best();
    for n in if is_measuring() { vec![10_000, 100_000, 1_000_000, 10_000_000] } else { vec![1000] } {
        let all = LazyCell::new(|| instances(n, 3));
        let mut ours = Ours::at(level);
        let ns = ns_per_item(&mut group, &format!("{level}/mm/n={n}/d=3"), n, &all, |items| {
            _ = black_box(ours.pack(VectorRule::MaxMin, items))
        });
        table.extend(ns.map(|ns| format!("mm,{n},3,{ns:.1}\n")));
    }
    publish("vectors-mm", &table);
}
