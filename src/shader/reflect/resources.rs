//! The descriptors that an entry point uses.

use naga::valid::FunctionInfo;
use naga::{
    AddressSpace, GlobalVariable, Handle, ImageClass, ImageDimension, Module, StorageAccess, TypeInner,
};

use super::numeric_type;
use crate::shader::{Resource, ResourceKind, TextureDimension};

/// The variables behind [`Interface::resources`](crate::shader::Interface::resources), in its order.
pub(in crate::shader) fn bound_globals(module: &Module) -> Vec<Handle<GlobalVariable>> {
    let globals = module.global_variables.iter();
    let mut bound: Vec<_> = globals
        .filter_map(|(handle, global)| global.binding.map(|at| (at.group, at.binding, handle)))
        .collect();
    bound.sort();
    bound.into_iter().map(|(_, _, handle)| handle).collect()
}

pub(super) fn reflect(module: &Module, usage: &FunctionInfo) -> Vec<Resource> {
    let bound = bound_globals(module);
    let inner = |handle: Handle<GlobalVariable>| &module.types[module.global_variables[handle].ty].inner;
    let samplers_of = |image| {
        let pairs_with =
            |sampler| usage.sampling_set.iter().any(|p| p.image == image && p.sampler == sampler);
        let is_ordinary = |sampler| *inner(sampler) == TypeInner::Sampler { comparison: false };
        (0..bound.len()).filter(|&k| is_ordinary(bound[k]) && pairs_with(bound[k])).collect()
    };
    let describe = |&handle: &Handle<GlobalVariable>| {
        let global = &module.global_variables[handle];
        let min_size = || inner(handle).size(module.to_ctx()).into();
        let kind = match (inner(handle), global.space) {
            (TypeInner::Sampler { comparison: false }, _) => ResourceKind::Sampler,
            (TypeInner::Sampler { comparison: true }, _) => ResourceKind::ComparisonSampler,
            (&TypeInner::Image { dim, arrayed, class }, _) => ResourceKind::Texture {
                dimension: match dim {
                    ImageDimension::Cube => TextureDimension::Cube,
                    ImageDimension::D3 => TextureDimension::D3,
                    _ if arrayed => TextureDimension::D2Array,
                    _ => TextureDimension::D2,
                },
                kind: numeric_type(if let ImageClass::Sampled { kind, .. } = class {
                    Some(kind)
                } else {
                    None
                }),
                depth: class.is_depth(),
                samplers: samplers_of(handle),
            },
            (_, AddressSpace::Storage { access }) => {
                ResourceKind::StorageBuffer { min_size: min_size(), writable: access != StorageAccess::LOAD }
            }
            _ => ResourceKind::UniformBuffer { min_size: min_size() },
        };
        // A GLSL block need not have an instance name.
        let names = [&global.name, &module.types[global.ty].name];
        let name = names.into_iter().flatten().find(|name| !name.is_empty());
        let name = name.map_or("unnamed", String::as_str).to_owned();
        global.binding.map(|at| Resource { set: at.group, binding: at.binding, name, kind })
    };
    bound.iter().filter_map(describe).collect()
}
