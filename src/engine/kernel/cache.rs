//! The kernels that a device keeps.

use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;

use super::compile::{Compiled, compile, compile_program};
use super::key::KernelKey;
use super::shape::Shape;
use crate::device::Device;
use crate::error::Result;
use crate::lock::lock;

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

#[derive(Default)]
pub(crate) struct Kernels(Mutex<Cache>);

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

impl Kernels {
    pub fn progress(&self) -> CompileProgress {
        lock(&self.0).progress
    }

    /// Those that have been compiled, without the interpreter's programs.
    pub fn count(&self) -> usize {
        lock(&self.0).compiled
    }

    pub fn get(&self, key: KernelKey, shape: Shape) -> Arc<Kernel> {
        let cache = &mut *lock(&self.0);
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

    pub fn compiled(&self, device: &Device, kernel: &Kernel) -> Result<Arc<Compiled>> {
        let (Kernel { key, shape, .. }, mut compiled) = (kernel, lock(&kernel.compiled));
        if let Some(compiled) = &*compiled {
            return Ok(compiled.clone());
        }
        let new = if shape.interprets {
            let program = Some(compile_program(device, key, shape)?);
            let restarts = matches!(key, KernelKey::Setup(key) if key.restarts);
            let interpreter =
                self.compiled(device, &self.get(KernelKey::Interpreter { restarts }, *shape))?;
            Compiled { program, ..(*interpreter).clone() }
        } else {
            compile(device, key, shape).inspect(|_| lock(&self.0).compiled += 1)?
        };
        Ok(compiled.insert(new.into()).clone())
    }

    /// Compiles those of `kernels` that need it, on all cores, and hands each that has a new pipeline to `finish`.
    /// Returns the error of the first that fails.
    pub fn compile_all<'a>(
        &self,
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
        lock(&self.0).progress.total += missing.len();
        let (next, results) = (AtomicUsize::new(0), Vec::from_iter(missing.iter().map(|_| OnceLock::new())));
        let work = || {
            while let Some((index, kernel)) =
                missing.iter().enumerate().nth(next.fetch_add(1, Ordering::Relaxed))
            {
                let has_pipeline = !kernel.shape.interprets || index == 0;
                results[index].get_or_init(|| {
                    self.compiled(device, kernel)
                        .and_then(|_| if has_pipeline { finish(kernel) } else { Ok(()) })
                });
                lock(&self.0).progress.done += 1;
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
}

/// naga and the drivers recurse over a shader's statements and expressions.
const COMPILER_STACK: usize = 64 << 20;
