//! The lower limits of the software drivers, past which they crash, draw wrongly or take many minutes to compile.

use naga::valid::{FunctionInfo, ModuleInfo};
use naga::{AddressSpace, Expression, Function, Module, Span, TypeInner};

use super::{branches, exceeded};
use crate::shader::{Shader, ShaderError, walk};

/// A word in the adapter's name, its deepest branches, and its most operations. llvmpipe, which also runs
/// lavapipe's shaders, has 16 more levels for the kernel around the shader and for the routines that it calls.
const DRIVERS: [(&str, u32, u32); 2] = [("llvmpipe", 64, 1 << 18), ("SwiftShader", u32::MAX, 1 << 15)];
/// The time to compile the filling of such an array grows with the square of its size.
const INDEXED_BYTES: u32 = 16 << 10;
const DERIVATIVE_SITES: u32 = 1024;

const FEWER_LEVELS: &str =
    "each `else if`, and each early `return` or `continue`, adds a level, so prefer a switch that assigns";

/// Refuses a shader that is too much for the adapter with this name, though others could run it.
pub(crate) fn check_for_adapter(shader: &Shader, adapter: &str) -> Result<(), ShaderError> {
    let Some((driver, levels, operations)) = DRIVERS.into_iter().find(|(name, ..)| adapter.contains(name))
    else {
        return Ok(());
    };
    let (source, (module, analysis), interface) = (shader.origin().0, shader.ir(), shader.interface());
    let beyond = |at, what, limit| Err(exceeded(source, at, &format!("on {driver}, {what}"), limit));
    let depth = branches::depth(module);
    if depth.levels > levels {
        Err(source.unsupported(
            depth.span,
            (&format!("on {driver}, nesting of branches beyond {levels}"), FEWER_LEVELS),
        ))
    } else if let Some(span) = large_indexed_array(module, analysis) {
        beyond(span, "an indexed array's size in bytes", INDEXED_BYTES)
    } else if interface.operations > operations {
        beyond(Span::UNDEFINED, "an inlined size in operations", operations)
    } else if interface.derivative_sites > DERIVATIVE_SITES {
        beyond(Span::UNDEFINED, "a number of places that take derivatives", DERIVATIVE_SITES)
    } else {
        Ok(())
    }
}

/// The first place where an index that varies goes into too large an array outside a buffer.
fn large_indexed_array(module: &Module, analysis: &ModuleInfo) -> Option<Span> {
    let search = |(function, types): (&Function, &FunctionInfo)| {
        let is_too_large = |base: naga::Handle<Expression>| {
            let held = match *types[base].ty.inner_with(&module.types) {
                TypeInner::Pointer { base, space: AddressSpace::Function | AddressSpace::Private } => {
                    &module.types[base].inner
                }
                ref other => other,
            };
            held.size(module.to_ctx()) > INDEXED_BYTES
        };
        let found = function
            .expressions
            .fetch_if(|e| matches!(*e, Expression::Access { base, .. } if is_too_large(base)));
        found.map(|access| function.expressions.get_span(access))
    };
    let types =
        module.functions.iter().map(|(handle, _)| &analysis[handle]).chain([analysis.get_entry_point(0)]);
    walk::functions(module).zip(types).find_map(search)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ShaderModule;

    fn shader(declarations: &str, body: &str) -> Shader {
        let source =
            format!("{declarations} @fragment fn main(@location(0) x: f32) -> @location(0) f32 {{ {body} }}");
        ShaderModule::from_wgsl("large.wgsl", &source).unwrap().fragment().unwrap()
    }

    #[test]
    fn only_a_software_driver_is_spared_what_it_would_compile_for_many_minutes() {
        let list = |length: u32, index: &str| {
            shader(&format!("var<private> list: array<f32, {length}>;"), &format!("return list[{index}];"))
        };
        let derivatives =
            |count| shader("", &format!("var sum = 0.0; {} return sum;", "sum += dpdx(x);".repeat(count)));
        let doubled = |times: u32| {
            let calls =
                (0..times).map(|k| format!("fn f{}(x: f32) -> f32 {{ return f{k}(f{k}(x)); }}", k + 1));
            shader(
                &format!("fn f0(x: f32) -> f32 {{ return x * x; }} {}", String::from_iter(calls)),
                &format!("return f{times}(x);"),
            )
        };
        for (within, beyond, named) in [
            (list(4096, "u32(x)"), list(4097, "u32(x)"), "an indexed array's size in bytes beyond 16384"),
            (list(4097, "7"), list(16384, "u32(x)"), "an indexed array's size in bytes"),
            (derivatives(1024), derivatives(1025), "take derivatives beyond 1024"),
            (doubled(10), doubled(16), "an inlined size in operations"),
        ] {
            assert_eq!(check_for_adapter(&beyond, "NVIDIA H100"), Ok(()));
            for adapter in ["llvmpipe (LLVM 15.0.6, 256 bits)", "SwiftShader Device (Subzero)"] {
                assert_eq!(check_for_adapter(&within, adapter), Ok(()));
                let message = check_for_adapter(&beyond, adapter).unwrap_err().to_string();
                assert!(message.contains(named), "{message}");
            }
        }
    }
}
