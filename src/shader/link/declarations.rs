//! Copies another module's types, constants and global variables into the kernel.

use std::num::NonZeroU32;

use naga::proc::IndexableLength;
use naga::{
    AddressSpace, ArraySize, Constant, Expression, GlobalVariable, Handle, ImageClass, MemoryDecorations,
    Module, ResourceBinding, ScalarKind, Span, StorageAccess, Type, TypeInner,
};

use super::linkage::Memory;
use crate::shader::bound::BoundGlobals;
use crate::shader::walk;

/// The bind group that holds the user's resources.
pub(super) const RESOURCE_GROUP: u32 = 1;

/// Keeps the kernel's own declarations the only ones with their names.
pub(super) const USER_PREFIX: &str = "user_";

/// Where each of a module's types and constants went, indexed by its old handle.
#[derive(Default)]
pub(super) struct Copies {
    types: Vec<Handle<Type>>,
    constants: Vec<Handle<Constant>>,
    pub initializers: Vec<Handle<Expression>>,
}

impl Copies {
    pub fn new(kernel: &mut Module, from: &Module, prefix: &str) -> Self {
        let mut copies = Self::default();
        copies.copy_types(kernel, from);
        copies.copy_constants(kernel, from, prefix);
        copies
    }

    pub fn ty(&self, old: Handle<Type>) -> Handle<Type> {
        self.types[old.index()]
    }

    /// Points an expression at the copies of the types and constants that it names.
    pub fn redirect(&self, expression: &mut Expression) {
        match expression {
            Expression::Constant(constant) => *constant = self.constants[constant.index()],
            Expression::ZeroValue(ty)
            | Expression::Compose { ty, .. }
            | Expression::Bitcast { ty, .. }
            | Expression::WorkGroupUniformLoadResult { ty }
            | Expression::AtomicResult { ty, .. } => *ty = self.ty(*ty),
            _ => {}
        }
    }

    fn copy_types(&mut self, kernel: &mut Module, from: &Module) {
        for (_, ty) in from.types.iter() {
            let mut ty = ty.clone();
            match &mut ty.inner {
                TypeInner::Pointer { base, space } => {
                    (*base, *space) = (self.ty(*base), linked_space(*space))
                }
                TypeInner::ValuePointer { space, .. } => *space = linked_space(*space),
                TypeInner::Array { base, size, .. } => {
                    *base = self.ty(*base);
                    // An override may give the length of an array in workgroup memory. It has its value by now.
                    if let Ok(IndexableLength::Known(length)) = size.resolve(from.to_ctx()) {
                        *size = NonZeroU32::new(length).map_or(*size, ArraySize::Constant);
                    }
                }
                TypeInner::Struct { members, .. } => {
                    for member in members {
                        (member.ty, member.binding) = (self.ty(member.ty), None);
                    }
                }
                // Depth is bound as a float texture.
                TypeInner::Image { class: class @ ImageClass::Depth { .. }, .. } => {
                    *class = ImageClass::Sampled { kind: ScalarKind::Float, multi: false };
                }
                _ => {}
            }
            self.types.push(kernel.types.insert(ty, Span::UNDEFINED));
        }
        for (key, &ty) in &from.special_types.predeclared_types {
            kernel.special_types.predeclared_types.entry(key.clone()).or_insert(self.ty(ty));
        }
    }

    fn copy_constants(&mut self, kernel: &mut Module, from: &Module, prefix: &str) {
        // Constants and global expressions refer to each other, so the constants get their handles
        // first, and their initializers last.
        for (_, constant) in from.constants.iter() {
            let name = constant.name.as_ref().map(|name| format!("{prefix}{name}"));
            let copy = Constant { name, ty: self.ty(constant.ty), init: constant.init };
            self.constants.push(kernel.constants.append(copy, Span::UNDEFINED));
        }
        let mut copies: Vec<Handle<Expression>> = Vec::new();
        for (_, expression) in from.global_expressions.iter() {
            let mut expression = expression.clone();
            self.redirect(&mut expression);
            for operand in walk::operands(&mut expression) {
                *operand = copies[operand.index()];
            }
            copies.push(kernel.global_expressions.append(expression, Span::UNDEFINED));
        }
        for &constant in &self.constants {
            let init = &mut kernel.constants[constant].init;
            *init = copies[init.index()];
        }
        self.initializers = copies;
    }
}

/// Where the user's declarations went.
pub(super) struct Imports {
    pub copies: Copies,
    /// Indexed by the old handles.
    pub globals: Vec<Global>,
}

#[derive(Clone, Copy)]
pub(super) struct Global {
    pub variable: Handle<GlobalVariable>,
    /// `None` for a bound resource, and for workgroup memory.
    pub start: Option<Start>,
}

/// What a private variable holds when a run of the shader starts.
#[derive(Clone, Copy)]
pub(super) enum Start {
    Zero,
    Constant(Handle<Constant>),
    /// What lies in the kernel's array of that name, from the given word on.
    Words(&'static str, u32),
}

impl Imports {
    pub fn new(kernel: &mut Module, user: &Module, bound: &BoundGlobals, memory: &[Memory]) -> Self {
        let copies = Copies::new(kernel, user, USER_PREFIX);
        let memory_of = |index: usize| memory.get(index).copied().unwrap_or_default();
        let inline_words = |index: usize| {
            let ty = &user.types[user.global_variables[bound.0[index]].ty].inner;
            if memory_of(index) == Memory::Inlined { ty.size(user.to_ctx()).div_ceil(16) * 4 } else { 0 }
        };
        let mut globals = Vec::new();
        for (old, global) in user.global_variables.iter() {
            let (ty, resource) = (copies.ty(global.ty), bound.index_of(old));
            let start = match (resource, global.init) {
                (Some(index), _) if memory_of(index) == Memory::Inlined => {
                    Some(Start::Words("inline_words", (0..index).map(inline_words).sum()))
                }
                (Some(_), _) => None,
                _ if global.space == AddressSpace::WorkGroup => None,
                _ if global.space == AddressSpace::Immediate => Some(Start::Words("push_words", 0)),
                (None, Some(init)) => {
                    let constant = Constant { name: None, ty, init: copies.initializers[init.index()] };
                    Some(Start::Constant(kernel.constants.append(constant, Span::UNDEFINED)))
                }
                (None, None) => Some(Start::Zero),
            };
            let resource = resource.filter(|_| start.is_none());
            let space = match resource.map(memory_of) {
                None if start.is_none() => global.space,
                None => AddressSpace::Private,
                Some(Memory::Writable) if global.space != AddressSpace::Handle => {
                    AddressSpace::Storage { access: StorageAccess::LOAD | StorageAccess::STORE }
                }
                Some(_) => global.space,
            };
            let copy = GlobalVariable {
                name: global.name.as_ref().map(|name| format!("{USER_PREFIX}{name}")),
                space,
                binding: resource
                    .map(|index| ResourceBinding { group: RESOURCE_GROUP, binding: index as u32 }),
                ty,
                init: None,
                memory_decorations: MemoryDecorations::empty(),
            };
            globals.push(Global { variable: kernel.global_variables.append(copy, Span::UNDEFINED), start });
        }
        Self { copies, globals }
    }

    /// The variables of which each run of the shader has its own.
    pub fn private_variables(&self) -> impl Iterator<Item = Handle<GlobalVariable>> {
        self.globals.iter().filter(|global| global.start.is_some()).map(|global| global.variable)
    }
}

fn linked_space(space: AddressSpace) -> AddressSpace {
    if space == AddressSpace::Immediate { AddressSpace::Private } else { space }
}
