//! Which resource a global variable, or a texture or sampler in a function, stands for.

use naga::{Expression, Function, GlobalVariable, Handle, Module};

use super::front::annotations::Annotations;

/// The variables behind [`Interface::resources`](super::Interface::resources), in its order.
pub(super) struct BoundGlobals(pub Vec<Handle<GlobalVariable>>);

/// For each parameter of a function, the resource that one call passes, if it is a texture or a sampler.
pub(super) type Passed = Vec<Option<usize>>;

impl BoundGlobals {
    pub fn of(module: &Module, annotations: &Annotations) -> Self {
        let element =
            |handle| annotations.descriptors.get(&handle).map_or(0, |descriptor| descriptor.element);
        let globals = module.global_variables.iter();
        let mut bound: Vec<_> = globals
            .filter_map(|(handle, global)| {
                global.binding.map(|at| (at.group, at.binding, element(handle), handle))
            })
            .collect();
        bound.sort();
        Self(bound.into_iter().map(|(.., handle)| handle).collect())
    }

    pub fn index_of(&self, global: Handle<GlobalVariable>) -> Option<usize> {
        self.0.iter().position(|&handle| handle == global)
    }

    /// The resource that `value` is, if it is a texture or a sampler.
    pub fn opaque(
        &self,
        module: &Module,
        function: &Function,
        passed: &[Option<usize>],
        value: Handle<Expression>,
    ) -> Option<usize> {
        match function.expressions[value] {
            Expression::GlobalVariable(global) => self
                .index_of(global)
                .filter(|_| module.global_variables[global].space == naga::AddressSpace::Handle),
            Expression::FunctionArgument(index) => *passed.get(index as usize)?,
            _ => None,
        }
    }
}
