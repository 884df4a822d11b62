//! Translates one of our own kernels into a program for `wgsl/interpreter/`.
//!
//! A CPU driver takes half a second to compile setup, and a snapshot then runs it on a few thousand triangles. The
//! interpreter is one small kernel that runs setup and binning from a table, so that they need no compile until they
//! have run long enough to repay one. Its programs come from the same WGSL as the compiled kernels do. That code
//! rounds every float by itself and is otherwise in integers, so both forms give the same bytes.
//!
//! ```text
//! naga's IR -> statements, expressions -> code -> encode -> a texel for each instruction
//! ```
//!
//! Calls are inlined, and vectors and structs are taken apart, so an instruction works on single words. Only what
//! those kernels use is translated. No user's shader comes here.

mod built_ins;
mod code;
mod encode;
mod expressions;
mod memory;
mod op;
mod statements;
#[cfg(test)]
mod tests;
mod value;

use self::encode::Texel;
use self::statements::Translator;
use crate::error::{Error, Result};

/// Something in a kernel that the interpreter cannot do.
#[derive(Debug)]
struct Unsupported(String);

impl Unsupported {
    fn of(what: impl std::fmt::Debug) -> Self {
        Self(format!("{what:?}"))
    }
}

type Translated<T> = std::result::Result<T, Unsupported>;

/// `name` is what an error calls the kernel.
pub(super) fn translate(name: &str, module: &naga::Module) -> Result<Vec<Texel>> {
    Translator::run(module)
        .and_then(encode::encode)
        .map_err(|Unsupported(what)| Error::Internal(format!("{name} cannot be interpreted: {what}")))
}
