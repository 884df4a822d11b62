//! Links a user's entry point into one of our compute kernels.
//!
//! The user's declarations are copied into the kernel's module. The IR refers to things by handle,
//! so names cannot collide. What only a vertex or fragment stage can do becomes a call into the
//! kernel, which declares these and is asked only for those that the shader needs:
//!
//! | The kernel's | Stands for |
//! |---|---|
//! | `run_shader()` | the entry point: an empty stub, whose body is written here |
//! | `shader_in`, `shader_out` | inputs and outputs, as [`words`](super::words) lays them out |
//! | `push_words` | the push constants |
//! | `shader_discard()` | `discard`, which demotes the pixel to a helper |
//! | `shader_may_write() -> bool` | whether a store or atomic takes effect |
//! | `shader_loop_must_end() -> bool` | a watchdog, asked at the top of every loop |
//! | `quad_derivatives(site, first_slot, slot_count, fine, value) -> mat2x4<f32>` | d/dx and d/dy |
//! | `comparison_sampler(k) -> u32` | the state of the comparison sampler `resources[k]` |
//! | `depth_texture_is_unorm(k) -> bool` | the format of the depth texture `resources[k]` |
//! | `sample_depth_compare`, `gather_depth_compare` | comparison sampling, in `depth_sampling.wgsl` |
//!
//! Every other `resources[k]` is bound at `@group(1) @binding(k)`.

mod declarations;
mod effects;
mod function;
mod kernel;
mod run_shader;
mod sampling;
#[cfg(test)]
pub(super) mod tests;

use naga::{Module, Span};

use self::declarations::Imports;
use self::kernel::{Callers, Missing};
use super::derivative_sites::Sites;
use super::{Shader, ShaderError, limits, walk};

/// Fills in `run_shader` of `kernel`, which must not have been compacted.
pub(crate) fn link(mut kernel: Module, shader: &Shader) -> Result<Module, ShaderError> {
    limits::contain(shader.name(), move || match link_into(&mut kernel, shader) {
        Ok(()) => Ok(kernel),
        Err(Missing(item)) => Err(ShaderError::Compiler {
            name: shader.name().to_owned(),
            message: format!("the kernel does not declare `{item}`"),
        }),
    })
}

fn link_into(kernel: &mut Module, shader: &Shader) -> Result<(), Missing> {
    let (user, _) = shader.ir();
    // A callee must precede its callers, so the user's functions go in between the kernel's.
    let callers = Callers::take_from(kernel)?;
    let mut imports = Imports::new(kernel, shader);
    let sites = Sites::find(user);
    for (place, original) in walk::functions(user).enumerate() {
        let (function, traits) = function::import(kernel, shader, &imports, &sites, place, original)?;
        imports.functions.push((kernel.functions.append(function, Span::UNDEFINED), traits));
    }
    let run_shader = run_shader::write(kernel, shader, &imports)?;
    callers.put_back(kernel, run_shader);
    Ok(())
}
