//! The table of draws: each draw's state, as data that the kernels read.
//!
//! [`entry`] puts a draw's entries together from the parts that the other modules make, and [`texture`] gets a
//! batch's entries to the device. [`geometry`] holds the few states that choose a vertex or setup kernel.

mod area;
mod bits;
mod blend;
mod depth_keys;
mod entry;
mod fragment_tests;
mod geometry;
mod rasterization;
mod texture;

pub(crate) use depth_keys::rounding_decides_bounds;
pub(crate) use entry::*;
pub use fragment_tests::ClampSource;
pub(crate) use fragment_tests::{depth_clamp_range, holds_any_depth};
pub(crate) use geometry::*;
pub(crate) use texture::upload_table;
