//! The limit for the whole class of max-min algorithms with one open bin.
//!
//! At any time such an algorithm is in a cell: the head's size and the tail's. When one of the two runs out, it steps
//! to a neighbouring cell. The limit is the fewest bins on any staircase of such steps.

use num_traits::RefNum;
use packbench_core::runs::fitting;
use packbench_core::{Limits, Size};

use super::Pattern;
use super::convex::{Amount, Corner, Cost};

/// A cell's patterns are listed one by one, so the larger of its sizes may fit a bin at most so often.
pub const MAX_HEADS_IN_BIN: u32 = 100_000;
/// The most ways into one cell that are kept side by side.
const MAX_WAYS: usize = 2000;

const HEAD: usize = 0;
const TAIL: usize = 1;

/// The end whose size runs out, at each step.
pub type Staircase = Vec<usize>;

/// What a bin can hold in each cell.
#[derive(Clone, PartialEq)]
pub struct Cells {
    sizes: usize,
    /// How many of the largest size fit a bin.
    largest_alone: u32,
    /// For each cell in turn, the corners of its hull as (heads, tails), from no heads to no tails.
    corners: Vec<Corner>,
    starts: Vec<usize>,
}

/// A way to a cell. `step` is its last step's place in the list of all steps.
struct Way<T> {
    cost: Cost<T>,
    step: Option<usize>,
}

impl Cells {
    /// `sizes` are distinct, largest first, and not empty.
    pub fn new<S: Size>(sizes: &[S], Limits { capacity, k }: Limits<S>) -> Self {
        let cells = sizes.len() * sizes.len() / 2;
        let mut corners = Vec::with_capacity(4 * cells);
        let mut starts = Vec::with_capacity(cells + 1);
        for (place, &tail) in sizes.iter().enumerate() {
            for &head in &sizes[..place] {
                let start = corners.len();
                let most = fitting(head, capacity, k.slots());
                starts.push(start);
                for heads in 0..=most {
                    let corner = (heads, fitting(tail, capacity - head * heads.into(), k.slots() - heads));
                    while matches!(corners[start..], [.., before, last] if !bulges(before, last, corner)) {
                        corners.pop();
                    }
                    corners.push(corner);
                }
                if corners[corners.len() - 1].1 > 0 {
                    corners.push((most, 0));
                }
            }
        }
        starts.push(corners.len());
        Self { sizes: sizes.len(), largest_alone: fitting(sizes[0], capacity, k.slots()), corners, starts }
    }

    fn corners(&self, head: usize, tail: usize) -> &[Corner] {
        let cell = tail * (tail - 1) / 2 + head;
        &self.corners[self.starts[cell]..self.starts[cell + 1]]
    }

    /// Every corner of every cell.
    pub fn patterns(&self) -> Vec<Pattern> {
        let cells = (0..self.sizes).flat_map(|tail| (0..tail).map(move |head| (head, tail)));
        let of_cell = |(head, tail)| {
            self.corners(head, tail).iter().map(move |corner| vec![(head, corner.0), (tail, corner.1)])
        };
        cells.flat_map(of_cell).chain([vec![(0, self.largest_alone)]]).collect()
    }

    /// The cost after the cell `ends`, if it was entered with the size at `carried` and the one at `finished` runs out.
    fn step<T: Amount>(
        &self,
        cost: &Cost<T>,
        counts: &[T],
        ends: [usize; 2],
        carried: usize,
        finished: usize,
    ) -> Cost<T>
    where
        for<'a> &'a T: RefNum<T>,
    {
        let mut corners = self.corners(ends[HEAD], ends[TAIL]);
        let swapped = &mut Vec::new();
        if carried == HEAD {
            swapped.extend(corners.iter().rev().map(|&(heads, tails)| (tails, heads)));
            corners = swapped;
        }
        let fresh = &counts[ends[1 - carried]];
        if finished == carried {
            cost.finishing_carried(corners, fresh)
        } else {
            cost.finishing_fresh(corners, fresh, &counts[ends[carried]])
        }
    }

