//! Image operations, in the forms that a compute shader may use.
//!
//! Where the adapter carries out an access, the user's expression stays, with an explicit level. Otherwise
//! it becomes a call to a routine of `wgsl/sampling/`. Those take coordinates of three components and `i32`
//! indices, whatever the image's type, and give a texel as the bits of its four channels.

use naga::{
    AtomicFunction, BinaryOperator, Expression, Handle, ImageQuery, Literal, MathFunction, SampleLevel,
    Scalar, ScalarKind, TypeInner, VectorSize,
};

use super::function::{Importer, Texel};
use super::kernel::Missing;
use crate::shader::builder::Value;
use crate::shader::front::annotations::AtomicOp;
use crate::shader::walk;

/// An expression of the user's function, as opposed to its copy.
type Old = Handle<Expression>;

impl Importer<'_, '_> {
    /// The index of the access to `image` through `sampler`, among the interface's.
    pub fn access(&self, image: Old, sampler: Option<Old>) -> Result<usize, Missing> {
        let wanted = (self.opaque(image), sampler.and_then(|sampler| self.opaque(sampler)));
        let mut accesses = self.linker.shader.interface().image_accesses.iter();
        let index = accesses.position(|access| (Some(access.image), access.sampler) == wanted);
        index.filter(|&index| index < self.linker.routines.len()).ok_or(Missing("an image access"))
    }

    fn is_left_to_adapter(&self, access: usize) -> bool {
        self.linker.routines[access].is_none()
    }

    fn routine(&self, access: usize, name: &'static str) -> Result<Handle<naga::Function>, Missing> {
        self.linker.routines[access].as_ref().ok_or(Missing(name))?.get(name)
    }

    pub fn call_routine(
        &mut self,
        access: usize,
        name: &'static str,
        arguments: Vec<Value>,
    ) -> Result<Value, Missing> {
        Ok(self.out.call(self.routine(access, name)?, arguments))
    }

    pub fn sample(&mut self, old: Old) -> Result<Value, Missing> {
        let Expression::ImageSample {
            image,
            sampler,
            gather,
            coordinate,
            array_index,
            offset,
            level,
            depth_ref,
            clamp_to_edge,
        } = self.original.expressions[old]
        else {
            return Err(Missing("a sample"));
        };
        let access = self.access(image, Some(sampler))?;
        let uses_lod = self.linker.linkage.routes[access].uses_lod && gather.is_none();
        let (level, bias) =
            if uses_lod { self.explicit_level(level, coordinate)? } else { (SampleLevel::Zero, None) };
        let layer = array_index.map(|layer| self.layer(layer));
        if self.is_left_to_adapter(access) {
            let mut sample = self.copy(old);
            if let Expression::ImageSample { level: own_level, array_index: own_layer, .. } = &mut sample {
                (*own_level, *own_layer) = (self.with_bias(level, bias), layer);
            }
            let texel = self.out.emit(sample);
            return Ok(self.out.resize(texel, Scalar::F32, 4, self.length_of(old)));
        }

        let (length, zero) = (self.length_of(coordinate), self.out.literal(Literal::F32(0.0)));
        let mut position = self.three_floats(coordinate);
        if clamp_to_edge {
            position = self.call_routine(access, "clamp_to_base_level", vec![position])?;
        }
        let layer = layer.unwrap_or_else(|| self.out.literal(Literal::I32(0)));
        let reference = depth_ref.map_or(zero, |reference| self.value(reference));
        let mut arguments = vec![position, layer, self.three_integers(offset), reference];
        let (name, more) = match (gather, level) {
            (Some(component), _) => ("gather_texels", vec![self.out.number(component as u32)]),
            (None, SampleLevel::Gradient { x, y }) => {
                let [x, y] = [x, y].map(|gradient| self.out.resize(gradient, Scalar::F32, length, 3));
                ("sample_with_gradients", vec![x, y, bias.unwrap_or(zero)])
            }
            (None, SampleLevel::Exact(lod)) => ("sample_at_lod", vec![lod]),
            (None, _) => ("sample_at_lod", vec![zero]),
        };
        arguments.extend(more);
        let bits = self.call_routine(access, name, arguments)?;
        Ok(self.result_from_bits(bits, old))
    }

