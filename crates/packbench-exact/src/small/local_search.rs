//! A local search for a packing into exactly so many bins. It works like an auction.
//!
//! Each item has a price, which starts as its size. Two bins are kept empty, which gathers the free room in one place. In
//! a move, one or two of the unpacked items bid for a bin, and eject the cheapest set that makes room for them. If even the
//! best move gains nothing, the prices of the unpacked items rise so that it does. Items that are hard to place thus get
//! dear and stay packed. The search ends when the unpacked items fit the two empty bins.
//!
//! Every set that could be ejected has a lane of its own, so finding the best move is one pass of vector instructions.

use std::array::from_fn;

use super::bin::Bin;
use super::draft::Draft;
use super::problem::Problem;
use super::random::Random;
use super::refill;

/// The price at which an item that fills a bin starts.
const FULL_PRICE: i32 = 1 << 15;
/// When a price reaches this, all are halved, so that their sums fit the keys.
const HIGHEST_PRICE: i32 = 3 * FULL_PRICE;
/// The low bits of a cost hold the number of its lane.
const LANE_BITS: u32 = 12;
/// So many of the unpacked items bid in a move.
const BIDDERS: usize = 4;
/// A bit for each item that a bid has: each bidder alone, and then each pair.
const BIDS: [usize; 10] = [0b0001, 0b0010, 0b0100, 0b1000, 0b0011, 0b0101, 0b0110, 0b1001, 0b1010, 0b1100];
/// At most so many unpacked items are tried in every combination for the second empty bin.
const MOST_COMBINED: usize = 8;

/// A number for each of the [`BIDS`].
type PerBid = [i32; 10];

/// What one run of the search may do. Runs that differ get stuck in different places.
pub struct Run {
    pub moves: usize,
    /// A price that rises gains up to one part in so many more, at random.
    pub noise_divisor: i32,
    /// Whether an item pays for its slot in a bin as well as for its size.
    pub charges_slots: bool,
}

#[derive(Default)]
pub struct LocalSearch {
    prices: Vec<i32>,
    /// For each lane, the room that its ejection leaves for one item and for two. It is negative where k forbids them.
    room_for_one: Vec<i32>,
    room_for_two: Vec<i32>,
    /// For each lane, the price of the ejected items above the lane's number.
    costs: Vec<i32>,
    pub random: Random,
}

impl LocalSearch {
    /// About the steps of one move.
    pub fn steps_per_move(problem: &Problem) -> usize {
        60 + problem.bins * if problem.has_many_per_bin() { 2 } else { 1 }
    }

    /// Goes on from `draft` until it has no unpacked item, or the moves are spent. Returns the moves that it made.
    #[inline(always)]
    pub fn run(&mut self, problem: &Problem, draft: &mut Draft, run: &Run) -> usize {
        let slot_price = if run.charges_slots { FULL_PRICE / 4 } else { 1 };
        let price_per_size = FULL_PRICE as f32 / problem.capacity as f32;
        self.prices.clear();
        self.prices
            .extend(problem.sizes.iter().map(|&size| (size as f32 * price_per_size) as i32 + slot_price));

        let empty_bins = (problem.bins - 1).min(2);
        let filled_bins = problem.bins - empty_bins;
        while draft.bins.len() > filled_bins {
            let emptiest = (0..draft.bins.len()).min_by_key(|&number| draft.bins[number].load);
            let emptied = draft.bins.swap_remove(emptiest.expect("there are bins"));
            draft.unpacked.extend(emptied.items());
        }
        draft.bins.resize(filled_bins, Bin::default());
        if problem.has_many_per_bin() {
            self.make_moves::<16>(problem, draft, run)
        } else {
            self.make_moves::<8>(problem, draft, run)
        }
    }

