//! Where the members of a draw's entry lie, in texels: see wgsl/memory/draw_table.wgsl.

use std::mem::offset_of;

use super::macros::shared_constants;
use super::twins::DrawEntry;

shared_constants! {
    ENTRY_ASSEMBLY = texels(offset_of!(DrawEntry, assembly));
    ENTRY_RASTERIZATION = texels(offset_of!(DrawEntry, rasterization));
    ENTRY_TESTS = texels(offset_of!(DrawEntry, tests));
    ENTRY_BLEND = texels(offset_of!(DrawEntry, blend));
    ENTRY_PUSH_CONSTANTS = texels(offset_of!(DrawEntry, push_constants));
    ENTRY_VIEWPORT = texels(offset_of!(DrawEntry, viewport));
    ENTRY_SCISSOR = texels(offset_of!(DrawEntry, scissor));
    ENTRY_NUMBER = texels(offset_of!(DrawEntry, number));
    ENTRY_TEXELS = texels(size_of::<DrawEntry>());
}

const fn texels(bytes: usize) -> u32 {
    assert!(bytes.is_multiple_of(16));
    bytes as u32 / 16
}
