//! Reads an entry point's [`Interface`] off its IR.

mod accesses;
mod reachable;
mod resources;
mod varyings;

use std::collections::BTreeSet;

use naga::valid::{GlobalUse, ModuleInfo};
use naga::{AddressSpace, EarlyDepthTest, Module, Statement};

pub(super) use self::varyings::location_of;
use super::bound::BoundGlobals;
use super::front::annotations::{Annotations, Placeholder};
use super::source::Source;
use super::{BuiltIns, Interface, Operations, ShaderError, ShaderInfo, limits, walk};

/// Reflects a compact, supported module with one entry point.
pub(super) fn reflect(
    source: &Source,
    (module, analysis): (&Module, &ModuleInfo),
    annotations: &Annotations,
    info: &ShaderInfo,
    operations: u32,
) -> Result<Interface, ShaderError> {
    let usage = analysis.get_entry_point(0);
    let statements: Vec<_> = walk::functions(module).flat_map(walk::statements).collect();
    let bound = BoundGlobals::of(module, annotations);
    let found = accesses::find(module, annotations, &bound, walk::statements);
    if found.derivative_sites > limits::DERIVATIVE_SITES {
        let construct = format!("taking derivatives in more than {} places", limits::DERIVATIVE_SITES);
        return Err(source.unsupported(None, (&construct, "take them in a loop, or use an explicit level")));
    }
    let writes_buffers = module.global_variables.iter().any(|(handle, global)| {
        matches!(global.space, AddressSpace::Storage { .. })
            && usage[handle].intersects(GlobalUse::WRITE | GlobalUse::ATOMIC)
    });
    let reached =
        accesses::find(module, annotations, &bound, |function| reachable::statements(module, function));
    let [used_images, reached_images] =
        [&found, &reached].map(|found| BTreeSet::from_iter(found.images.iter().map(|access| access.image)));
    let mut interface = Interface {
        built_ins: annotations.placeholders.values().map(placeholder_flags).collect(),
        resources: resources::reflect(module, annotations, &bound),
        push_constant_size: push_constant_size(source, module)?,
        workgroup_size: module.entry_points[0].workgroup_size,
        workgroup_bytes: workgroup_bytes(module),
        discards: statements.iter().any(|visit| matches!(visit.statement, Statement::Kill)),
        has_loops: statements.iter().any(|visit| matches!(visit.statement, Statement::Loop { .. })),
        has_branches: statements
            .iter()
            .any(|visit| matches!(visit.statement, Statement::If { .. } | Statement::Switch { .. })),
        operations,
        writes_memory: writes_buffers
            || found.images.iter().any(|a| a.operations.contains(Operations::WRITE)),
        early_fragment_tests: module.entry_points[0].early_depth_test == Some(EarlyDepthTest::Force),
        derivative_sites: found.derivative_sites,
        explicit_derivatives: found.explicit_derivatives,
        image_accesses: found.images,
        reachable_accesses: reached.images,
        unreached_images: &used_images - &reached_images,
        ..Interface::default()
    };
    varyings::reflect(source, module, usage, &mut interface)?;
    interface.viewport_index_location = varyings::viewport_index(source, &interface, info)?;
    Ok(interface)
}

fn placeholder_flags(placeholder: &Placeholder) -> BuiltIns {
    match placeholder {
        Placeholder::HelperInvocation => BuiltIns::HELPER_INVOCATION,
        Placeholder::InterpolateAtCentroid { .. }
        | Placeholder::InterpolateAtSample { .. }
        | Placeholder::InterpolateAtOffset { .. } => BuiltIns::INTERPOLATE_AT,
        _ => BuiltIns::empty(),
    }
}

fn push_constant_size(source: &Source, module: &Module) -> Result<u32, ShaderError> {
    let mut globals = module.global_variables.iter();
    let block = globals.find(|(_, global)| global.space == AddressSpace::Immediate);
    block.map_or(Ok(0), |(block, _)| limits::push_constant_bytes(source, module, block))
}

fn workgroup_bytes(module: &Module) -> u64 {
    let shared = module.global_variables.iter().filter(|(_, global)| global.space == AddressSpace::WorkGroup);
    shared
        .map(|(_, global)| {
            u64::from(module.types[global.ty].inner.size(module.to_ctx())).next_multiple_of(16)
        })
        .sum()
}
