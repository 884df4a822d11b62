//! Fetches past the end of a buffer, which zraster reads as zeros and a driver may not.

use crate::command::{Draw, DrawCounts, IndexBuffer};
use crate::native::error::Result;
use crate::native::resources::snapshot::Snapshot;
use crate::native::setup::adapter::Features;
use crate::native::setup::physical::Physical;
use crate::state::{GraphicsState, IndexType};

/// Refuses a direct draw whose fetches the driver would leave undefined.
pub(crate) fn check(
    physical: &Physical,
    snapshot: &Snapshot,
    draw: &Draw,
    counts: DrawCounts,
    state: &GraphicsState,
) -> Result<()> {
    let first = u64::from(counts.first_element);
    let end = first + u64::from(counts.element_count);
    let indices = draw.bindings.index_buffer.as_ref().filter(|_| draw.indexed);
    if let Some(IndexBuffer { slice, index_type, .. }) = indices {
        // vkCmdBindIndexBuffer takes no size.
        let within = end * u64::from(index_type.bytes()) <= slice.size();
        physical.require(within, "zeros for indices past the end of their buffer")?;
    }
    if physical.has(Features::ROBUST_BUFFER_ACCESS_2) {
        return Ok(());
    }
    let last_vertex = match indices {
        Some(indices) => {
            let bytes = &snapshot.buffers[indices.slice.buffer.raw()][indices.slice.offset as usize..];
            let restart = u32::MAX >> (32 - 8 * indices.index_type.bytes());
            (first..end)
                .map(|element| index(bytes, indices.index_type, element as usize))
                .filter(|index| !state.primitive_restart_enable || *index != restart)
                .map(|index| u64::from(index.wrapping_add_signed(counts.vertex_offset)))
                .max()
        }
        None => (first..end).next_back(),
    };
    let Some(last_vertex) = last_vertex else { return Ok(()) };
    let last_instance = u64::from(counts.first_instance) + u64::from(counts.instance_count) - 1;
    for (binding, slice) in state.vertex_input.iter().zip(&draw.bindings.vertex_buffers) {
        let start =
            u64::from(binding.stride) * if binding.per_instance { last_instance } else { last_vertex };
        let size = slice.as_ref().map_or(0, |slice| slice.size());
        let within =
            binding.attributes.iter().all(|a| start + u64::from(a.offset + a.format.bytes()) <= size);
        physical.require(within, "zeros for vertices past the end of their buffer (robustBufferAccess2)")?;
    }
    Ok(())
}

fn index(bytes: &[u8], index_type: IndexType, element: usize) -> u32 {
    let size = index_type.bytes() as usize;
    bytes[element * size..][..size].iter().rfold(0, |index, byte| index << 8 | u32::from(*byte))
}
