//! Fetching, reading and writing texels, and asking about an image.

use naga::BinaryOperator::Less;
use naga::{AddressSpace, Expression, ImageQuery, Scalar, Span, Statement, VectorSize};
use spirv::{Dim, ImageOperands, Op};

use super::Translator;
use super::descriptors::Element;
use super::values::held_as;
use crate::shader::builder::Value;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::{Problem, Result, enumerant};
use crate::shader::front::spirv::types::Image;

/// The optional operands of an image instruction.
#[derive(Default)]
pub(super) struct Options {
    pub bias: Option<Id>,
    pub level: Option<Id>,
    pub gradients: Option<(Id, Id)>,
    /// Constant or not.
    pub offset: Option<Id>,
    /// One for each texel of a gather.
    pub offsets: Option<Id>,
    pub sample: Option<Id>,
}

impl Options {
    pub fn read(op: Op, operands: &[u32]) -> Result<Self> {
        let (mut options, malformed) = (Self::default(), || Problem::malformed(op));
        let Some((&mask, rest)) = operands.split_first() else { return Ok(options) };
        let mut rest = rest.iter().copied();
        let mut next = || rest.next().ok_or_else(malformed);
        for flag in enumerant("mask of image operands", mask, ImageOperands::from_bits)? {
            match flag {
                ImageOperands::BIAS => options.bias = Some(next()?),
                ImageOperands::LOD => options.level = Some(next()?),
                ImageOperands::GRAD => options.gradients = Some((next()?, next()?)),
                ImageOperands::CONST_OFFSET | ImageOperands::OFFSET => options.offset = Some(next()?),
                ImageOperands::CONST_OFFSETS | ImageOperands::OFFSETS => options.offsets = Some(next()?),
                ImageOperands::SAMPLE => options.sample = Some(next()?),
                ImageOperands::MIN_LOD => {
                    return Err(Problem::named("the image operand ", format_args!("MinLod")));
                }
                ImageOperands::MAKE_TEXEL_AVAILABLE | ImageOperands::MAKE_TEXEL_VISIBLE => _ = next()?,
                // The rest are hints, or must agree with the image's format.
                _ => {}
            }
        }
        Ok(options)
    }
}

