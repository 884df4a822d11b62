//! Vulkan's conventions for arrays and chains of structures.

use std::ffi::c_void;

use ash::vk::{self, TaggedStructure};
use zraster::ImageAspects;

use crate::values::ClearValue;

/// An empty array may have any pointer, and an optional one may be null.
pub unsafe fn slice<'a, T>(first: *const T, count: u32) -> &'a [T] {
    if count == 0 || first.is_null() { &[] } else { std::slice::from_raw_parts(first, count as usize) }
}

/// The structures of a `pNext` chain, with their types.
pub unsafe fn chain(first: *const c_void) -> impl Iterator<Item = (vk::StructureType, *mut c_void)> {
    let mut next = first.cast::<vk::BaseOutStructure>().cast_mut();
    std::iter::from_fn(move || {
        let this = std::ptr::NonNull::new(next)?.as_ptr();
        next = (*this).p_next;
        Some(((*this).s_type, this.cast()))
    })
}

pub unsafe fn chained<'a, T: TaggedStructure>(first: *const c_void) -> Option<&'a T> {
    chain(first).find(|(kind, _)| *kind == T::STRUCTURE_TYPE).map(|(_, found)| &*found.cast())
}

pub unsafe fn chained_mut<'a, T: TaggedStructure>(first: *mut c_void) -> Option<&'a mut T> {
    chain(first).find(|(kind, _)| *kind == T::STRUCTURE_TYPE).map(|(_, found)| &mut *found.cast())
}

/// Returns the number of `items` if `out` is null, and otherwise as many of them as fit. In the first case
/// `count` may be uninitialized.
pub unsafe fn enumerate<T: Copy>(items: &[T], count: *mut u32, out: *mut T) -> vk::Result {
    enumerate_within(items, count, out, |item| item)
}

/// As [`enumerate`], into one `field` of each structure, whose header stays as it is.
pub unsafe fn enumerate_within<T: Copy, Outer>(
    items: &[T],
    count: *mut u32,
    out: *mut Outer,
    field: impl Fn(*mut Outer) -> *mut T,
) -> vk::Result {
    if out.is_null() {
        *count = items.len() as u32;
        return vk::Result::SUCCESS;
    }
    *count = (*count).min(items.len() as u32);
    (0..*count as usize).for_each(|index| field(out.add(index)).write(items[index]));
    if (*count as usize) < items.len() { vk::Result::INCOMPLETE } else { vk::Result::SUCCESS }
}

/// As [`enumerate`], for bytes that are given whole or not at all.
pub unsafe fn give_bytes(bytes: &[u8], size: *mut usize, out: *mut u8) -> vk::Result {
    if !out.is_null() {
        if *size < bytes.len() {
            *size = 0;
            return vk::Result::INCOMPLETE;
        }
        out.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
    }
    *size = bytes.len();
    vk::Result::SUCCESS
}

/// Reads only the words that `aspects` use. A program need not have written the rest of the union.
pub unsafe fn clear_value(value: *const vk::ClearValue, aspects: ImageAspects) -> ClearValue {
    if aspects.contains(ImageAspects::COLOR) {
        return ClearValue((*value).color.uint32);
    }
    let depth = if aspects.contains(ImageAspects::DEPTH) { (*value).depth_stencil.depth } else { 0.0 };
    let stencil = if aspects.contains(ImageAspects::STENCIL) { (*value).depth_stencil.stencil } else { 0 };
    ClearValue([depth.to_bits(), stencil, 0, 0])
}
