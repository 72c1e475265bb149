//! Packs one instance: natively for as long as the traces allow, and the rest by calls.

use std::sync::Arc;

use packbench::{ItemLimit, Limits};
use packbench_core::scored::{Foreign, MAX_TABULATED_CAPACITY, NOT_A_NUMBER, RoomIndex, ScoreFault};

use super::bins::Bins;
use super::evaluation::{Evaluation, Group, Verdict};
use super::function::{Choice, Function};
use super::in_order::InOrder;
use super::program::Outcome;
use super::traces::{AtCapacity, next_audit};
use crate::call::locked;

/// It looks for Ctrl-C once in so many items.
const POLL_EVERY: usize = 1024;

pub struct Packer {
    function: Arc<Function>,
    /// The traces of the latest instance, or `None` within if its capacity is too large.
    latest: Option<Option<Arc<AtCapacity>>>,
    bins: Bins,
    /// While this is 0 the bins are indexed by room, and from then on in order. See a program's `edge`.
    edge: usize,
    by_room: RoomIndex,
    /// The bins in use that have each room and a free place.
    counts: Vec<u32>,
    in_order: InOrder,
    evaluation: Evaluation,
    /// When the next audit is due, and the time from which that was found.
    audit: (u64, u64),
}

impl Foreign for Packer {
    fn pack(&mut self, sizes: &[u128], Limits { capacity, k }: Limits) -> Result<&[u32], ScoreFault> {
        let Ok(whole_capacity) = i64::try_from(capacity) else {
            return Err(ScoreFault::Failed(format!(
                "rooms are int64, so the capacity must be below 2**63, not {capacity}. Decimals are scaled to whole \
                 numbers first, so round any that have many digits"
            )));
        };
        self.bins.reset(whole_capacity, k, self.function.sees_all_bins.then_some(sizes.len()));
        if let Some(traces) = self.traces_for(capacity) {
            traces.expect(sizes, !self.function.sees_all_bins);
            if traces.is_in_use() {
                self.pack_natively(&traces, sizes, k)?;
            }
        }
        if self.bins.assignment.len() < sizes.len() {
            self.bins = self.function.pack_by_calls(std::mem::take(&mut self.bins), sizes)?;
        }
        if self.bins.has_met_nan {
            let name = &self.function.name;
            self.function.call.add_note(&format!(
                "{name} scored NaN for some bins; as in np.argmax, the first of them got the item"
            ));
        }
        Ok(&self.bins.assignment)
    }
}

impl Packer {
    pub fn new(function: Arc<Function>) -> Self {
        Self {
            function,
            latest: None,
            bins: Bins::default(),
            edge: 0,
            by_room: RoomIndex::default(),
            counts: Vec::new(),
            in_order: InOrder::default(),
            evaluation: Evaluation::default(),
            audit: (0, 0),
        }
    }

    fn traces_for(&mut self, capacity: u128) -> Option<Arc<AtCapacity>> {
        let wanted = (capacity <= MAX_TABULATED_CAPACITY).then_some(capacity as usize);
        if self.latest.as_ref().is_none_or(|latest| latest.as_ref().map(|traces| traces.capacity()) != wanted)
        {
            self.latest = Some(wanted.map(|capacity| self.function.kept.at(capacity)));
            self.audit = (0, 0);
            locked(&self.function.kept.latest).clone_from(&self.latest);
        }
        self.latest.clone().flatten()
    }

    /// It returns early once the traces are out of use. What is packed until then is right.
    fn pack_natively(&mut self, traces: &AtCapacity, sizes: &[u128], k: ItemLimit) -> Result<(), ScoreFault> {
        self.edge = 0;
        self.by_room.reset(traces.capacity(), k.slots(), sizes.len());
        self.counts.clear();
        self.counts.resize(traces.capacity() + 1, 0);
        let has_packed_before = traces.has_begun();
        let start = traces.begin(sizes.len());
        if start < self.audit.1 {
            self.audit = (0, 0);
        }
        for (position, size) in sizes.iter().map(|&size| size as usize).enumerate() {
            if position % POLL_EVERY == 0 {
                self.function.call.poll()?;
            }
            let native = self.choose(traces, size, sizes.len() - position)?;
            if !traces.is_in_use() {
                return Ok(());
            }
            let choice = match native {
                Some(choice) if !self.is_audit_due(traces, start + position as u64) => choice,
                Some(choice) if self.passes_audit(traces, choice, size)? => choice,
                Some(_) if has_packed_before => {
                    let cause = traces.declined.get().map_or("", String::as_str);
                    // A table is not kept for a function that reads outside, so to run that again would fail again.
                    let advice = if traces.is_assumed() {
                        "Use `priority` for it"
                    } else {
                        "Run them again in this process, where it is now called for each item"
                    };
                    return Err(ScoreFault::Failed(format!(
                        "the instances that it has packed so far may be wrong, since {cause}. {advice}"
                    )));
                }
                Some(_) => {
                    self.bins.empty_all();
                    return Ok(());
                }
                None => {
                    traces.count_call(sizes.len() - position);
                    self.function.choose(&mut self.bins, size as i64)?
                }
            };
            self.follow(choice, size)?;
        }
        Ok(())
    }

