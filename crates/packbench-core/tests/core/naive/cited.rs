//! The algorithms from the literature, as their definitions read.

use std::cmp::Reverse;

use num_bigint::BigInt;
use packbench_core::Pick;
use packbench_core::harmonic_table::TypeTable;

use super::Naive;

impl Naive {
    /// For an algorithm that has no `Rule`.
    pub fn by_name(&mut self, name: &str, sizes: &[u128]) {
        let capacity = self.capacity;
        match name.split(':').collect::<Vec<_>>()[..] {
            ["thin-fat"] => self.thin_and_fat(sizes),
            ["bckk"] => self.golden_pairs(sizes),
            ["rff"] => self.refined_first_fit(sizes),
            ["mffd"] => self.modified_first_fit_decreasing(sizes),
            ["funsearch-weibull"] => self.funsearch_weibull(sizes),
            ["funsearch-or"] => self.by_score(sizes, |size, room| {
                let steps = [(2, 400), (3, 300), (5, 200), (7, 100), (9, 90), (12, 95), (15, 97), (21, 98)];
                steps.iter().find(|&&(most, _)| room - size <= most).map_or(99, |&(_, score)| score)
            }),
            [base @ ("ab-ff" | "ab-bf" | "ab-wf"), a, b] => {
                let pick = match base {
                    "ab-ff" => Pick::First,
                    "ab-bf" => Pick::Best,
                    _ => Pick::Worst,
                };
                let gaps = (a.parse().unwrap(), b.parse().unwrap());
                self.by_score(sizes, |size, room| ab_score(pick, gaps, capacity, room - size, room))
            }
            _ => panic!("{name} has no naive twin"),
        }
    }

    fn exceeds(&self, size: u128, (above, below): (u32, u32)) -> bool {
        BigInt::from(size) * below > BigInt::from(self.capacity) * above
    }

    fn all(&self) -> std::ops::Range<usize> {
        0..self.bins.len()
    }

    fn thin_and_fat(&mut self, sizes: &[u128]) {
        let mut active: Vec<usize> = Vec::new();
        for (position, &size) in sizes.iter().enumerate() {
            let (fat, thin): (Vec<usize>, Vec<usize>) =
                active.iter().partition(|&&bin| self.bins[bin].len() == self.k - 1);
            let mut retired = Vec::new();
            if let Some(&too_full) = fat.iter().find(|&&bin| !self.fits(bin, size)) {
                self.put(None, position, size);
                retired = vec![too_full];
            } else if let Some(&bin) = self.fitting(thin.clone(), size).first() {
                self.put(Some(bin), position, size);
                if let Some(&other) =
                    thin.iter().find(|&&other| other != bin && self.bins[bin].len() == self.k - 1)
                {
                    retired = vec![bin, other];
                }
            } else if thin.is_empty() || fat.is_empty() {
                active.push(self.put(None, position, size));
            } else {
                assert_eq!(thin.len(), 1);
                retired = vec![self.put(Some(fat[0]), position, size), thin[0]];
            }
            active.retain(|bin| !retired.contains(bin));
        }
    }

    fn golden_pairs(&mut self, sizes: &[u128]) {
        for (position, &size) in sizes.iter().enumerate() {
            let is_large = |size: u128| size > self.capacity - size;
            let lone = |large: bool| {
                let lone = self.all().filter(|&bin| is_large(self.bins[bin][0]) == large);
                self.fullest(&self.fitting(lone, size))
            };
            let opened_by_small = self.bins.iter().filter(|bin| !is_large(bin[0]));
            let pairs =
                opened_by_small.clone().filter(|bin| bin.len() == 2 && !is_large(bin[1])).count() as i64;
            let r = opened_by_small.count() as i64 - pairs - 1;
            let z = pairs + 1;
            let chosen = if is_large(size) {
                lone(false)
            } else {
                lone(true).or(lone(false).filter(|_| r * r + r * z > z * z))
            };
            self.put(chosen, position, size);
        }
    }

    fn refined_first_fit(&mut self, sizes: &[u128]) {
        let mut classes = Vec::new();
        let mut thirds = 0;
        for (position, &size) in sizes.iter().enumerate() {
            let mut class =
                [(1, 2), (2, 5), (1, 3)].iter().position(|&end| self.exceeds(size, end)).unwrap_or(3);
            thirds += u32::from(class == 2);
            let is_sixth = class == 2 && thirds % 6 == 0;
            if is_sixth {
                class = 0;
            }
            let has_large = |bin: usize| self.bins[bin].iter().any(|&size| self.exceeds(size, (1, 2)));
            let own = self.all().filter(|&bin| classes[bin] == class && (!is_sixth || has_large(bin)));
            let chosen = self.fitting(own, size).first().copied();
            classes.extend(chosen.is_none().then_some(class));
            self.put(chosen, position, size);
        }
    }