    /// Each bin has so many lanes.
    #[inline(always)]
    fn make_moves<const LANES: usize>(&mut self, problem: &Problem, draft: &mut Draft, run: &Run) -> usize {
        for lanes in [&mut self.room_for_one, &mut self.room_for_two, &mut self.costs] {
            refill(lanes, (draft.bins.len() * LANES).next_multiple_of(64), -1);
        }
        for (number, bin) in draft.bins.iter_mut().enumerate() {
            self.fill_lanes::<LANES>(problem, number, bin);
        }
        let mut moves = 0;
        while !fill_empty_bins(problem, draft) && moves < run.moves {
            self.make_move::<LANES>(problem, draft, run);
            moves += 1;
        }
        moves
    }

    #[inline(always)]
    fn make_move<const LANES: usize>(&mut self, problem: &Problem, draft: &mut Draft, run: &Run) {
        self.random.choose(&mut draft.unpacked, BIDDERS);
        let sizes = sum_by_bid(&draft.unpacked, &problem.sizes, problem.capacity + 1);
        let offers = sum_by_bid(&draft.unpacked, &self.prices, 0);
        let best = self.best_lane(sizes, offers);
        if best != i32::MAX {
            let loss = best >> LANE_BITS;
            let lane = best as usize % (1 << LANE_BITS);
            let bid = self.best_bid(lane, sizes, offers);
            let must_halve = loss >= 0 && self.raise_prices(&draft.unpacked, bid, loss, run) >= HIGHEST_PRICE;
            let number = lane / LANES;
            exchange(problem, &mut draft.bins[number], lane % LANES, &mut draft.unpacked, bid);
            if must_halve {
                self.prices.iter_mut().for_each(|price| *price = (*price / 2 + 1).min(HIGHEST_PRICE));
                for (number, bin) in draft.bins.iter_mut().enumerate() {
                    self.fill_lanes::<LANES>(problem, number, bin);
                }
            }
            self.fill_lanes::<LANES>(problem, number, &mut draft.bins[number]);
        }
        // A bin with more items than its lanes cover offers others from time to time.
        let other = self.random.below(draft.bins.len());
        if draft.bins[other].len() > LANES.ilog2() as usize {
            self.fill_lanes::<LANES>(problem, other, &mut draft.bins[other]);
        }
    }

    /// Gives a bin's lanes the subsets of its first three or four items. Bit i of a lane says whether item i is ejected.
    #[inline(always)]
    fn fill_lanes<const LANES: usize>(&mut self, problem: &Problem, number: usize, bin: &mut Bin) {
        let offered = LANES.ilog2() as usize;
        self.random.choose(bin.items_mut(), offered);
        let mut rooms = [problem.capacity - bin.load; LANES];
        let mut free_slots = [(problem.slots() - bin.len()) as i32; LANES];
        let mut costs: [i32; LANES] = from_fn(|lane| (number * LANES + lane) as i32);
        for place in 0..offered {
            // Ejecting an item that is not there leaves a negative room.
            let (size, price) = match bin.items().get(place) {
                Some(&item) => (problem.size(item), self.prices[usize::from(item)] << LANE_BITS),
                None => (-problem.capacity - 1, 0),
            };
            for lane in 0..LANES {
                let mask = -((lane >> place & 1) as i32);
                rooms[lane] += size & mask;
                costs[lane] += price & mask;
                free_slots[lane] -= mask;
            }
        }
        let room_for = |items: i32| -> [i32; LANES] {
            from_fn(|lane| if free_slots[lane] < items { -1 } else { rooms[lane] })
        };
        let first = number * LANES;
        self.room_for_one[first..][..LANES].copy_from_slice(&room_for(1));
        self.room_for_two[first..][..LANES].copy_from_slice(&room_for(2));
        self.costs[first..][..LANES].copy_from_slice(&costs);
    }

    /// The least of a lane's cost less the highest offer that fits it, or `i32::MAX` if none fits anywhere.
    #[inline(always)]
    fn best_lane(&self, sizes: PerBid, offers: PerBid) -> i32 {
        let offers = offers.map(|offer| offer << LANE_BITS);
        let mut best = i32::MAX;
        for ((&for_one, &for_two), &cost) in self.room_for_one.iter().zip(&self.room_for_two).zip(&self.costs)
        {
            let mut highest = 0;
            for bid in 0..BIDS.len() {
                let room = if bid < BIDDERS { for_one } else { for_two };
                highest = if sizes[bid] <= room { highest.max(offers[bid]) } else { highest };
            }
            best = best.min(if highest > 0 { cost - highest } else { i32::MAX });
        }
        best
    }

