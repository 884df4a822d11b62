//! Bounds on a shader's size, so that no input can exhaust the stack.
//!
//! Our own work runs on a large stack, which [`check_text`] keeps naga's parsers within. The linked
//! kernel may then be compiled on the caller's stack, which [`check_ir`] protects.

pub(super) mod branches;
mod ir;
mod text;

use std::fmt::Display;
use std::thread;

use naga::{ArraySize, GlobalVariable, Handle, Module, Type, TypeInner};

pub(super) use self::ir::{check_ir, check_nesting};
pub(super) use self::text::{check_text, of_wgsl_parser, skip_comment};
use super::ShaderError;
use super::source::{Place, Source};
use crate::limits::PUSH_CONSTANT_BYTES;

/// Locations, in and out, are below this. Vertex attributes have a lower limit of their own.
const LOCATIONS: u32 = 32;
pub(super) const CLIP_DISTANCES: u32 = 8;
/// Places in the code that take a derivative, with every call inlined.
pub(super) const DERIVATIVE_SITES: u32 = 4096;
pub(super) const TEXT_BYTES: usize = 1 << 20;
pub(super) const SPIRV_BYTES: usize = 4 << 20;
/// Of one private or local variable, or one value that is copied.
pub(super) const VALUE_BYTES: u32 = 64 << 10;
pub(super) const STATEMENT_NESTING: u32 = 127;
pub(super) const TYPE_NESTING: u32 = 32;
pub(super) const CALL_NESTING: u32 = 64;
/// Drivers inline every call, so a short chain of functions can grow exponentially.
pub(super) const INLINED_OPERATIONS: u32 = 1 << 20;
/// The longest array of descriptors that may have an index that varies. Each access is written once for each.
pub(super) const INDEXED_DESCRIPTORS: u32 = 1024;

/// The way round most of these limits.
pub(super) const SIMPLIFY: &str = "simplify the shader, or move data into a buffer";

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

/// The error for a shader that has more of `what` than `limit`.
pub(super) fn exceeded(source: &Source, at: impl Place, what: &str, limit: impl Display) -> ShaderError {
    source.unsupported(at, (&format!("{what} beyond {limit}"), SIMPLIFY))
}

/// The bytes of a push constant block, without the padding at its end.
pub(super) fn push_constant_bytes(
    source: &Source,
    module: &Module,
    block: Handle<GlobalVariable>,
) -> Result<u32, ShaderError> {
    let size_of = |ty: Handle<Type>| module.types[ty].inner.size(module.to_ctx());
    let ty = module.global_variables[block].ty;
    let size = match &module.types[ty].inner {
        TypeInner::Struct { members, .. } => {
            members.iter().map(|m| m.offset.saturating_add(size_of(m.ty))).max()
        }
        _ => None,
    };
    let size = size.unwrap_or_else(|| size_of(ty));
    match push_constant_refusal(size) {
        Some((construct, advice)) => {
            Err(source.unsupported(module.global_variables.get_span(block), (&construct, advice)))
        }
        None => Ok(size),
    }
}

/// The construct and the way round it, if a push constant block of `size` bytes is too large.
pub(super) fn push_constant_refusal(size: u32) -> Option<(String, &'static str)> {
    let construct = format!("a push constant block of {size} bytes (the limit is {PUSH_CONSTANT_BYTES})");
    (size as usize > PUSH_CONSTANT_BYTES).then_some((construct, "move some of it to a uniform buffer"))
}

pub(super) fn check_location(source: &Source, location: u32) -> Result<(), ShaderError> {
    if location < LOCATIONS {
        return Ok(());
    }
    Err(source
        .unsupported(None, (&format!("location {location}"), &format!("use locations below {LOCATIONS}"))))
}

pub(super) fn clip_distance_count(source: &Source, ty: &TypeInner) -> Result<u32, ShaderError> {
    match ty {
        TypeInner::Array { size: ArraySize::Constant(count), .. } if count.get() <= CLIP_DISTANCES => {
            Ok(count.get())
        }
        _ => {
            let construct = format!("an array of more than {CLIP_DISTANCES} clip distances");
            Err(source.unsupported(
                None,
                (&construct, "pass the rest as outputs, and discard where one is negative"),
            ))
        }
    }
}
