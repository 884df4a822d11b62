//! Copies the user's functions into the kernel.
//!
//! A copy is written afresh in the order of execution, because one expression of the user's can
//! become several, with a call among them, and naga's arenas take no insertions. A function is copied
//! once for each set of textures and samplers that it is passed, so every image operation knows its own.

use std::collections::HashMap;
use std::slice;

use naga::proc::{ExpressionKindTracker, TypeResolution};
use naga::valid::FunctionInfo;
use naga::{
    Barrier, Block, Expression, Function, FunctionArgument, FunctionResult, GlobalVariable, Handle,
    LocalVariable, Module, Span, Statement, SwitchCase, TypeInner,
};

use super::counted_loops::CountedLoops;
use super::declarations::{Imports, USER_PREFIX};
use super::kernel::{self, Missing};
use super::linkage::Linkage;
use super::quad::Site;
use super::routines::Routines;
use super::spare_rounds::SpareRounds;
use crate::shader::bound::{BoundGlobals, Passed};
use crate::shader::builder::{Builder, Value};
use crate::shader::{Derivatives, Shader, walk};

/// What the copies of all of a shader's functions share.
pub(super) struct Linker<'s> {
    pub shader: &'s Shader,
    pub linkage: &'s Linkage,
    pub bound: BoundGlobals,
    pub imports: Imports,
    /// For each image access, the routines that carry it out, if the adapter does not.
    pub routines: Vec<Option<Routines>>,
    pub derivatives: Derivatives,
    pub sites: Vec<Site>,
    pub counted_loops: CountedLoops,
    /// Only where a demoted pixel has derivatives to help with.
    pub spare_rounds: Option<SpareRounds>,
    /// The returns that discards have been given so far.
    pub early_returns: u32,
    copied: HashMap<(Option<Handle<Function>>, Passed), Imported>,
}

type Imported = (Handle<Function>, Traits);

/// What a stretch of code can do, by itself or through its calls.
#[derive(Clone, Copy, Default)]
pub(super) struct Traits {
    pub discards: bool,
    pub takes_derivatives: bool,
}

impl Traits {
    pub fn include(&mut self, other: Self) {
        self.discards |= other.discards;
        self.takes_derivatives |= other.takes_derivatives;
    }
}

/// The operands that name one texel, in the user's function.
#[derive(Clone, Copy)]
pub(super) struct Texel {
    pub image: Handle<Expression>,
    pub coordinate: Handle<Expression>,
    pub array_index: Option<Handle<Expression>>,
}

/// The state of one copy. The parts that are more than copying have files of their own.
pub(super) struct Importer<'a, 's> {
    pub out: Builder<'a>,
    pub linker: &'a mut Linker<'s>,
    pub original: &'s Function,
    passed: &'a [Option<usize>],
    analysis: &'s FunctionInfo,
    constness: ExpressionKindTracker,
    /// The copy of each of the original's expressions so far.
    pub values: Vec<Option<Value>>,
    /// Of what has been copied so far, within the innermost loop.
    pub traits: Traits,
    /// A loop's `continuing` block may not return.
    pub in_continuing: bool,
}

impl<'s> Linker<'s> {
    pub fn new(kernel: &mut Module, shader: &'s Shader, linkage: &'s Linkage) -> Result<Self, Missing> {
        let bound = BoundGlobals::of(shader.ir().0, shader.annotations());
        let imports = Imports::new(kernel, shader.ir().0, &bound, &linkage.memory);
        let mut routines = Vec::new();
        for (index, route) in linkage.routes.iter().enumerate() {
            let prefix = format!("{}image_{index}_", if route.is_tame { "tame_" } else { "" });
            routines.push(
                route.routines.as_ref().map(|module| Routines::add(kernel, module, &prefix)).transpose()?,
            );
        }
        let derivatives = shader.interface().derivatives(linkage.routes.iter().map(|route| route.uses_lod));
        let has_demoted_helpers = shader.annotations().demotes && derivatives != Derivatives::None;
        Ok(Self {
            shader,
            linkage,
            bound,
            imports,
            routines,
            derivatives,
            sites: Vec::new(),
            counted_loops: CountedLoops::of(shader.ir().0),
            spare_rounds: has_demoted_helpers.then(|| SpareRounds::add(kernel)),
            early_returns: 0,
            copied: HashMap::new(),
        })
    }

