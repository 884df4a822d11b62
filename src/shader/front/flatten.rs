//! Gives an entry point that naga has read from GLSL the flat interface that WGSL would have.
//!
//! Vulkan allows a matrix, an array or a block at a location. So the entry point becomes an ordinary
//! function, called by a new one that has only scalars and vectors.

use std::mem;

use naga::{
    Binding, BuiltIn, Expression, Function, FunctionArgument, FunctionResult, Handle, Interpolation, Module,
    ScalarKind, ShaderStage, Span, Statement, StructMember, Type, TypeInner,
};

use super::OUTPUT_STRIDE;
use super::glsl::CLIP_DISTANCES;
use super::mend::PushConstantCopy;
use crate::shader::builder::{Builder, Value};
use crate::shader::source::Source;
use crate::shader::{ShaderError, limits, support};

pub(super) fn flatten_entry_points(source: &Source, module: &mut Module) -> Result<(), ShaderError> {
    module.entry_points.retain(|entry| matches!(entry.stage, ShaderStage::Vertex | ShaderStage::Fragment));
    let push_constants = PushConstantCopy::replace_blocks(source, module)?;
    for index in 0..module.entry_points.len() {
        let inner = mem::take(&mut module.entry_points[index].function);
        let out = Builder::new(module, inner.name.clone());
        let mut wrapper = Wrapper { source, out, outputs: Vec::new(), next_location: 0 };
        for copy in &push_constants {
            copy.fill(&mut wrapper.out);
        }
        module.entry_points[index].function = wrapper.wrap(inner)?;
    }
    Ok(())
}

struct Wrapper<'a> {
    source: &'a Source,
    out: Builder<'a>,
    outputs: Vec<(StructMember, Value)>,
    /// Where the next scalar or vector goes, unless it has a location of its own.
    next_location: u32,
}

/// A member, element or column of an input or output.
struct Part {
    ty: Handle<Type>,
    binding: Option<Binding>,
}

