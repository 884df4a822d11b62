//! Functions and calls, and the choice of how each instruction is translated.
//!
//! The IR cannot pass a pointer into a buffer, or a texture that is chosen at run time. So a function
//! is translated once for each set of places that it is given, and knows them as its caller does. Only
//! a local variable's address and the indices that vary are passed as arguments.

use std::collections::{HashMap, HashSet};
use std::mem;

use naga::{Function, FunctionArgument, Handle, ShaderStage, Span, Statement};
use spirv::{Decoration, Op};

use super::Translator;
use super::control_flow::Construct;
use super::joins::Joins;
use super::place::{Index, Place, Root};
use super::values::Item;
use crate::shader::builder::Value;
use crate::shader::front::annotations::Placeholder;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::binary::Instruction;
use crate::shader::front::spirv::problem::{Problem, Result};
use crate::shader::front::spirv::types::Type;
use crate::shader::limits;

/// The state of the function that is being translated.
#[derive(Default)]
pub(super) struct Body {
    pub items: HashMap<Id, Item>,
    pub arguments: Vec<Value>,
    /// A pointer to the variable of each phi.
    pub phis: HashMap<Id, Value>,
    /// The constructs around the current block, outermost first.
    pub constructs: Vec<Construct>,
    pub joins: Joins,
    /// The blocks that some branch leads to, and those that have been translated.
    pub reached: HashSet<Id>,
    pub translated: HashSet<Id>,
}

/// A function, and what it is given.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Instance {
    function: Id,
    parameters: Vec<Parameter>,
    argument_types: Vec<Handle<naga::Type>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Parameter {
    Argument(usize),
    Place(Place, Option<Place>),
}

