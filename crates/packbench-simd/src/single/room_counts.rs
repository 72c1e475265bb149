//! Best Fit without k and without an assignment, which needs to know only how many bins have each room.

use packbench_core::{BitTree, Size};

#[derive(Default)]
pub struct RoomCounts {
    bins_by_room: Vec<u32>,
    rooms: BitTree,
}

impl RoomCounts {
    /// The capacity is small enough for a table, and there is at least one item.
    // Among the other kernels in its caller, the loop runs short of registers.
    #[inline(never)]
    pub fn best_fit<S: Size>(&mut self, sizes: &[S], capacity: S) -> usize {
        let capacity = capacity.shifted(0);
        self.bins_by_room.clear();
        self.bins_by_room.resize(capacity + 1, 0);
        self.rooms.reset(capacity + 1);
        let bins_by_room = self.bins_by_room.as_mut_slice();
        let rooms = &mut self.rooms;
        // Empty bins never run out, and what they lose is the number of bins opened.
        bins_by_room[capacity] = u32::MAX;
        rooms.insert(capacity);
        for size in sizes.iter().map(|size| size.shifted(0)) {
            let room = rooms.next_from(size).unwrap_or(capacity);
            bins_by_room[room] -= 1;
            rooms.remove_if(bins_by_room[room] == 0, room);
            bins_by_room[room - size] += 1;
            rooms.insert(room - size);
        }
        // Items of size 0 fit any bin, and need one of their own only if there is no other.
        (!bins_by_room[capacity]).max(1) as usize
    }
}