    /// A level with no implicit derivatives, and any bias that is still to be added to it.
    fn explicit_level(
        &mut self,
        level: SampleLevel,
        coordinate: Old,
    ) -> Result<(SampleLevel, Option<Value>), Missing> {
        Ok(match level {
            SampleLevel::Zero => (SampleLevel::Zero, None),
            // WGSL gives the level of a depth texture as an integer.
            SampleLevel::Exact(lod) => (SampleLevel::Exact(self.converted(lod, Scalar::F32)), None),
            SampleLevel::Gradient { x, y } => {
                (SampleLevel::Gradient { x: self.value(x), y: self.value(y) }, None)
            }
            SampleLevel::Auto | SampleLevel::Bias(_) => {
                let [x, y] = self.gradients(coordinate, false)?;
                let bias = if let SampleLevel::Bias(bias) = level { Some(self.value(bias)) } else { None };
                (SampleLevel::Gradient { x, y }, bias)
            }
        })
    }

    /// The level is the log2 of the gradients' length, so a bias scales them.
    fn with_bias(&mut self, level: SampleLevel, bias: Option<Value>) -> SampleLevel {
        let (SampleLevel::Gradient { x, y }, Some(bias)) = (level, bias) else { return level };
        let scale = self.out.unary_math(MathFunction::Exp2, bias);
        let [x, y] = [x, y].map(|gradient| self.out.binary(gradient, BinaryOperator::Multiply, scale));
        SampleLevel::Gradient { x, y }
    }

    /// naga's GLSL front end truncates the layer coordinate, where Vulkan rounds it.
    fn layer(&mut self, layer: Old) -> Value {
        match self.original.expressions[layer] {
            Expression::As { expr, .. }
                if self.linker.shader.has_vulkan_semantics()
                    && self.type_of(expr).scalar() == Some(Scalar::F32) =>
            {
                let unrounded = self.value(expr);
                let expr = self.out.unary_math(MathFunction::Round, unrounded);
                self.out.emit(Expression::As { expr, target: Scalar::I32 })
            }
            _ => self.converted(layer, Scalar::I32),
        }
    }

    pub fn fetch(
        &mut self,
        old: Old,
        texel: Texel,
        level: Option<Old>,
        sample: Option<Old>,
    ) -> Result<Value, Missing> {
        let access = self.access(texel.image, None)?;
        if self.is_left_to_adapter(access) {
            let load = self.copy(old);
            let loaded = self.out.emit(load);
            let is_depth = walk::is_depth_texture(self.type_of(texel.image));
            return Ok(if is_depth { self.out.part(loaded, 0) } else { loaded });
        }
        let arguments = vec![self.texel_position(texel), self.index(level), self.index(sample)];
        let bits = self.call_routine(access, "fetch_texel", arguments)?;
        Ok(self.result_from_bits(bits, old))
    }

    pub fn query(&mut self, old: Old, image: Old, query: ImageQuery) -> Result<Value, Missing> {
        let access = self.access(image, None)?;
        if self.is_left_to_adapter(access) {
            let query = self.copy(old);
            return Ok(self.out.emit(query));
        }
        let name = match query {
            ImageQuery::Size { level } => {
                let level = self.index(level);
                let size = self.call_routine(access, "query_size", vec![level])?;
                return Ok(self.out.resize(size, Scalar::U32, 3, self.length_of(old)));
            }
            ImageQuery::NumLevels => "query_levels",
            ImageQuery::NumLayers => "query_layers",
            ImageQuery::NumSamples => "query_samples",
        };
        self.call_routine(access, name, Vec::new())
    }

    pub fn store_texel(&mut self, texel: Texel, value: Old) -> Result<(), Missing> {
        let store = self.routine(self.access(texel.image, None)?, "store_texel")?;
        let arguments = vec![self.texel_position(texel), self.bits(value)];
        let may_write = self.ask_kernel("shader_may_write", Vec::new())?;
        self.out.when(may_write, |out| _ = out.invoke(store, arguments));
        Ok(())
    }

    pub fn texel_atomic(
        &mut self,
        texel: Texel,
        function: AtomicFunction,
        value: Old,
    ) -> Result<(), Missing> {
        let signed = self.type_of(value).scalar_kind() == Some(ScalarKind::Sint);
        let op = match function {
            AtomicFunction::Add => AtomicOp::Add,
            AtomicFunction::Subtract => AtomicOp::Subtract,
            AtomicFunction::And => AtomicOp::And,
            AtomicFunction::InclusiveOr => AtomicOp::Or,
            AtomicFunction::ExclusiveOr => AtomicOp::Xor,
            AtomicFunction::Min if signed => AtomicOp::SignedMin,
            AtomicFunction::Max if signed => AtomicOp::SignedMax,
            AtomicFunction::Min => AtomicOp::UnsignedMin,
            AtomicFunction::Max => AtomicOp::UnsignedMax,
            AtomicFunction::Exchange { .. } => AtomicOp::Exchange,
        };
        let operands = [self.texel_position(texel), self.bits(value), self.out.number(0)];
        self.image_atomic(texel.image, op, operands).map(drop)
    }

