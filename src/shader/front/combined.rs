//! Combined image samplers, which naga's IR lacks.
//!
//! Before naga reads GLSL, each is split into a texture and a sampler with the same set and
//! binding. The validator forbids that, so the sampler stays in a set of its own until validation is over.

use naga::{GlobalVariable, Module, ResourceBinding, Span, Type, TypeInner};

use crate::shader::walk;

/// Starts the name of the sampler half. The texture's name follows.
pub(super) const SAMPLER_PREFIX: &str = "zraster_sampler_";

/// Set in the sampler half's set number.
const SEPARATED: u32 = 1 << 31;

fn is_sampler_half(global: &GlobalVariable) -> bool {
    global.name.as_ref().is_some_and(|name| name.starts_with(SAMPLER_PREFIX))
}

pub(super) fn separate_bindings(module: &mut Module) {
    for (_, global) in module.global_variables.iter_mut().filter(|(_, global)| is_sampler_half(global)) {
        if let Some(binding) = &mut global.binding {
            binding.group ^= SEPARATED;
        }
    }
}

/// Undoes [`separate_bindings`], and gives the sampler its texture's name.
pub(in crate::shader) fn share_bindings(module: &mut Module) {
    separate_bindings(module);
    for (_, global) in module.global_variables.iter_mut().filter(|(_, global)| is_sampler_half(global)) {
        global.name = global.name.as_ref().map(|name| name[SAMPLER_PREFIX.len()..].to_owned());
    }
}

/// A descriptor that is only fetched from is still a combined one, though compaction drops its sampler.
pub(in crate::shader) fn restore_unused_samplers(whole: &Module, compacted: &mut Module) {
    for (_, sampler) in whole.global_variables.iter().filter(|(_, global)| is_sampler_half(global)) {
        let find = |at| compacted.global_variables.iter().map(|(_, g)| g).find(|global| global.binding == at);
        let texture_at = sampler.binding.map(|at| ResourceBinding { group: at.group ^ SEPARATED, ..at });
        if let (Some(texture), None) = (find(texture_at), find(sampler.binding)) {
            let comparison = walk::is_depth_texture(&compacted.types[texture.ty].inner);
            let ty = Type { name: None, inner: TypeInner::Sampler { comparison } };
            let ty = compacted.types.insert(ty, Span::UNDEFINED);
            compacted.global_variables.append(GlobalVariable { ty, ..sampler.clone() }, Span::UNDEFINED);
        }
    }
}
