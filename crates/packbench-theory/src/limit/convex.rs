//! The LP of one staircase, solved a cell at a time.
//!
//! A cell has two sizes. One is *carried* from the cell before and may be partly packed, and the other is *fresh*.
//! One of them is finished in the cell, and the other is carried on. All that matters of the cells so far is the
//! fewest bins for each amount of the carried size that they pack, which is a convex function.

use num_rational::BigRational;
use num_traits::{Num, RefNum};

/// Floats for the hunt, and fractions for a certificate.
pub trait Amount: Num + Clone + PartialOrd {
    fn of(count: i64) -> Self;

    /// The most that rounding can add to a cost.
    fn slack() -> Self;
}

impl Amount for f64 {
    fn of(count: i64) -> Self {
        count as f64
    }

    fn slack() -> Self {
        1e-12
    }
}

impl Amount for BigRational {
    fn of(count: i64) -> Self {
        Self::from_integer(count.into())
    }

    fn slack() -> Self {
        Self::of(0)
    }
}

/// A corner of the convex hull of a cell's patterns: how many fresh and how many carried items a bin has.
pub type Corner = (u32, u32);

fn amount<T: Amount>(count: impl Into<i64>) -> T {
    T::of(count.into())
}

/// The bins that a fresh and a carried item cost, in a mix of two neighbouring corners.
fn prices<T: Amount>(from: Corner, to: Corner) -> (T, T) {
    let area: T = amount(i64::from(to.0) * i64::from(from.1) - i64::from(from.0) * i64::from(to.1));
    (amount::<T>(from.1 - to.1) / area.clone(), amount::<T>(to.0 - from.0) / area)
}

/// So many more items, at so many bins each.
#[derive(Clone)]
struct Segment<T> {
    items: T,
    price: T,
}

/// The fewest bins as a function of the carried items that are packed.
#[derive(Clone)]
pub struct Cost<T> {
    /// With none packed.
    base: T,
    /// The cheapest first. Together they are all items of that size.
    stretches: Vec<Segment<T>>,
}

impl<T: Amount> Cost<T>
where
    for<'a> &'a T: RefNum<T>,
{
    /// Before the first cell, the items can only be packed alone.
    pub fn alone(items: &T, per_bin: u32) -> Self {
        Self {
            base: T::zero(),
            stretches: vec![Segment { items: items.clone(), price: T::one() / amount::<T>(per_bin) }],
        }
    }

    /// With all packed.
    pub fn total(&self) -> T {
        self.stretches.iter().fold(self.base.clone(), |bins, stretch| bins + &stretch.items * &stretch.price)
    }

    /// Appends as much of a stretch as is `missing`. `None` is a stretch without end.
    fn push(&mut self, missing: &mut T, items: Option<T>, price: T) {
        let items = items.filter(|items| items < missing).unwrap_or_else(|| missing.clone());
        if items > T::zero() {
            *missing = &*missing - &items;
            self.stretches.push(Segment { items, price });
        }
    }

    /// After a cell that packs all `fresh` items. Carried items get a place beside those, at a price that rises
    /// from corner to corner, and each takes the cheapest that is left here or in an earlier cell.
    pub fn finishing_fresh(&self, corners: &[Corner], fresh: &T, carried: &T) -> Self {
        let base = &self.base + fresh / amount::<T>(corners[corners.len() - 1].0);
        let mut next = Self { base, stretches: Vec::with_capacity(self.stretches.len() + corners.len()) };
        let mut earlier = self.stretches.iter().peekable();
        let mut missing = carried.clone();
        let beside_fresh = |corner: Corner| fresh * amount::<T>(corner.1) / amount::<T>(corner.0);
        for edge in corners.windows(2).rev() {
            let (_, price) = prices::<T>(edge[0], edge[1]);
            while let Some(cheaper) = earlier.next_if(|stretch| stretch.price < price) {
                next.push(&mut missing, Some(cheaper.items.clone()), cheaper.price.clone());
            }
            next.push(
                &mut missing,
                (edge[0].0 > 0).then(|| beside_fresh(edge[0]) - beside_fresh(edge[1])),
                price,
            );
        }
        next
    }

    /// After a cell that packs the rest of the carried items. As more fresh items are packed, ever cheaper carried
    /// ones are moved here from earlier cells to go beside them, and the bins shift from corner to corner.
    pub fn finishing_carried(&self, corners: &[Corner], fresh: &T) -> Self {
        let mut next =
            Self { base: self.total(), stretches: Vec::with_capacity(self.stretches.len() + corners.len()) };
        let mut earlier = self.stretches.iter().rev().peekable();
        let mut missing = fresh.clone();
        let mut moved = T::zero();
        let fresh_per_carried = |corner: Corner| amount::<T>(corner.0) / amount::<T>(corner.1);
        for edge in corners.windows(2) {
            let (fresh_price, carried_price) = prices::<T>(edge[0], edge[1]);
            let (fresh_in_bin, carried_in_bin) = edge[0];
            while let Some(dearer) = earlier.next_if(|stretch| stretch.price >= carried_price) {
                moved = moved + dearer.items.clone();
                if fresh_in_bin > 0 {
                    let price =
                        (T::one() - &dearer.price * amount::<T>(carried_in_bin)) / amount::<T>(fresh_in_bin);
                    next.push(&mut missing, Some(&dearer.items * fresh_per_carried(edge[0])), price);
                }
            }
            let shifted =
                (edge[1].1 > 0).then(|| &moved * (fresh_per_carried(edge[1]) - fresh_per_carried(edge[0])));
            next.push(&mut missing, shifted, fresh_price);
        }
        next
    }

    /// Whether it is nowhere above `other`. Being convex, it need only be tried at that one's bends.
    pub fn outdoes(&self, other: &Self) -> bool {
        let mut lead = &other.base + T::slack() - self.base.clone();
        let mut ours = self.stretches.iter().cloned();
        let mut current = ours.next();
        for theirs in &other.stretches {
            if lead < T::zero() {
                return false;
            }
            let mut items = theirs.items.clone();
            lead = lead + &items * &theirs.price;
            while let Some(stretch) = &mut current {
                if stretch.items > items {
                    lead = lead - &items * &stretch.price;
                    stretch.items = &stretch.items - items;
                    break;
                }
                lead = lead - &stretch.items * &stretch.price;
                items = items - stretch.items.clone();
                current = ours.next();
            }
        }
        lead >= T::zero()
    }
}
