//! Dealing elements into buckets, and the radix sort that is made of it.

use crate::Size;

/// Elements are read this many at a time. Where a CPU does not let a load overtake a store whose address
/// is unknown, as with the mitigation of Spectre v4, one at a time makes each wait for the last.
const READ_AHEAD: usize = 8;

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
    let mut start = 0;
    for count in starts.iter_mut().rev() {
        (*count, start) = (start, start + *count);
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
        let places = group.map(&mut claim);
        (0..READ_AHEAD).for_each(|at| put(places[at], number * READ_AHEAD + at, group[at]));
    }
    (list.len() - rest.len()..).zip(rest).for_each(|(index, &element)| put(claim(element), index, element));
}

/// A stable sort into descending order of `key`, least significant digit first.
pub fn radix_sort<T: Copy + Default, S: Size>(
    list: &mut Vec<T>,
    spare: &mut Vec<T>,
    counts: &mut Vec<u32>,
    passes: u32,
    bits: u32,
    key: impl Fn(T) -> S,
) {
    spare.resize(list.len(), T::default());
    counts.resize(1 << bits, 0);
    let counts = counts.as_mut_slice();
    let mask = counts.len() - 1;
    for shift in (0..passes).map(|pass| pass * bits) {
        let digit = |element: T| key(element).shifted(shift) & mask;
        find_starts(counts, list, digit);
        let target = spare.as_mut_slice();
        deal(counts, list, digit, |place, _, element| target[place] = element);
        std::mem::swap(list, spare);
    }
}
