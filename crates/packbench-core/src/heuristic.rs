//! A user's own algorithm, before it is registered.

use std::sync::Arc;

use crate::drive::{BothEnds, Builders, OneByOne, Widened, builders};
use crate::scored::{Foreign, Scored, Scoring, Whole};
use crate::{Class, MaxMin, Online};

/// The definition of an algorithm, ready for a [`Registry`](crate::Registry).
///
/// A packing whose bins it chose by itself is checked before it is counted. It must be deterministic: the same
/// instance has to give the same packing, whatever was packed before.
pub struct Heuristic {
    pub(crate) name: String,
    pub(crate) summary: String,
    pub(crate) class: Class,
    pub(crate) open_bins: Option<u32>,
    pub(crate) builders: Builders,
    /// Present if it only ranks the bins.
    pub(crate) fingerprint: Option<TableFingerprint>,
    pub(crate) code: Code,
    pub(crate) is_scale_invariant: bool,
}

/// Where an algorithm's code is, which a stored run must recognise.
#[derive(Clone, Debug)]
pub enum Code {
    /// In packbench.
    BuiltIn,
    /// In the user's executable.
    Executable,
    /// In another language, with a digest of it and of all that it reads, if one can be had.
    Foreign(Option<String>),
}

/// A digest of a heuristic's scores at a capacity, if it packs from a table of them.
type TableFingerprint = Box<dyn Fn(u128) -> Option<u64> + Send + Sync>;

impl Heuristic {
    fn new(name: &str, class: Class, builders: Builders) -> Self {
        Self {
            name: name.to_owned(),
            summary: String::new(),
            class,
            open_bins: None,
            builders,
            fingerprint: None,
            code: Code::Executable,
            is_scale_invariant: false,
        }
    }

    /// An algorithm that gets the items in the given order. `make` is called for each thread.
    pub fn online<A: Online + 'static>(name: &str, make: impl Fn() -> A + Send + Sync + 'static) -> Self {
        let make = Arc::new(make);
        Self::new(name, Class::Online, builders!(clone make, |_| Widened::new(OneByOne(make()))))
    }

    /// An algorithm that gets the items largest first.
    pub fn pre_sorted<A: Online + 'static>(name: &str, make: impl Fn() -> A + Send + Sync + 'static) -> Self {
        Self::online(name, make).largest_first()
    }

    /// An algorithm that works from both ends of the sorted items.
    pub fn max_min<A: MaxMin + 'static>(name: &str, make: impl Fn() -> A + Send + Sync + 'static) -> Self {
        let make = Arc::new(make);
        Self::new(name, Class::MaxMin, builders!(clone make, |_| Widened::new(BothEnds(make()))))
    }

    /// An online algorithm that puts each item into the bin with the highest `score(size, room)`, among those
    /// that it fits and one empty bin. Ties go to the earliest bin, and the empty one is last. NaN is an error.
    ///
    /// Up to a capacity of 4,096 each score is computed once, and the time for an item does not grow with the
    /// number of bins. Above that, each item has every bin that it fits scored.
    ///
    /// ```
    /// # use packbench_core::Heuristic;
    /// // Best Fit, but wary of leaving a gap that nothing will fill.
    /// let wary = Heuristic::scored("wary", |size, room| match room - size {
    ///     5..20 => -1000.0,
    ///     gap => -(gap as f64),
    /// });
    /// ```
    pub fn scored(name: &str, score: impl Fn(u128, u128) -> f64 + Send + Sync + 'static) -> Self {
        let scoring = Scoring::new(Box::new(move |size, room, _| score(size, room)));
        let shared = Arc::clone(&scoring);
        let builders = builders!(clone shared, |_| Scored::new(Arc::clone(&shared)));
        let fingerprint: TableFingerprint = Box::new(move |capacity| scoring.fingerprint(capacity));
        Self { fingerprint: Some(fingerprint), ..Self::new(name, Class::Online, builders) }
    }

    /// A scored heuristic in another language.
    #[doc(hidden)]
    pub fn foreign(
        name: &str,
        make: Arc<dyn Fn() -> Box<dyn Foreign> + Send + Sync>,
        fingerprint: TableFingerprint,
        digest: Option<String>,
    ) -> Self {
        let builders = builders!(clone make, |_| Widened::new(Whole { foreign: make(), fault: None }));
        Self {
            fingerprint: Some(fingerprint),
            code: Code::Foreign(digest),
            ..Self::new(name, Class::Online, builders)
        }
    }

    /// Gives an online algorithm its items largest first, which makes it a pre-sorted one.
    pub fn largest_first(self) -> Self {
        Self { class: if self.class == Class::Online { Class::PreSorted } else { self.class }, ..self }
    }

    /// Declares that it packs alike when the sizes and the capacity are all multiplied by one number. Only then does it
    /// take decimal sizes, which it sees scaled to whole numbers.
    pub fn scale_invariant(self) -> Self {
        Self { is_scale_invariant: true, ..self }
    }

    /// Sets the line that `packbench list` shows.
    pub fn summary(self, summary: &str) -> Self {
        Self { summary: summary.to_owned(), ..self }
    }

    /// Declares that at most `bins` are open at once, so that `packbench verify` checks the claim
    /// and holds the algorithm to the theorems on bounded space.
    pub fn open_bins(self, bins: u32) -> Self {
        Self { open_bins: Some(bins), ..self }
    }
}
