//! What is known of Max-Min's regular bins at one node of the tree, and how splits and cuts narrow that.

use std::collections::BTreeMap;

use super::UpperCertificate;

/// The numbers of the head's band and of the tail's.
pub(super) type Cell = (usize, usize);

/// Consecutive items of the sorted list, with sizes above `lo` and up to `hi`. The lowest band also holds 0.
#[derive(Clone)]
pub(super) struct Band {
    pub lo: u64,
    pub hi: u64,
    /// For each cut so far, the size that its items count for at the two ends of that cut's segment.
    pub lifted: Vec<[u64; 2]>,
}

#[derive(Clone)]
pub(super) struct Case {
    pub capacity: u64,
    pub k: Option<u64>,
    pub bands: Vec<Band>,
    /// Each cell that may hold a regular bin, with the tails that such a bin has at least.
    pub cells: BTreeMap<Cell, u64>,
    /// For each cut, the factor that makes its lifted sizes whole.
    pub scales: Vec<u64>,
}

impl Case {
    pub fn root(certificate: &UpperCertificate) -> Self {
        let lower_ends = [0].into_iter().chain(certificate.grid.iter().copied());
        let mut root = Self {
            capacity: certificate.denominator,
            k: certificate.k.get().map(u64::from),
            bands: lower_ends
                .zip(&certificate.grid)
                .map(|(lo, &hi)| Band { lo, hi, lifted: Vec::new() })
                .collect(),
            cells: BTreeMap::new(),
            scales: Vec::new(),
        };
        for head in 0..root.bands.len() {
            if root.bands[head].lo >= certificate.heads_above {
                for tail in 0..=head {
                    root.cells.insert((head, tail), root.sure_tails((head, tail)));
                }
            }
        }
        root
    }

    fn places(&self) -> u64 {
        self.k.unwrap_or(u64::MAX)
    }

    /// The heads that a regular bin has at least.
    pub fn heads(&self, band: usize) -> u64 {
        self.places().min(self.capacity / self.bands[band].hi)
    }

    /// Whether it has exactly so many, whichever sizes of the band they have.
    pub fn is_pure(&self, band: usize) -> bool {
        self.heads(band) == self.places().min((self.capacity - 1) / self.bands[band].lo)
    }

    /// The least room that the heads leave.
    pub fn room(&self, band: usize) -> u64 {
        self.capacity - self.heads(band) * self.bands[band].hi
    }

    fn sure_tails(&self, (head, tail): Cell) -> u64 {
        if !self.is_pure(head) {
            return 0;
        }
        let heads = self.heads(head);
        // No closed bin has one item, so a single head has a tail.
        let fitting = (self.room(head) / self.bands[tail].hi).max(u64::from(heads == 1));
        fitting.min(self.places() - heads)
    }

    /// Heads fall and tails rise, so no packing has regular bins on both sides of the cell's corner.
    pub fn split(&self, (head, tail): Cell) -> Result<[Self; 2], String> {
        if head.max(tail) >= self.bands.len() {
            return Err(format!("the bands are numbered from 0 to {}", self.bands.len() - 1));
        }
        let mut first = self.clone();
        let mut second = self.clone();
        first.cells.retain(|&(a, b), _| a <= head || b <= tail);
        second.cells.retain(|&(a, b), _| a > head || b > tail);
        Ok([first, second])
    }

    /// Either each regular bin of the cell has one more tail, or the first that has not parts the two bands.
    pub fn cut(&self, cell @ (head, tail): Cell) -> Result<[Self; 2], String> {
        let tails = 1 + self.cells.get(&cell).ok_or("the cell to cut is not among this node's")?;
        let heads = self.heads(head);
        let a = &self.bands[head];
        let b = &self.bands[tail];
        let is_sand = self.k.is_none() && tail == 0;
        if is_sand || !self.is_pure(head) || a.hi == b.hi || tails < 2 || heads + tails > self.places() {
            return Err("a cut needs a pure band of heads, a lower one of tails that is not sand, a sure tail and a place for one more"
                .to_owned());
        }
        if heads * a.lo + tails * b.lo >= self.capacity || heads * a.hi + tails * b.hi <= self.capacity {
            return Err(
                "a cut needs a cell in which one more tail fits with some sizes, and not with others"
                    .to_owned(),
            );
        }
        let mut first = self.clone();
        first.cells.insert(cell, tails);
        Ok([first, self.parted(cell, tails)])
    }

    /// The case that some bin of the cell has fewer than `tails`.
    fn parted(&self, (head, tail): Cell, tails: u64) -> Self {
        // The new numbers of a band's parts. The tail's band is the lower one.
        let parts = |band: usize| {
            let lowest = band + usize::from(band > tail) + usize::from(band > head);
            lowest..=lowest + usize::from(band == head || band == tail)
        };
        let upper_head = *parts(head).end();
        let upper_tail = *parts(tail).end();
        let mut cells = BTreeMap::new();
        for (&(old_head, old_tail), &sure) in &self.cells {
            for a in parts(old_head) {
                // The head leaves its upper part with the same bin with which the tail enters its own.
                for b in parts(old_tail).filter(|&b| b <= a && (a >= upper_head) == (b < upper_tail)) {
                    cells.insert((a, b), sure);
                }
            }
        }
        cells.insert((upper_head, upper_tail - 1), tails);

        let heads = self.heads(head);
        let a = &self.bands[head];
        let b = &self.bands[tail];
        // What the heads fill at the two ends of the segment on which they and the tails fill the bin exactly.
        let loads = [
            (heads * a.lo).max(self.capacity.saturating_sub(tails * b.hi)),
            (heads * a.hi).min(self.capacity - tails * b.lo),
        ];
        let mut bands = self.bands.clone();
        bands.insert(head, a.clone());
        bands.insert(tail, b.clone());
        for (number, band) in bands.iter_mut().enumerate() {
            band.lifted.push(if band.hi == a.hi && number >= upper_head {
                loads.map(|load| load * tails)
            } else if band.hi == b.hi && number >= upper_tail {
                loads.map(|load| (self.capacity - load) * heads)
            } else {
                [band.lo * heads * tails; 2]
            });
        }
        let mut scales = self.scales.clone();
        scales.push(heads * tails);
        Self { bands, cells, scales, ..*self }
    }

    /// Whether some cut says more of the band's sizes than its lower end does.
    pub fn is_lifted(&self, band: usize) -> bool {
        let Band { lo, lifted, .. } = &self.bands[band];
        lifted.iter().zip(&self.scales).any(|(&ends, scale)| ends != [lo * scale; 2])
    }

    /// Items of these bands are together larger than this, unless it is 0.
    pub fn least_size(&self, pattern: &[usize]) -> u64 {
        let bands = pattern.iter().map(|&band| &self.bands[band]);
        let mut least = bands.clone().map(|band| band.lo).sum();
        for (cut, scale) in self.scales.iter().enumerate() {
            let [first, second] =
                [0, 1].map(|end| bands.clone().map(|band| band.lifted[cut][end]).sum::<u64>());
            least = (first.min(second) / scale).max(least);
        }
        least
    }
}
