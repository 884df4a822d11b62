//! Handles. Each is the address of a [`Handle`], whether Vulkan calls it dispatchable or not.

use std::collections::{BTreeMap, HashSet};
use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex};

use ash::vk;

use crate::error::{Error, Result};
use crate::lock;

/// `ICD_LOADER_MAGIC`.
const LOADER_MAGIC: usize = 0x01CD_C0DE;

#[repr(C)]
pub struct Handle<T> {
    /// The loader checks this word of a dispatchable handle, and then puts its own table there.
    loader_data: AtomicUsize,
    /// The value in each private data slot, by the slot's number. It lies at one offset for every `T`.
    pub private_data: Mutex<BTreeMap<u64, u64>>,
    object: Arc<T>,
}

impl<T> Handle<T> {
    pub fn new(object: T) -> Self {
        Self {
            loader_data: AtomicUsize::new(LOADER_MAGIC),
            private_data: Mutex::default(),
            object: Arc::new(object),
        }
    }

    /// The object, for a command or another object to keep.
    pub fn share(&self) -> Arc<T> {
        self.object.clone()
    }

    fn leak(object: T) -> u64 {
        Box::into_raw(Box::new(Self::new(object))) as u64
    }
}

impl<T> Deref for Handle<T> {
    type Target = Arc<T>;

    fn deref(&self) -> &Arc<T> {
        &self.object
    }
}

/// An argument that the driver has no use for, such as the allocation callbacks.
pub struct Unused;

/// Where a command returns the handle of a new object.
#[repr(transparent)]
pub struct Out<T>(*mut u64, PhantomData<T>);

impl<T> Out<T> {
    pub unsafe fn create(self, object: T) {
        self.0.write(Handle::leak(object));
    }

    /// Returns a handle for each of `infos`. It is null for one that fails, and for all after that if it `is_final`.
    pub unsafe fn create_each<I>(
        self,
        infos: &[I],
        create: impl Fn(&I) -> Result<T>,
        is_final: impl Fn(&I) -> bool,
    ) -> Result {
        let mut errors = Vec::new();
        self.0.write_bytes(0, infos.len());
        for (index, info) in infos.iter().enumerate() {
            match create(info) {
                Ok(object) => self.0.add(index).write(Handle::leak(object)),
                Err(error) => {
                    errors.push(error);
                    if is_final(info) {
                        break;
                    }
                }
            }
        }
        Error::worst(errors)
    }
}

/// Every `vkDestroy…` of an object that belongs to a device.
pub fn destroy<T>(_: Unused, handle: Option<Box<Handle<T>>>) {
    drop(handle);
}

/// The object of a handle within a structure, unless that is null.
pub unsafe fn optional<T>(handle: impl vk::Handle) -> Option<Arc<T>> {
    (handle.as_raw() as *const Handle<T>).as_ref().map(Handle::share)
}

pub unsafe fn object<T, H: vk::Handle>(handle: H) -> Result<Arc<T>> {
    optional(handle).ok_or_else(|| Error::invalid(format_args!("a handle of the type {:?} is null", H::TYPE)))
}

/// A command pool or a descriptor pool. It has no limit, and frees what is left in it.
pub struct Pool<T>(Mutex<HashSet<u64>>, PhantomData<T>);

impl<T> Pool<T> {
    pub unsafe fn create(_: Unused, _: Unused, _: Unused, out: Out<Self>) {
        out.create(Self(Mutex::default(), PhantomData));
    }

    pub unsafe fn allocate(&self, objects: Vec<T>, out: Out<T>) {
        for (index, handle) in objects.into_iter().map(Handle::leak).enumerate() {
            lock(&self.0).insert(handle);
            out.0.add(index).write(handle);
        }
    }

    pub unsafe fn free(_: Unused, pool: &Handle<Self>, count: u32, handles: *const *const Handle<T>) {
        for handle in super::pointers::slice(handles, count) {
            if lock(&pool.0).remove(&(*handle as u64)) {
                drop(Box::from_raw(*handle as *mut Handle<T>));
            }
        }
    }

    pub fn for_each(&self, action: impl Fn(&T)) {
        // SAFETY: the set holds only handles that `allocate` made, and a handle leaves it before it is freed.
        lock(&self.0).iter().for_each(|handle| action(unsafe { &*(*handle as *const Handle<T>) }));
    }

    pub fn clear(&self) {
        // SAFETY: as in `for_each`.
        lock(&self.0).drain().for_each(|handle| drop(unsafe { Box::from_raw(handle as *mut Handle<T>) }));
    }
}

impl<T> Drop for Pool<T> {
    fn drop(&mut self) {
        self.clear();
    }
}
