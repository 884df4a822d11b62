//! The parameters of the kernels that clear, resolve and copy: see wgsl/passes/transfer/params.wgsl.

use super::macros::{shared_constants, shared_parameters};
use super::vector::UVec4;

/// The binding of the second slice that a blit filters with.
pub(crate) const SECOND_SOURCE: u32 = 18;

shared_parameters! {
    BlitAxis {
        first: i32,
        step: i32,
        denominator: i32,
        last_texel: i32,
    }

    TransferParams {
        pattern: UVec4,
        across: BlitAxis,
        down: BlitAxis,
        zero: u32,
        width: u32,
        source_start: u32,
        source_pitch: u32,
        destination_start: u32,
        destination_pitch: u32,
        written_words: u32,
        row_length: u32,
        source_step: u32,
        source_mask: u32,
        destination_step: u32,
        destination_mask: u32,
        first_row: u32,
        second_start: u32,
        slice_weight: f32,
    }
}

shared_constants! {
    TRANSFER_WORKGROUP = 64;
}
