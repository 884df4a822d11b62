//! Uniform buffers, storage buffers, push constants and workgroup memory, as arrays of words.
//!
//! The IR can describe only WGSL's layout. Working out each offset from the decorations serves every
//! layout alike: std140, std430, relaxed, scalar, and row-major matrices of any shape.

use std::collections::HashMap;

use naga::BinaryOperator::{And, Divide, Multiply, ShiftRight};
use naga::{
    AddressSpace, ArraySize, Expression, GlobalVariable, Handle, MathFunction, Scalar, ShaderStage, Span,
    StorageAccess, StructMember, TypeInner, VectorSize,
};
use spirv::{Decoration, StorageClass};

use super::Translator;
use super::descriptors::{Element, Half};
use super::place::Place;
use super::values::{array, held_as};
use crate::shader::builder::Value;
use crate::shader::front::annotations::Role;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::{Problem, Result};
use crate::shader::front::spirv::types::Type;
use crate::shader::limits;

/// The most that a block may span, in words. No adapter binds more.
const BLOCK_WORDS: u32 = 1 << 28;

/// Where a value lies in a block. Distances are in words.
#[derive(Clone, Copy)]
struct Cursor {
    ty: Id,
    offset: u32,
    /// The distance between the columns of a matrix, and between the components of a vector or column.
    column_stride: u32,
    component_stride: u32,
    /// Workgroup memory has no decorations, so its parts follow one another.
    is_packed: bool,
}

/// How the words of a block are declared.
#[derive(Clone, Copy, PartialEq)]
enum Words {
    /// An array of vectors, since a uniform array's stride is at least 16 bytes.
    Uniform,
    Storage,
    /// A struct, since push constants can hold no array. A private copy serves indices that vary.
    PushConstants,
    /// Words let any integer in it be used atomically.
    Workgroup,
}

/// One load or store in a block.
struct Access {
    words: Words,
    block: Value,
    /// The part of the offset that varies.
    varying: Option<Value>,
    /// Whether `varying` counts the vectors of a uniform block, and not words.
    counts_vectors: bool,
    /// The vectors of a uniform block that have been loaded.
    vectors: HashMap<u32, Value>,
}

fn in_words(bytes: u32) -> Result<u32> {
    if !bytes.is_multiple_of(4) {
        let construct = format!("an offset or stride of {bytes} bytes (storageBuffer16BitAccess)");
        return Err(Problem::unsupported(construct, "use 32-bit types in blocks, at multiples of 4 bytes"));
    }
    Ok(bytes / 4)
}

