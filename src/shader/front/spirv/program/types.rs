//! Reads a module's types, and answers questions about them.

use naga::{Scalar, ScalarKind, VectorSize};
use spirv::{Dim, Op, StorageClass};

use super::Program;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::{Problem, Result, enumerant};
use crate::shader::front::spirv::types::{Image, Type, is_narrow, vector_size};

impl<'a> Program<'a> {
    pub fn read_type(&self, op: Op, operands: &'a [u32]) -> Result<Type<'a>> {
        let size = |count: u32| match vector_size(count as usize) {
            None if count > 4 => Err(Problem::exceeded("a vector's length", 4)),
            size => size.ok_or_else(|| Problem::malformed(op)),
        };
        Ok(match (op, operands) {
            (Op::TypeVoid, []) => Type::Void,
            (Op::TypeBool, []) => Type::Scalar(Scalar::BOOL),
            (Op::TypeInt, &[bits @ (8 | 16 | 32), sign @ (0 | 1)]) => {
                let kind = if sign == 1 { ScalarKind::Sint } else { ScalarKind::Uint };
                Type::Scalar(Scalar { kind, width: bits as u8 / 8 })
            }
            (Op::TypeFloat, [16]) => Type::Scalar(Scalar::F16),
            (Op::TypeFloat, [32]) => Type::Scalar(Scalar::F32),
            (Op::TypeFloat, [_, _]) => {
                let construct = "a float that is not of IEEE 754 (SPV_KHR_bfloat16, SPV_EXT_float8)";
                return Err(Problem::unsupported(construct, "use 32-bit floats"));
            }
            (Op::TypeInt | Op::TypeFloat, [width, ..]) if *width != 32 => {
                let feature = if op == Op::TypeInt { "shaderInt" } else { "shaderFloat" };
                let construct = format!("a type of {width} bits ({feature}{width})");
                return Err(Problem::unsupported(construct, "use 32-bit types, and pack and unpack them"));
            }
            (Op::TypeVector, &[component, count]) => {
                let Type::Scalar(_) = self.ty(component)? else { return Err(Problem::malformed(op)) };
                Type::Vector { component, size: size(count)? }
            }
            (Op::TypeMatrix, &[column, count]) => {
                let (Scalar::F16 | Scalar::F32, Some(_)) = self.numeric(column)? else {
                    return Err(Problem::malformed(op));
                };
                Type::Matrix { column, columns: size(count)? }
            }
            (Op::TypeArray, &[element, length]) => {
                self.ty(element)?;
                match self.constant(length)?.1.bits() {
                    length @ 1..0x8000_0000 => Type::Array { element, length: Some(length) },
                    // A specialization constant can give any length to an array of a valid module.
                    length => {
                        let construct = format!("an array with a length of {}", length as i32);
                        return Err(Problem::unsupported(construct, "give it at least one element"));
                    }
                }
            }
            (Op::TypeRuntimeArray, &[element]) => {
                self.ty(element).and(Ok(Type::Array { element, length: None }))?
            }
            (Op::TypeStruct, members) => {
                members.iter().try_for_each(|&member| self.ty(member).map(drop))?;
                Type::Struct(members)
            }
            (Op::TypePointer, &[class, pointee]) => {
                let class = enumerant("storage class", class, StorageClass::from_u32)?;
                if class == StorageClass::PhysicalStorageBuffer {
                    return Err(Problem::named("the storage class ", class));
                }
                self.ty(pointee).and(Ok(Type::Pointer { class, pointee }))?
            }
            (Op::TypeImage, &[texel, dimension, _, arrayed, multisampled, sampled, _, ..]) => {
                let dimension = enumerant("image dimension", dimension, Dim::from_u32)?;
                if matches!(dimension, Dim::DimRect | Dim::DimTileImageDataEXT) {
                    return Err(Problem::named("the image dimension ", dimension));
                }
                if self.ty(texel)? == Type::Void || self.narrow_part(texel).is_some() {
                    let construct = "an image whose sampled type is not of 32 bits";
                    return Err(Problem::unsupported(construct, "convert the texel after reading it"));
                }
                Type::Image(Image {
                    texel: self.numeric(texel)?.0,
                    dimension,
                    arrayed: arrayed != 0,
                    multisampled: multisampled != 0,
                    storage: sampled == 2 && dimension != Dim::DimSubpassData,
                })
            }
            (Op::TypeSampler, []) => Type::Sampler,
            (Op::TypeSampledImage, &[image]) => match self.ty(image)? {
                Type::Image(image) => Type::SampledImage(image),
                _ => return Err(Problem::malformed(op)),
            },
            _ if op as u32 <= Op::TypeFunction as u32 => return Err(Problem::malformed(op)),
            _ => return Err(Problem::instruction(op)),
        })
    }

    pub fn ty(&self, id: Id) -> Result<Type<'a>> {
        self.look_up(&self.types, id, "a type").copied()
    }