    /// Gives the texel's old value. A helper gets its comparator, so that a retry loop ends.
    pub fn image_atomic(
        &mut self,
        image: Old,
        op: AtomicOp,
        [texel, value, comparator]: [Value; 3],
    ) -> Result<Value, Missing> {
        let name = match op {
            AtomicOp::Add => "texel_add",
            AtomicOp::Subtract => "texel_subtract",
            AtomicOp::And => "texel_and",
            AtomicOp::Or => "texel_or",
            AtomicOp::Xor => "texel_xor",
            AtomicOp::SignedMin => "texel_signed_min",
            AtomicOp::SignedMax => "texel_signed_max",
            AtomicOp::UnsignedMin => "texel_unsigned_min",
            AtomicOp::UnsignedMax => "texel_unsigned_max",
            AtomicOp::Exchange => "texel_exchange",
            AtomicOp::CompareExchange => "texel_compare_exchange",
        };
        let access = self.access(image, None)?;
        let (routine, word) =
            (self.routine(access, name)?, self.call_routine(access, "word_of_texel", vec![texel])?);
        let is_inside = self.call_routine(access, "image_contains", vec![texel])?;
        let may_write = self.ask_kernel("shader_may_write", Vec::new())?;
        let takes_effect = self.out.binary(may_write, BinaryOperator::And, is_inside);
        let ty = self.out.ty(TypeInner::Scalar(Scalar::U32));
        let old = self.out.local(ty);
        self.out.store(old, comparator);
        let arguments =
            [word, value].into_iter().chain((op == AtomicOp::CompareExchange).then_some(comparator));
        self.out.when(takes_effect, |out| {
            let result = out.call(routine, arguments.collect());
            out.store(old, result);
        });
        Ok(self.out.load(old))
    }

    pub fn three_floats(&mut self, old: Old) -> Value {
        let value = self.value(old);
        self.out.resize(value, Scalar::F32, self.length_of(old), 3)
    }

    fn three_integers(&mut self, old: Option<Old>) -> Value {
        let Some(old) = old else {
            let ty = self.out.ty(Scalar::I32.to_inner_vector(VectorSize::Tri));
            return self.out.declare(Expression::ZeroValue(ty));
        };
        let value = self.converted(old, Scalar::I32);
        self.out.resize(value, Scalar::I32, self.length_of(old), 3)
    }

    /// x, y, and z or the layer.
    fn texel_position(&mut self, texel: Texel) -> Value {
        let position = self.three_integers(Some(texel.coordinate));
        let Some(layer) = texel.array_index else { return position };
        let components =
            vec![self.out.resize(position, Scalar::I32, 3, 2), self.converted(layer, Scalar::I32)];
        let ty = self.out.ty(Scalar::I32.to_inner_vector(VectorSize::Tri));
        self.out.compose(ty, components)
    }

    fn index(&mut self, old: Option<Old>) -> Value {
        match old {
            Some(old) => self.converted(old, Scalar::I32),
            None => self.out.literal(Literal::I32(0)),
        }
    }

    fn converted(&mut self, old: Old, target: Scalar) -> Value {
        let expr = self.value(old);
        if self.type_of(old).scalar() == Some(target) {
            expr
        } else {
            self.out.emit(Expression::As { expr, target })
        }
    }

    fn bits(&mut self, old: Old) -> Value {
        let expr = self.value(old);
        let ty = match *self.type_of(old) {
            ref ty if ty.scalar() == Some(Scalar::U32) => return expr,
            TypeInner::Vector { size, .. } => Scalar::U32.to_inner_vector(size),
            _ => TypeInner::Scalar(Scalar::U32),
        };
        let ty = self.out.ty(ty);
        self.out.emit(Expression::Bitcast { expr, ty })
    }

    /// A texel's bits as a value of the type of `old`.
    fn result_from_bits(&mut self, bits: Value, old: Old) -> Value {
        let expr = self.out.resize(bits, Scalar::U32, 4, self.length_of(old));
        if self.type_of(old).scalar() == Some(Scalar::U32) {
            return expr;
        }
        let ty = self.out.ty(self.type_of(old).clone());
        self.out.emit(Expression::Bitcast { expr, ty })
    }
}
