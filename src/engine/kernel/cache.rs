//! The kernels that a device keeps.

use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;

use super::compile::{Compiled, compile};
use super::key::KernelKey;
use super::shape::Shape;
use crate::device::Device;
use crate::error::Result;
use crate::opaque::lock;

/// A program that makes shaders without end must not fill memory with their kernels.
const CACHED_KERNELS: usize = 1024;

/// A kernel, which may not have been compiled yet.
#[derive(Debug)]
pub(crate) struct Kernel {
    pub key: KernelKey,
    pub shape: Shape,
    /// Locked while it compiles, so that threads which need one kernel compile it once.
    compiled: Mutex<Option<Arc<Compiled>>>,
}

impl PartialEq for Kernel {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Hash for Kernel {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        std::ptr::hash(self, hasher);
    }
}

impl Kernel {
    pub fn compiled(&self, device: &Device) -> Result<Arc<Compiled>> {
        let mut compiled = lock(&self.compiled);
        if let Some(compiled) = &*compiled {
            return Ok(compiled.clone());
        }
        let new = Arc::new(compile(device, &self.key, &self.shape)?);
        lock(&device.engine_state().get::<Mutex<Cache>>()).compiled += usize::from(new.program.is_none());
        Ok(compiled.insert(new).clone())
    }
}

#[derive(Default)]
struct Cache {
    /// Each with the time of its last use.
    kernels: HashMap<(KernelKey, Shape), (Arc<Kernel>, u64)>,
    clock: u64,
    compiled: usize,
    progress: CompileProgress,
}

/// How far a device has got with the kernels that have been asked of it, from [`Device::compile_progress`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompileProgress {
    /// Those that are ready, or have failed. It equals `total` unless some thread is compiling.
    pub done: usize,
    /// Since the device was opened.
    pub total: usize,
}

impl Device {
    /// Lets a loading screen follow a [`Self::prepare`] or a first submission that runs on another thread.
    pub fn compile_progress(&self) -> CompileProgress {
        lock(&self.engine_state().get::<Mutex<Cache>>()).progress
    }

    /// How many compute kernels this device has compiled so far.
    pub fn kernel_count(&self) -> usize {
        lock(&self.engine_state().get::<Mutex<Cache>>()).compiled
    }

    pub(crate) fn kernel(&self, key: KernelKey, shape: Shape) -> Arc<Kernel> {
        let cache = self.engine_state().get::<Mutex<Cache>>();
        let cache = &mut *lock(&cache);
        cache.clock += 1;
        let shape = key.own_shape(shape);
        let key = (key, shape);
        if let Some((kernel, last_use)) = cache.kernels.get_mut(&key) {
            *last_use = cache.clock;
            return kernel.clone();
        }
        if cache.kernels.len() >= CACHED_KERNELS {
            let oldest = cache.kernels.values().map(|(_, last_use)| *last_use).min();
            cache.kernels.retain(|_, (_, last_use)| Some(*last_use) != oldest);
        }
        let kernel = Arc::new(Kernel { key: key.0.clone(), shape, compiled: Mutex::default() });
        cache.kernels.insert(key, (kernel.clone(), cache.clock));
        kernel
    }
}

/// Compiles those of `kernels` that need it, on all cores, and hands each that has a new pipeline to `finish`.
/// Returns the error of the first that fails.
pub(crate) fn compile_all<'a>(
    device: &Device,
    kernels: impl Iterator<Item = &'a Arc<Kernel>>,
    finish: impl Fn(&Kernel) -> Result<()> + Sync,
) -> Result<()> {
    let mut seen = HashSet::new();
    let is_ready = |kernel: &Kernel| kernel.compiled.try_lock().is_ok_and(|compiled| compiled.is_some());
    let mut missing: Vec<&Arc<Kernel>> =
        kernels.filter(|kernel| seen.insert(Arc::as_ptr(kernel)) && !is_ready(kernel)).collect();
    // The driver's work is the longest chain, so it starts first. Programs share the interpreter's pipeline, which
    // the shortest of them brings along.
    missing.sort_by_key(|kernel| kernel.shape.interprets);
    if let Some(last) = missing.pop_if(|kernel| kernel.shape.interprets) {
        missing.insert(0, last);
    }
    let cache = device.engine_state().get::<Mutex<Cache>>();
    lock(&cache).progress.total += missing.len();
    let (next, results) = (AtomicUsize::new(0), Vec::from_iter(missing.iter().map(|_| OnceLock::new())));
    let work = || {
        while let Some((index, kernel)) = missing.iter().enumerate().nth(next.fetch_add(1, Ordering::Relaxed))
        {
            let has_pipeline = !kernel.shape.interprets || index == 0;
            results[index].get_or_init(|| {
                kernel.compiled(device).and_then(|_| if has_pipeline { finish(kernel) } else { Ok(()) })
            });
            lock(&cache).progress.done += 1;
        }
    };
    // OpenGL has one context, which threads would only wait for.
    if missing.len() > 1 && device.adapter_info().backend != wgpu::Backend::Gl {
        // Some wait for a driver that makes machine code on a thread of its own.
        let threads = (thread::available_parallelism().map_or(1, usize::from) + 2).min(missing.len());
        thread::scope(|scope| {
            for _ in 0..threads {
                // What a thread that cannot start leaves undone is done below.
                let _ = thread::Builder::new().stack_size(COMPILER_STACK).spawn_scoped(scope, work);
            }
        });
    }
    work();
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

/// naga and the drivers recurse over a shader's statements and expressions.
const COMPILER_STACK: usize = 64 << 20;