impl Translator<'_> {
    pub fn image_value(&mut self, op: Op, ty: Id, operands: &[u32]) -> Result<Option<Value>> {
        let (image, query) = match (op, operands) {
            (Op::ImageFetch | Op::ImageRead, &[image, coordinate, ref options @ ..]) => {
                let texel = self.read_texel(image, coordinate, &Options::read(op, options)?)?;
                return self.texel_as(ty, texel).map(Some);
            }
            (Op::ImageQuerySize, &[image]) => (image, ImageQuery::Size { level: None }),
            (Op::ImageQuerySizeLod, &[image, level]) => {
                (image, ImageQuery::Size { level: Some(self.out.signed(self.value(level)?)) })
            }
            (Op::ImageQueryLevels, &[image]) => (image, ImageQuery::NumLevels),
            (Op::ImageQuerySamples, &[image]) => (image, ImageQuery::NumSamples),
            _ => return Ok(None),
        };
        self.read_descriptor(&self.place(image)?, |this, element| this.query(element, query)).map(Some)
    }

    fn query(&mut self, element: Element, query: ImageQuery) -> Result<Value> {
        let (out, ty) = (self.out, self.image_type(element.array.ty)?);
        let image = self.unsampled_texture(element, self.facts.compared.contains(&element.array.variable))?;
        let answer = out.emit(Expression::ImageQuery { image, query });
        if !matches!(query, ImageQuery::Size { .. }) {
            return Ok(answer);
        }
        let mut size = out.components(answer);
        size.truncate(ty.coordinates());
        if ty.arrayed {
            let layers = out.emit(Expression::ImageQuery { image, query: ImageQuery::NumLayers });
            let counts_faces = ty.storage && ty.dimension == Dim::DimCube;
            size.push(if counts_faces { out.divide(layers, out.uint(6)) } else { layers });
        }
        Ok(out.vector(&size))
    }

    /// The first `count` components of an operand, which may have more.
    pub fn leading(&mut self, operand: Id, count: usize, scalar: Scalar) -> Result<Vec<Value>> {
        let mut components = self.out.components(self.out.cast(self.value(operand)?, scalar));
        if components.len() < count {
            return Err(Problem::invalid(format!(
                "{} has too few components for its image",
                self.program.describe(operand)
            )));
        }
        components.truncate(count);
        Ok(components)
    }

    /// A texel's coordinates as the IR's image wants them, and its layer.
    pub fn texel_coordinates(&mut self, image: Image, operand: Id) -> Result<(Vec<Value>, Option<Value>)> {
        // A cube's third coordinate is a face, or a face of one of several cubes.
        let is_cube = image.dimension == Dim::DimCube;
        let count = image.coordinates() + usize::from(image.arrayed && !is_cube);
        let mut texel = self.leading(operand, count, Scalar::I32)?;
        let layer = if image.arrayed || is_cube { texel.pop() } else { None };
        if image.dimension == Dim::Dim1D {
            texel.push(self.out.int(0));
        }
        Ok((texel, layer))
    }

    fn read_texel(&mut self, image: Id, coordinate: Id, options: &Options) -> Result<Value> {
        let (out, place) = (self.out, self.place(image)?);
        let ty = self.image_type(place.ty)?;
        let (mut texel, array_index) = self.texel_coordinates(ty, coordinate)?;
        let pixel = (ty.dimension == Dim::DimSubpassData).then(|| self.fragment_pixel()).transpose()?;
        let offset = match options.offset {
            _ if pixel.is_some() => pixel.iter().flat_map(|&[x, y, _]| [x, y]).collect(),
            Some(offset) => self.leading(offset, ty.coordinates(), Scalar::I32)?,
            None => Vec::new(),
        };
        texel
            .iter_mut()
            .zip(offset)
            .for_each(|(coordinate, offset)| *coordinate = out.add(*coordinate, offset));
        let coordinate = out.vector(&texel);
        let mut integer =
            |operand: Option<Id>| operand.map_or(Ok(out.int(0)), |id| self.value(id).map(|v| out.signed(v)));
        let sample = ty.multisampled.then(|| integer(options.sample)).transpose()?;
        let level = (!ty.multisampled && !ty.storage).then(|| integer(options.level)).transpose()?;
        if ty.storage {
            self.facts.read.insert(place.variable()?);
        }
        self.read_descriptor(&place, |this, element| {
            let image = this.unsampled_texture(element, false)?;
            // As in the pass, a layer that does not exist stands for the first.
            let array_index = array_index.or(pixel.map(|[.., layer]| {
                let layers = out.emit(Expression::ImageQuery { image, query: ImageQuery::NumLayers });
                out.select(out.binary(out.unsigned(layer), Less, layers), layer, out.int(0))
            }));
            Ok(out.emit(Expression::ImageLoad { image, coordinate, array_index, sample, level }))
        })
    }

    /// The column, row and layer at which an input attachment is read.
    fn fragment_pixel(&mut self) -> Result<[Value; 3]> {
        self.require_fragment(Op::ImageRead)?;
        let (out, ty) = (self.out, self.out.numeric(Scalar::I32, Some(VectorSize::Tri)));
        let declare = || self.add_global(Some("position".into()), AddressSpace::Private, ty, Span::UNDEFINED);
        let global = self.fragment_position.unwrap_or_else(declare);
        self.fragment_position = Some(global);
        let position = out.load(out.global(global));
        Ok([0, 1, 2].map(|axis| out.part(position, axis)))
    }

    /// A texel as an instruction's result, which may have fewer components.
    pub fn texel_as(&self, ty: Id, texel: Value) -> Result<Value> {
        let (out, (scalar, size)) = (self.out, self.program.numeric(ty)?);
        let texel = out.cast(texel, held_as(scalar));
        if out.size_of(texel) == size {
            return Ok(texel);
        }
        let mut components = out.components(texel);
        components.truncate(size.map_or(1, |size| size as usize));
        Ok(out.vector(&components))
    }

    pub fn write_texel(&mut self, image: Id, coordinate: Id, texel: Id, options: &[u32]) -> Result<()> {
        Options::read(Op::ImageWrite, options)?;
        let (out, place) = (self.out, self.place(image)?);
        let ty = self.image_type(place.ty)?;
        let (coordinate, array_index) = self.texel_coordinates(ty, coordinate)?;
        let mut components = out.components(out.cast(self.value(texel)?, ty.texel));
        components.resize_with(4, || out.emit(Expression::ZeroValue(out.numeric(ty.texel, None))));
        let (coordinate, value) = (out.vector(&coordinate), out.vector(&components));
        self.facts.written.insert(place.variable()?);
        let write = &mut |this: &mut Self, element: Element| {
            out.push(Statement::ImageStore {
                image: this.texture(element, false)?,
                coordinate,
                array_index,
                value,
            });
            Ok(None)
        };
        self.with_descriptor(&place, write).map(drop)
    }
}
