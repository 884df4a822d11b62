//! Reads an entry point's [`Interface`] off its IR.

mod resources;
mod varyings;

use naga::valid::{GlobalUse, ModuleInfo};
use naga::{AddressSpace, EarlyDepthTest, Module, ScalarKind, Statement};

use super::derivative_sites::Sites;
use super::source::Source;
use super::{Interface, NumericType, ShaderError, ShaderInfo, limits, walk};

pub(super) use resources::bound_globals;

/// Reflects a compact, supported module with one entry point.
pub(super) fn reflect(
    source: &Source,
    module: &Module,
    analysis: &ModuleInfo,
    info: &ShaderInfo,
    operations: u32,
) -> Result<Interface, ShaderError> {
    let usage = analysis.get_entry_point(0);
    let statements: Vec<_> = walk::functions(module).flat_map(walk::statements).collect();
    let sites = Sites::find(module);
    if sites.slots > limits::DERIVATIVE_SLOTS {
        let construct =
            format!("taking more than {} derivatives in one invocation", limits::DERIVATIVE_SLOTS);
        return Err(source.unsupported(None, (&construct, "sample with an explicit level or gradients")));
    }
    let mut interface = Interface {
        resources: resources::reflect(module, usage),
        push_constant_size: push_constant_size(source, module)?,
        discards: statements.iter().any(|visit| matches!(visit.statement, Statement::Kill)),
        has_loops: statements.iter().any(|visit| matches!(visit.statement, Statement::Loop { .. })),
        has_branches: statements
            .iter()
            .any(|visit| matches!(visit.statement, Statement::If { .. } | Statement::Switch { .. })),
        operations,
        writes_memory: module.global_variables.iter().any(|(handle, global)| {
            matches!(global.space, AddressSpace::Storage { .. })
                && usage[handle].intersects(GlobalUse::WRITE | GlobalUse::ATOMIC)
        }),
        early_fragment_tests: module.entry_points[0].early_depth_test == Some(EarlyDepthTest::Force),
        derivative_sites: sites.by_expression.len() as u32,
        derivative_slots: sites.slots,
        ..Interface::default()
    };
    varyings::reflect(source, module, usage, &mut interface)?;
    interface.viewport_index_location = varyings::viewport_index(source, &interface, info)?;
    Ok(interface)
}

fn push_constant_size(source: &Source, module: &Module) -> Result<u32, ShaderError> {
    let mut globals = module.global_variables.iter();
    let block = globals.find(|(_, global)| global.space == AddressSpace::Immediate);
    block.map_or(Ok(0), |(block, _)| limits::push_constant_bytes(source, module, block))
}

fn numeric_type(kind: Option<ScalarKind>) -> NumericType {
    match kind {
        Some(ScalarKind::Sint) => NumericType::Sint,
        Some(ScalarKind::Uint) => NumericType::Uint,
        _ => NumericType::Float,
    }
}
