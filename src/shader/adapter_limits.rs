//! The lower limits of the software drivers, past which they crash, draw wrongly or exhaust a machine as they compile.

use naga::valid::{FunctionInfo, ModuleInfo};
use naga::{AddressSpace, Expression, Function, Module, Span, TypeInner};

use super::limits::branches::{self, Counted};
use super::limits::exceeded;
use super::{Shader, ShaderError, walk};

/// llvmpipe has room for 80, and the compilers on the way to it may add one.
const LLVMPIPE_LEVELS: u32 = 79;
/// The time to compile the filling of such an array grows with the square of its size, and is minutes at this one.
const LLVMPIPE_INDEXED_BYTES: u32 = 32 << 10;
/// Compiling so many takes about 9 GB.
const SWIFTSHADER_OPERATIONS: u32 = 1 << 17;

const FEWER_LEVELS: &str =
    "each `else if`, and each early `return` or `continue`, adds a level, so prefer a switch that assigns";

/// Refuses a shader that is too much for the adapter with this name, though others could run it. `whole` is what the
/// adapter will be given: the shader, or a kernel around it.
pub(crate) fn check_for_adapter(
    shader: &Shader,
    whole: &Module,
    adapter: &str,
    on_opengl: bool,
) -> Result<(), ShaderError> {
    let (source, (module, analysis)) = (shader.origin().0, shader.ir());
    if adapter.contains("SwiftShader") && shader.interface().operations > SWIFTSHADER_OPERATIONS {
        return Err(exceeded(
            source,
            None,
            "on SwiftShader, an inlined size in operations",
            SWIFTSHADER_OPERATIONS,
        ));
    } else if !adapter.contains("llvmpipe") {
        return Ok(());
    }
    let of_branches = if on_opengl { Counted::BranchesOnOpenGl } else { Counted::Branches };
    for (counted, name) in [(of_branches, "branches"), (Counted::Loops, "loops")] {
        let levels = branches::depth(whole, counted).levels;
        if levels > LLVMPIPE_LEVELS {
            let own = branches::depth(module, counted);
            let room = LLVMPIPE_LEVELS.saturating_sub(levels.saturating_sub(own.levels));
            let construct = format!("on llvmpipe, nesting of {name} beyond {room}");
            let advice = if counted == of_branches { FEWER_LEVELS } else { "join some of the loops" };
            return Err(source.unsupported(own.span, (&construct, advice)));
        }
    }
    let what = "on llvmpipe, an indexed array's size in bytes";
    large_indexed_array(module, analysis)
        .map_or(Ok(()), |span| Err(exceeded(source, span, what, LLVMPIPE_INDEXED_BYTES)))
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
            held.size(module.to_ctx()) > LLVMPIPE_INDEXED_BYTES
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
    fn each_software_driver_is_spared_only_what_is_too_much_for_it() {
        let list = |length: u32, index: &str| {
            shader(&format!("var<private> list: array<f32, {length}>;"), &format!("return list[{index}];"))
        };
        let loops = |count| {
            shader(
                "",
                &format!("{}{} return x;", "loop { if x > 1 { break; }".repeat(count), "}".repeat(count)),
            )
        };
        let doubled = |times: u32| {
            let calls =
                (0..times).map(|k| format!("fn f{}(x: f32) -> f32 {{ return f{k}(f{k}(x)); }}", k + 1));
            shader(
                &format!("fn f0(x: f32) -> f32 {{ return x * x; }} {}", String::from_iter(calls)),
                &format!("return f{times}(x);"),
            )
        };
        let (llvmpipe, swiftshader) = ("llvmpipe (LLVM 15.0.6, 256 bits)", "SwiftShader Device (Subzero)");
        let check = |shader: &Shader, adapter| check_for_adapter(shader, shader.ir().0, adapter, false);
        for (adapter, other, within, beyond, named) in [
            (llvmpipe, swiftshader, list(8192, "u32(x)"), list(8193, "u32(x)"), "size in bytes beyond 32768"),
            (llvmpipe, swiftshader, list(8193, "7"), list(16384, "u32(x)"), "an indexed array's size"),
            (llvmpipe, swiftshader, loops(79), loops(80), "nesting of loops beyond 79"),
            (swiftshader, llvmpipe, doubled(12), doubled(16), "an inlined size in operations beyond 131072"),
        ] {
            for (shader, adapter) in [(&within, adapter), (&beyond, other), (&beyond, "NVIDIA H100")] {
                assert_eq!(check(shader, adapter), Ok(()));
            }
            let message = check(&beyond, adapter).unwrap_err().to_string();
            assert!(message.contains(named), "{message}");
        }
    }
}