    pub fn super_harmonic(&mut self, table: &TypeTable, sizes: &[u128]) {
        // For each bin, the type and the count of its blue group and of its red one. A bin of sand has neither.
        let mut groups: Vec<[Option<(usize, u32)>; 2]> = Vec::new();
        let mut counts = vec![(0u64, 0u64); table.types.len()];
        for (position, &size) in sizes.iter().enumerate() {
            let found = table
                .types
                .iter()
                .position(|kind| kind.lower_end.0 == 0 || self.exceeds(size, kind.lower_end));
            let Some(own) = found else {
                let chosen =
                    groups.iter().rposition(|bin| *bin == [None; 2]).filter(|&bin| self.fits(bin, size));
                groups.extend(chosen.is_none().then_some([None; 2]));
                self.put(chosen, position, size);
                continue;
            };
            let kind = table.types[own];
            let (items, reds) = &mut counts[own];
            *items += 1;
            let is_red = *reds < *items * u64::from(kind.red_share.0) / u64::from(kind.red_share.1);
            *reds += u64::from(is_red);
            let (colour, full) = if is_red { (1, kind.red) } else { (0, kind.blue) };
            let short = groups
                .iter()
                .position(|bin| bin[colour].is_some_and(|(its, count)| its == own && count < full));
            let shared = groups.iter().position(|bin| match *bin {
                [Some((blue, _)), None] => is_red && table.types[blue].room >= kind.need,
                [None, Some((red, _))] => !is_red && table.types[red].need <= kind.room,
                _ => false,
            });
            let bin = self.put(short.or(shared), position, size);
            groups.resize(self.bins.len(), [None; 2]);
            groups[bin][colour].get_or_insert((own, 0)).1 += 1;
        }
    }

    fn by_score<T: Ord>(&mut self, sizes: &[u128], score: impl Fn(u128, u128) -> T) {
        for (position, &size) in sizes.iter().enumerate() {
            let candidates = self.fitting(self.all(), size).into_iter().map(Some).chain([None]);
            let room = |bin: Option<usize>| self.capacity - bin.map_or(0, |bin| self.load(bin));
            let chosen = candidates.min_by_key(|&bin| Reverse(score(size, room(bin)))).unwrap();
            self.put(chosen, position, size);
        }
    }

    fn funsearch_weibull(&mut self, sizes: &[u128]) {
        let mut row: Vec<Option<usize>> = vec![None; 2];
        for (position, &size) in sizes.iter().enumerate() {
            let fitting: Vec<usize> =
                (0..row.len()).filter(|&place| row[place].is_none_or(|bin| self.fits(bin, size))).collect();
            let rooms: Vec<u128> = fitting
                .iter()
                .map(|&place| self.capacity - row[place].map_or(0, |bin| self.load(bin)))
                .collect();
            let x = BigInt::from(size);
            let greatest = *rooms.iter().max().unwrap();
            let gain = |&room: &u128| {
                let gain: BigInt =
                    BigInt::from(greatest - room).pow(2) * &x * &x + BigInt::from(room).pow(2) * (&x + 1);
                if room > size { -gain } else { gain }
            };
            let gains: Vec<BigInt> = [BigInt::ZERO].into_iter().chain(rooms.iter().map(gain)).collect();
            let place = fitting[(0..fitting.len()).min_by_key(|&at| &gains[at] - &gains[at + 1]).unwrap()];
            row[place] = Some(self.put(row[place], position, size));
            row.resize(row.len().max(place + 3), None);
        }
    }

    pub fn modified_first_fit_decreasing(&mut self, sizes: &[u128]) {
        let class: Vec<usize> = sizes
            .iter()
            .map(|&size| [2, 3, 6].iter().filter(|&&part| !self.exceeds(size, (1, part))).count())
            .collect();
        let (large, mut rest): (Vec<usize>, Vec<usize>) =
            (0..sizes.len()).partition(|&item| class[item] == 0);
        let add_largest = |naive: &mut Self, rest: &mut Vec<usize>, bin: usize, only: Option<usize>| {
            let suits =
                |&item: &usize| only.is_none_or(|only| class[item] == only) && naive.fits(bin, sizes[item]);
            let item = rest.remove(rest.iter().position(suits)?);
            Some(naive.put(Some(bin), item, sizes[item]))
        };
        large.iter().for_each(|&item| _ = self.put(None, item, sizes[item]));
        self.all().for_each(|bin| _ = add_largest(self, &mut rest, bin, Some(1)));
        for bin in self.all().rev() {
            let small: Vec<usize> = rest.iter().copied().filter(|&item| class[item] == 2).collect();
            if let [.., next, smallest] = small[..]
                && self.bins[bin].len() == 1
                && self.k >= 3
                && self.fits(bin, sizes[next] + sizes[smallest])
            {
                self.put(Some(bin), smallest, sizes[smallest]);
                rest.retain(|&item| item != smallest);
                add_largest(self, &mut rest, bin, Some(2)).unwrap();
            }
        }
        for bin in self.all() {
            while add_largest(self, &mut rest, bin, None).is_some() {}
        }
        for item in rest {
            let chosen = self.fitting(large.len()..self.bins.len(), sizes[item]).first().copied();
            self.put(chosen, item, sizes[item]);
        }
    }
}

/// The published score, as a pair that is ordered as that number is. 1/gap and −1/gap need no float that way.
fn ab_score(pick: Pick, (a, b): (u128, u128), capacity: u128, gap: u128, room: u128) -> (i8, u128) {
    let minus_two = (-2, 0);
    let minus_one = (-1, 1);
    let one = (1, 0);
    match pick {
        _ if gap <= a => (1, capacity - room),
        Pick::First | Pick::Best if gap < b => minus_two,
        Pick::First => one,
        Pick::Best if gap == 1 => one,
        Pick::Best => (0, u128::MAX - gap),
        Pick::Worst if gap <= b => minus_two,
        Pick::Worst if room == capacity => minus_one,
        Pick::Worst => (-1, gap),
    }
}
