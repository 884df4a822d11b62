//! Pointers, loads and stores. What a load or store becomes depends on the variable's storage class.

use naga::{AddressSpace, GlobalVariable, Handle, Scalar};
use spirv::{BuiltIn, Decoration, Op, StorageClass};

use super::Translator;
use super::place::{Index, Place, Root};
use super::values::Item;
use crate::shader::builder::Value;
use crate::shader::front::annotations::Placeholder;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::{Problem, Result};
use crate::shader::front::spirv::types::Type;

impl Translator<'_> {
    pub fn is_place(&self, id: Id) -> bool {
        matches!(self.body.items.get(&id), Some(Item::Place(..)))
            || self.program.variables.contains_key(&id)
            || self.undefined_place(id).is_some()
    }

    pub fn is_texel(&self, id: Id) -> bool {
        matches!(self.body.items.get(&id), Some(Item::Texel { .. }))
    }

    fn undefined_place(&self, id: Id) -> Option<Place> {
        let &(ty, _) = self.program.constants.get(&id)?.as_ref().ok()?;
        let (class, pointee) = self.program.pointer(ty).unwrap_or((StorageClass::UniformConstant, ty));
        self.program.is_opaque(ty).then(|| Place::new(Root::Undefined, class, pointee))
    }

    /// Whether an operand is a pointer, an image, a sampler or a texel that has no variable behind it.
    pub fn is_undefined(&self, id: Id) -> bool {
        let is_undefined = |place: &Place| place.root == Root::Undefined;
        match self.body.items.get(&id) {
            Some(Item::Place(place, sampler)) => is_undefined(place) || sampler.iter().any(is_undefined),
            Some(Item::Texel { image, .. }) => is_undefined(image),
            _ => self.undefined_place(id).is_some(),
        }
    }

    pub fn place(&self, id: Id) -> Result<Place> {
        Ok(self.place_and_sampler(id)?.0)
    }

    pub fn place_and_sampler(&self, id: Id) -> Result<(Place, Option<Place>)> {
        if let Some(Item::Place(place, sampler)) = self.body.items.get(&id) {
            return Ok((place.clone(), sampler.clone()));
        }
        if let Some(place) = self.undefined_place(id) {
            return Ok((place, None));
        } else if let Some(Err(problem)) = self.program.constants.get(&id) {
            return Err(problem.clone());
        } else if self.is_texel(id) {
            let construct = "an OpImageTexelPointer that anything but an atomic operation uses";
            return Err(Problem::unsupported(construct, "use OpImageRead and OpImageWrite"));
        }
        let variable = self.program.variable(id)?;
        Ok((Place::new(Root::Global(id), variable.class, variable.ty), None))
    }

    fn descend(&self, mut place: Place, indices: impl Iterator<Item = Result<Index>>) -> Result<Item> {
        for index in indices {
            let mut index = index?;
            let part = self.program.part_type(place.ty, index.constant())?;
            // An index that is out of range is allowed in code that never runs.
            if let Index::Constant(number) = &mut index {
                *number = (*number).min(self.program.part_count(place.ty)? - 1);
            }
            place.path.push(index);
            place.ty = part;
        }
        Ok(Item::Place(place, None))
    }

    pub fn index_value(&mut self, index: Index) -> Result<Value> {
        match index {
            Index::Constant(number) => Ok(self.out.uint(number)),
            Index::Result(id) => self.value(id),
            Index::Argument(argument) => Ok(self.body.arguments[argument]),
        }
    }

    /// None unless it is a local variable.
    pub fn local_pointer(&self, root: Root) -> Option<Value> {
        match root {
            Root::Global(_) | Root::Undefined => None,
            Root::Local(pointer) => Some(pointer),
            Root::Argument(argument) => Some(self.body.arguments[argument]),
        }
    }

    /// Translates an instruction that makes a place or writes to one. False for any other.
    pub fn memory_instruction(&mut self, op: Op, operands: &[u32]) -> Result<bool> {
        let (id, item) = match (op, operands) {
            (Op::ImageWrite | Op::AtomicStore, &[target, ..]) if self.is_undefined(target) => {
                return Ok(true);
            }
            (Op::Store, &[pointer, value, ..]) => {
                let (place, value) = (self.place(pointer)?, self.value(value)?);
                return self.store(&place, value).and(Ok(true));
            }
            (Op::CopyMemory, &[target, source, ..]) => {
                let value = self.load(&self.place(source)?)?;
                return self.store(&self.place(target)?, value).and(Ok(true));
            }
            (Op::Variable, &[pointer, id, _, ref initializer @ ..]) => {
                let (_, ty) = self.program.pointer(pointer)?;
                // Some HLSL compilers declare a variable for the result of a void function.
                if self.program.ty(ty)? == Type::Void {
                    return Ok(true);
                }
                let variable = self.out.local(self.value_type(ty)?);
                if let &[initializer] = initializer {
                    self.out.store(variable, self.value(initializer)?);
                }
                (id, Item::Place(Place::new(Root::Local(variable), StorageClass::Function, ty), None))
            }
            (Op::AccessChain | Op::InBoundsAccessChain, &[pointer, id, base, ref indices @ ..]) => {
                self.program.pointer(pointer)?;
                (id, self.descend(self.place(base)?, indices.iter().map(|&index| self.index(index)))?)
            }
            (Op::CompositeExtract, &[_, id, base, ref indices @ ..]) if self.is_place(base) => (
                id,
                self.descend(self.place(base)?, indices.iter().map(|&index| Ok(Index::Constant(index))))?,
            ),
            (Op::CopyObject, &[_, id, original]) if self.is_texel(original) => {
                (id, self.body.items[&original].clone())
            }
            (Op::CopyObject, &[_, id, original]) if self.is_place(original) => {
                let (place, sampler) = self.place_and_sampler(original)?;
                (id, Item::Place(place, sampler))
            }
            (Op::Load, &[_, id, pointer, ..])
                if self.place(pointer)?.class == StorageClass::UniformConstant =>
            {
                (id, Item::Place(self.place(pointer)?, None))
            }
            (Op::Image, &[_, id, image]) => (id, Item::Place(self.place(image)?, None)),
            (Op::SampledImage, &[_, id, image, sampler]) => {
                (id, Item::Place(self.place(image)?, Some(self.place(sampler)?)))
            }
            (Op::ImageTexelPointer, &[_, id, image, coordinate, _]) => {
                (id, Item::Texel { image: self.place(image)?, coordinate })
            }
            _ => return Ok(false),
        };
        self.body.items.insert(id, item);
        Ok(true)
    }

    /// The value of an instruction that reads a place.
    pub fn memory_value(&mut self, op: Op, _: Id, operands: &[u32]) -> Result<Option<Value>> {
        Ok(Some(match (op, operands) {
            (Op::Load, &[pointer, ..]) => self.load(&self.place(pointer)?)?,
            (Op::ArrayLength, &[block, member]) => self.runtime_length(&self.place(block)?, member)?,
            (Op::IsHelperInvocationEXT, []) => self.is_helper(op)?,
            _ => return Ok(None),
        }))
    }

    fn is_helper(&mut self, op: Op) -> Result<Value> {
        self.require_fragment(op)?;
        Ok(self.call_placeholder(Placeholder::HelperInvocation, &[], self.out.numeric(Scalar::BOOL, None)))
    }

    pub fn load(&mut self, place: &Place) -> Result<Value> {
        if place.root == Root::Undefined {
            return self.zero(place.ty);
        } else if place.is_in_words() {
            return self.load_from_buffer(place);
        }
        // This one can change while the shader runs.
        if let Root::Global(variable) = place.root
            && self.program.number((variable, None), Decoration::BuiltIn)
                == Some(BuiltIn::HelperInvocation as u32)
        {
            return self.is_helper(Op::IsHelperInvocationEXT);
        }
        Ok(self.out.load(self.pointer(place)?))
    }

    pub fn store(&mut self, place: &Place, value: Value) -> Result<()> {
        if self.out.type_of(value) != self.value_type(place.ty)? {
            return Err(Problem::malformed(Op::Store));
        }
        if place.root == Root::Undefined {
            return Ok(());
        } else if place.is_in_words() {
            return self.store_to_buffer(place, value);
        }
        self.out.store(self.pointer(place)?, value);
        Ok(())
    }

    /// A pointer of the IR, to a place in a local, private, input or output variable.
    fn pointer(&mut self, place: &Place) -> Result<Value> {
        let mut pointer = match self.local_pointer(place.root) {
            Some(pointer) => pointer,
            None => {
                let variable = place.variable()?;
                let is_block = matches!(self.program.ty(place.root_type)?, Type::Struct(_));
                let member = place.path.first().and_then(|index| index.constant()).filter(|_| is_block);
                self.touched.insert((variable, member));
                self.out.global(self.private(variable)?)
            }
        };
        for &index in &place.path {
            pointer = self.out.element(pointer, self.index_value(index)?, u32::MAX);
        }
        Ok(pointer)
    }

    /// The private variable that stands for a private, input or output variable.
    pub fn private(&mut self, id: Id) -> Result<Handle<GlobalVariable>> {
        if let Some(&global) = self.privates.get(&id) {
            return Ok(global);
        }
        let variable = self.program.variable(id)?;
        if !matches!(variable.class, StorageClass::Private | StorageClass::Input | StorageClass::Output) {
            return Err(Problem::named("the storage class ", variable.class));
        }
        let ty = self.value_type(variable.ty)?;
        let global = self.add_global(self.program.name(id), AddressSpace::Private, ty, variable.span);
        self.privates.insert(id, global);
        Ok(global)
    }
}
