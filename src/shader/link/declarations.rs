//! Copies a shader's types, constants and global variables into the kernel.

use naga::{
    AddressSpace, Constant, Expression, Function, GlobalVariable, Handle, ImageClass, MemoryDecorations,
    Module, ResourceBinding, Scalar, ScalarKind, Span, Type, TypeInner,
};

use crate::shader::{Shader, reflect, walk};

/// The bind group that holds the user's resources.
const RESOURCE_GROUP: u32 = 1;

/// Where each of the user's declarations went, indexed by its old handle.
#[derive(Default)]
pub(super) struct Imports {
    types: Vec<Handle<Type>>,
    constants: Vec<Handle<Constant>>,
    pub globals: Vec<Global>,
    /// Filled as they are copied. The entry point comes last.
    pub functions: Vec<(Handle<Function>, Traits)>,
    /// A private flag, set by `discard`.
    pub discarded: Option<Handle<GlobalVariable>>,
}

#[derive(Clone, Copy)]
pub(super) struct Global {
    /// None for a comparison sampler, which is not bound.
    pub variable: Option<Handle<GlobalVariable>>,
    /// Its index in `Interface::resources`.
    pub resource: Option<u32>,
    pub initial_value: Option<Handle<Constant>>,
}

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

/// Keeps the kernel's own declarations the only ones with their names.
pub(super) fn user_name(name: Option<&str>) -> Option<String> {
    name.map(|name| format!("user_{name}"))
}

impl Imports {
    pub fn new(kernel: &mut Module, shader: &Shader) -> Self {
        let (user, _) = shader.ir();
        let mut imports = Self::default();
        imports.copy_types(kernel, user);
        let initializers = imports.copy_constants(kernel, user);
        imports.copy_globals(kernel, user, &initializers);
        imports.discarded = shader.interface().discards.then(|| {
            let ty = Type { name: None, inner: TypeInner::Scalar(Scalar::BOOL) };
            let ty = kernel.types.insert(ty, Span::UNDEFINED);
            add_global(kernel, user_name(Some("discarded")), ty, AddressSpace::Private, None)
        });
        imports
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
            | Expression::AtomicResult { ty, .. } => *ty = self.ty(*ty),
            _ => {}
        }
    }

    fn copy_types(&mut self, kernel: &mut Module, user: &Module) {
        for (_, ty) in user.types.iter() {
            let mut ty = ty.clone();
            match &mut ty.inner {
                TypeInner::Pointer { base, space } => {
                    (*base, *space) = (self.ty(*base), linked_space(*space))
                }
                TypeInner::ValuePointer { space, .. } => *space = linked_space(*space),
                TypeInner::Array { base, .. } => *base = self.ty(*base),
                TypeInner::Struct { members, .. } => {
                    for member in members {
                        (member.ty, member.binding) = (self.ty(member.ty), None);
                    }
                }
                TypeInner::Image { class: class @ ImageClass::Depth { .. }, .. } => {
                    *class = ImageClass::Sampled { kind: ScalarKind::Float, multi: false };
                }
                TypeInner::Sampler { comparison: true } => ty.inner = TypeInner::Scalar(Scalar::U32),
                _ => {}
            }
            self.types.push(kernel.types.insert(ty, Span::UNDEFINED));
        }
        for (key, &ty) in &user.special_types.predeclared_types {
            kernel.special_types.predeclared_types.entry(key.clone()).or_insert(self.ty(ty));
        }
    }

    /// Gives the new handle of each global expression.
    fn copy_constants(&mut self, kernel: &mut Module, user: &Module) -> Vec<Handle<Expression>> {
        // Constants and global expressions refer to each other, so the constants get their handles
        // first, and their initializers last.
        for (_, constant) in user.constants.iter() {
            let name = user_name(constant.name.as_deref());
            let copy = Constant { name, ty: self.ty(constant.ty), init: constant.init };
            self.constants.push(kernel.constants.append(copy, Span::UNDEFINED));
        }
        let mut copies: Vec<Handle<Expression>> = Vec::new();
        for (_, expression) in user.global_expressions.iter() {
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
        copies
    }

    fn copy_globals(&mut self, kernel: &mut Module, user: &Module, initializers: &[Handle<Expression>]) {
        let bound = reflect::bound_globals(user);
        for (old, global) in user.global_variables.iter() {
            let ty = self.ty(global.ty);
            let resource = bound.iter().position(|&handle| handle == old).map(|k| k as u32);
            let is_comparison = user.types[global.ty].inner == TypeInner::Sampler { comparison: true };
            let variable = (!is_comparison).then(|| {
                let binding = resource.map(|binding| ResourceBinding { group: RESOURCE_GROUP, binding });
                add_global(kernel, user_name(global.name.as_deref()), ty, linked_space(global.space), binding)
            });
            let initial_value = global.init.map(|init| {
                kernel
                    .constants
                    .append(Constant { name: None, ty, init: initializers[init.index()] }, Span::UNDEFINED)
            });
            self.globals.push(Global { variable, resource, initial_value });
        }
    }
}

fn linked_space(space: AddressSpace) -> AddressSpace {
    if space == AddressSpace::Immediate { AddressSpace::Private } else { space }
}

fn add_global(
    kernel: &mut Module,
    name: Option<String>,
    ty: Handle<Type>,
    space: AddressSpace,
    binding: Option<ResourceBinding>,
) -> Handle<GlobalVariable> {
    let memory_decorations = MemoryDecorations::empty();
    let global = GlobalVariable { name, space, binding, ty, init: None, memory_decorations };
    kernel.global_variables.append(global, Span::UNDEFINED)
}
