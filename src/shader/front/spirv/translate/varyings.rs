//! Where the parts of an input or output variable lie.
//!
//! A matrix, array or block takes consecutive locations, and several variables may share one.

use naga::BinaryOperator::{And, Equal};
use naga::{Interpolation, Sampling, Scalar, VectorSize};
use spirv::{BuiltIn, Decoration, GlslStd450Op, Op, StorageClass};

use super::Translator;
use super::place::Place;
use crate::shader::builder::Value;
use crate::shader::front::annotations::Placeholder;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::{Problem, Result, enumerant};
use crate::shader::front::spirv::program::Target;
use crate::shader::front::spirv::types::Type;
use crate::shader::location;

/// A built-in, or a scalar or vector at a location.
#[derive(Clone)]
pub(super) struct Varying {
    /// The indices that lead to it from its variable.
    pub path: Vec<u32>,
    pub ty: Id,
    pub built_in: Option<BuiltIn>,
    pub location: u32,
    pub component: u32,
    pub interpolation: Interpolation,
    pub sampling: Option<Sampling>,
    pub invariant: bool,
}

impl Translator<'_> {
    pub fn varyings(&mut self, variable: Id) -> Result<Vec<Varying>> {
        let ty = self.program.variable(variable)?.ty;
        // This bounds the type's size and depth.
        self.value_type(ty)?;
        let whole = Varying {
            path: Vec::new(),
            ty,
            built_in: None,
            location: 0,
            component: 0,
            interpolation: Interpolation::Perspective,
            sampling: None,
            invariant: false,
        };
        let mut varyings = Vec::new();
        self.split(variable, whole, Some((variable, None)), &mut None, &mut varyings)?;
        if self.program.number((variable, None), Decoration::Index).is_some_and(|index| index != 0) {
            let [only @ Varying { location: 0, .. }] = &mut varyings[..] else {
                let construct = "dual-source blending on any attachment but the first";
                return Err(Problem::unsupported(construct, "give index 1 to location 0 alone"));
            };
            only.location = location::SECOND_COLOR;
        }
        Ok(varyings)
    }

    /// Adds the parts of `varying` to `found`. `next` is where a part goes that has no location of its own.
    fn split(
        &self,
        variable: Id,
        mut varying: Varying,
        decorated: Option<Target>,
        next: &mut Option<u32>,
        found: &mut Vec<Varying>,
    ) -> Result<()> {
        let program = self.program;
        if let Some(target) = decorated {
            self.qualify(&mut varying, target)?;
            *next = program.number(target, Decoration::Location).or(*next);
        }
        self.refuse_narrow(varying.ty, "an input or output", |_| "storageInputOutput16".to_owned())?;
        if varying.built_in.is_some() {
            found.push(varying);
        } else if let Ok((scalar, size)) = program.numeric(varying.ty) {
            let name = program.describe(variable);
            let unplaced = || Problem::unsupported(format!("{name} without a location"), "give it one");
            varying.location = next.ok_or_else(unplaced)?;
            if varying.location >= location::VIEWPORT_INDEX {
                return Err(Problem::unsupported(
                    format!("location {}", varying.location),
                    "use lower locations",
                ));
            } else if scalar == Scalar::BOOL
                || varying.component.saturating_add(size.map_or(1, u32::from)) > 4
            {
                return Err(Problem::invalid(format!("{name} does not fit in a location")));
            } else if scalar != Scalar::F32 {
                varying.interpolation = Interpolation::Flat;
            }
            *next = Some(varying.location + 1);
            found.push(varying);
        } else {
            let is_block = matches!(program.ty(varying.ty)?, Type::Struct(_));
            for index in 0..program.part_count(varying.ty)? {
                let mut part = Varying { ty: program.part_type(varying.ty, Some(index))?, ..varying.clone() };
                part.path.push(index);
                self.split(variable, part, is_block.then_some((varying.ty, Some(index))), next, found)?;
            }
        }
        Ok(())
    }

    fn qualify(&self, varying: &mut Varying, target: Target) -> Result<()> {
        let has = |decoration| self.program.has(target, decoration);
        if let Some(refused) =
            [Decoration::PerVertexKHR, Decoration::ExplicitInterpAMD].into_iter().find(|&d| has(d))
        {
            return Err(Problem::named("the decoration ", refused));
        }
        if let Some(number) = self.program.number(target, Decoration::BuiltIn) {
            varying.built_in = Some(enumerant("built-in", number, BuiltIn::from_u32)?);
        }
        varying.component = self.program.number(target, Decoration::Component).unwrap_or(varying.component);
        varying.invariant |= has(Decoration::Invariant);
        if has(Decoration::Flat) {
            varying.interpolation = Interpolation::Flat;
        } else if has(Decoration::NoPerspective) {
            varying.interpolation = Interpolation::Linear;
        }
        if has(Decoration::Sample) {
            varying.sampling = Some(Sampling::Sample);
        } else if has(Decoration::Centroid) {
            varying.sampling = Some(Sampling::Centroid);
        }
        Ok(())
    }

    /// An input, interpolated at the centroid, a sample or an offset.
    pub fn interpolate(
        &mut self,
        function: GlslStd450Op,
        input: &Place,
        arguments: &[Value],
    ) -> Result<Value> {
        self.require_fragment(Op::ExtInst)?;
        let out = self.out;
        let (placeholder, parameters): (fn(u32) -> Placeholder, _) = match function {
            GlslStd450Op::InterpolateAtCentroid => {
                (|location| Placeholder::InterpolateAtCentroid { location }, None)
            }
            GlslStd450Op::InterpolateAtSample => (
                |location| Placeholder::InterpolateAtSample { location },
                Some(out.numeric(Scalar::U32, None)),
            ),
            _ => (
                |location| Placeholder::InterpolateAtOffset { location },
                Some(out.numeric(Scalar::F32, Some(VectorSize::Bi))),
            ),
        };
        if input.class != StorageClass::Input || !arguments.iter().map(|&a| out.type_of(a)).eq(parameters) {
            return Err(Problem::invalid(format!("{function:?} has the wrong operands")));
        }
        // This is the result for a flat input. Each other that the indices may lead to can replace it.
        let mut result = self.load(input)?;
        for varying in self.varyings(input.variable()?)? {
            let steps = || input.path.iter().zip(&varying.path);
            let is_other = steps().any(|(index, &own)| index.constant().is_some_and(|index| index != own));
            if is_other || varying.interpolation == Interpolation::Flat {
                continue;
            } else if let Some(built_in) = varying.built_in {
                return Err(Problem::named("interpolating the built-in ", built_in));
            }
            let vector = out.numeric(Scalar::F32, Some(VectorSize::Quad));
            let whole =
                out.components(self.call_placeholder(placeholder(varying.location), arguments, vector));
            let count = self.program.part_count(varying.ty)?.max(1);
            let mut value = out.vector(&whole[varying.component as usize..][..count as usize]);
            if let Some(&component) = input.path.get(varying.path.len()) {
                value = out.element(value, self.index_value(component)?, count);
            }
            let mut is_chosen = None;
            for (&index, &own) in steps().filter(|(index, _)| index.constant().is_none()) {
                let matches = out.with_uint(self.index_value(index)?, Equal, own);
                is_chosen = Some(is_chosen.map_or(matches, |so_far| out.binary(so_far, And, matches)));
            }
            result = is_chosen.map_or(value, |is_chosen| out.select(is_chosen, value, result));
        }
        Ok(result)
    }
}
