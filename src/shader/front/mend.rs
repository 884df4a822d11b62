//! Mends what naga makes of GLSL that is fine by Vulkan's rules, but not by WGSL's.

use naga::{
    AddressSpace, Expression, Function, GlobalVariable, Handle, ImageClass, Module, SampleLevel, Scalar,
    ScalarKind, Span, Statement, StorageAccess, StructMember, Type, TypeInner,
};

use crate::shader::builder::Builder;
use crate::shader::source::{Code, Source};
use crate::shader::{ShaderError, limits, walk};

const INTEGER_SAMPLING: (&str, &str) = ("sampling an integer texture", "read it with texelFetch");

pub(super) fn mend(source: &Source, module: &mut Module) -> Result<(), ShaderError> {
    for (_, global) in module.global_variables.iter_mut() {
        // WGSL has no write-only buffers.
        if let AddressSpace::Storage { access } = &mut global.space {
            *access |= StorageAccess::LOAD;
        }
    }
    let handles: Vec<_> = module.functions.iter().map(|(handle, _)| handle).collect();
    // Callers first, since types flow from arguments to parameters.
    for &handle in handles.iter().rev() {
        pass_comparison_types_down(module, handle);
        mend_texture_reads(source, module, handle)?;
    }
    Ok(())
}

/// naga finds out that a global is used for comparisons, but not that the parameters it is passed to are.
fn pass_comparison_types_down(module: &mut Module, caller: Handle<Function>) {
    let function = &module.functions[caller];
    let mut parameters = Vec::new();
    for visit in walk::statements(function) {
        let Statement::Call { function: callee, arguments, .. } = visit.statement else { continue };
        for (index, &argument) in arguments.iter().enumerate() {
            let Some(ty) = walk::opaque_type(module, function, argument) else { continue };
            let inner = &module.types[ty].inner;
            if walk::is_depth_texture(inner) || *inner == (TypeInner::Sampler { comparison: true }) {
                parameters.push((*callee, index, ty));
            }
        }
    }
    for (callee, index, ty) in parameters {
        if let Some(parameter) = module.functions[callee].arguments.get_mut(index) {
            parameter.ty = ty;
        }
    }
}

fn mend_texture_reads(
    source: &Source,
    module: &mut Module,
    handle: Handle<Function>,
) -> Result<(), ShaderError> {
    let is_vertex = matches!(source.code, Code::Glsl(naga::ShaderStage::Vertex, _));
    let mut mended = module.functions[handle].expressions.clone();
    let class = |image| match module.types[walk::opaque_type(module, &module.functions[handle], image)?].inner
    {
        TypeInner::Image { class, .. } => Some(class),
        _ => None,
    };
    for (_, expression, &span) in mended.iter_mut_span() {
        match expression {
            // A vertex shader has no derivatives, so its implicit level is 0. An explicit one is put
            // back later: see `glsl::shadow_levels`.
            Expression::ImageSample { depth_ref: Some(_), level, .. } if is_vertex => {
                *level = SampleLevel::Zero
            }
            Expression::ImageSample { image, gather: None, .. } => {
                if matches!(class(*image), Some(ImageClass::Sampled { kind, .. }) if kind != ScalarKind::Float)
                {
                    return Err(source.unsupported(span, INTEGER_SAMPLING));
                }
            }
            _ => {}
        }
    }
    module.functions[handle].expressions = mended;
    Ok(())
}

/// A push constant block with an array in it, which naga forbids, as a private copy and its source.
pub(super) struct PushConstantCopy {
    private: Handle<GlobalVariable>,
    words: Handle<GlobalVariable>,
}

impl PushConstantCopy {
    pub fn replace_blocks(source: &Source, module: &mut Module) -> Result<Vec<Self>, ShaderError> {
        let globals = module.global_variables.iter();
        let blocks = globals.filter(|(_, g)| g.space == AddressSpace::Immediate && holds_array(module, g.ty));
        let blocks: Vec<_> = blocks.map(|(handle, _)| handle).collect();
        blocks.into_iter().map(|block| Self::replace(source, module, block)).collect()
    }

    fn replace(
        source: &Source,
        module: &mut Module,
        block: Handle<GlobalVariable>,
    ) -> Result<Self, ShaderError> {
        let span = limits::push_constant_bytes(source, module, block)?;
        let mut add_type = |inner| module.types.insert(Type { name: None, inner }, Span::UNDEFINED);
        let word = add_type(TypeInner::Scalar(Scalar::U32));
        let members =
            (0..span).step_by(4).map(|offset| StructMember { name: None, ty: word, binding: None, offset });
        let ty = add_type(TypeInner::Struct { members: members.collect(), span });
        let words = GlobalVariable { ty, ..module.global_variables[block].clone() };
        module.global_variables[block].space = AddressSpace::Private;
        Ok(Self { private: block, words: module.global_variables.append(words, Span::UNDEFINED) })
    }

    /// Fills the copy, if any function reads it.
    pub fn fill(&self, out: &mut Builder) {
        let private = Expression::GlobalVariable(self.private);
        let is_read = walk::functions(out.module).any(|function| {
            let expressions = &function.expressions;
            let refers =
                |e: &Expression| walk::operands(&mut e.clone()).iter().any(|o| expressions[**o] == private);
            expressions.iter().any(|(_, expression)| refers(expression))
        });
        if is_read {
            let words = out.declare(Expression::GlobalVariable(self.words));
            let value = out.unpack(words, 0, out.module.global_variables[self.private].ty);
            let pointer = out.declare(private);
            out.store(pointer, value);
        }
    }
}

fn holds_array(module: &Module, ty: Handle<Type>) -> bool {
    match &module.types[ty].inner {
        TypeInner::Struct { members, .. } => members.iter().any(|member| holds_array(module, member.ty)),
        inner => matches!(inner, TypeInner::Array { .. }),
    }
}