/// Layout.
impl Translator<'_> {
    /// The cursor of a part, and the distance between such parts.
    fn step(&self, cursor: Cursor, index: u32) -> Result<(Cursor, u32)> {
        let program = self.program;
        let mut part = Cursor { ty: program.part_type(cursor.ty, Some(index))?, ..cursor };
        let (distance, stride) = match program.ty(cursor.ty)? {
            Type::Struct(members) if cursor.is_packed => (self.packed_words(&members[..index as usize])?, 0),
            _ if cursor.is_packed => (0, self.packed_words(&[part.ty])?),
            Type::Struct(_) => {
                let member = (cursor.ty, Some(index));
                let stride = in_words(program.number(member, Decoration::MatrixStride).unwrap_or(0))?;
                let is_row_major = stride != 0 && program.has(member, Decoration::RowMajor);
                (part.column_stride, part.component_stride) =
                    if is_row_major { (1, stride) } else { (stride, 1) };
                (in_words(program.required(member, Decoration::Offset)?)?, 0)
            }
            Type::Array { .. } => {
                (0, in_words(program.required((cursor.ty, None), Decoration::ArrayStride)?)?)
            }
            Type::Matrix { .. } if cursor.column_stride == 0 => {
                let construct = "a matrix in a block without the decoration MatrixStride";
                return Err(Problem::unsupported(construct, "add the decoration, which Vulkan asks for"));
            }
            Type::Matrix { .. } => (0, cursor.column_stride),
            _ => (0, cursor.component_stride),
        };
        part.offset = cursor.offset.saturating_add(distance).saturating_add(stride.saturating_mul(index));
        Ok((part, stride))
    }

    /// The words that values of these types take in workgroup memory. `value_type` has bounded their depth.
    fn packed_words(&self, types: &[Id]) -> Result<u32> {
        types.iter().try_fold(0, |sum: u32, &ty| {
            Ok(sum.saturating_add(match self.program.ty(ty)? {
                Type::Struct(members) => self.packed_words(members)?,
                Type::Scalar(_) => 1,
                _ => self
                    .packed_words(&[self.program.part_type(ty, None)?])?
                    .saturating_mul(self.program.part_count(ty)?),
            }))
        })
    }

    fn refuse_narrow_member(&self, cursor: Cursor) -> Result<()> {
        self.refuse_narrow(cursor.ty, "a block", |bits| format!("storageBuffer{bits}BitAccess"))
    }

    /// The offset of the word after a value's last. A runtime array may be empty.
    fn end(&self, cursor: Cursor, depth: u32, known: &mut HashMap<Id, u32>) -> Result<u32> {
        if depth > limits::TYPE_NESTING {
            return Err(Problem::exceeded("nesting of types", limits::TYPE_NESTING));
        }
        self.refuse_narrow_member(cursor)?;
        let count = self.program.part_count(cursor.ty)?;
        match self.program.ty(cursor.ty)? {
            Type::Array { length: None, .. } => Ok(cursor.offset),
            Type::Pointer { .. } => Err(Problem::pointer_as_value()),
            Type::Struct(_) => {
                if !known.contains_key(&cursor.ty) {
                    let mut size = 0;
                    for member in 0..count {
                        size = size.max(self.end(
                            self.step(Cursor { offset: 0, ..cursor }, member)?.0,
                            depth + 1,
                            known,
                        )?);
                    }
                    known.insert(cursor.ty, size);
                }
                Ok(cursor.offset.saturating_add(known[&cursor.ty]))
            }
            _ if count == 0 => Ok(cursor.offset.saturating_add(1)),
            _ => self.end(self.step(cursor, count - 1)?.0, depth + 1, known),
        }
    }

    fn words(&self, place: &Place, block: Id) -> Words {
        match place.class {
            StorageClass::PushConstant => Words::PushConstants,
            StorageClass::Workgroup => Words::Workgroup,
            StorageClass::Uniform if !self.program.has((block, None), Decoration::BufferBlock) => {
                Words::Uniform
            }
            _ => Words::Storage,
        }
    }

    /// Whether workgroups exchange data through a buffer. WebGPU promises that only for atomics.
    fn is_coherent(&self, Element { array, .. }: Element) -> bool {
        let is_marked = |target| {
            [Decoration::Coherent, Decoration::Volatile].iter().any(|&mark| self.program.has(target, mark))
        };
        let members =
            if let Ok(Type::Struct(members)) = self.program.ty(array.ty) { members.len() as u32 } else { 0 };
        self.stage == ShaderStage::Compute
            && self.facts.written.contains(&array.variable)
            && (is_marked((array.variable, None))
                || (0..members).any(|member| is_marked((array.ty, Some(member)))))
    }

    fn block_global(&mut self, words: Words, element: Element) -> Result<Handle<GlobalVariable>> {
        let (out, variable) = (self.out, element.array.variable);
        if let Some(&global) = self.bound.get(&(variable, element.index, Half::Buffer)) {
            return Ok(global);
        }
        if words == Words::Workgroup {
            self.value_type(element.array.ty)?;
        }
        let count = self.end(start(element.array.ty, words), 0, &mut HashMap::new())?.max(1);
        if count > BLOCK_WORDS {
            return Err(Problem::exceeded("a block's size in bytes", 4 * BLOCK_WORDS));
        }
        let word = out.numeric(Scalar::U32, None);
        let is_atomic = self.facts.atomic.contains(&variable) || self.is_coherent(element);
        let base = if is_atomic { out.ty(TypeInner::Atomic(Scalar::U32)) } else { word };
        let declaration = match words {
            Words::Workgroup => (AddressSpace::WorkGroup, array(base, count, 4)),
            Words::Uniform => {
                let vector = out.numeric(Scalar::U32, Some(VectorSize::Quad));
                (AddressSpace::Uniform, array(vector, count.div_ceil(4), 16))
            }
            Words::Storage => {
                let mut access = StorageAccess::LOAD;
                access.set(StorageAccess::STORE, self.facts.written.contains(&variable));
                (
                    AddressSpace::Storage { access },
                    TypeInner::Array { base, size: ArraySize::Dynamic, stride: 4 },
                )
            }
            Words::PushConstants => {
                if let Some((construct, advice)) = limits::push_constant_refusal(4 * count) {
                    return Err(Problem::unsupported(construct, advice));
                }
                let member = |index| StructMember { name: None, ty: word, binding: None, offset: 4 * index };
                (
                    AddressSpace::Immediate,
                    TypeInner::Struct { members: (0..count).map(member).collect(), span: 4 * count },
                )
            }
        };
        self.bind(element, Half::Buffer, declaration, Role::Plain, Some(4 * count))
    }

    /// Starts an access to `place`, within the block that is bound to `element`.
    fn access(&mut self, place: &Place, element: Element) -> Result<(Access, Cursor)> {
        let (out, words) = (self.out, self.words(place, element.array.ty));
        let mut global = self.block_global(words, element)?;
        let (mut cursor, mut terms) = (start(element.array.ty, words), Vec::new());
        for &index in &place.path[element.array.lengths.len()..] {
            let (part, stride) = self.step(cursor, index.constant().unwrap_or(0))?;
            if index.constant().is_none() {
                terms.push((self.index_value(index)?, stride));
            }
            cursor = part;
        }
        let counts_vectors = words == Words::Uniform && terms.iter().all(|(_, stride)| stride % 4 == 0);
        let scaled = |(index, stride): (Value, u32)| match if counts_vectors { stride / 4 } else { stride } {
            1 => index,
            factor => out.with_uint(index, Multiply, factor),
        };
        let varying = terms.into_iter().map(scaled).reduce(|sum, term| out.add(sum, term));
        if words == Words::PushConstants && varying.is_some() {
            global = self.push_constant_array(global);
        }
        Ok((
            Access { words, block: out.global(global), varying, counts_vectors, vectors: HashMap::new() },
            cursor,
        ))
    }

    fn push_constant_array(&mut self, block: Handle<GlobalVariable>) -> Handle<GlobalVariable> {
        if let Some((_, copy)) = self.indexed_push_constants {
            return copy;
        }
        let ty = array(self.out.numeric(Scalar::U32, None), self.push_constant_words(block), 4);
        let copy = self.add_global(
            Some("push_constants".into()),
            AddressSpace::Private,
            self.out.ty(ty),
            Span::UNDEFINED,
        );
        self.indexed_push_constants = Some((block, copy));
        copy
    }

    fn push_constant_words(&self, block: Handle<GlobalVariable>) -> u32 {
        let module = self.out.module();
        module.types[module.global_variables[block].ty].inner.size(module.to_ctx()) / 4
    }

    /// Fills the private copy of the push constants, if there is one.
    pub fn copy_push_constants(&self) {
        let (out, Some((block, copy))) = (self.out, self.indexed_push_constants) else { return };
        for index in 0..self.push_constant_words(block) {
            out.store(out.part(out.global(copy), index), out.load(out.part(out.global(block), index)));
        }
    }
}

