//! First, Best and Worst Fit by a scan of every bin. It is quadratic, and the fastest way for small n.

use fearless_simd::prelude::*;
use packbench_core::Limits;

use crate::vector::{LANES, Row, Vector, count_where, splat};

/// Which of the bins that fit is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    First,
    Best,
    Worst,
}

/// Each lane's chosen bin, as the place of its row's first number; `none` where no bin fits.
#[inline(always)]
fn choose<S: Simd>(rule: Rule, reaches: &[Row], size: Vector<S>, none: Vector<S>) -> Vector<S> {
    let simd = size.simd;
    let (mut chosen, mut place) = (none, splat(simd, (reaches.len() * LANES) as u32));
    let need = size + 1;
    // A reach that is too small wraps around to more than this.
    let mut best = if rule == Rule::Best { splat(simd, (1 << 31) - 1) } else { need };
    // The scan runs backwards, so that of equal bins the earliest has the last word.
    for reach in reaches.iter().rev() {
        let reach = reach.load(simd);
        place -= LANES as u32;
        chosen = match rule {
            Rule::First => reach.simd_ge(need),
            Rule::Best => {
                best = best.min(reach - need);
                best.simd_eq(reach - need)
            }
            Rule::Worst => {
                best = best.max(reach);
                best.simd_eq(reach)
            }
        }
        .select(place, chosen);
    }
    chosen
}

#[inline(always)]
pub fn count<S: Simd, const LIMITED: bool>(
    simd: S,
    rule: Rule,
    sizes: &[Row],
    limits: Limits<u32>,
    scratch: &mut Vec<Row>,
) -> Row {
    scratch.clear();
    scratch.resize(sizes.len() * (1 + usize::from(LIMITED)), Row::default());
    let (reaches, items) = scratch.split_at_mut(sizes.len());
    let (empty, k) = (splat(simd, limits.capacity + 1), limits.k.slots());

    // Items above half a bin, as a sorted list starts with, cannot share and need no search.
    let mut rows_in_use = 0;
    while k > 1
        && sizes.get(rows_in_use).is_some_and(|row| row.load(simd).simd_gt(limits.capacity / 2).all_true())
    {
        reaches[rows_in_use] = Row::of(empty - sizes[rows_in_use].load(simd));
        if LIMITED {
            items[rows_in_use] = Row([1; LANES]);
        }
        rows_in_use += 1;
    }

    let mut opened = splat(simd, rows_in_use as u32);
    for size in &sizes[rows_in_use..] {
        let (size, fresh) = (size.load(simd), opened << LANES.ilog2());
        let chosen = match rule {
            Rule::First => choose(Rule::First, &reaches[..rows_in_use], size, fresh),
            Rule::Best => choose(Rule::Best, &reaches[..rows_in_use], size, fresh),
            Rule::Worst => choose(Rule::Worst, &reaches[..rows_in_use], size, fresh),
        };
        let opens = chosen.simd_eq(fresh);
        opened = count_where(opens, opened);
        rows_in_use += usize::from(opened.simd_gt(rows_in_use as u32).any_true());

        let changes = (opens.select(empty, splat(simd, 0)) - size).to_array();
        let places = (chosen + Row::LANE_NUMBERS.load(simd)).to_array();
        let (reaches, items): (&mut [u32], &mut [u32]) =
            (bytemuck::cast_slice_mut(reaches), bytemuck::cast_slice_mut(items));
        for (place, change) in places.into_iter().zip(changes) {
            let reach = &mut reaches[place as usize];
            *reach = reach.wrapping_add(change);
            if LIMITED {
                items[place as usize] += 1;
                *reach = std::hint::select_unpredictable(items[place as usize] == k, 0, *reach);
            }
        }
    }
    Row::of(opened)
}