    /// Copies a function, or with `None` the entry point, and all that it calls.
    pub fn import(
        &mut self,
        kernel: &mut Module,
        function: Option<Handle<Function>>,
        passed: Passed,
    ) -> Result<Imported, Missing> {
        let key = (function, passed);
        if let Some(&copy) = self.copied.get(&key) {
            return Ok(copy);
        }
        let (user, analysis) = self.shader.ir();
        let (original, analysis) = match function {
            Some(handle) => (&user.functions[handle], &analysis[handle]),
            None => (&user.entry_points[0].function, analysis.get_entry_point(0)),
        };
        let mut importer = Importer {
            out: Builder::new(kernel, original.name.as_ref().map(|name| format!("{USER_PREFIX}{name}"))),
            linker: self,
            original,
            passed: &key.1,
            analysis,
            constness: ExpressionKindTracker::from_arena(&original.expressions),
            values: vec![None; original.expressions.len()],
            traits: Traits::default(),
            in_continuing: false,
        };
        importer.signature();
        importer.variables();
        importer.statements(&original.body)?;
        importer.return_after_final_discard();
        importer.initializers_and_names();
        let (copy, traits) = (importer.out.function, importer.traits);
        let copy = (kernel.functions.append(copy, Span::UNDEFINED), traits);
        // Each call of a function that takes derivatives needs sites of its own.
        if !traits.takes_derivatives {
            self.copied.insert(key, copy);
        }
        Ok(copy)
    }
}