fn start(ty: Id, words: Words) -> Cursor {
    Cursor { ty, offset: 0, column_stride: 0, component_stride: 1, is_packed: words == Words::Workgroup }
}

/// Loads and stores.
impl Translator<'_> {
    fn offset(&self, access: &Access, constant: u32) -> Value {
        let constant = constant.min(BLOCK_WORDS);
        match access.varying {
            Some(varying) if constant == 0 => varying,
            Some(varying) => self.out.add(varying, self.out.uint(constant)),
            None => self.out.uint(constant),
        }
    }

    fn element_pointer(&self, access: &Access, constant: u32) -> Value {
        self.out.element(access.block, self.offset(access, constant), u32::MAX)
    }

    fn load_word(&self, access: &mut Access, offset: u32) -> Value {
        let out = self.out;
        if access.words != Words::Uniform {
            return out.load(self.element_pointer(access, offset));
        }
        if !access.counts_vectors {
            let word = self.offset(access, offset);
            let vector = out.element(access.block, out.with_uint(word, ShiftRight, 2), u32::MAX);
            return out.load(out.element(vector, out.with_uint(word, And, 3), 4));
        }
        let loaded = access.vectors.get(&(offset / 4)).copied();
        let vector = loaded.unwrap_or_else(|| out.load(self.element_pointer(access, offset / 4)));
        access.vectors.insert(offset / 4, vector);
        out.part(vector, offset % 4)
    }

    fn load_value(&mut self, access: &mut Access, cursor: Cursor) -> Result<Value> {
        self.refuse_narrow_member(cursor)?;
        let (out, ty, count) = (self.out, self.value_type(cursor.ty)?, self.program.part_count(cursor.ty)?);
        if let Ok((scalar, _)) = self.program.numeric(cursor.ty) {
            let offsets =
                (0..count.max(1)).map(|k| cursor.offset.saturating_add(k * cursor.component_stride));
            let words = Vec::from_iter(offsets.map(|offset| self.load_word(access, offset)));
            let words = out.vector(&words);
            // Only workgroup memory can hold a Boolean.
            return Ok(if scalar == Scalar::BOOL {
                out.convert(words, scalar)
            } else {
                out.cast(words, held_as(scalar))
            });
        } else if count == 0 {
            return self.zero(cursor.ty);
        }
        let parts = (0..count).map(|index| self.load_value(access, self.step(cursor, index)?.0));
        Ok(out.compose(ty, parts.collect::<Result<_>>()?))
    }

    fn store_value(&self, access: &Access, cursor: Cursor, value: Value) -> Result<()> {
        self.refuse_narrow_member(cursor)?;
        if let Type::Scalar(scalar) = self.program.ty(cursor.ty)? {
            let word = if scalar == Scalar::BOOL {
                self.out.convert(value, Scalar::U32)
            } else {
                self.out.unsigned(value)
            };
            self.out.store(self.element_pointer(access, cursor.offset), word);
        }
        (0..self.program.part_count(cursor.ty)?).try_for_each(|index| {
            self.store_value(access, self.step(cursor, index)?.0, self.out.part(value, index))
        })
    }

    pub fn load_from_buffer(&mut self, place: &Place) -> Result<Value> {
        self.read_descriptor(place, |this, element| {
            let (mut access, cursor) = this.access(place, element)?;
            this.load_value(&mut access, cursor)
        })
    }

    fn writable_access(&mut self, place: &Place, element: Element) -> Result<(Access, Cursor)> {
        if !place.is_in_words()
            || !matches!(self.words(place, element.array.ty), Words::Storage | Words::Workgroup)
        {
            let name = self.program.describe(element.array.variable);
            let construct = format!("a store or an atomic operation on {name}, which is no storage buffer,");
            return Err(Problem::unsupported(construct, "put the data in a storage buffer"));
        }
        self.facts.written.insert(element.array.variable);
        self.access(place, element)
    }

    pub fn store_to_buffer(&mut self, place: &Place, value: Value) -> Result<()> {
        let store = &mut |this: &mut Self, element: Element| {
            let (access, cursor) = this.writable_access(place, element)?;
            this.store_value(&access, cursor, value).and(Ok(None))
        };
        self.with_descriptor(place, store).map(drop)
    }

    /// A pointer to the word at `place`, for an atomic operation.
    pub fn atomic_pointer(&mut self, place: &Place, element: Element) -> Result<Value> {
        self.facts.atomic.insert(element.array.variable);
        let (access, cursor) = self.writable_access(place, element)?;
        Ok(self.element_pointer(&access, cursor.offset))
    }

    /// How many elements of the runtime array at the end of a block fit in the bound range.
    pub fn runtime_length(&mut self, block: &Place, member: u32) -> Result<Value> {
        let out = self.out;
        self.read_descriptor(block, |this, element| {
            let (access, cursor) = this.access(block, element)?;
            let (first, stride) = this.step(this.step(cursor, member)?.0, 0)?;
            let (words, first) = (out.emit(Expression::ArrayLength(access.block)), out.uint(first.offset));
            Ok(out.with_uint(
                out.subtract(out.math(MathFunction::Max, &[words, first]), first),
                Divide,
                stride.max(1),
            ))
        })
    }
}