    /// The one of the [`BIDS`] that makes the highest offer for a lane.
    #[inline(always)]
    fn best_bid(&self, lane: usize, sizes: PerBid, offers: PerBid) -> usize {
        let mut best = 0;
        for (bid, &bidders) in BIDS.iter().enumerate() {
            let room = if bid < BIDDERS { self.room_for_one[lane] } else { self.room_for_two[lane] };
            let key = if sizes[bid] <= room { offers[bid] << BIDDERS | bidders as i32 } else { 0 };
            best = best.max(key);
        }
        best as usize % (1 << BIDDERS)
    }

    /// The items of `bid` share its `loss`, and all bidders get a little dearer. Returns the highest new price.
    #[inline(always)]
    fn raise_prices(&mut self, unpacked: &[u16], bid: usize, loss: i32, run: &Run) -> i32 {
        let share = loss >> (bid.count_ones() - 1);
        let mut highest = 0;
        for (place, &item) in unpacked.iter().take(BIDDERS).enumerate() {
            let price = &mut self.prices[usize::from(item)];
            *price += share * (bid >> place & 1) as i32;
            *price += 1 + self.random.below((*price / run.noise_divisor) as usize) as i32;
            highest = highest.max(*price);
        }
        highest
    }
}

/// The sum of `values` over each bid's items. A bidder that is not there has the value `absent`.
#[inline(always)]
fn sum_by_bid(unpacked: &[u16], values: &[i32], absent: i32) -> PerBid {
    let [a, b, c, d] = from_fn(|place| unpacked.get(place).map_or(absent, |&item| values[usize::from(item)]));
    [a, b, c, d, a + b, a + c, b + c, a + d, b + d, c + d]
}

/// Swaps the items of `bin` whose bits are set in `ejected` for those of `unpacked` whose bits are set in `bid`.
#[inline(always)]
fn exchange(problem: &Problem, bin: &mut Bin, mut ejected: usize, unpacked: &mut Vec<u16>, mut bid: usize) {
    // From the highest place down, so that a removal moves none that is still to come.
    while let Some(place) = ejected.checked_ilog2() {
        ejected -= 1 << place;
        let item = bin.items()[place as usize];
        bin.remove(place as usize, problem.size(item));
        unpacked.push(item);
    }
    while let Some(place) = bid.checked_ilog2() {
        bid -= 1 << place;
        let item = unpacked.swap_remove(place as usize);
        bin.push(item, problem.size(item));
    }
}

/// Packs the unpacked items into the bins that were kept empty, and says whether they fit.
#[inline(always)]
fn fill_empty_bins(problem: &Problem, draft: &mut Draft) -> bool {
    let empty_bins = problem.bins - draft.bins.len();
    let unpacked = &draft.unpacked;
    let total: i32 = unpacked.iter().map(|&item| problem.size(item)).sum();
    if total > empty_bins as i32 * problem.capacity || unpacked.len() > empty_bins * problem.slots() {
        return false;
    }
    // The second bin gets each set in turn. In the order of a Gray code, each differs from the last in one item.
    let combined = unpacked.len().min(MOST_COMBINED);
    let mut set = 0u64;
    let mut load = 0;
    let mut step = 0u32;
    loop {
        let count = set.count_ones() as usize;
        if load.max(total - load) <= problem.capacity && count.max(unpacked.len() - count) <= problem.slots()
        {
            break;
        }
        step += 1;
        let place = step.trailing_zeros() as usize;
        if place == combined {
            return false;
        }
        set ^= 1 << place;
        let size = problem.size(unpacked[place]);
        load += if set >> place & 1 == 1 { size } else { -size };
    }
    let mut bins = [Bin::default(); 2];
    for (place, item) in draft.unpacked.drain(..).enumerate() {
        bins[(set >> place & 1) as usize].push(item, problem.size(item));
    }
    draft.bins.extend(&bins[..empty_bins]);
    true
}