    /// The storage class of a pointer type, and what it points to.
    pub fn pointer(&self, id: Id) -> Result<(StorageClass, Id)> {
        match self.ty(id)? {
            Type::Pointer { class, pointee } => Ok((class, pointee)),
            _ => Err(Problem::invalid(format!("the type %{id} should be a pointer"))),
        }
    }

    /// The component type of a scalar or vector, and a vector's size.
    pub fn numeric(&self, id: Id) -> Result<(Scalar, Option<VectorSize>)> {
        match self.ty(id)? {
            Type::Scalar(scalar) => Ok((scalar, None)),
            Type::Vector { component, size } => Ok((self.numeric(component)?.0, Some(size))),
            Type::Pointer { .. } => Err(Problem::pointer_as_value()),
            _ => Err(Problem::invalid(format!("the type %{id} should be a scalar or a vector"))),
        }
    }

    /// The first type of 8 or 16 bits in a scalar, a vector, a matrix, or a struct of those.
    pub fn narrow_part(&self, id: Id) -> Option<Scalar> {
        let of_numbers = |id: Id| {
            let column = if let Ok(Type::Matrix { column, .. }) = self.ty(id) { column } else { id };
            Some(self.numeric(column).ok()?.0).filter(|&scalar| is_narrow(scalar))
        };
        match self.ty(id).ok()? {
            Type::Struct(members) => members.iter().copied().find_map(of_numbers),
            _ => of_numbers(id),
        }
    }

    /// Whether a type is a pointer, an image or a sampler, or an array of those.
    pub fn is_opaque(&self, mut id: Id) -> bool {
        while let Ok(Type::Array { element, .. }) = self.ty(id) {
            id = element;
        }
        matches!(
            self.ty(id),
            Ok(Type::Pointer { .. } | Type::Image(_) | Type::Sampler | Type::SampledImage(_))
        )
    }

    /// How many members, elements, columns or components a type has. A runtime array has no end.
    pub fn part_count(&self, id: Id) -> Result<u32> {
        Ok(match self.ty(id)? {
            Type::Vector { size, .. } | Type::Matrix { columns: size, .. } => size.into(),
            Type::Array { length, .. } => length.unwrap_or(u32::MAX),
            Type::Struct(members) => members.len() as u32,
            _ => 0,
        })
    }

    /// The type of one of them. Only a struct needs to be told which.
    pub fn part_type(&self, id: Id, index: Option<u32>) -> Result<Id> {
        let part = match self.ty(id)? {
            Type::Vector { component: part, .. }
            | Type::Matrix { column: part, .. }
            | Type::Array { element: part, .. } => Some(part),
            Type::Struct(members) => index.and_then(|index| members.get(index as usize).copied()),
            _ => None,
        };
        part.ok_or_else(|| Problem::invalid(format!("an index names no part of the type %{id}")))
    }
}
