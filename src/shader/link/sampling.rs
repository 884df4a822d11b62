//! Derivatives and texture reads, in the forms that a compute shader may use.

use naga::{
    BinaryOperator, DerivativeAxis, DerivativeControl, Expression, FunctionArgument, Handle, Literal,
    MathFunction, SampleLevel, Scalar, SwizzleComponent, TypeInner, VectorSize,
};

use super::declarations::Global;
use super::function::Importer;
use super::kernel::Missing;
use crate::shader::builder::Value;
use crate::shader::walk;

impl Importer<'_> {
    pub fn derivative(
        &mut self,
        site: Handle<Expression>,
        axis: DerivativeAxis,
        control: DerivativeControl,
        operand: Handle<Expression>,
    ) -> Result<Value, Missing> {
        let [x, y] = self.gradients(site, operand, control != DerivativeControl::Coarse)?;
        Ok(match axis {
            DerivativeAxis::X => x,
            DerivativeAxis::Y => y,
            DerivativeAxis::Width => {
                let [left, right] = [x, y].map(|value| self.math(MathFunction::Abs, value));
                self.out.emit(Expression::Binary { op: BinaryOperator::Add, left, right })
            }
        })
    }

    /// Samples a colour texture, with any implicit level made into explicit gradients.
    pub fn sample(
        &mut self,
        site: Handle<Expression>,
        coordinate: Handle<Expression>,
    ) -> Result<Value, Missing> {
        let mut sample = self.copy(site);
        if let Expression::ImageSample { array_index: Some(layer), .. } = &mut sample
            && self.shader.has_vulkan_semantics()
            && let Expression::As { expr, target } = self.out.function.expressions[*layer]
        {
            // naga truncates the layer coordinate, where Vulkan rounds it.
            let expr = self.math(MathFunction::Round, expr);
            *layer = self.out.emit(Expression::As { expr, target });
        }
        if let Expression::ImageSample { level, .. } = &mut sample
            && level.implicit_derivatives()
        {
            let mut gradients = self.gradients(site, coordinate, false)?;
            if let SampleLevel::Bias(bias) = *level {
                // The level is the log2 of the gradient's length.
                let right = self.math(MathFunction::Exp2, bias);
                let op = BinaryOperator::Multiply;
                gradients = gradients.map(|left| self.out.emit(Expression::Binary { op, left, right }));
            }
            *level = SampleLevel::Gradient { x: gradients[0], y: gradients[1] };
        }
        Ok(self.out.emit(sample))
    }

    /// Samples or loads from a depth texture, which is bound as a float texture with one level.
    pub fn read_depth(
        &mut self,
        old: Handle<Expression>,
        texture: Handle<Expression>,
    ) -> Result<Value, Missing> {
        let mut read = self.copy(old);
        match read {
            Expression::ImageSample {
                image,
                sampler,
                gather,
                coordinate,
                offset,
                depth_ref: Some(reference),
                ..
            } => {
                let offset = offset.unwrap_or_else(|| {
                    let ty = self.out.ty(Scalar::I32.to_inner_vector(VectorSize::Bi));
                    self.out.declare(Expression::ZeroValue(ty))
                });
                let unorm = self.is_unorm(texture)?;
                let name = if gather.is_some() { "gather_depth_compare" } else { "sample_depth_compare" };
                return self.ask_kernel(name, vec![image, unorm, sampler, coordinate, offset, reference]);
            }
            Expression::ImageSample { gather: Some(_), .. } => return Ok(self.out.emit(read)),
            Expression::ImageSample { ref mut level, .. } => *level = SampleLevel::Zero,
            _ => {}
        }
        let texel = self.out.emit(read);
        Ok(self.out.part(texel, 0))
    }

    /// Gives each depth texture argument a companion, after all the others, that says if it is unorm.
    pub fn add_depth_format_arguments(&mut self) {
        for _ in 0..self.depth_arguments_among(self.original.arguments.len()) {
            let ty = self.out.ty(TypeInner::Scalar(Scalar::BOOL));
            self.out.function.arguments.push(FunctionArgument { name: None, ty, binding: None });
        }
    }

    pub fn is_unorm(&mut self, texture: Handle<Expression>) -> Result<Value, Missing> {
        match self.original.expressions[texture] {
            Expression::GlobalVariable(global) => {
                self.ask_about_resource("depth_texture_is_unorm", self.imports.globals[global.index()])
            }
            Expression::FunctionArgument(index) => {
                let companion = self.original.arguments.len() + self.depth_arguments_among(index as usize);
                Ok(self.out.declare(Expression::FunctionArgument(companion as u32)))
            }
            _ => unreachable!("without binding arrays, a texture is a global or an argument"),
        }
    }

    pub fn ask_about_resource(&mut self, question: &'static str, global: Global) -> Result<Value, Missing> {
        let k = self.out.literal(Literal::U32(global.resource.expect("textures and samplers have bindings")));
        self.ask_kernel(question, vec![k])
    }

    fn depth_arguments_among(&self, first: usize) -> usize {
        let types = &self.shader.ir().0.types;
        self.original.arguments[..first].iter().filter(|a| walk::is_depth_texture(&types[a.ty].inner)).count()
    }

    /// d/dx and d/dy of a scalar or vector, each of the same type as it.
    fn gradients(
        &mut self,
        site: Handle<Expression>,
        operand: Handle<Expression>,
        fine: bool,
    ) -> Result<[Value; 2], Missing> {
        self.traits.takes_derivatives = true;
        let site = self.sites.by_expression[&(self.place, site)];
        let size = self.type_of(operand).vector_size_and_scalar().and_then(|(size, _)| size);
        let mut padded = self.value(operand);
        if size != Some(VectorSize::Quad) {
            let (zero, float) =
                (self.out.literal(Literal::F32(0.0)), self.out.ty(TypeInner::Scalar(Scalar::F32)));
            let mut components = vec![self.out.at_run_time(zero, float); 5 - size.map_or(1, |n| n as usize)];
            components[0] = padded;
            let vec4 = self.out.ty(Scalar::F32.to_inner_vector(VectorSize::Quad));
            padded = self.out.compose(vec4, components);
        }
        let numbers = [site.index, site.first_slot, site.slot_count].map(Literal::U32);
        let literals = numbers.into_iter().chain([Literal::Bool(fine)]);
        let arguments = literals.map(|literal| self.out.literal(literal)).chain([padded]).collect();
        let columns = self.ask_kernel("quad_derivatives", arguments)?;
        Ok([0, 1].map(|axis| {
            let vector = self.out.part(columns, axis);
            match size {
                Some(size) => {
                    self.out.emit(Expression::Swizzle { size, vector, pattern: SwizzleComponent::XYZW })
                }
                None => self.out.part(vector, 0),
            }
        }))
    }

    fn math(&mut self, fun: MathFunction, arg: Value) -> Value {
        self.out.emit(Expression::Math { fun, arg, arg1: None, arg2: None, arg3: None })
    }
}
