//! From a recording to the steps that run it.
//!
//! The draws of a render pass are cut into batches that fit scratch memory. Every size is a worst case that
//! the host can work out, so nothing overflows on the device. The paths differ here only in their `lists`.

mod batch;
mod batch_steps;
mod batch_table;
mod capacity;
mod fragment_groups;
mod groups;
mod indirect;
mod inlined_blocks;
mod ledger;
mod linked_lists;
mod lists;
mod pixel_steps;
mod planner;
mod region;
mod sorted_lists;
mod spans;
mod strips;
mod waves;
mod workload;
mod writer;

pub(crate) use ledger::{FULL_ROUND, Ledger, PATIENCE, PLAIN_ROUND, Tier};
pub(crate) use planner::{Request, plan};
pub(crate) use workload::Workload;
