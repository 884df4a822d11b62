//! What a draw binds to one of its passes.

use std::hash::{Hash, Hasher};

use crate::device::Device;
use crate::engine::kernel::layout::Params;
use crate::engine::steps::{Call, Memory, Range, Resource};
use crate::error::{Result, within_limit};
use crate::resource::BufferSlice;

/// A call, with the parameters that come from the draw. The rest of them are left zero.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Inputs {
    pub call: Call,
    pub params: Params,
    /// The locations that the kernel writes, in the order of its bindings.
    pub color_attachments: Vec<usize>,
    /// If the kernel only shades, the one that then tests and blends its fragments.
    pub merge: Option<Call>,
}

// No parameter is a float.
impl Eq for Inputs {}

impl Hash for Inputs {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.call.hash(hasher);
    }
}

impl Inputs {
    pub fn new(call: Call) -> Self {
        Self { call, params: Params::default(), color_attachments: Vec::new(), merge: None }
    }
}

/// The start of a slice that is too long for one binding, if a draw is known to `reach` no further than that.
pub(super) fn bindable_part(device: &Device, slice: &BufferSlice, reach: Option<u64>) -> BufferSlice {
    let limits = device.limits();
    let first_byte = slice.offset % u64::from(limits.min_storage_buffer_offset_alignment);
    let most = (largest_binding(device) & !3) - first_byte;
    let size = if reach.is_some_and(|reach| reach <= most) { slice.size().min(most) } else { slice.size() };
    BufferSlice { end: slice.offset + size, ..slice.clone() }
}

/// The kernels count bytes in 32 bits.
fn largest_binding(device: &Device) -> u64 {
    device.limits().max_storage_buffer_binding_size.min(1 << 31)
}

/// A storage binding of whole words around a slice, and the slice's first byte within it.
pub(crate) fn words_of(device: &Device, slice: &BufferSlice, what: &'static str) -> Result<(Resource, u32)> {
    slice.buffer.require_usage(wgpu::BufferUsages::STORAGE)?;
    if slice.size() == 0 {
        return Ok((Memory::Placeholder.into(), 0));
    }
    let limits = device.limits();
    let first_byte = slice.offset % u64::from(limits.min_storage_buffer_offset_alignment);
    let size = (first_byte + slice.size()).next_multiple_of(4);
    within_limit(what, size, largest_binding(device))?;
    Ok((Resource::Range(Range::of(slice.buffer.raw(), slice.offset - first_byte, size)), first_byte as u32))
}
