//! Structures that find a bin in less than linear time, and allocate nothing once they are sized.

mod bit_tree;
pub mod pairing_heap;
mod room_set;
mod room_tree;
mod treap;

pub use bit_tree::BitTree;
pub use room_set::RoomSet;
pub use room_tree::RoomTree;

/// No bin: the end of a link.
pub const NIL: u32 = u32::MAX;

/// The two links of a bin in a heap or a tree.
pub type Links = [u32; 2];