    fn is_audit_due(&mut self, traces: &AtCapacity, time: u64) -> bool {
        if time > self.audit.0 {
            self.audit = (next_audit(time, traces.is_assumed()), time);
        }
        time == self.audit.0
    }

    /// Holds a native choice against the function's own. If they differ, the traces are declined.
    #[cold]
    fn passes_audit(
        &mut self,
        traces: &AtCapacity,
        (bin, _): Choice,
        size: usize,
    ) -> Result<bool, ScoreFault> {
        if traces.is_assumed()
            && let Some(reason) = self.function.audit(&mut self.bins, size as i64)?
        {
            traces.decline(&reason);
        } else if self.function.choose(&mut self.bins, size as i64)?.0 != bin {
            traces.decline("an audit found that it chooses otherwise than its traces");
        } else {
            return Ok(true);
        }
        Ok(false)
    }

    #[cold]
    fn trace(&self, traces: &AtCapacity, size: usize, branches: &[bool]) -> Result<(), ScoreFault> {
        let sizes = traces.to_trace_with(size, branches);
        let (programs, is_one_by_one) = self.function.trace(sizes, traces.capacity(), branches.to_vec())?;
        for (size, program) in programs {
            traces.insert(size, branches, program);
        }
        if is_one_by_one {
            traces.find_one_by_one(self.bins.count.unwrap_or(0), !self.function.sees_all_bins);
        }
        Ok(())
    }

    /// The bin for an item, unless only the function itself can tell.
    #[inline]
    fn choose(
        &mut self,
        traces: &AtCapacity,
        size: usize,
        items_to_come: usize,
    ) -> Result<Option<Choice>, ScoreFault> {
        if traces.programs[size].get().is_none() {
            self.trace(traces, size, &[])?;
        }
        let program = traces.programs[size].get().expect("the first size of a trace always gets its program");
        if let (Outcome::Ranks(ranks), [], 0) = (&program.outcome, &program.instructions[..], self.edge) {
            let (bin, rank) = self.by_room.best(size, ranks);
            return Ok(Some((bin, rank == NOT_A_NUMBER)));
        }
        self.list_groups(size);
        // NumPy takes about as long for a call as this takes for so many groups.
        let mut allowance = 100 + self.bins.count.unwrap_or(self.bins.rooms.len()) / 10;
        while let Some(left) = allowance.checked_sub(self.evaluation.groups.len()) {
            match self.evaluation.run(program, size, self.edge) {
                Verdict::Chosen(choice) => return Ok(Some(choice)),
                Verdict::Doubt if self.edge > 0 && self.evaluation.split_rivals() => allowance = left,
                Verdict::Doubt => break,
                Verdict::Untraced(branches) => {
                    traces.count_call(items_to_come);
                    self.trace(traces, size, &branches)?;
                    allowance = left;
                }
                Verdict::NeedsEdge(edge) => {
                    self.index_in_order(edge);
                    self.list_groups(size);
                }
                Verdict::Declined(reason) => {
                    traces.decline(reason);
                    break;
                }
            }
        }
        Ok(None)
    }

    fn index_in_order(&mut self, edge: usize) {
        if self.edge == 0 {
            self.in_order.rebuild(&self.bins);
        }
        self.edge = edge;
    }

    fn list_groups(&mut self, size: usize) {
        let groups = &mut self.evaluation.groups;
        if self.edge > 0 {
            return self.in_order.list(&self.bins, size, self.edge, groups);
        }
        groups.clear();
        self.by_room.each_from(size, |room, bin| {
            groups.push(Group { room: room as u32, bin, count: self.counts[room] })
        });
        let capacity = self.bins.capacity as usize;
        let empty = self.bins.trailing();
        match groups.last_mut() {
            // A bin that has only items of size 0 looks like an empty one.
            Some(last) if last.room as usize == capacity => last.count += empty as u32,
            _ => groups.push(Group::new(capacity, self.by_room.opened(), empty)),
        }
    }

    #[inline]
    fn follow(&mut self, choice @ (bin, _): Choice, size: usize) -> Result<(), ScoreFault> {
        let before = self.bins.is_used(bin).then(|| self.bins.room(bin));
        if self.edge == 0 {
            let earliest =
                before.map_or(Some(self.by_room.opened()), |room| self.by_room.earliest(room as usize));
            if earliest != Some(bin) {
                // The function itself chose it, on a branch that has not been traced.
                self.index_in_order(1);
            }
        }
        self.function.follow(choice, &mut self.bins, size as i64)?;
        let room = self.bins.room(bin);
        if self.edge > 0 {
            self.in_order.update(bin, before, room);
            return Ok(());
        }
        self.by_room.put(bin, size);
        if let Some(before) = before {
            self.counts[before as usize] -= 1;
        }
        if let Ok(room) = usize::try_from(room) {
            self.counts[room] += 1;
        }
        Ok(())
    }
}
