//! What build/twins.rs takes from `wgsl/`, where the comments on each struct and constant are.

use super::macros::{shared_constants, shared_data, shared_parameters};
use super::vector::{UVec2, UVec4};

include!(concat!(env!("OUT_DIR"), "/twins.rs"));
