//! The algorithms as their definitions read, with no care for speed.

pub struct Naive {
    capacity: u128,
    k: usize,
    bins: Vec<Vec<u128>>,
    assignment: Vec<u32>,
}

impl Naive {
    fn load(&self, bin: usize) -> u128 {
        self.bins[bin].iter().sum()
    }

    fn fits(&self, bin: usize, size: u128) -> bool {
        self.bins[bin].len() < self.k && size <= self.capacity - self.load(bin)
    }

    fn put(&mut self, bin: Option<usize>, position: usize, size: u128) -> usize {
        let bin = bin.unwrap_or_else(|| {
            self.bins.push(Vec::new());
            self.bins.len() - 1
        });
        self.bins[bin].push(size);
        self.assignment[position] = bin as u32;
        bin
    }

    fn fitting(&self, among: impl IntoIterator<Item = usize>, size: u128) -> Vec<usize> {
        among.into_iter().filter(|&bin| self.fits(bin, size)).collect()
    }

    fn fullest(&self, among: &[usize]) -> Option<usize> {
        among.iter().copied().min_by_key(|&bin| self.capacity - self.load(bin))
    }

    fn any_fit(&mut self, sizes: &[u128], rule: &str, most_open: usize) {
        let mut open = Vec::new();
        for (position, &size) in sizes.iter().enumerate() {
            let fitting = self.fitting(open.clone(), size);
            let chosen = match rule {
                "first" => fitting.first().copied(),
                "best" => self.fullest(&fitting),
                _ => fitting.into_iter().min_by_key(|&bin| self.load(bin)),
            };
            if chosen.is_none() {
                if open.len() == most_open {
                    let closed = if rule == "best" { self.fullest(&open).unwrap() } else { open[0] };
                    open.retain(|&bin| bin != closed);
                }
                open.push(self.bins.len());
            }
            self.put(chosen, position, size);
        }
    }

    fn harmonic(&mut self, sizes: &[u128], classes: usize) {
        let last = classes.min(self.k) as u128;
        let mut open = std::collections::BTreeMap::<u128, usize>::new();
        for (position, &size) in sizes.iter().enumerate() {
            let class = self.capacity.checked_div(size).map_or(last, |class| class.min(last));
            let takes_it = |&bin: &usize| {
                if class < last { (self.bins[bin].len() as u128) < class } else { self.fits(bin, size) }
            };
            let chosen = open.get(&class).copied().filter(takes_it);
            open.insert(class, self.put(chosen, position, size));
        }
    }

    fn sum_of_squares(&mut self, sizes: &[u128]) {
        for (position, &size) in sizes.iter().enumerate() {
            let sum_after = |chosen: usize| {
                let mut bins = self.bins.clone();
                bins.push(Vec::new());
                bins[chosen].push(size);
                let usable = bins.iter().filter(|bin| bin.len() < self.k).map(|bin| bin.iter().sum());
                let loads: Vec<u128> = usable.filter(|&load| 0 < load && load < self.capacity).collect();
                loads.iter().map(|load| loads.iter().filter(|&other| other == load).count()).sum::<usize>()
            };
            let used = self.fitting(0..self.bins.len(), size).into_iter().map(|bin| (bin, self.load(bin)));
            let choices = used.chain([(self.bins.len(), 0)]);
            let (bin, _) = choices.min_by_key(|&(bin, load)| (sum_after(bin), self.capacity - load)).unwrap();
            self.put(Some(bin).filter(|&bin| bin < self.bins.len()), position, size);
        }
    }

    fn max_min(&mut self, sizes: &[u128]) {
        let mut rest = 0..sizes.len();
        while let Some(first) = rest.next() {
            let bin = self.put(None, first, sizes[first]);
            while !rest.is_empty() && self.fits(bin, sizes[rest.start]) {
                self.put(Some(bin), rest.start, sizes[rest.next().unwrap()]);
            }
            self.top_up(bin, sizes, &mut rest);
        }
    }

    fn top_up(&mut self, bin: usize, sizes: &[u128], rest: &mut std::ops::Range<usize>) {
        while rest.start < rest.end && self.fits(bin, sizes[rest.end - 1]) {
            rest.end -= 1;
            self.put(Some(bin), rest.end, sizes[rest.end]);
        }
    }

