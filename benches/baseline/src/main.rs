//! The yardstick for speed: the sweep that a careful Rust programmer writes in an afternoon.
//! One thread, reused buffers, one sort per instance, O(n log n) packers, no vector code.
//!
//! For example: `baseline mm,nfd,nf 100 1000000 1000000 1 1000000`. It is a workspace of its own, so that it
//! shares no code and no build setting with what it is compared to.

use rand::{
    SeedableRng,
    distr::{Distribution, Uniform},
};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::BTreeSet;

fn next_fit(sizes: &[u32], capacity: u32, k: u32) -> usize {
    let mut bins = 0;
    let mut room = 0;
    let mut slots = 0;
    for &size in sizes {
        if size > room || slots == 0 {
            bins += 1;
            room = capacity;
            slots = k;
        }
        room -= size;
        slots -= 1;
    }
    bins
}

fn max_min(sorted: &[u32], capacity: u32, k: u32) -> usize {
    let mut head = 0;
    let mut tail = sorted.len();
    let mut bins = 0;
    while head < tail {
        let mut room = capacity;
        let mut slots = k;
        while head < tail && slots > 0 && sorted[head] <= room {
            room -= sorted[head];
            slots -= 1;
            head += 1;
        }
        while head < tail && slots > 0 && sorted[tail - 1] <= room {
            room -= sorted[tail - 1];
            slots -= 1;
            tail -= 1;
        }
        bins += 1;
    }
    bins
}

fn first_fit(sizes: &[u32], capacity: u32, k: u32, tree: &mut Vec<u32>, counts: &mut Vec<u32>) -> usize {
    let leaves = sizes.len().next_power_of_two();
    tree.clear();
    tree.resize(2 * leaves, capacity);
    counts.clear();
    counts.resize(leaves, 0);
    let mut bins = 0;
    for &size in sizes {
        let mut node = 1;
        while node < leaves {
            node = 2 * node + usize::from(tree[2 * node] < size);
        }
        let bin = node - leaves;
        bins = bins.max(bin + 1);
        counts[bin] += 1;
        tree[node] = if counts[bin] == k { 0 } else { tree[node] - size };
        while node > 1 {
            node /= 2;
            tree[node] = tree[2 * node].max(tree[2 * node + 1]);
        }
    }
    bins
}

fn best_fit(sizes: &[u32], capacity: u32, k: u32, counts: &mut Vec<u32>) -> usize {
    let mut open = BTreeSet::<u64>::new();
    counts.clear();
    for &size in sizes {
        let (room, bin) = match open.range(u64::from(size) << 32..).next().copied() {
            Some(key) => {
                open.remove(&key);
                ((key >> 32) as u32, key as u32 as usize)
            }
            None => {
                counts.push(0);
                (capacity, counts.len() - 1)
            }
        };
        counts[bin] += 1;
        if room > size && counts[bin] < k {
            open.insert(u64::from(room - size) << 32 | bin as u64);
        }
    }
    counts.len()
}

const USAGE: &str = "usage: baseline ALGOS N INSTANCES CAPACITY LO HI [K], with 1 <= LO <= HI <= CAPACITY";
const ALGORITHMS: [&str; 7] = ["nf", "nfd", "mm", "ff", "ffd", "bf", "bfd"];

fn main() -> Result<(), String> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let number = |text: &String| text.parse().map_err(|_| format!("{text} is no whole number below 2^32"));
    let numbers: Vec<u32> = args.iter().skip(1).map(number).collect::<Result<_, _>>()?;
    let (n, instances, capacity, low, high, k) = match numbers[..] {
        [n, instances, capacity, low, high] => (n as usize, instances, capacity, low, high, u32::MAX),
        [n, instances, capacity, low, high, k] => (n as usize, instances, capacity, low, high, k),
        _ => return Err(USAGE.to_owned()),
    };
    if numbers.contains(&0) || high > capacity {
        return Err(USAGE.to_owned());
    }
    let uniform = Uniform::new_inclusive(low, high).map_err(|_| USAGE)?;
    let algorithms: Vec<&str> = args[0].split(',').collect();
    if let Some(unknown) = algorithms.iter().find(|name| !ALGORITHMS.contains(name)) {
        return Err(format!("{unknown} is not one of {}", ALGORITHMS.join(", ")));
    }
    let needs_sort = algorithms.iter().any(|name| *name == "mm" || name.ends_with('d'));

    let mut sizes = vec![0; n];
    let mut sorted = vec![0; n];
    let mut tree = vec![];
    let mut counts = vec![];
    let mut totals = vec![0; algorithms.len()];
    let mut bound = 0;
    for instance in 0..instances {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(instance.into());
        sizes.fill_with(|| uniform.sample(&mut rng));
        bound += sizes.iter().map(|&size| u64::from(size)).sum::<u64>().div_ceil(capacity.into());
        if needs_sort {
            sorted.copy_from_slice(&sizes);
            sorted.sort_unstable_by(|a, b| b.cmp(a));
        }
        for (total, name) in totals.iter_mut().zip(&algorithms) {
            *total += match *name {
                "nf" => next_fit(&sizes, capacity, k),
                "nfd" => next_fit(&sorted, capacity, k),
                "mm" => max_min(&sorted, capacity, k),
                "ff" => first_fit(&sizes, capacity, k, &mut tree, &mut counts),
                "ffd" => first_fit(&sorted, capacity, k, &mut tree, &mut counts),
                "bf" => best_fit(&sizes, capacity, k, &mut counts),
                "bfd" => best_fit(&sorted, capacity, k, &mut counts),
                _ => unreachable!("the names were checked"),
            };
        }
    }
    println!("algorithm,mean_bins,mean_size_bound");
    for (total, name) in totals.iter().zip(&algorithms) {
        println!("{name},{},{}", *total as f64 / f64::from(instances), bound as f64 / f64::from(instances));
    }
    Ok(())
}