impl Wrapper<'_> {
    fn wrap(mut self, mut inner: Function) -> Result<Function, ShaderError> {
        let mut arguments = Vec::new();
        for argument in &mut inner.arguments {
            arguments.push(self.input(Part { ty: argument.ty, binding: argument.binding.take() }, None)?);
        }
        let result =
            inner.result.as_mut().map(|result| Part { ty: result.ty, binding: result.binding.take() });
        let inner = self.out.module.functions.append(inner, Span::UNDEFINED);
        if let Some((value, result)) = self.out.invoke(inner, arguments).zip(result) {
            self.output(value, result, None)?;
        }
        self.output_glsl_clip_distances()?;

        let (members, values): (Vec<_>, Vec<_>) = self.outputs.into_iter().unzip();
        let value = (!members.is_empty()).then(|| {
            let ty = self.out.ty(TypeInner::Struct { span: members.len() as u32 * OUTPUT_STRIDE, members });
            self.out.function.result = Some(FunctionResult { ty, binding: None });
            self.out.compose(ty, values)
        });
        self.out.push(Statement::Return { value });
        Ok(self.out.function)
    }

    fn input(&mut self, part: Part, outer: Option<&Binding>) -> Result<Value, ShaderError> {
        let binding = self.enter(&part, outer);
        match self.split(part.ty, binding.as_ref())? {
            Some(parts) => {
                let values = parts.into_iter().map(|part| self.input(part, binding.as_ref()));
                let values = values.collect::<Result<_, _>>()?;
                Ok(self.out.compose(part.ty, values))
            }
            None => {
                let binding = self.place(part.ty, binding)?;
                Ok(self.argument(part.ty, binding))
            }
        }
    }

    fn output(&mut self, value: Value, part: Part, outer: Option<&Binding>) -> Result<(), ShaderError> {
        let binding = self.enter(&part, outer);
        if let Some(parts) = self.split(part.ty, binding.as_ref())? {
            return (0..).zip(parts).try_for_each(|(index, part)| {
                let value = self.out.part(value, index);
                self.output(value, part, binding.as_ref())
            });
        }
        let (binding, offset) = (self.place(part.ty, binding)?, self.outputs.len() as u32 * OUTPUT_STRIDE);
        self.outputs.push((StructMember { name: None, ty: part.ty, binding, offset }, value));
        Ok(())
    }

    fn output_glsl_clip_distances(&mut self) -> Result<(), ShaderError> {
        let globals = &self.out.module.global_variables;
        let Some(global) = globals.fetch_if(|global| global.name.as_deref() == Some(CLIP_DISTANCES)) else {
            return Ok(());
        };
        let part = Part { ty: globals[global].ty, binding: Some(Binding::BuiltIn(BuiltIn::ClipDistances)) };
        let pointer = self.out.declare(Expression::GlobalVariable(global));
        let value = self.out.load(pointer);
        self.output(value, part, None)
    }

    fn argument(&mut self, ty: Handle<Type>, binding: Option<Binding>) -> Value {
        let index = self.out.function.arguments.len() as u32;
        self.out.function.arguments.push(FunctionArgument { name: None, ty, binding });
        self.out.declare(Expression::FunctionArgument(index))
    }

    /// The binding that governs a part: its own, which may move the location on, or else its parent's.
    fn enter(&mut self, part: &Part, outer: Option<&Binding>) -> Option<Binding> {
        if let Some(Binding::Location { location, .. }) = part.binding {
            self.next_location = location;
        }
        part.binding.as_ref().or(outer).cloned()
    }

    /// None for a built-in, a scalar or a vector.
    fn split(
        &mut self,
        ty: Handle<Type>,
        binding: Option<&Binding>,
    ) -> Result<Option<Vec<Part>>, ShaderError> {
        let inner = &self.out.module.types[ty].inner;
        if inner.size(self.out.module.to_ctx()) > limits::VALUE_BYTES {
            return Err(limits::exceeded(
                self.source,
                None,
                "an input or output in bytes",
                limits::VALUE_BYTES,
            ));
        }
        Ok(match inner {
            _ if matches!(binding, Some(Binding::BuiltIn(_))) => None,
            TypeInner::Struct { members, .. } => {
                Some(members.iter().map(|m| Part { ty: m.ty, binding: m.binding.clone() }).collect())
            }
            TypeInner::Array { .. } | TypeInner::Matrix { .. } => {
                Some(self.out.parts_of(ty).into_iter().map(|(_, ty)| Part { ty, binding: None }).collect())
            }
            _ => None,
        })
    }

    /// Gives a scalar or vector the next location, and the interpolation that WGSL wants spelled out.
    fn place(
        &mut self,
        ty: Handle<Type>,
        mut binding: Option<Binding>,
    ) -> Result<Option<Binding>, ShaderError> {
        let inner = &self.out.module.types[ty].inner;
        match &mut binding {
            Some(Binding::Location { location, interpolation, sampling, blend_src, .. }) => {
                limits::check_location(self.source, self.next_location)?;
                *location = self.next_location;
                self.next_location += 1;
                if *blend_src == Some(1) {
                    return Err(self.source.unsupported(None, support::DUAL_SOURCE));
                }
                *blend_src = None;
                if inner.scalar_kind() != Some(ScalarKind::Float)
                    || *interpolation == Some(Interpolation::Flat)
                {
                    (*interpolation, *sampling) = (Some(Interpolation::Flat), None);
                }
                interpolation.get_or_insert(Interpolation::Perspective);
            }
            Some(Binding::BuiltIn(BuiltIn::CullDistance)) => {
                return Err(self.source.unsupported(None, support::CULL_DISTANCES));
            }
            Some(Binding::BuiltIn(BuiltIn::ClipDistances)) => {
                limits::clip_distance_count(self.source, inner)?;
            }
            Some(Binding::BuiltIn(_)) => {}
            None => {
                let construct = "an output with neither a location nor a known built-in";
                return Err(self.source.unsupported(None, (construct, "remove it, or give it a location")));
            }
        }
        Ok(binding)
    }
}
