//! First Fit Decreasing, one bin at a time: a bin gets the largest remaining item that fits, again and
//! again. That is the same packing, and it searches the sorted items where First Fit searches the bins.

use packbench_core::{BitTree, End, Limits, Sink, Size, Step};

/// The first position with a size of at most `room`. It is looked for near `guess` first.
#[inline]
fn first_within<S: Size>(sorted: &[S], room: S, guess: usize) -> usize {
    const WINDOW: usize = 16;
    let start = guess.saturating_sub(WINDOW - 2);
    if let Some(window) = sorted[start..].first_chunk::<WINDOW>() {
        let too_large = window.iter().map(|&size| u32::from(size > room)).sum::<u32>() as usize;
        if (1..WINDOW).contains(&too_large) {
            return start + too_large;
        }
    }
    sorted.partition_point(|&size| size > room)
}

#[inline(always)]
pub fn first_fit_decreasing<S: Size>(
    sorted: &[S],
    limits: Limits<S>,
    remaining: &mut BitTree,
    sink: &mut impl Sink,
) {
    remaining.fill(sorted.len());
    let mut bin = 0;
    let mut head = 0;
    let mut end = sorted.len();
    let mut guess = sorted.len();
    // Heads are not removed from the set, since no search starts before the latest one.
    while let Some(position) = remaining.next_from(head) {
        sink.record(Step { position, bin, end: End::Head });
        head = position + 1;
        let mut room = limits.capacity - sorted[position];
        let mut from = head;
        for place in 1..limits.k.slots() {
            if end <= head || sorted[end - 1] > room {
                break;
            }
            if sorted.get(from).is_some_and(|&next| next > room) {
                // From bin to bin the room beside the head grows a little, so its companion is near the last.
                from = first_within(sorted, room, if place == 1 { guess } else { end });
                guess = if place == 1 { from } else { guess };
            }
            let Some(position) = remaining.next_from(from) else { break };
            sink.record(Step { position, bin, end: End::Head });
            remaining.remove(position);
            room = room - sorted[position];
            from = position + 1;
            while end > head && !remaining.contains(end - 1) {
                end -= 1;
            }
        }
        bin += 1;
    }
}
