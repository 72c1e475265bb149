//! Packs one instance from Rust.

use packbench_core::{Checker, MAX_ITEMS, Sorted};
use packbench_instances::Instance;
use packbench_simd::{Level, Solo};

use crate::vectors::pack_instance;
use crate::{Algorithm, Error, Limits, Measure, PackError, Registry, Size, Violation};

/// The bin of each item. Items and bins are numbered from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Packing {
    pub(crate) assignment: Vec<u32>,
    pub(crate) bin_count: usize,
}

impl Packing {
    /// The number of bins.
    pub fn bin_count(&self) -> usize {
        self.bin_count
    }

    /// The bin of each item, in the order in which the items were given.
    pub fn assignment(&self) -> &[u32] {
        &self.assignment
    }

    /// The items of each bin.
    pub fn bins(&self) -> Vec<Vec<usize>> {
        let mut bins = vec![Vec::new(); self.bin_count];
        self.assignment.iter().enumerate().for_each(|(item, &bin)| bins[bin as usize].push(item));
        bins
    }
}

/// Refuses what no algorithm can pack.
pub(crate) fn validate<S: Size>(sizes: &[S], Limits { capacity, .. }: Limits<S>) -> Result<(), PackError> {
    if capacity == S::ZERO {
        return Err(PackError::ZeroCapacity);
    }
    if sizes.len() > MAX_ITEMS {
        return Err(PackError::TooManyItems { items: sizes.len() });
    }
    // A pass without an early exit vectorises, and nearly always finds nothing.
    if sizes.iter().fold(false, |found, &size| found | (size > capacity))
        && let Some(item) = sizes.iter().position(|&size| size > capacity)
    {
        return Err(PackError::Oversize { item, size: sizes[item].to_u128(), capacity: capacity.to_u128() });
    }
    Ok(())
}

/// The scratch space of one width.
struct Width<S: Size> {
    sorted: Sorted<S>,
    solo: Solo<S>,
    converted: Vec<S>,
}

impl<S: Size> Width<S> {
    fn new(level: Level) -> Self {
        Self { sorted: Sorted::default(), solo: Solo::new(level), converted: Vec::new() }
    }

    /// Without `sizes`, it packs those that were last converted.
    fn assign(
        &mut self,
        algorithm: &Algorithm,
        sizes: Option<&[S]>,
        limits: Limits<S>,
        bins: &mut [u32],
    ) -> Result<usize, PackError> {
        let sizes = sizes.unwrap_or(&self.converted);
        if algorithm.class().sorts() {
            self.sorted.sort_stably(sizes, limits.capacity);
        }
        self.solo.assign(algorithm, sizes, &self.sorted, limits, bins)
    }

    fn convert<T: Size>(&mut self, sizes: &[T]) {
        self.converted.clear();
        self.converted.extend(sizes.iter().map(|size| S::from_low_bits(size.to_u128())));
    }
}

/// Packs instance after instance, in the narrowest width and with the fastest kernel that each allows.
/// It keeps its memory, so after the first instance of a size it allocates nothing.
///
/// ```
/// use packbench::{ItemLimit, Limits, Packer, Registry};
///
/// let ffd = Registry::new().find("ffd")?;
/// let pairs = Limits::new(100u64).with_k(ItemLimit::new(2).unwrap());
/// let mut packer = Packer::new();
/// assert_eq!(packer.pack(&ffd, &[1, 1, 1, 1, 1], pairs)?.bin_count(), 3);
/// assert_eq!(packer.pack(&ffd, &[40, 70, 60], pairs)?.assignment(), [1, 0, 1]);
/// # Ok::<(), packbench::Error>(())
/// ```
pub struct Packer {
    narrow: Width<u32>,
    wide: Width<u64>,
    widest: Width<u128>,
    packing: Packing,
}

impl Default for Packer {
    fn default() -> Self {
        Self::new()
    }
}

impl Packer {
    /// A packer that uses the best vector instructions of this CPU.
    pub fn new() -> Self {
        let level = Level::best();
        Self {
            narrow: Width::new(level),
            wide: Width::new(level),
            widest: Width::new(level),
            packing: Packing::default(),
        }
    }

    /// Packs `sizes`. Where the algorithm sorts them, equal sizes keep their order.
    pub fn pack<S: Size>(
        &mut self,
        algorithm: &Algorithm,
        sizes: &[S],
        limits: Limits<S>,
    ) -> Result<&Packing, PackError> {
        validate(sizes, limits)?;
        self.packing.assignment.resize(sizes.len(), 0);
        self.packing.bin_count = match (S::as_u32s(sizes), limits.capacity.bits()) {
            (Some(sizes), _) => self.assign_narrow(algorithm, Some(sizes), limits.cast()),
            (None, ..=32) => {
                self.narrow.convert(sizes);
                self.assign_narrow(algorithm, None, limits.cast())
            }
            (None, 33..=64) => {
                self.wide.convert(sizes);
                self.assign_wide(algorithm, limits.cast())
            }
            (None, _) => {
                self.widest.convert(sizes);
                self.assign_widest(algorithm, limits.cast())
            }
        }?;
        Ok(&self.packing)
    }

    // These three are not generic, so that the sorts and kernels are compiled here and not in each user's crate.

    #[inline(never)]
    fn assign_narrow(
        &mut self,
        algorithm: &Algorithm,
        sizes: Option<&[u32]>,
        limits: Limits<u32>,
    ) -> Result<usize, PackError> {
        self.narrow.assign(algorithm, sizes, limits, &mut self.packing.assignment)
    }

    #[inline(never)]
    fn assign_wide(&mut self, algorithm: &Algorithm, limits: Limits<u64>) -> Result<usize, PackError> {
        self.wide.assign(algorithm, None, limits, &mut self.packing.assignment)
    }

    #[inline(never)]
    fn assign_widest(&mut self, algorithm: &Algorithm, limits: Limits<u128>) -> Result<usize, PackError> {
        self.widest.assign(algorithm, None, limits, &mut self.packing.assignment)
    }
}

/// Packs `sizes` with the built-in algorithm of that name, such as `"mm"`, `"bfd"` or `"nkf:3"`.
///
/// For many instances a [`Packer`] is faster.
pub fn pack<S: Size>(algorithm: &str, sizes: &[S], limits: Limits<S>) -> Result<Packing, Error> {
    let algorithm = Registry::new().find(algorithm)?;
    if algorithm.is_for_vectors() {
        validate(sizes, limits)?;
        let instance = Instance::new("", limits.capacity.to_u128(), sizes.iter().map(|size| size.to_u128()));
        return pack_instance(algorithm, &instance.into(), limits.k, Measure::Sum, &Default::default());
    }
    let mut packer = Packer::new();
    packer.pack(&algorithm, sizes, limits)?;
    Ok(packer.packing)
}

/// Checks a packing from any source, given as the bin of each item, and returns its number of bins.
///
/// ```
/// use packbench::{Limits, Violation, check};
///
/// assert_eq!(check(&[6u32, 5, 4], Limits::new(10), &[0, 1, 0]), Ok(2));
/// assert_eq!(check(&[6u32, 5, 4], Limits::new(10), &[0, 0, 1]), Err(Violation::Overfull { bin: 0, item: 1 }));
/// ```
pub fn check<S: Size>(sizes: &[S], limits: Limits<S>, assignment: &[u32]) -> Result<usize, Violation> {
    Checker::default().check(sizes, limits, assignment)
}