impl Translator<'_> {
    pub fn call(&mut self, function: Id, operands: &[Id]) -> Result<Option<Value>> {
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for &id in operands {
            parameters.push(if self.is_place(id) {
                let (place, sampler) = self.place_and_sampler(id)?;
                let sampler = sampler.map(|sampler| self.pass(sampler, &mut arguments)).transpose()?;
                Parameter::Place(self.pass(place, &mut arguments)?, sampler)
            } else {
                arguments.push(self.value(id)?);
                Parameter::Argument(arguments.len() - 1)
            });
        }
        let argument_types = arguments.iter().map(|&argument| self.out.type_of(argument)).collect();
        let instance = Instance { function, parameters, argument_types };
        let callee = match self.instances.get(&instance) {
            Some(&callee) => callee,
            None => self.instantiate(instance)?,
        };
        Ok(self.out.call(callee, arguments))
    }

    /// A place as the callee sees it. What is not constant about it is added to `arguments`.
    fn pass(&mut self, mut place: Place, arguments: &mut Vec<Value>) -> Result<Place> {
        if let Some(pointer) = self.local_pointer(place.root) {
            place.root = Root::Argument(arguments.len());
            arguments.push(pointer);
        }
        for index in place.path.iter_mut().filter(|index| index.constant().is_none()) {
            arguments.push(self.index_value(*index)?);
            *index = Index::Argument(arguments.len() - 1);
        }
        Ok(place)
    }

    fn instantiate(&mut self, instance: Instance) -> Result<Handle<Function>> {
        let (out, id) = (self.out, instance.function);
        let function = &self.program.functions[&id];
        if self.calls.contains(&id) {
            let name = self.program.describe(id);
            return Err(Problem::invalid(format!("the function {name} calls itself, which Vulkan forbids")));
        } else if function.blocks.is_empty() {
            let construct = format!("the imported function {} (Linkage)", self.program.describe(id));
            return Err(Problem::unsupported(construct, "join the modules with spirv-link"));
        } else if self.calls.len() as u32 > limits::CALL_NESTING {
            return Err(Problem::exceeded("nesting of calls", limits::CALL_NESTING));
        } else if function.parameters.len() != instance.parameters.len() {
            return Err(Problem::malformed(Op::FunctionCall));
        }
        let (caller, caller_body, call) = (out.begin_function(), mem::take(&mut self.body), out.span.get());
        self.calls.push(id);
        self.body.arguments = self.declare_arguments(&instance.argument_types);
        for (&(ty, id), parameter) in function.parameters.iter().zip(instance.parameters.clone()) {
            match parameter {
                Parameter::Argument(index) => self.define(ty, id, self.body.arguments[index])?,
                Parameter::Place(place, sampler) => {
                    _ = self.body.items.insert(id, Item::Place(place, sampler))
                }
            }
        }
        let result = match self.program.ty(function.result_type)? {
            Type::Void => None,
            _ => Some(self.value_type(function.result_type)?),
        };
        self.body.joins = Joins::of(function);
        self.with_joins(|this| this.region(function.first_block))?;
        let translated = Function { name: self.program.name(id), ..out.end_function(caller, result) };
        self.calls.pop();
        self.body = caller_body;
        out.span.set(call);
        let handle = out.module().functions.append(translated, Span::UNDEFINED);
        self.instances.insert(instance, handle);
        Ok(handle)
    }

    fn declare_arguments(&self, types: &[Handle<naga::Type>]) -> Vec<Value> {
        types
            .iter()
            .map(|&ty| self.out.add_argument(FunctionArgument { name: None, ty, binding: None }))
            .collect()
    }

    /// Calls a function that the linker supplies, and that returns a `result`.
    pub fn call_placeholder(
        &mut self,
        placeholder: Placeholder,
        arguments: &[Value],
        result: Handle<naga::Type>,
    ) -> Value {
        let out = self.out;
        let key = (placeholder, Vec::from_iter(arguments.iter().map(|&argument| out.type_of(argument))));
        if !self.placeholders.contains_key(&key) {
            let caller = out.begin_function();
            let parameters = self.declare_arguments(&key.1);
            if placeholder == Placeholder::Precise {
                out.push(Statement::Return { value: Some(parameters[0]) });
            }
            let function = out.end_function(caller, Some(result));
            let function = out.module().functions.append(function, out.span.get());
            self.annotations.placeholders.insert(function, placeholder);
            self.placeholders.insert(key.clone(), function);
        }
        out.call(self.placeholders[&key], arguments.to_vec()).expect("a placeholder returns a value")
    }

    pub fn require_fragment(&self, op: Op) -> Result<()> {
        if self.stage == ShaderStage::Fragment {
            return Ok(());
        }
        Err(Problem::invalid(format!("only a fragment shader may use Op{op:?}")))
    }

    /// Translates any instruction but those that end a block.
    pub fn instruction(&mut self, instruction: &Instruction) -> Result<()> {
        self.out.span.set(instruction.span);
        if self.out.size.get() > limits::INLINED_OPERATIONS {
            return Err(Problem::exceeded("an inlined size in operations", limits::INLINED_OPERATIONS));
        }
        let (op, operands) = instruction.parts();
        if self.memory_instruction(op, operands)? {
            return Ok(());
        }
        match (op, operands) {
            (Op::DemoteToHelperInvocation, []) => self.discard(op)?,
            (Op::ImageWrite, &[image, coordinate, texel, ref extra @ ..]) => {
                self.write_texel(image, coordinate, texel, extra)?;
            }
            (Op::AtomicStore, &[pointer, _, _, value]) => self.atomic_store(pointer, value)?,
            (Op::ControlBarrier, &[execution, memory, semantics]) => {
                self.control_barrier(execution, memory, semantics)?
            }
            (Op::MemoryBarrier, &[scope, semantics]) => self.memory_barrier(scope, semantics)?,
            // A hint to the optimizer, from SPV_KHR_expect_assume.
            (Op::AssumeTrueKHR, _) => {}
            (Op::FunctionCall, &[ty, id, callee, ref arguments @ ..]) => {
                if let Some(result) = self.call(callee, arguments)? {
                    self.define(ty, id, result)?;
                }
            }
            (_, &[ty, id, ref operands @ ..]) => {
                let mut value = self.compute(op, ty, operands)?;
                if self.program.has((id, None), Decoration::NoContraction)
                    && matches!(self.program.numeric(ty), Ok((naga::Scalar::F32, _)))
                {
                    value = self.call_placeholder(Placeholder::Precise, &[value], self.out.type_of(value));
                }
                self.define(ty, id, value)?;
            }
            _ => return Err(unknown(op)),
        }
        Ok(())
    }

    /// The value of an instruction that has one.
    fn compute(&mut self, op: Op, ty: Id, operands: &[u32]) -> Result<Value> {
        type Family<T> = fn(&mut T, Op, Id, &[u32]) -> Result<Option<Value>>;
        let moves: [Family<Self>; 3] = [Self::memory_value, Self::composite, Self::subgroup_value];
        let operations: [Family<Self>; 6] = [
            Self::arithmetic,
            Self::dot_product,
            Self::extended,
            Self::sample,
            Self::image_value,
            Self::atomic,
        ];
        let first_of = |this: &mut Self, families: &[Family<Self>]| {
            families.iter().find_map(|family| family(this, op, ty, operands).transpose())
        };
        let compares_pointers = matches!(op, Op::PtrEqual | Op::PtrNotEqual | Op::PtrDiff);
        if !compares_pointers && operands.first().is_some_and(|&id| self.is_undefined(id)) {
            return self.zero(ty);
        } else if let Some(moved) = first_of(self, &moves) {
            return moved;
        }
        let value = first_of(self, &operations).unwrap_or_else(|| Err(unknown(op)))?;
        if op == Op::Bitcast { Ok(value) } else { self.narrowed(ty, value) }
    }

    /// The IR has one statement for ending an invocation and for demoting it to a helper.
    pub fn discard(&mut self, op: Op) -> Result<()> {
        self.require_fragment(op)?;
        self.annotations.demotes |= op == Op::DemoteToHelperInvocation;
        self.out.push(Statement::Kill);
        Ok(())
    }
}

/// The error for an instruction that nothing matched.
fn unknown(op: Op) -> Problem {
    use Op::*;
    let is_for_opencl = matches!(op, CopyMemorySized | ImageQueryFormat | ImageQueryOrder | SatConvertSToU)
        || matches!(op, SatConvertUToS | IsFinite | IsNormal | SignBitSet | Ordered | Unordered);
    let is_in_every_shader_language =
        op as u32 <= FwidthCoarse as u32 && !is_for_opencl && !format!("{op:?}").contains("Ptr");
    if is_in_every_shader_language { Problem::malformed(op) } else { Problem::instruction(op) }
}
