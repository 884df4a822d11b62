//! Bounds on a shader's size, so that no input can exhaust the stack or the memory.

use std::thread;

use super::ShaderError;

/// Locations, in and out, are below this.
pub(super) const LOCATIONS: u32 = 16;
pub(super) const CLIP_DISTANCES: u32 = 8;
pub(super) const PUSH_CONSTANT_BYTES: u32 = 128;

/// Address space only: pages are committed as they are touched.
const COMPILER_STACK_BYTES: usize = 256 << 20;

/// Runs `work` on a stack of known size, and turns a panic into an error.
///
/// naga recurses over its input, and asserts things of it that a malformed module need not meet.
pub(super) fn contain<T: Send>(
    name: &str,
    work: impl FnOnce() -> Result<T, ShaderError> + Send,
) -> Result<T, ShaderError> {
    let failure = |message: String| ShaderError::Compiler { name: name.to_owned(), message };
    thread::scope(|scope| {
        let builder = thread::Builder::new().name("shader compiler".into()).stack_size(COMPILER_STACK_BYTES);
        let compiler = builder.spawn_scoped(scope, work).map_err(|error| failure(error.to_string()))?;
        compiler.join().unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            Err(failure(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given").into()))
        })
    })
}
