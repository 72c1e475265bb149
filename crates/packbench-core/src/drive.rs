//! Feeds a list to an algorithm as its class prescribes, and hides the algorithm's type.

use crate::scored::ScoreFault;
use crate::{Assign, Count, Deque, End, Limits, MaxMin, Move, Online, Sink, Size, Step};

/// An algorithm together with the way in which its class reads a list.
pub trait Drive<S: Size>: Send {
    fn drive(&mut self, sizes: &[S], limits: Limits<S>, sink: &mut impl Sink);

    /// Why the last list was not packed to its end, if it was not.
    fn take_fault(&mut self) -> Option<ScoreFault> {
        None
    }
}

/// Drives an [`Online`] algorithm.
pub struct OneByOne<A>(pub A);

impl<S: Size, A: Online<S>> Drive<S> for OneByOne<A> {
    fn drive(&mut self, sizes: &[S], limits: Limits<S>, sink: &mut impl Sink) {
        self.0.start(limits);
        for (position, &size) in sizes.iter().enumerate() {
            sink.record(Step { position, bin: self.0.place(size), end: End::Head });
        }
    }
}

/// Drives a [`MaxMin`] algorithm.
pub struct BothEnds<A>(pub A);

impl<S: Size, A: MaxMin<S>> Drive<S> for BothEnds<A> {
    fn drive(&mut self, sizes: &[S], limits: Limits<S>, sink: &mut impl Sink) {
        self.0.start(limits);
        let mut head = 0;
        let mut tail = sizes.len();
        while head < tail {
            let Move { end, bin } = self.0.step(Deque { remaining: &sizes[head..tail] });
            if end == End::Head {
                sink.record(Step { position: head, bin, end });
                head += 1;
            } else {
                tail -= 1;
                sink.record(Step { position: tail, bin, end });
            }
        }
    }
}

/// Lets a driver written for `u128` alone read sizes of any width.
pub struct Widened<D> {
    driver: D,
    sizes: Vec<u128>,
}

impl<D> Widened<D> {
    pub fn new(driver: D) -> Self {
        Self { driver, sizes: Vec::new() }
    }
}

impl<S: Size, D: Drive<u128>> Drive<S> for Widened<D> {
    fn drive(&mut self, sizes: &[S], limits: Limits<S>, sink: &mut impl Sink) {
        self.sizes.clear();
        self.sizes.extend(sizes.iter().map(|size| size.to_u128()));
        self.driver.drive(&self.sizes, limits.cast(), sink);
    }

    fn take_fault(&mut self) -> Option<ScoreFault> {
        self.driver.take_fault()
    }
}

/// [`Drive`] for each sink, so that it can be a trait object while its loops stay monomorphic.
pub trait AnyDrive<S: Size>: Send {
    fn count(&mut self, sizes: &[S], limits: Limits<S>) -> usize;
    fn assign(&mut self, sizes: &[S], limits: Limits<S>, bins: &mut [u32]) -> usize;
    fn trace(&mut self, sizes: &[S], limits: Limits<S>, steps: &mut Vec<Step>);
    fn fault(&mut self) -> Option<ScoreFault>;
}

impl<S: Size, D: Drive<S>> AnyDrive<S> for D {
    fn count(&mut self, sizes: &[S], limits: Limits<S>) -> usize {
        let mut sink = Count(0);
        self.drive(sizes, limits, &mut sink);
        sink.0
    }

    fn assign(&mut self, sizes: &[S], limits: Limits<S>, bins: &mut [u32]) -> usize {
        let mut sink = Assign::new(bins);
        self.drive(sizes, limits, &mut sink);
        sink.count()
    }

    fn trace(&mut self, sizes: &[S], limits: Limits<S>, steps: &mut Vec<Step>) {
        self.drive(sizes, limits, steps);
    }

    fn fault(&mut self) -> Option<ScoreFault> {
        self.take_fault()
    }
}

/// Makes an algorithm for one width. It is told the most items that it will be given, so that it can take
/// all its memory at once.
pub type Builder<S> = Box<dyn Fn(usize) -> Box<dyn AnyDrive<S>> + Send + Sync>;

/// Makes an algorithm for any width.
pub struct Builders {
    pub u32: Builder<u32>,
    pub u64: Builder<u64>,
    pub u128: Builder<u128>,
}

/// Instantiates an expression that makes a [`Drive`] at every width.
macro_rules! builders {
    ($(clone $shared:ident,)? |$items:pat_param| $driver:expr) => {
        $crate::drive::Builders {
            u32: { $(let $shared = $shared.clone();)? Box::new(move |$items| Box::new($driver)) },
            u64: { $(let $shared = $shared.clone();)? Box::new(move |$items| Box::new($driver)) },
            u128: Box::new(move |$items| Box::new($driver)),
        }
    };
}
pub(crate) use builders;
