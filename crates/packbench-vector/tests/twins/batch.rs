//! A batch gives each of its instances what the code for one instance does.

use packbench_core::ItemLimit;
use packbench_instances::random::{VectorDistribution, VectorSource};
use packbench_simd::{BATCH, Level};
use packbench_vector::{Bounds, Items, Measure, Packer, Ranking, VectorBatch, greatest_total};

use crate::{MEASURES, rules};

const DISTRIBUTIONS: [&str; 8] = [
    "uniform",
    "uniform:0:100%",
    "uniform:0:0",
    "uniform:10%:40%",
    "weibull:45%:3",
    "planted:4",
    "correlated:20%:60%:10%",
    "dominant:50%:100%:25%",
];

/// Returns how many rules had a kernel.
fn batch_agrees(batch: &mut VectorBatch, source: &VectorSource, measure: Measure) -> usize {
    let context = format!("{source:?} by {measure}");
    batch.generate(source, 77);
    let totals = batch.greatest_totals();
    let l2 = batch.l2();
    batch.sort(measure);
    let mut counted = Vec::new();
    for rule in rules() {
        for k in [1, 3, u32::MAX].map(|k| ItemLimit::new(k).unwrap()) {
            counted.extend(batch.count(rule, k).map(|bins| (rule, k, bins)));
        }
    }
    let mut ranking = Ranking::new(Level::OFF);
    let mut bounds = Bounds::new(Level::OFF);
    let mut packer = Packer::new(Level::OFF);
    let mut items = Items::default();
    let mut loaded = Items::default();
    let mut loaded_order = Vec::new();
    for lane in (0..BATCH).step_by(3) {
        items.refill(source.dimensions(), source.base().capacity(), |sizes| {
            source.fill(77 + lane as u64, sizes)
        });
        assert_eq!(u128::from(totals[lane]), greatest_total(&items), "{context}");
        assert_eq!(l2[lane] as usize, bounds.l2(&items, &mut ranking), "{context}");
        let order = ranking.order(&items, measure);
        batch.load(lane, &mut loaded, &mut loaded_order);
        assert!(loaded.iter().eq(items.iter()) && loaded_order == order, "{context}");
        for (rule, k, bins) in &counted {
            assert_eq!(
                bins[lane] as usize,
                packer.pack(*rule, &items, order, *k),
                "{rule:?}, k = {k}, {context}"
            );
        }
    }
    counted.len() / 3
}

#[test]
fn batches_agree_at_every_level() {
    // With 2²³ − 1 and 2³⁰ − 1, the keys by sum just fit a lane.
    let shapes = [
        (1, 2, 5),
        (2, 1, 20),
        (17, 3, 10),
        (120, 3, 1000),
        (65, 10, 100),
        (300, 2, 65_536),
        (128, 2, (1 << 23) - 1),
        (1, 2, (1 << 30) - 1),
        (40, 3, (1 << 31) - 1),
    ];
    for level in Level::supported().into_iter().filter(|level| level.token.is_some()) {
        let mut batch = VectorBatch::new(level);
        for (n, dimensions, capacity) in shapes {
            for name in DISTRIBUTIONS {
                let Ok(distribution) = VectorDistribution::new(name, dimensions, Some(capacity.into()))
                else {
                    assert!(capacity <= 20, "{name}");
                    continue;
                };
                let source = distribution.source(n, 3);
                assert!(VectorBatch::suits(&source, BATCH, level));
                for measure in MEASURES {
                    assert_eq!(batch_agrees(&mut batch, &source, measure), 3);
                }
            }
        }
    }
}
