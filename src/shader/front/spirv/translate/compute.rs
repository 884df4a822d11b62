//! What only a compute shader has: a workgroup, its barriers, and subgroups.
//!
//! A subgroup is one invocation. Vulkan allows that, and it is the only size that every adapter can give.

use naga::{Barrier, Literal, ShaderStage, Statement, VectorSize};
use spirv::{BuiltIn, Decoration, ExecutionMode, MemorySemantics, Op, Scope};

use super::Translator;
use crate::shader::builder::Value;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::{Problem, Result};

/// Where a built-in input of a compute shader comes from.
pub(super) enum ComputeInput {
    Argument(naga::BuiltIn, Option<VectorSize>),
    Constant(Value),
}

impl Translator<'_> {
    fn constant_bits(&self, id: Id) -> Result<u32> {
        Ok(self.program.constant(id)?.1.bits())
    }

    /// A constant that is decorated as the workgroup's size overrides the execution mode.
    pub fn find_workgroup_size(&self, function: Id) -> Result<[u32; 3]> {
        let program = self.program;
        let is_size =
            |id: &Id| program.number((*id, None), Decoration::BuiltIn) == Some(BuiltIn::WorkgroupSize as u32);
        let mut size = None;
        for &(_, mode, operands) in program.execution_modes.iter().filter(|(target, ..)| *target == function)
        {
            match (ExecutionMode::from_u32(mode), operands) {
                (Some(ExecutionMode::LocalSize), &[x, y, z]) => size = Some([x, y, z]),
                (Some(ExecutionMode::LocalSizeId), &[x, y, z]) => {
                    size = Some([self.constant_bits(x)?, self.constant_bits(y)?, self.constant_bits(z)?]);
                }
                _ => {}
            }
        }
        if let Some(id) = program.constants.keys().copied().filter(is_size).min() {
            let (_, vector) = program.constant(id)?;
            size = Some([0, 1, 2].map(|axis| vector.part(axis).bits()));
        }
        size.filter(|size| !size.contains(&0)).ok_or_else(|| {
            Problem::invalid("a compute shader needs a workgroup size of at least 1 along each axis")
        })
    }

    pub fn compute_built_in(&self, built_in: BuiltIn) -> Result<ComputeInput> {
        use naga::BuiltIn as Ir;
        let vector = |built_in| ComputeInput::Argument(built_in, Some(VectorSize::Tri));
        let constant = |number| ComputeInput::Constant(self.out.uint(number));
        Ok(match built_in {
            BuiltIn::LocalInvocationId => vector(Ir::LocalInvocationId),
            BuiltIn::GlobalInvocationId => vector(Ir::GlobalInvocationId),
            BuiltIn::WorkgroupId => vector(Ir::WorkGroupId),
            BuiltIn::NumWorkgroups => vector(Ir::NumWorkGroups),
            BuiltIn::LocalInvocationIndex | BuiltIn::SubgroupId => {
                ComputeInput::Argument(Ir::LocalInvocationIndex, None)
            }
            BuiltIn::WorkgroupSize => {
                ComputeInput::Constant(self.out.vector(&self.workgroup_size.map(|side| self.out.uint(side))))
            }
            BuiltIn::SubgroupSize => constant(1),
            BuiltIn::SubgroupLocalInvocationId => constant(0),
            BuiltIn::NumSubgroups => constant(self.workgroup_size.into_iter().fold(1, u32::saturating_mul)),
            _ => return Err(Problem::named("the built-in input ", built_in)),
        })
    }

    /// It orders all memory, because a barrier of memory alone may come just before it for that purpose.
    pub fn control_barrier(&self, execution: Id, memory: Id, semantics: Id) -> Result<()> {
        if self.stage != ShaderStage::Compute {
            return Err(Problem::instruction(Op::ControlBarrier));
        } else if self.constant_bits(execution)? != Scope::Workgroup as u32 {
            return self.memory_barrier(memory, semantics);
        }
        self.out.push(Statement::ControlBarrier(Barrier::WORK_GROUP | Barrier::STORAGE));
        Ok(())
    }

    /// One invocation's accesses stay in order, and the IR has barriers only for workgroups.
    pub fn memory_barrier(&self, scope: Id, semantics: Id) -> Result<()> {
        if self.stage != ShaderStage::Compute {
            return Ok(());
        }
        let is_alone =
            matches!(Scope::from_u32(self.constant_bits(scope)?), Some(Scope::Subgroup | Scope::Invocation));
        let semantics = MemorySemantics::from_bits_truncate(self.constant_bits(semantics)?);
        let mut memory = Barrier::empty();
        memory.set(Barrier::WORK_GROUP, semantics.contains(MemorySemantics::WORKGROUP_MEMORY));
        memory.set(
            Barrier::STORAGE,
            semantics.intersects(MemorySemantics::UNIFORM_MEMORY | MemorySemantics::IMAGE_MEMORY),
        );
        if !is_alone && !memory.is_empty() {
            self.out.push(Statement::MemoryBarrier(memory));
        }
        Ok(())
    }

    /// Of Vulkan's basic subgroup operations, only the election has a value.
    pub fn subgroup_value(&mut self, op: Op, _: Id, _: &[u32]) -> Result<Option<Value>> {
        let elects = op == Op::GroupNonUniformElect && self.stage == ShaderStage::Compute;
        Ok(elects.then(|| self.out.emit(naga::Expression::Literal(Literal::Bool(true)))))
    }
}
