//! The IR's type and expression for each of SPIR-V's types, constants and results.

use std::num::NonZeroU32;

use naga::proc::{Alignment, TypeLayout};
use naga::{ArraySize, Expression, Handle, Literal, Scalar, ScalarKind, Span, StructMember, TypeInner};

use super::Translator;
use super::place::{Index, Place};
use super::writer::Scope;
use crate::shader::builder::Value;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::constants::Constant;
use crate::shader::front::spirv::problem::{Problem, Result};
use crate::shader::front::spirv::types::Type;
use crate::shader::limits;

/// What a result ID stands for.
#[derive(Clone)]
pub(super) enum Item {
    Value {
        value: Value,
        ty: Id,
        scope: Scope,
        /// A pointer to a copy, for uses outside the scope.
        spill: Option<Value>,
    },
    /// A pointer, an image or a sampler. An image that `OpSampledImage` gave a sampler has that too.
    Place(Place, Option<Place>),
    /// A pointer to a texel, for an atomic operation.
    Texel { image: Place, coordinate: Id },
}

/// How values of a scalar type are held.
pub(super) fn held_as(declared: Scalar) -> Scalar {
    match declared.kind {
        ScalarKind::Bool => Scalar::BOOL,
        ScalarKind::Float => Scalar::F32,
        _ => Scalar::U32,
    }
}

