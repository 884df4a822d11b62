//! Private data. Each handle holds its own, so the values end with the object.

use std::sync::atomic::{AtomicU64, Ordering};

use super::export::commands;
use super::handle::{Handle, Out, Unused, destroy};
use crate::lock;

/// A `VkPrivateDataSlot`. Its number is never used again, as its address may be.
pub struct Slot(u64);

unsafe fn create(_: Unused, _: Unused, _: Unused, out: Out<Slot>) {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    out.create(Slot(NEXT.fetch_add(1, Ordering::Relaxed)));
}

/// The part of a handle that does not depend on its type.
unsafe fn any<'a>(handle: u64) -> &'a Handle<()> {
    &*(handle as *const Handle<()>)
}

unsafe fn set(_: Unused, _type: Unused, handle: u64, slot: &Handle<Slot>, value: u64) {
    lock(&any(handle).private_data).insert(slot.0, value);
}

unsafe fn get(_: Unused, _type: Unused, handle: u64, slot: &Handle<Slot>, out: *mut u64) {
    out.write(lock(&any(handle).private_data).get(&slot.0).copied().unwrap_or(0));
}

commands! {
    PFN_vkCreatePrivateDataSlot/4 => create,
    PFN_vkDestroyPrivateDataSlot/2 => destroy::<Slot>,
    PFN_vkSetPrivateData/5 => set,
    PFN_vkGetPrivateData/5 => get,
}
