//! All that the passes need to know of one draw.
//!
//! Its state becomes entries in the [`table`] of draws, which the kernels read as data. Its shaders and what is
//! bound to them become [`Inputs`] for each pass, and draws whose inputs are equal can share a dispatch.

mod descriptors;
mod indices;
mod inlining;
mod inputs;
mod pass;
mod pixel_pass;
mod prepare;
pub(crate) mod table;
mod vertex_input;

pub(crate) use descriptors::Descriptors;
pub(crate) use inlining::{Inlining, MOST_BLOCK_BYTES};
pub(crate) use inputs::{Inputs, words_of};
pub(crate) use pass::{Pass, Probe};
pub(crate) use pixel_pass::{FragmentWork, fits_stages, join_short_runs};
pub(crate) use prepare::{Geometry, PreparedDraw, Preparer};
