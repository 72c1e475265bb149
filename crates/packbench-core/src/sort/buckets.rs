//! Dealing elements into buckets, and the radix sort that is made of it.

use super::RADIX_BITS_MAX;
use crate::Size;

/// Elements are read this many at a time. Where a CPU does not let a load overtake a store whose address
/// is unknown, as with the mitigation of Spectre v4, one at a time makes each wait for the last.
const READ_AHEAD: usize = 8;

/// A list that fits the cache is first overwritten in order. That fetches it faster than scattered writes do.
const WARMED_UP_TO_BYTES: usize = 1 << 19;

#[inline(always)]
pub fn read_ahead<T: Copy>(list: &[T], mut visit: impl FnMut(T)) {
    let (groups, rest) = list.as_chunks::<READ_AHEAD>();
    groups.iter().for_each(|&group| group.into_iter().for_each(&mut visit));
    rest.iter().copied().for_each(visit);
}

/// Sets each bucket's first place, with the highest bucket first.
#[inline(always)]
pub fn find_starts<T: Copy>(starts: &mut [u32], list: &[T], bucket: impl Fn(T) -> usize) {
    starts.fill(0);
    read_ahead(list, |element| starts[bucket(element)] += 1);
    counts_to_starts(starts);
}

#[inline(always)]
fn counts_to_starts(counts: &mut [u32]) {
    let mut start = 0;
    for count in counts.iter_mut().rev() {
        let end = start + *count;
        *count = start;
        start = end;
    }
}

/// Gives `put` each element's next free place in its bucket, its index, and the element.
#[inline(always)]
pub fn deal<T: Copy>(
    next: &mut [u32],
    list: &[T],
    bucket: impl Fn(T) -> usize,
    mut put: impl FnMut(usize, usize, T),
) {
    let mut claim = |element: T| {
        let next = &mut next[bucket(element)];
        std::mem::replace(next, *next + 1) as usize
    };
    let (groups, rest) = list.as_chunks::<READ_AHEAD>();
    for (number, &group) in groups.iter().enumerate() {
        let mut places = [0; READ_AHEAD];
        (0..READ_AHEAD).for_each(|at| places[at] = claim(group[at]));
        (0..READ_AHEAD).for_each(|at| put(places[at], number * READ_AHEAD + at, group[at]));
    }
    (list.len() - rest.len()..).zip(rest).for_each(|(index, &element)| put(claim(element), index, element));
}

/// A stable sort into descending order of `key`, least significant digit first. It reads `given` if there
/// is one, and else `list`, and leaves the result in `list`.
pub fn radix_sort<T: Copy + Default, S: Size>(
    mut given: Option<&[T]>,
    [list, spare]: [&mut Vec<T>; 2],
    counts: &mut Vec<u32>,
    (passes, bits): (u32, u32),
    key: impl Fn(T) -> S,
) {
    // Tables of a fixed length spare each access its check.
    const MOST: usize = 1 << RADIX_BITS_MAX;
    counts.resize(2 * MOST, 0);
    let [this, next] = counts.as_chunks_mut::<MOST>().0 else { unreachable!("there are two tables") };
    let mut this = this;
    let mut next = next;
    let buckets = 1 << bits;
    let key = &key;
    let mask = (buckets - 1) & (MOST - 1);
    let digit = move |element: T, pass: u32| key(element).shifted(pass * bits) & mask;
    this[..buckets].fill(0);
    read_ahead(given.unwrap_or(list), |element| this[digit(element, 0)] += 1);
    for pass in 0..passes {
        let source = given.take().unwrap_or(list);
        if size_of_val(source) <= WARMED_UP_TO_BYTES {
            spare.clear();
        }
        spare.resize(source.len(), T::default());
        let target = spare.as_mut_slice();
        counts_to_starts(&mut this[..buckets]);
        if pass + 1 == passes {
            deal(
                this,
                source,
                move |element| digit(element, pass),
                |place, _, element| target[place] = element,
            );
        } else {
            // The next digit is counted on the way, which saves a pass.
            next[..buckets].fill(0);
            let put = |place: usize, _, element: T| {
                target[place] = element;
                next[digit(element, pass + 1)] += 1;
            };
            deal(this, source, move |element| digit(element, pass), put);
        }
        std::mem::swap(list, spare);
        std::mem::swap(&mut this, &mut next);
    }
}
