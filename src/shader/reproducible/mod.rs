//! Rewrites a linked kernel so that its arithmetic gives the same bits on every adapter.
//!
//! Adapters agree on integer operations, and on a lone add or multiply of normal floats. They differ in
//! nearly all else: they fuse and reorder, flush denormals or not, choose a NaN's bits, assume that there
//! are no NaNs, and bring their own division and sines. So each function is written afresh:
//!
//! | File | Replaces | With |
//! |---|---|---|
//! | [`float`] | add, multiply, compare, min and max | the same, between integer operations that flush denormals and that a compiler cannot see through |
//! | [`linear`] | vector and matrix functions | those scalar operations, in a fixed order |
//! | [`built_ins`] | every other float function | a call into `wgsl/reproducible/` |
//! | [`integer`] | shifts, divisions and indices that are out of range | ones in range |
//!
//! What hides a value from the compiler is a zero that the entry point loads from the kernel's parameters,
//! and passes to every function as its last argument. Moving a float changes none of its bits.
//!
//! [`folding`] deals with the constants that a front end would compute on the host.

mod built_ins;
mod constant_calls;
mod float;
mod folding;
mod function;
mod integer;
mod linear;
mod reached;

use std::cell::RefCell;
use std::collections::HashMap;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Function, Handle, Module, Span};

pub(crate) use self::folding::with_portable_constants;
use super::{ShaderError, limits};

/// What a function's code is, which decides how much of it is rewritten.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    /// Our own, whose integer operations are all in range. Its floats are rewritten.
    Kernel,
    /// The user's shader and all that it calls. Its floats and its integers are rewritten.
    Shader,
    /// A texture routine that guards its own arguments and results. It is copied as it is.
    Tame,
    /// A `derived_` function of the library. Its floats are rewritten.
    Derived,
    /// An `exact_` function of the library, or one that it calls. It only needs to be kept from fusing.
    Exact,
}

/// A module that functions are taken from.
struct Input<'a> {
    module: &'a Module,
    analysis: ModuleInfo,
}

/// A function is rewritten once for each role that it has.
type Original = (Role, Handle<Function>);

struct Context<'a> {
    kernel: Input<'a>,
    library: Input<'a>,
    rewritten: RefCell<HashMap<Original, Handle<Function>>>,
}

/// Why a kernel cannot be rewritten.
enum Obstacle {
    /// It holds this construct, whose result is up to the adapter.
    Construct(&'static str),
    /// No input of a user's can cause this.
    Broken(String),
}

type Rewritten<T> = Result<T, Obstacle>;

/// `library` holds the `exact_` and `derived_` functions of `wgsl/reproducible/`. `name` is what an error
/// calls the kernel.
pub(crate) fn rewrite(name: &str, kernel: &Module, library: &Module) -> Result<Module, ShaderError> {
    limits::contain(name, || {
        rewrite_module(kernel, library).map_err(|obstacle| match obstacle {
            Obstacle::Construct(construct) => ShaderError::Unsupported {
                name: name.to_owned(),
                line: None,
                construct: format!("in the reproducible mode, {construct}"),
                advice: "its result would differ between adapters".to_owned(),
            },
            Obstacle::Broken(message) => ShaderError::Compiler { name: name.to_owned(), message },
        })
    })
}

fn rewrite_module(kernel: &Module, library: &Module) -> Rewritten<Module> {
    let context =
        Context { kernel: Input::new(kernel)?, library: Input::new(library)?, rewritten: RefCell::default() };
    // Types, constants and variables keep their handles. Functions come back as they are called.
    let mut out = kernel.clone();
    out.functions.clear();
    for (index, entry_point) in kernel.entry_points.iter().enumerate() {
        let analysis = context.kernel.analysis.get_entry_point(index);
        let function = function::rewrite_entry_point(&context, &mut out, &entry_point.function, analysis)?;
        out.entry_points[index].function = function;
    }
    Ok(out)
}

impl<'a> Input<'a> {
    fn new(module: &'a Module) -> Rewritten<Self> {
        // Only the expressions' types are wanted. wgpu validates the result.
        let analysis = Validator::new(ValidationFlags::empty(), Capabilities::all()).validate(module);
        let analysis = analysis.map_err(|error| Obstacle::Broken(super::source::causes(error.as_inner())))?;
        Ok(Self { module, analysis })
    }
}

impl<'a> Context<'a> {
    fn input(&self, role: Role) -> &Input<'a> {
        match role {
            Role::Kernel | Role::Shader | Role::Tame => &self.kernel,
            Role::Derived | Role::Exact => &self.library,
        }
    }

    /// The rewritten form of a function, which is added to `out` at its first use, and so before its callers.
    fn import(
        &self,
        out: &mut Module,
        role: Role,
        original: Handle<Function>,
    ) -> Rewritten<Handle<Function>> {
        if let Some(&known) = self.rewritten.borrow().get(&(role, original)) {
            return Ok(known);
        }
        let function = function::rewrite(self, out, role, original)?;
        let handle = out.functions.append(function, Span::UNDEFINED);
        self.rewritten.borrow_mut().insert((role, original), handle);
        Ok(handle)
    }
}
