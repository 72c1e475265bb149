//! Packs without a table: each item has all the bins that it fits scored anew.

use super::{Candidates, ScoreFault, Scorer, Sight};
use crate::{End, Limits, Sink, Size, Step};

#[derive(Clone, Copy)]
struct ScannedBin {
    room: u128,
    slots: u32,
    /// In the order of first use, which under [`Sight::AllBins`] is not that of the bins.
    number: Option<u32>,
}

#[derive(Default)]
pub struct ByScan {
    /// Up to the last that is in use.
    bins: Vec<ScannedBin>,
    /// The room and the place of each that the item fits.
    rooms: Vec<u128>,
    places: Vec<u32>,
}

impl ByScan {
    pub fn pack<S: Size>(
        &mut self,
        scorer: &dyn Scorer,
        sight: Sight,
        sizes: &[S],
        Limits { capacity, k }: Limits,
        sink: &mut impl Sink,
    ) -> Result<(), ScoreFault> {
        let (empty, mut used) = (ScannedBin { room: capacity, slots: k.slots(), number: None }, 0);
        self.bins.clear();
        self.bins.reserve(sizes.len());
        self.rooms.resize(sizes.len(), 0);
        self.places.resize(sizes.len(), 0);
        for (position, size) in sizes.iter().map(|size| size.to_u128()).enumerate() {
            let fitting = self.list_fitting(size);
            let empty_bins = if sight == Sight::AllBins { sizes.len() - self.bins.len() } else { 1 };
            let chosen =
                scorer.choose(size, Candidates { rooms: &self.rooms[..fitting], empty_bins, capacity })?;
            let place = if chosen < fitting {
                self.places[chosen] as usize
            } else {
                self.bins.len() + chosen - fitting
            };
            self.bins.resize(self.bins.len().max(place + 1), empty);
            let bin = &mut self.bins[place];
            (bin.room, bin.slots) = (bin.room - size, bin.slots - 1);
            let number = *bin.number.get_or_insert(used);
            used = used.max(number + 1);
            sink.record(Step { position, bin: number as usize, end: End::Head });
        }
        Ok(())
    }

    /// Returns how many there are. Writing every bin and keeping some spares an unpredictable branch.
    fn list_fitting(&mut self, size: u128) -> usize {
        let mut fitting = 0;
        for (bin, place) in self.bins.iter().zip(0..) {
            (self.rooms[fitting], self.places[fitting]) = (bin.room, place);
            fitting += usize::from((size <= bin.room) & (bin.slots > 0));
        }
        fitting
    }
}