    /// The fewest bins on one staircase.
    pub fn along<T: Amount>(&self, counts: &[T], staircase: &[usize]) -> T
    where
        for<'a> &'a T: RefNum<T>,
    {
        let mut cost = Cost::<T>::alone(&counts[0], self.largest_alone);
        let mut ends = [0, self.sizes - 1];
        let mut carried = HEAD;
        for &finished in staircase.iter().chain(std::iter::repeat(&HEAD)).take(self.sizes - 1) {
            cost = self.step::<T>(&cost, counts, ends, carried, finished);
            ends = if finished == HEAD { [ends[HEAD] + 1, ends[TAIL]] } else { [ends[HEAD], ends[TAIL] - 1] };
            carried = 1 - finished;
        }
        cost.total()
    }

    /// The fewest bins on any staircase, and that staircase. It follows all at once, and drops a way into a cell if
    /// another is nowhere dearer. `None` if too many are left even so.
    pub fn cheapest<T: Amount>(&self, counts: &[T]) -> Option<(T, Staircase)>
    where
        for<'a> &'a T: RefNum<T>,
    {
        // For each head's place and carried end, the ways to the cells that have `width` sizes between their two.
        let mut ways = vec![[
            vec![Way { cost: Cost::<T>::alone(&counts[0], self.largest_alone), step: None }],
            Vec::new(),
        ]];
        let mut steps: Vec<(usize, Option<usize>)> = Vec::new();
        for width in (1..self.sizes).rev() {
            let mut next: Vec<[Vec<Way<T>>; 2]> = (0..=ways.len()).map(|_| Default::default()).collect();
            for (head, by_end) in ways.iter().enumerate() {
                for (carried, finished) in [(HEAD, HEAD), (HEAD, TAIL), (TAIL, HEAD), (TAIL, TAIL)] {
                    let kept = &mut next[head + usize::from(finished == HEAD)][1 - finished];
                    for way in &by_end[carried] {
                        let cost = self.step::<T>(&way.cost, counts, [head, head + width], carried, finished);
                        if !kept.iter().any(|other| other.cost.outdoes(&cost)) {
                            kept.retain(|other| !cost.outdoes(&other.cost));
                            kept.push(Way { cost, step: Some(steps.len()) });
                            steps.push((finished, way.step));
                        }
                    }
                    if kept.len() > MAX_WAYS {
                        return None;
                    }
                }
            }
            ways = next;
        }
        let ends = ways.iter().flatten().flatten().map(|way| (way.cost.total(), way.step));
        let (bins, last) = ends.reduce(|best, other| if other.0 < best.0 { other } else { best })?;
        let mut staircase: Staircase =
            std::iter::successors(last, |&step| steps[step].1).map(|step| steps[step].0).collect();
        staircase.reverse();
        Some((bins, staircase))
    }
}

/// Whether `middle` lies above the line between its neighbours.
fn bulges(before: Corner, middle: Corner, after: Corner) -> bool {
    u64::from(before.1 - middle.1) * u64::from(after.0 - before.0)
        < u64::from(before.1 - after.1) * u64::from(middle.0 - before.0)
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use num_rational::BigRational;
    use num_traits::ToPrimitive;
    use packbench_core::ItemLimit;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn dropping_ways_and_using_floats_both_keep_the_least_of_all_staircases() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(4);
        for _ in 0..150 {
            let mut sizes: Vec<u32> = (0..rng.random_range(1..8)).map(|_| rng.random_range(1..70)).collect();
            sizes.sort_unstable_by(|a, b| b.cmp(a));
            sizes.dedup();
            let k = ItemLimit::new([2, 3, 5, u32::MAX][rng.random_range(0..4)]).unwrap();
            let cells = Cells::new(&sizes, Limits { capacity: 100, k });
            let steps = sizes.len() - 1;
            let floats: Vec<f64> = sizes.iter().map(|_| rng.random_range(1..20).into()).collect();
            let counts: Vec<BigRational> =
                floats.iter().map(|&count| BigInt::from(count as u32).into()).collect();
            let along = |bits: usize| {
                cells.along::<BigRational>(
                    &counts,
                    &(0..steps).map(|step| bits >> step & 1).collect::<Vec<_>>(),
                )
            };
            let (bins, staircase) = cells.cheapest::<BigRational>(&counts).unwrap();
            assert_eq!(
                (&bins, &bins),
                (
                    &(0..1 << steps).map(along).min().unwrap(),
                    &cells.along::<BigRational>(&counts, &staircase)
                )
            );
            assert!((cells.cheapest::<f64>(&floats).unwrap().0 - bins.to_f64().unwrap()).abs() < 1e-9);
        }
    }
}
