//! From a recording to the steps that run it.
//!
//! The draws of a render pass are cut into batches that fit scratch memory. Every size is a worst case that
//! the host can work out, so nothing overflows on the device and nothing is read back in mid-frame.

mod batch;
mod batch_steps;
mod batch_table;
mod binning;
mod capacity;
mod fragment_groups;
mod groups;
mod inlined_blocks;
mod pixel_steps;
mod planner;
mod region;
mod waves;
mod writer;

pub(crate) use planner::plan;
