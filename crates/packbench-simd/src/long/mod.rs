//! Instances that are too long for a [`Batch`](crate::Batch).

mod jump;
mod one_instance;
mod streamed;

pub use one_instance::Generator;
pub use streamed::StreamedBatch;
