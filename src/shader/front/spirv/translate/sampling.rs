//! Sampling and gathering.

use naga::{
    DerivativeAxis, DerivativeControl, Expression, ImageQuery, MathFunction, SampleLevel, Scalar,
    SwizzleComponent, VectorSize,
};
use spirv::{Dim, Op};

use super::Translator;
use super::descriptors::Element;
use super::images::Options;
use super::place::Place;
use crate::shader::builder::Value;
use crate::shader::front::annotations::Placeholder;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::constants::Constant;
use crate::shader::front::spirv::problem::{Problem, Result};
use crate::shader::front::spirv::types::Image;

/// An image and the sampler that goes with it, which has no place of its own if the two are combined.
struct Sampled {
    ty: Image,
    image: Place,
    sampler: Option<Place>,
}

/// The operands of a sample, as the IR wants them.
#[derive(Clone, Copy)]
struct Sample {
    coordinate: Value,
    layer: Option<Value>,
    level: SampleLevel,
    reference: Option<Value>,
    gather: Option<SwizzleComponent>,
    offset: Option<Offset>,
}

#[derive(Clone, Copy)]
enum Offset {
    Constant(Value),
    /// Only a gather can have one.
    Varying(Value),
}

impl Sampled {
    fn is_chosen_at_run_time(&self) -> bool {
        [&self.image]
            .into_iter()
            .chain(&self.sampler)
            .flat_map(|place| &place.path)
            .any(|i| i.constant().is_none())
    }
}

