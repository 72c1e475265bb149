//! The rules of the trees hold for real packings, and each published certificate shows its claim.

use std::path::Path;

use packbench_core::{End, Limits, Registry, Step, Workspace};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::value::RawValue;

use super::case::{Case, Cell};
use super::file::Node;
use super::{Gap, UpperCertificate, fraction};
use crate::planted::descending;

/// Real sizes are finer than the grid by this factor.
const SCALE: u64 = 64;

fn published() -> Vec<UpperCertificate> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../datasets/certificates/upper");
    let read = |k: String| std::fs::read(folder.join(format!("mm-k{k}.json"))).unwrap();
    let limits = (3..=13).map(|k| k.to_string()).chain(["inf".to_owned()]);
    limits.map(|k| UpperCertificate::from_json(&read(k)).unwrap()).collect()
}

#[test]
fn each_published_certificate_holds_but_not_for_a_false_ratio() {
    for certificate in published() {
        assert_eq!(certificate.check(), Ok(()), "k = {}", certificate.k);
        // Each of these is false: a certificate of a lower bound is above it.
        let step = match certificate.k.get() {
            None => fraction(3, 1000),
            Some(4 | 5) => fraction(2, 1000),
            Some(_) => fraction(1, 1_000_000_000),
        };
        let lowered = UpperCertificate { ratio: &certificate.ratio - step, ..certificate };
        assert!(matches!(lowered.check(), Err(Gap::Wrong { .. })), "k = {}", lowered.k);
    }
}

/// A closed bin, with the positions of the head and the tail when it opened and when it closed.
struct ClosedBin {
    opened: (usize, usize),
    closed: (usize, usize),
    positions: Vec<usize>,
    load: u64,
}

impl ClosedBin {
    fn heads(&self) -> u64 {
        (self.closed.0 - self.opened.0) as u64
    }

    fn tails(&self) -> u64 {
        (self.opened.1 - self.closed.1) as u64
    }

    /// Its cell, if it is regular.
    fn cell(&self, band_of: &[usize]) -> Option<Cell> {
        let bands = |(head, tail): (usize, usize)| (band_of[head], band_of[tail]);
        Some(bands(self.opened)).filter(|&cell| cell == bands(self.closed))
    }
}

/// The closed bins that a certificate speaks of: after the last with one item, and while the heads are large enough.
fn closed_bins(certificate: &UpperCertificate, sorted: &[u128]) -> Vec<ClosedBin> {
    let limits = Limits { capacity: (certificate.denominator * SCALE).into(), k: certificate.k };
    let steps = Workspace::default().trace(&Registry::new().find("mm").unwrap(), sorted, limits).unwrap();
    let all: Vec<&[Step]> = steps.chunk_by(|a, b| a.bin == b.bin).collect();
    let mut opened = (0, sorted.len() - 1);
    let mut bins = Vec::new();
    for steps in &all[..all.len() - 1] {
        let heads = steps.iter().filter(|step| step.end == End::Head).count();
        let closed = (opened.0 + heads, opened.1 - (steps.len() - heads));
        if steps.len() == 1 {
            bins.clear();
        } else if sorted[opened.0] > (certificate.heads_above * SCALE).into() {
            bins.push(ClosedBin {
                opened,
                closed,
                positions: steps.iter().map(|step| step.position).collect(),
                load: steps.iter().map(|step| sorted[step.position] as u64).sum(),
            });
        }
        opened = closed;
    }
    bins
}

/// The cells that the tree splits and cuts at, by the ends of their bands. Instances near those take the most turns.
fn cells_in(node: &RawValue, case: &Case, found: &mut Vec<[(u64, u64); 2]>) {
    let (cell, cases, children) = match Node::read(node).unwrap() {
        Node::Leaf(_) => return,
        Node::Split(cell, children) => (cell, case.split(cell), children),
        Node::Cut(cell, children) => (cell, case.cut(cell), children),
    };
    found.push([cell.0, cell.1].map(|band| (case.bands[band].lo, case.bands[band].hi)));
    for (child, case) in children.into_iter().zip(cases.unwrap()) {
        cells_in(child, &case, found);
    }
}

fn random_sizes(root: &Case, cells: &[[(u64, u64); 2]], rng: &mut impl Rng) -> Vec<u128> {
    let mut sizes = Vec::new();
    for _ in 0..rng.random_range(1..5) {
        let anywhere = [(); 2].map(|()| root.bands.choose(rng).map(|band| (band.lo, band.hi)).unwrap());
        for (lo, hi) in cells.choose(rng).copied().filter(|_| rng.random_bool(0.7)).unwrap_or(anywhere) {
            for _ in 0..rng.random_range(1..60) {
                let size = if rng.random_bool(0.1) {
                    hi * SCALE
                } else {
                    rng.random_range(lo * SCALE + 1..=hi * SCALE)
                };
                sizes.push(size.into());
            }
        }
    }
    descending(&sizes)
}