impl Translator<'_> {
    /// The type of a value. It has no name and none of its own layout, so logically equal types are equal.
    pub fn value_type(&mut self, id: Id) -> Result<Handle<naga::Type>> {
        self.nested_type(id, 0)
    }

    fn nested_type(&mut self, id: Id, depth: u32) -> Result<Handle<naga::Type>> {
        if let Some(&ty) = self.types.get(&id) {
            return Ok(ty);
        }
        if depth > limits::TYPE_NESTING {
            return Err(Problem::exceeded("nesting of types", limits::TYPE_NESTING));
        }
        let inner = match self.program.ty(id)? {
            Type::Scalar(scalar) => TypeInner::Scalar(held_as(scalar)),
            Type::Vector { size, .. } => held_as(self.program.numeric(id)?.0).to_inner_vector(size),
            Type::Matrix { column, columns } => {
                let rows = self.program.numeric(column)?.1.unwrap_or(columns);
                TypeInner::Matrix { columns, rows, scalar: Scalar::F32 }
            }
            Type::Array { element, length: Some(length) } => {
                let base = self.nested_type(element, depth + 1)?;
                let stride = self.layout(base)?.to_stride();
                check_size(stride.saturating_mul(length))?;
                array(base, length, stride)
            }
            Type::Struct(members) => {
                let members = members.iter().map(|&member| self.nested_type(member, depth + 1));
                let members = members.collect::<Result<_>>()?;
                self.struct_of(members)?
            }
            Type::Pointer { .. } => return Err(Problem::pointer_as_value()),
            Type::Image(_) | Type::Sampler | Type::SampledImage(_) => {
                let construct = "an image or a sampler that is stored, chosen, returned or put in a struct";
                return Err(Problem::unsupported(construct, "run spirv-opt --legalize-hlsl on the module"));
            }
            Type::Array { .. } => {
                let construct = "a runtime array that is copied whole, or lies outside a buffer";
                return Err(Problem::unsupported(construct, "read its elements one at a time"));
            }
            Type::Void => {
                return Err(Problem::invalid(format!("no value can have the type %{id}")));
            }
        };
        let ty = self.out.ty(inner);
        self.types.insert(id, ty);
        Ok(ty)
    }

    fn struct_of(&mut self, mut types: Vec<Handle<naga::Type>>) -> Result<TypeInner> {
        // The IR has no empty struct.
        if types.is_empty() {
            types.push(self.out.numeric(Scalar::U32, None));
        }
        let (mut members, mut end, mut alignment) = (Vec::new(), 0, Alignment::ONE);
        for ty in types {
            let layout = self.layout(ty)?;
            let offset = layout.alignment.round_up(end);
            members.push(StructMember { name: None, ty, binding: None, offset });
            (end, alignment) = (offset + layout.size, alignment.max(layout.alignment));
            check_size(end)?;
        }
        Ok(TypeInner::Struct { members, span: alignment.round_up(end) })
    }

    fn layout(&mut self, ty: Handle<naga::Type>) -> Result<TypeLayout> {
        let updated = self.layouter.update(self.out.module().to_ctx());
        updated.map_err(|_| Problem::exceeded("a variable's size in bytes", limits::VALUE_BYTES))?;
        Ok(self.layouter[ty])
    }

    /// Records an instruction's result, which must have the type that the instruction declares.
    pub fn define(&mut self, ty: Id, id: Id, value: Value) -> Result<()> {
        let declared = self.value_type(ty)?;
        if self.out.resolve(value).as_ref() != Some(&self.out.module().types[declared].inner) {
            let name = self.program.describe(id);
            return Err(Problem::invalid(format!("the operands of {name} do not fit its opcode and type")));
        }
        let spill = self.facts.spilled.contains(&id).then(|| self.out.stored(value));
        self.body.items.insert(id, Item::Value { value, ty, scope: self.out.scope_of(value), spill });
        Ok(())
    }

    /// An operand that is a number, or a composite of numbers.
    pub fn value(&mut self, id: Id) -> Result<Value> {
        match self.body.items.get(&id) {
            Some(&Item::Value { value, scope, .. }) if self.out.is_open(scope) => Ok(value),
            Some(&Item::Value { spill: Some(copy), .. }) => Ok(self.out.load(copy)),
            Some(&Item::Value { value, .. }) => {
                self.facts.spilled.insert(id);
                Ok(value)
            }
            None if self.program.constants.contains_key(&id) => self.constant(id),
            _ => Err(self.not_a_value(id)),
        }
    }

    /// The declared type of an operand that [`Self::value`] takes.
    pub fn type_of(&self, id: Id) -> Result<Id> {
        match self.body.items.get(&id) {
            Some(&Item::Value { ty, .. }) => Ok(ty),
            None if self.program.constants.contains_key(&id) => Ok(self.program.constant(id)?.0),
            _ => Err(self.not_a_value(id)),
        }
    }

    fn not_a_value(&self, id: Id) -> Problem {
        if self.is_place(id) || self.is_texel(id) {
            return self.place(id).err().unwrap_or_else(|| {
                let construct =
                    "a pointer, an image or a sampler that is used as a value (SPV_KHR_variable_pointers)";
                Problem::unsupported(
                    construct,
                    "choose an index, or run spirv-opt --legalize-hlsl on the module",
                )
            });
        }
        let name = self.program.describe(id);
        let undefined =
            || Problem::invalid(format!("{name} is used as a value, but is not one at that point"));
        self.program.skipped(id).unwrap_or_else(undefined)
    }

    pub fn values(&mut self, ids: &[Id]) -> Result<Vec<Value>> {
        ids.iter().map(|&id| self.value(id)).collect()
    }

    /// An operand that is an index, which is not evaluated yet.
    pub fn index(&self, id: Id) -> Result<Index> {
        Ok(match self.body.items.get(&id) {
            Some(&Item::Value { value, .. }) => {
                self.out.literal_bits(value).map_or(Index::Result(id), Index::Constant)
            }
            _ => Index::Constant(self.program.constant(id)?.1.bits()),
        })
    }

    pub fn zero(&mut self, ty: Id) -> Result<Value> {
        self.constant_in_function(ty, &Constant::ZERO)
    }

    /// An array or struct is declared once, since it may be a large table.
    fn constant(&mut self, id: Id) -> Result<Value> {
        let (ty, constant) = self.program.constant(id)?;
        let is_table = matches!(self.program.ty(ty)?, Type::Array { .. } | Type::Struct(_));
        if is_table
            && !self.constants.contains_key(&id)
            && let Some(init) = self.constant_in_module(ty, &constant)?
        {
            let declared = naga::Constant { name: None, ty: self.value_type(ty)?, init };
            self.constants.insert(id, self.out.module().constants.append(declared, Span::UNDEFINED));
        }
        match self.constants.get(&id) {
            Some(&declared) => Ok(self.out.emit(Expression::Constant(declared))),
            None => self.constant_in_function(ty, &constant),
        }
    }

    fn constant_in_function(&mut self, ty: Id, constant: &Constant) -> Result<Value> {
        let (out, handle) = (self.out, self.value_type(ty)?);
        Ok(match (self.program.ty(ty)?, constant) {
            (Type::Scalar(scalar), _) => match literal(scalar, constant.bits()) {
                Some(literal) => out.emit(Expression::Literal(literal)),
                // No back end may see an infinity or a NaN as a constant.
                None => out.cast(out.load(out.stored(out.uint(constant.bits()))), Scalar::F32),
            },
            (Type::Struct([]), _) | (Type::Array { .. } | Type::Struct(_), Constant::Bits(0)) => {
                out.emit(Expression::ZeroValue(handle))
            }
            _ => {
                let parts = (0..self.program.part_count(ty)?).map(|index| {
                    self.constant_in_function(self.program.part_type(ty, Some(index))?, &constant.part(index))
                });
                out.compose(handle, parts.collect::<Result<_>>()?)
            }
        })
    }

    /// None if it holds an infinity or a NaN.
    fn constant_in_module(&mut self, ty: Id, constant: &Constant) -> Result<Option<Handle<Expression>>> {
        let handle = self.value_type(ty)?;
        let expression = match (self.program.ty(ty)?, constant) {
            (Type::Scalar(scalar), _) => literal(scalar, constant.bits()).map(Expression::Literal),
            (Type::Struct([]), _) | (_, Constant::Bits(0)) => Some(Expression::ZeroValue(handle)),
            _ => {
                let parts = (0..self.program.part_count(ty)?).map(|index| {
                    self.constant_in_module(self.program.part_type(ty, Some(index))?, &constant.part(index))
                });
                let parts = parts.collect::<Result<Option<_>>>()?;
                parts.map(|components| Expression::Compose { ty: handle, components })
            }
        };
        self.out.size.set(self.out.size.get() + 1);
        Ok(expression
            .map(|expression| self.out.module().global_expressions.append(expression, Span::UNDEFINED)))
    }
}

/// A length of zero counts as one.
pub(super) fn array(base: Handle<naga::Type>, length: u32, stride: u32) -> TypeInner {
    let size = ArraySize::Constant(NonZeroU32::new(length).unwrap_or(NonZeroU32::MIN));
    TypeInner::Array { base, size, stride }
}

fn check_size(bytes: u32) -> Result<()> {
    if bytes > limits::VALUE_BYTES {
        return Err(Problem::exceeded("a variable's size in bytes", limits::VALUE_BYTES));
    }
    Ok(())
}

/// None for an infinity or a NaN, which the IR has no literal for.
fn literal(scalar: Scalar, bits: u32) -> Option<Literal> {
    match held_as(scalar) {
        Scalar::BOOL => Some(Literal::Bool(bits != 0)),
        Scalar::F32 => Some(f32::from_bits(bits)).filter(|number| number.is_finite()).map(Literal::F32),
        _ => Some(Literal::U32(bits)),
    }
}
