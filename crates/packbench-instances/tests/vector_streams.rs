//! The seeded streams of several dimensions are what the documentation says, and never change.

use packbench_instances::random::VectorDistribution;

/// The items of one instance under seed 42.
fn items(name: &str, capacity: u64, dimensions: usize, n: usize, index: u64) -> Vec<Vec<u64>> {
    let mut sizes = vec![7; 5];
    VectorDistribution::new(name, dimensions, Some(capacity.into()))
        .unwrap()
        .source(n, 42)
        .fill(index, &mut sizes);
    assert_eq!(sizes.len(), n * dimensions);
    sizes.chunks(dimensions).map(<[u64]>::to_vec).collect()
}

fn span(numbers: impl Iterator<Item = i64> + Clone) -> (i64, i64) {
    (numbers.clone().min().unwrap(), numbers.max().unwrap())
}

/// Each line is a distribution, a capacity, the dimensions, the first item of instance 3 with n = 10, and a digest of
/// instances 0 to 19 with n = 100. If this fails, published results no longer reproduce: fix the code and not the file.
#[test]
fn streams_are_pinned() {
    for line in include_str!("fixtures/vector_streams.txt").lines() {
        let words: Vec<&str> = line.split(' ').collect();
        let name = words[0];
        let capacity = words[1].parse().unwrap();
        let dimensions = words[2].parse().unwrap();
        let first: Vec<String> =
            items(name, capacity, dimensions, 10, 3)[0].iter().map(u64::to_string).collect();
        let all = (0..20).flat_map(|index| items(name, capacity, dimensions, 100, index).concat());
        let digest = all.fold(0u64, |digest, size| (digest ^ size).wrapping_mul(0x100_0000_01B3));
        assert_eq!(format!("{name} {capacity} {dimensions} {} {digest:016x}", first.join(",")), line);
    }
}

#[test]
fn independent_coordinates_have_the_distributions_mean_and_no_covariance() {
    let items = items("normal:300:50", 1000, 3, 20_000, 0);
    let mean =
        |of: &dyn Fn(&[u64]) -> f64| items.iter().map(|item| of(item)).sum::<f64>() / items.len() as f64;
    for h in 0..3 {
        assert!((mean(&|item| item[h] as f64) - 300.0).abs() < 2.0);
        assert!(mean(&|item| (item[h] as f64 - 300.0) * (item[(h + 1) % 3] as f64 - 300.0)).abs() < 100.0);
    }
}

#[test]
fn pairs_cover_exactly_their_ranges() {
    for (name, sign, expected) in
        [("correlated:20:99:10", -1, (-10, 10)), ("opposed:20:99:120:10", 1, (110, 130))]
    {
        let items = items(name, 150, 5, 3000, 0);
        for first in [0, 2, 4] {
            assert_eq!(span(items.iter().map(|item| item[first] as i64)), (20, 99));
        }
        for first in [0, 2] {
            assert_eq!(
                span(items.iter().map(|item| item[first + 1] as i64 + sign * item[first] as i64)),
                expected
            );
        }
    }
}

#[test]
fn one_coordinate_is_dominant() {
    let mut times_dominant = [0; 4];
    for item in items("dominant:50:100:25", 100, 4, 4000, 0) {
        assert_eq!(item.iter().filter(|&&size| size <= 25).count(), 3);
        times_dominant[item.iter().position(|size| (50..=100).contains(size)).unwrap()] += 1;
    }
    assert!(times_dominant.iter().all(|times| (850..1150).contains(times)));
}

#[test]
fn planted_items_form_full_bins_in_every_dimension_at_once() {
    for name in ["triplets", "planted:3"] {
        let items = items(name, 1_000_000, 3, 30, 1);
        let triples = || itertools::Itertools::tuple_combinations::<(_, _, _)>(0..30);
        let is_full = |&(a, b, c): &(usize, usize, usize)| {
            (0..3).all(|h| items[a][h] + items[b][h] + items[c][h] == 1_000_000)
        };
        let mut packed: Vec<usize> = triples().filter(is_full).flat_map(|(a, b, c)| [a, b, c]).collect();
        assert!(!packed.is_sorted(), "{name} is not shuffled");
        packed.sort_unstable();
        assert!(packed.into_iter().eq(0..30), "{name}");
    }
}
