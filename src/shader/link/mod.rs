//! Links a user's entry point into one of our compute kernels.
//!
//! The user's declarations are copied into the kernel's module. The IR refers to things by handle,
//! so names cannot collide. What only a vertex or fragment stage can do becomes a call into the
//! kernel, which declares these in `wgsl/shading/` and is asked only for those that the shader needs:
//!
//! | The kernel's | Stands for |
//! |---|---|
//! | `run_shader()` | the entry point: an empty stub, whose body is written here |
//! | `shader_in`, `shader_out` | inputs and outputs, as [`words`](super::words) lays them out |
//! | `push_words`, `inline_words` | the push constants and the view index, and the uniform blocks that are [`Memory::Inlined`] |
//! | `shader_discard()`, `shader_is_discarded()` | `discard`, which demotes the pixel to a helper |
//! | `shader_is_helper()` | `gl_HelperInvocation` |
//! | `shader_may_write()` | whether a store or atomic takes effect |
//! | `shader_loop_must_end()` | a watchdog, asked at the top of every loop, and heeded in all but [`counted_loops`] |
//! | `shader_precise(value)` | a result that must not be fused with the next operation |
//! | `input_at_centroid`, `input_at_sample`, `input_at_offset` | the `interpolateAt…` functions |
//! | `quad_derivatives(operands, fine)`, and more that [`quad`] names | derivatives |
//!
//! `resources[k]` is bound at `@group(1) @binding(k)`. An image is read by the adapter, or by routines
//! of ours that come with the [`Linkage`]: see [`images`].

mod counted_loops;
mod declarations;
mod derivatives;
mod effects;
mod function;
mod images;
mod kernel;
mod linkage;
mod placeholders;
mod quad;
mod routines;
mod run_shader;
mod shared_samples;
mod spare_rounds;
#[cfg(test)]
pub(super) mod tests;
mod texture_arrays;

use naga::{Module, Span};

use self::function::Linker;
use self::kernel::Missing;
pub(crate) use self::linkage::{Linkage, Memory, Route};
pub(crate) use self::shared_samples::share_samples;
pub(crate) use self::texture_arrays::{TEXTURE_ARRAY_LENGTH, put_textures_in_arrays};
use super::{Derivatives, Shader, ShaderError, limits};

/// Fills in `run_shader` of `kernel`, which must not have been compacted.
///
/// A panic in naga comes back as an error.
pub(crate) fn link(mut kernel: Module, shader: &Shader, linkage: &Linkage) -> Result<Module, ShaderError> {
    limits::contain(shader.name(), move || match link_into(&mut kernel, shader, linkage) {
        Ok(()) => Ok(kernel),
        Err(missing) => Err(missing.error(shader)),
    })
}

fn link_into(kernel: &mut Module, shader: &Shader, linkage: &Linkage) -> Result<(), Missing> {
    let stub = kernel::function(kernel, "run_shader")?;
    let mut linker = Linker::new(kernel, shader, linkage)?;
    let (entry_point, _) = linker.import(kernel, None, Vec::new())?;
    let run_shader = run_shader::write(kernel, shader, &linker.imports, entry_point)?;
    if linker.derivatives == Derivatives::None {
        kernel.functions[stub] = run_shader;
    } else {
        let one_pixel = kernel.functions.append(run_shader, Span::UNDEFINED);
        let variables = linker.imports.private_variables().collect();
        quad::write(kernel, linker.derivatives, one_pixel, variables, &linker.sites, linker.spare_rounds)?;
    }
    kernel::put_callees_first(kernel);
    Ok(())
}