impl Translator<'_> {
    pub fn sample(&mut self, op: Op, ty: Id, operands: &[u32]) -> Result<Option<Value>> {
        let (compares, is_projective) = match op {
            Op::ImageSampleImplicitLod | Op::ImageSampleExplicitLod | Op::ImageGather | Op::ImageQueryLod => {
                (false, false)
            }
            Op::ImageSampleDrefImplicitLod | Op::ImageSampleDrefExplicitLod | Op::ImageDrefGather => {
                (true, false)
            }
            Op::ImageSampleProjImplicitLod | Op::ImageSampleProjExplicitLod => (false, true),
            Op::ImageSampleProjDrefImplicitLod | Op::ImageSampleProjDrefExplicitLod => (true, true),
            _ => return Ok(None),
        };
        // A reference, or the component to gather, comes before the optional operands.
        let has_third = compares || op == Op::ImageGather;
        let Some((&[image, coordinate, ref third @ ..], options)) =
            operands.split_at_checked(2 + usize::from(has_third))
        else {
            return Ok(None);
        };
        let (out, options) = (self.out, Options::read(op, options)?);
        let (image, sampler) = self.place_and_sampler(image)?;
        let sampled = Sampled { ty: self.image_type(image.ty)?, image, sampler };
        if sampled.ty.storage
            || sampled.ty.multisampled
            || matches!(sampled.ty.dimension, Dim::DimBuffer | Dim::DimSubpassData)
        {
            return Err(Problem::invalid(format!("Op{op:?} is given an image that cannot be sampled")));
        }
        if op == Op::ImageQueryLod {
            return self.query_level(&sampled, coordinate).map(Some);
        }

        let count = sampled.ty.coordinates() + usize::from(sampled.ty.arrayed || is_projective);
        let mut components = self.leading(coordinate, count, Scalar::F32)?;
        let last = components.split_off(sampled.ty.coordinates()).pop();
        let mut reference = if compares { Some(self.float_operand(third[0])?) } else { None };
        if let Some(divisor) = last.filter(|_| is_projective) {
            components
                .iter_mut()
                .chain(&mut reference)
                .for_each(|value| *value = out.divide(*value, divisor));
        }
        let coordinate = self.widened(sampled.ty, components, || out.float(0.5));
        let round = |layer| out.convert(out.math(MathFunction::Round, &[layer]), Scalar::I32);
        let layer = last.filter(|_| sampled.ty.arrayed).map(round);
        let gather = match op {
            Op::ImageGather if self.body.items.contains_key(&third[0]) => {
                let construct = "a gather whose component is not a constant";
                return Err(Problem::unsupported(construct, "gather each component, and choose afterwards"));
            }
            Op::ImageGather => {
                Some(SwizzleComponent::XYZW[self.program.constant(third[0])?.1.bits() as usize % 4])
            }
            Op::ImageDrefGather => Some(SwizzleComponent::X),
            _ => None,
        };
        let level = self.level(op, &sampled, coordinate, &options)?;
        let sample = Sample { coordinate, layer, level, reference, gather, offset: None };
        let texel = self.sample_with_offsets(&sampled, sample, &options)?;
        self.texel_as(ty, texel).map(Some)
    }

    fn float_operand(&mut self, operand: Id) -> Result<Value> {
        Ok(self.leading(operand, 1, Scalar::F32)?[0])
    }

    /// A vector of `components`, with a second one for a 1D image.
    fn widened(&self, image: Image, mut components: Vec<Value>, second: impl FnOnce() -> Value) -> Value {
        components.extend((image.dimension == Dim::Dim1D).then(second));
        self.out.vector(&components)
    }

    fn level(
        &mut self,
        op: Op,
        sampled: &Sampled,
        coordinate: Value,
        options: &Options,
    ) -> Result<SampleLevel> {
        let out = self.out;
        if matches!(op, Op::ImageGather | Op::ImageDrefGather) {
            if options.level.or(options.bias).is_some() {
                let construct = "a gather at a level of detail (SPV_AMD_texture_gather_bias_lod)";
                return Err(Problem::unsupported(construct, "fetch the four texels"));
            }
            return Ok(SampleLevel::Zero);
        } else if let Some(level) = options.level {
            return Ok(SampleLevel::Exact(self.float_operand(level)?));
        } else if let Some((x, y)) = options.gradients {
            let mut gradient = |operand| {
                let components = self.leading(operand, sampled.ty.coordinates(), Scalar::F32)?;
                Ok(self.widened(sampled.ty, components, || out.float(0.0)))
            };
            return Ok(SampleLevel::Gradient { x: gradient(x)?, y: gradient(y)? });
        }
        self.require_fragment(op)?;
        let bias = options.bias.map(|bias| self.float_operand(bias)).transpose()?;
        if !sampled.is_chosen_at_run_time() {
            return Ok(bias.map_or(SampleLevel::Auto, SampleLevel::Bias));
        }
        // The pixels of a quad may choose different textures, so they take derivatives before they do.
        let scale = bias.map(|bias| out.math(MathFunction::Exp2, &[bias]));
        let [x, y] = self.gradients(coordinate).map(|g| scale.map_or(g, |scale| out.multiply(g, scale)));
        Ok(SampleLevel::Gradient { x, y })
    }

    fn gradients(&self, expr: Value) -> [Value; 2] {
        let ctrl = DerivativeControl::Coarse;
        [DerivativeAxis::X, DerivativeAxis::Y]
            .map(|axis| self.out.emit(Expression::Derivative { axis, ctrl, expr }))
    }

    fn constant_offset(&self, image: Image, offset: &Constant) -> Offset {
        let components =
            (0..image.coordinates() as u32).map(|axis| self.out.int(offset.part(axis).bits() as i32));
        Offset::Constant(self.widened(image, components.collect(), || self.out.int(0)))
    }

    fn sample_with_offsets(
        &mut self,
        sampled: &Sampled,
        mut sample: Sample,
        options: &Options,
    ) -> Result<Value> {
        let out = self.out;
        let Some(operand) = options.offset.or(options.offsets) else {
            return self.one_sample(sampled, sample);
        };
        let constant = self.program.constant(operand).ok().map(|(_, constant)| constant);
        if sample.gather.is_none() && (constant.is_none() || options.offsets.is_some()) {
            let construct = "sampling with an offset that varies (VK_KHR_maintenance8)";
            return Err(Problem::unsupported(construct, "add the offset to the coordinate"));
        }
        if options.offsets.is_none() {
            sample.offset = Some(match constant {
                Some(constant) => self.constant_offset(sampled.ty, &constant),
                None => Offset::Varying(self.value(operand)?),
            });
            return self.one_sample(sampled, sample);
        }
        let mut texels = Vec::new();
        for index in 0..4 {
            sample.offset = Some(match &constant {
                Some(constant) => self.constant_offset(sampled.ty, &constant.part(index)),
                None => Offset::Varying(out.part(self.value(operand)?, index)),
            });
            // A gather's last component is the texel with the lower column and row.
            texels.push(out.part(self.one_sample(sampled, sample)?, 3));
        }
        Ok(out.vector(&texels))
    }

    /// Runs `read` on the globals of an image and its sampler.
    fn with_sampler(
        &mut self,
        sampled: &Sampled,
        compared: bool,
        mut read: impl FnMut(&mut Self, Value, Value) -> Value,
    ) -> Result<Value> {
        self.read_descriptor(&sampled.image, |this, image| {
            let mut with = |this: &mut Self, sampler: Element| {
                let (image, sampler) = (this.texture(image, compared)?, this.sampler(sampler, compared)?);
                Ok(read(this, image, sampler))
            };
            match &sampled.sampler {
                Some(sampler) => this.read_descriptor(sampler, with),
                None => with(this, image),
            }
        })
    }

    fn one_sample(&mut self, sampled: &Sampled, sample: Sample) -> Result<Value> {
        let (out, Sample { layer, level, reference, gather, .. }) = (self.out, sample);
        if reference.is_some() {
            self.facts.compared.insert(sampled.image.variable()?);
        }
        let is_beyond_wgsl = match reference {
            Some(_) => !matches!(level, SampleLevel::Auto | SampleLevel::Zero),
            None => gather.is_none() && sampled.ty.texel != Scalar::F32,
        };
        self.samples_beyond_wgsl |= is_beyond_wgsl;
        self.with_sampler(sampled, reference.is_some(), |this, image, sampler| {
            if is_beyond_wgsl && this.for_validation {
                let size = reference.is_none().then_some(VectorSize::Quad);
                return out.load(out.local(out.numeric(sampled.ty.texel, size)));
            }
            let (coordinate, offset) = match sample.offset {
                None => (sample.coordinate, None),
                Some(Offset::Constant(offset)) => (sample.coordinate, Some(offset)),
                Some(Offset::Varying(offset)) => {
                    let size =
                        out.emit(Expression::ImageQuery { image, query: ImageQuery::Size { level: None } });
                    let [offset, size] =
                        [out.signed(offset), size].map(|texels| out.convert(texels, Scalar::F32));
                    (out.add(sample.coordinate, out.divide(offset, size)), None)
                }
            };
            out.emit(Expression::ImageSample {
                image,
                sampler,
                gather,
                coordinate,
                array_index: layer,
                offset,
                level,
                depth_ref: reference,
                clamp_to_edge: false,
            })
        })
    }

    fn query_level(&mut self, sampled: &Sampled, coordinate: Id) -> Result<Value> {
        self.require_fragment(Op::ImageQueryLod)?;
        let components = self.leading(coordinate, sampled.ty.coordinates(), Scalar::F32)?;
        let coordinate = self.widened(sampled.ty, components, || self.out.float(0.5));
        let ([x, y], result) =
            (self.gradients(coordinate), self.out.numeric(Scalar::F32, Some(VectorSize::Bi)));
        let compared = self.facts.compared.contains(&sampled.image.variable()?);
        self.with_sampler(sampled, compared, |this, image, sampler| {
            this.call_placeholder(Placeholder::QueryLod, &[image, sampler, coordinate, x, y], result)
        })
    }
}