    fn bounded_max_min(&mut self, sizes: &[u128], most_open: usize) {
        let (mut rest, mut open) = (0..sizes.len(), Vec::new());
        while !rest.is_empty() {
            let chosen = self.fullest(&self.fitting(open.clone(), sizes[rest.start]));
            if chosen.is_none() && open.len() == most_open {
                let closed = self.fullest(&open).unwrap();
                self.top_up(closed, sizes, &mut rest);
                open.retain(|&bin| bin != closed);
                continue;
            }
            let bin = self.put(chosen, rest.start, sizes[rest.next().unwrap()]);
            open.extend(Some(bin).filter(|_| chosen.is_none()));
            open.retain(|&bin| self.bins[bin].len() < self.k);
        }
    }

    fn unbounded_max_min(&mut self, sizes: &[u128]) {
        let mut rest = 0..sizes.len();
        while let Some(head) = rest.next() {
            let bin =
                self.put(self.fullest(&self.fitting(0..self.bins.len(), sizes[head])), head, sizes[head]);
            let tail = sizes[rest.end - 1];
            if !rest.is_empty() && self.fits(bin, tail) && (self.capacity - self.load(bin)) / 2 < tail {
                rest.end -= 1;
                self.put(Some(bin), rest.end, tail);
            }
        }
    }
}

/// Each position's bin under the algorithm `name`. `sizes` are in the order in which it reads them.
pub fn pack(name: &str, sizes: &[u128], capacity: u128, k: usize) -> Vec<u32> {
    let mut naive = Naive { capacity, k, bins: Vec::new(), assignment: vec![0; sizes.len()] };
    let (base, number) = name.split_once(':').unwrap_or((name, "12"));
    let number = number.parse().unwrap();
    match base {
        "mm" => naive.max_min(sizes),
        "mmb" => naive.bounded_max_min(sizes, number),
        "mmu" => naive.unbounded_max_min(sizes),
        "nf" | "nfd" => naive.any_fit(sizes, "first", 1),
        "ff" | "ffd" => naive.any_fit(sizes, "first", usize::MAX),
        "bf" | "bfd" => naive.any_fit(sizes, "best", usize::MAX),
        "wf" | "wfd" => naive.any_fit(sizes, "worst", usize::MAX),
        "nkf" => naive.any_fit(sizes, "first", number),
        "bbf" => naive.any_fit(sizes, "best", number),
        "harmonic" => naive.harmonic(sizes, number),
        "cch" => naive.harmonic(sizes, k),
        "ss" => naive.sum_of_squares(sizes),
        _ => panic!("{name} has no naive twin"),
    }
    naive.assignment
}

/// The fewest bins over every way of taking heads and tails, by trying them all.
pub fn best_max_min(sorted: &[u128], capacity: u128, k: usize) -> usize {
    let n = sorted.len();
    // fewest[from][to] packs sorted[from..to].
    let mut fewest = vec![vec![0; n + 1]; n + 1];
    for (from, to) in (1..=n).flat_map(|len| (0..=n - len).map(move |from| (from, from + len))) {
        let cuts = (from..=to).flat_map(|start| (start..=to).map(move |end| (start, end)));
        let one_bin = |&(start, end): &(usize, usize)| {
            let mut taken = sorted[from..start].iter().chain(&sorted[end..to]);
            (1..=k).contains(&(start - from + to - end))
                && taken.try_fold(capacity, |room, &size| room.checked_sub(size)).is_some()
        };
        fewest[from][to] = 1 + cuts.filter(one_bin).map(|(start, end)| fewest[start][end]).min().unwrap();
    }
    fewest[0][n]
}

/// Martello and Toth's L2 by its definition, for sums that fit an `i128`.
pub fn martello_toth(sizes: &[u128], capacity: u128) -> usize {
    let at = |alpha: u128| {
        let large = || sizes.iter().filter(|&&size| 2 * size > capacity);
        let rooms: u128 = large().filter(|&&size| size <= capacity - alpha).map(|size| capacity - size).sum();
        let small: u128 = sizes.iter().filter(|&&size| alpha <= size && 2 * size <= capacity).sum();
        large().count() + small.saturating_sub(rooms).div_ceil(capacity) as usize
    };
    sizes.iter().copied().filter(|&size| 2 * size <= capacity).chain([0]).map(at).max().unwrap()
}