/// A real packing on its way down the tree.
#[derive(Clone)]
struct Packing<'a> {
    bins: &'a [ClosedBin],
    /// By position in the sorted list.
    band_of: Vec<usize>,
}

impl Packing<'_> {
    fn has_regular_bin(&self, is_wanted: impl Fn(Cell) -> bool) -> bool {
        self.bins.iter().filter_map(|bin| bin.cell(&self.band_of)).any(is_wanted)
    }

    /// The same with the cell's bands parted at its first regular bin that has at most `tails`, if there is one.
    fn parted(&self, cell @ (head, tail): Cell, tails: u64) -> Option<Self> {
        let short =
            self.bins.iter().find(|bin| bin.cell(&self.band_of) == Some(cell) && bin.tails() <= tails)?;
        let mut parted = self.clone();
        for (position, band) in parted.band_of.iter_mut().enumerate() {
            let is_upper =
                *band == head && position < short.opened.0 || *band == tail && position <= short.closed.1;
            *band += usize::from(*band > head) + usize::from(*band > tail) + usize::from(is_upper);
        }
        Some(parted)
    }
}

/// Sends each packing to every child that may take it. Adds the regular bins that reach a leaf to `checked`: first
/// those in no parted case, and then the others.
fn follow(node: &RawValue, case: &Case, packings: Vec<Packing<'_>>, checked: &mut [usize; 2]) {
    let mut taken = [Vec::new(), Vec::new()];
    let (cases, children) = match Node::read(node).unwrap() {
        Node::Leaf(_) => {
            let regular: usize = packings.iter().map(|packing| check_at_leaf(case, packing)).sum();
            checked[usize::from(!case.scales.is_empty())] += regular;
            return;
        }
        Node::Split(cell @ (head, tail), children) => {
            for packing in packings {
                let has_above = packing.has_regular_bin(|(a, b)| a > head && b > tail);
                let has_below = packing.has_regular_bin(|(a, b)| a <= head && b <= tail);
                assert!(!(has_above && has_below));
                taken[0].extend((!has_above).then(|| packing.clone()));
                taken[1].extend((!has_below).then_some(packing));
            }
            (case.split(cell), children)
        }
        Node::Cut(cell, children) => {
            for packing in packings {
                match packing.parted(cell, case.cells[&cell]) {
                    Some(parted) => taken[1].push(parted),
                    None => taken[0].push(packing),
                }
            }
            (case.cut(cell), children)
        }
    };
    for ((child, case), packings) in children.into_iter().zip(cases.unwrap()).zip(taken) {
        follow(child, &case, packings, checked);
    }
}

/// Returns the number of regular bins.
fn check_at_leaf(leaf: &Case, Packing { bins, band_of }: &Packing<'_>) -> usize {
    let mut regular = 0;
    for bin in *bins {
        let pattern: Vec<usize> = bin.positions.iter().map(|&position| band_of[position]).collect();
        assert!(
            leaf.least_size(&pattern) * SCALE < bin.load.max(1),
            "k = {:?}: a real bin has {pattern:?}",
            leaf.k
        );
        let Some(cell) = bin.cell(band_of) else { continue };
        let has_tails = leaf.cells.get(&cell).is_some_and(|&tails| bin.tails() >= tails);
        assert!(has_tails && bin.heads() >= leaf.heads(cell.0), "k = {:?}: {cell:?}", leaf.k);
        regular += 1;
    }
    regular
}

#[test]
fn every_regular_bin_of_a_real_packing_is_in_a_cell_of_its_leaf() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    for certificate in published() {
        let root = Case::root(&certificate);
        let mut cells = Vec::new();
        cells_in(&certificate.tree, &root, &mut cells);
        let has_cuts = matches!(certificate.k.get(), None | Some(4 | 5));
        let instances: Vec<_> =
            (0..if has_cuts { 1000 } else { 100 }).map(|_| random_sizes(&root, &cells, &mut rng)).collect();
        let bins: Vec<_> = instances.iter().map(|sorted| closed_bins(&certificate, sorted)).collect();
        let band = |&size: &u128| certificate.grid.partition_point(|&hi| u128::from(hi * SCALE) < size);
        let packings = instances
            .iter()
            .zip(&bins)
            .map(|(sorted, bins)| Packing { bins, band_of: sorted.iter().map(band).collect() });
        let mut checked = [0; 2];
        follow(&certificate.tree, &root, packings.collect(), &mut checked);
        assert!(checked[0] > 300 && (checked[1] > 300) == has_cuts, "k = {}: {checked:?}", certificate.k);
    }
}