impl<'s> Importer<'_, 's> {
    /// The type that an expression has in the user's module.
    pub fn type_of(&self, old: Handle<Expression>) -> &'s TypeInner {
        self.analysis[old].ty.inner_with(&self.linker.shader.ir().0.types)
    }

    /// How many components a scalar or vector has.
    pub fn length_of(&self, old: Handle<Expression>) -> u32 {
        self.type_of(old).vector_size_and_scalar().and_then(|(size, _)| size).map_or(1, u32::from)
    }

    /// The resource that an expression is, if it is a texture or a sampler.
    pub fn opaque(&self, old: Handle<Expression>) -> Option<usize> {
        self.linker.bound.opaque(self.linker.shader.ir().0, self.original, self.passed, old)
    }

    /// The copy of an expression that is in scope.
    pub fn value(&mut self, old: Handle<Expression>) -> Value {
        if let Some(value) = self.values[old.index()] {
            return value;
        }
        // Literals and other constant expressions need no statement to evaluate them.
        let expression = self.copy(old);
        *self.values[old.index()].insert(self.out.declare(expression))
    }

    /// An expression with its operands replaced by their copies.
    pub fn copy(&mut self, old: Handle<Expression>) -> Expression {
        let mut expression = self.original.expressions[old].clone();
        self.linker.imports.copies.redirect(&mut expression);
        for operand in walk::operands(&mut expression) {
            *operand = self.value(*operand);
        }
        expression
    }

    /// Calls one of the kernel's functions for its value.
    pub fn ask_kernel(&mut self, name: &'static str, arguments: Vec<Value>) -> Result<Value, Missing> {
        let function = kernel::function(self.out.module, name)?;
        Ok(self.out.call(function, arguments))
    }

    pub fn block(&mut self, block: &Block) -> Result<Block, Missing> {
        let outer = self.out.open();
        self.statements(block)?;
        Ok(self.out.close(outer))
    }

    pub fn statements(&mut self, block: &Block) -> Result<(), Missing> {
        block.iter().try_for_each(|statement| self.statement(statement))
    }

    /// A texture or sampler is no parameter of the copy, which is made for the ones that are passed.
    fn signature(&mut self) {
        let copies = &self.linker.imports.copies;
        for (argument, _) in self.original.arguments.iter().zip(self.is_plain()).filter(|(_, plain)| *plain) {
            let (name, ty) = (argument.name.clone(), copies.ty(argument.ty));
            self.out.function.arguments.push(FunctionArgument { name, ty, binding: None });
        }
        let result = self.original.result.as_ref();
        self.out.function.result = result.map(|r| FunctionResult { ty: copies.ty(r.ty), binding: None });
    }

    /// For each parameter, whether it is neither a texture nor a sampler.
    fn is_plain(&self) -> Vec<bool> {
        let passed = |index: usize| self.passed.get(index).copied().flatten();
        (0..self.original.arguments.len()).map(|index| passed(index).is_none()).collect()
    }

    fn variables(&mut self) {
        let (imports, is_plain) = (&self.linker.imports, self.is_plain());
        // Copied first and in order, so that local variables keep their handles.
        for (_, local) in self.original.local_variables.iter() {
            let copy =
                LocalVariable { name: local.name.clone(), ty: imports.copies.ty(local.ty), init: None };
            self.out.function.local_variables.append(copy, Span::UNDEFINED);
        }
        for (old, expression) in self.original.expressions.iter() {
            let global = |old: Handle<GlobalVariable>| {
                Expression::GlobalVariable(imports.globals[old.index()].variable)
            };
            let copy = match (self.opaque(old), expression) {
                (Some(resource), _) => global(self.linker.bound.0[resource]),
                (None, &Expression::GlobalVariable(old)) => global(old),
                (None, &Expression::FunctionArgument(index)) => {
                    let before = is_plain[..index as usize].iter().filter(|plain| **plain).count();
                    Expression::FunctionArgument(before as u32)
                }
                _ => continue,
            };
            self.values[old.index()] = Some(self.out.declare(copy));
        }
    }

    fn initializers_and_names(&mut self) {
        for (handle, local) in self.original.local_variables.iter() {
            self.out.function.local_variables[handle].init = local.init.map(|init| self.value(init));
        }
        for (old, name) in &self.original.named_expressions {
            if let Some(value) = self.values[old.index()].filter(|_| self.opaque(*old).is_none()) {
                self.out.function.named_expressions.insert(value, name.clone());
            }
        }
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Missing> {
        let copy = match *statement {
            Statement::Emit(ref range) => return range.clone().try_for_each(|old| self.emit(old)),
            Statement::Call { function, ref arguments, result } => {
                return self.call(function, arguments, result);
            }
            Statement::Kill => return self.discard(),
            Statement::Store { pointer, value } => return self.store(pointer, value),
            Statement::Atomic { pointer, fun, value, result } => {
                return self.atomic(pointer, fun, value, result);
            }
            Statement::ImageStore { image, coordinate, array_index, value } => {
                return self.store_texel(Texel { image, coordinate, array_index }, value);
            }
            Statement::ImageAtomic { image, coordinate, array_index, fun, value } => {
                return self.texel_atomic(Texel { image, coordinate, array_index }, fun, value);
            }
            Statement::Loop { ref body, ref continuing, break_if } => {
                self.bounded_loop(body, continuing, break_if)?
            }
            Statement::Block(ref block) => Statement::Block(self.block(block)?),
            Statement::If { condition, ref accept, ref reject } => Statement::If {
                condition: self.value(condition),
                accept: self.block(accept)?,
                reject: self.block(reject)?,
            },
            Statement::Switch { selector, ref cases } => {
                let selector = self.value(selector);
                let cases =
                    cases.iter().map(|case| Ok(SwitchCase { body: self.block(&case.body)?, ..*case }));
                Statement::Switch { selector, cases: cases.collect::<Result<_, _>>()? }
            }
            Statement::Return { value } => Statement::Return { value: value.map(|value| self.value(value)) },
            Statement::WorkGroupUniformLoad { pointer, result } => {
                Statement::WorkGroupUniformLoad { pointer: self.value(pointer), result: self.value(result) }
            }
            Statement::ControlBarrier(memory) => Statement::ControlBarrier(linked_memory(memory)),
            Statement::MemoryBarrier(memory) => Statement::MemoryBarrier(linked_memory(memory)),
            Statement::Break => Statement::Break,
            Statement::Continue => Statement::Continue,
            _ => return Err(Missing("a statement of another stage")),
        };
        self.out.push(copy);
        Ok(())
    }

    fn emit(&mut self, old: Handle<Expression>) -> Result<(), Missing> {
        let value = match self.original.expressions[old] {
            Expression::Derivative { axis, ctrl, expr } => self.derivative(axis, ctrl, expr)?,
            Expression::ImageSample { .. } => self.sample(old)?,
            Expression::ImageLoad { image, coordinate, array_index, sample, level } => {
                self.fetch(old, Texel { image, coordinate, array_index }, level, sample)?
            }
            Expression::ImageQuery { image, query } => self.query(old, image, query)?,
            _ => {
                let mut expression = self.copy(old);
                if let Some((index, part)) = self.unfolded_part(old) {
                    let ty = match &self.analysis[part].ty {
                        TypeResolution::Handle(ty) => self.linker.imports.copies.ty(*ty),
                        TypeResolution::Value(inner) => self.out.ty(inner.clone()),
                    };
                    let copy = walk::operands(&mut expression).swap_remove(index);
                    *copy = self.out.at_run_time(*copy, ty);
                }
                self.out.emit(expression)
            }
        };
        self.values[old.index()] = Some(value);
        Ok(())
    }

    /// A part of a constant composite that has not been folded, with its index. It must go through
    /// [`Builder::at_run_time`]. The SPIR-V translator folds no arithmetic, so it leaves such parts.
    fn unfolded_part(&self, old: Handle<Expression>) -> Option<(usize, Handle<Expression>)> {
        let parts = match &self.original.expressions[old] {
            _ if !self.constness.is_const(old) || !self.linker.shader.has_vulkan_semantics() => return None,
            Expression::Compose { components, .. } => components.as_slice(),
            Expression::Splat { value, .. } => slice::from_ref(value),
            _ => return None,
        };
        let is_vector = |value| matches!(self.type_of(value), TypeInner::Vector { .. });
        parts.iter().copied().enumerate().find(|&(_, part)| match self.original.expressions[part] {
            Expression::Literal(_) | Expression::Compose { .. } | Expression::Splat { .. } => false,
            Expression::Constant(_) | Expression::ZeroValue(_) => is_vector(old) && is_vector(part),
            _ => true,
        })
    }

    fn call(
        &mut self,
        callee: Handle<Function>,
        arguments: &[Handle<Expression>],
        result: Option<Handle<Expression>>,
    ) -> Result<(), Missing> {
        let mut traits = Traits::default();
        let value = if let Some(&placeholder) = self.linker.shader.annotations().placeholders.get(&callee) {
            Some(self.placeholder(placeholder, arguments)?)
        } else {
            let passed: Passed = arguments.iter().map(|&argument| self.opaque(argument)).collect();
            let plain = arguments.iter().zip(&passed).filter(|(_, resource)| resource.is_none());
            let values = plain.map(|(&argument, _)| self.value(argument)).collect();
            let copy;
            (copy, traits) = self.linker.import(self.out.module, Some(callee), passed)?;
            self.out.invoke(copy, values)
        };
        if let Some(result) = result {
            self.values[result.index()] = value;
        }
        self.traits.include(traits);
        if traits.discards {
            self.return_if_discarded()?;
        }
        Ok(())
    }
}

/// A storage image is linked as a storage buffer.
fn linked_memory(memory: Barrier) -> Barrier {
    if memory.contains(Barrier::TEXTURE) { (memory - Barrier::TEXTURE) | Barrier::STORAGE } else { memory }
}
