//! The globals that descriptors are bound to.
//!
//! Each element of an array of descriptors is a global of its own, so no adapter needs binding arrays.
//! An index that varies becomes a switch over the elements.

use naga::{
    AddressSpace, Block, GlobalVariable, Handle, ImageClass, ImageDimension, ResourceBinding, Scalar,
    Statement, StorageAccess, StorageFormat, SwitchCase, SwitchValue, TypeInner,
};
use spirv::{Decoration, Dim, StorageClass};

use super::Translator;
use super::place::{Index, Place};
use crate::shader::builder::Value;
use crate::shader::front::annotations::{Descriptor, Role};
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::{Problem, Result};
use crate::shader::front::spirv::types::{Image, Type};
use crate::shader::limits;

/// Which of the globals of one descriptor is meant. A texture or sampler that is used for depth comparisons
/// has another type in the IR, and so a global of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Half {
    Buffer,
    Texture { compared: bool },
    Sampler { compared: bool },
}

/// A variable that is one descriptor, or an array of them in any number of dimensions.
pub(super) struct DescriptorArray {
    pub variable: Id,
    pub lengths: Vec<u32>,
    /// The type of one descriptor.
    pub ty: Id,
}

/// One descriptor of an array.
#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    pub array: &'a DescriptorArray,
    pub index: u32,
}

impl DescriptorArray {
    fn count(&self) -> u32 {
        self.lengths.iter().fold(1, |count, &length| length.saturating_mul(count))
    }
}

impl Translator<'_> {
    pub fn descriptor_array(&self, place: &Place) -> Result<DescriptorArray> {
        let mut array =
            DescriptorArray { variable: place.variable()?, lengths: Vec::new(), ty: place.root_type };
        while place.class != StorageClass::Workgroup
            && let Type::Array { element, length } = self.program.ty(array.ty)?
        {
            let construct = "an array of descriptors with no length (SPV_EXT_descriptor_indexing)";
            array
                .lengths
                .push(length.ok_or_else(|| Problem::unsupported(construct, "give the array a length"))?);
            array.ty = element;
        }
        if place.path.len() < array.lengths.len() {
            return Err(Problem::invalid("a whole array of descriptors is used as one descriptor"));
        }
        Ok(array)
    }

    /// Runs `access` on the descriptor that `place` is in, and gives what it gives.
    pub fn with_descriptor(
        &mut self,
        place: &Place,
        access: &mut dyn FnMut(&mut Self, Element) -> Result<Option<Value>>,
    ) -> Result<Option<Value>> {
        let (out, array) = (self.out, &self.descriptor_array(place)?);
        let steps = || place.path.iter().copied().zip(array.lengths.iter().copied());
        let flatten =
            |sum: u32, (index, length): (Index, u32)| sum.checked_mul(length)?.checked_add(index.constant()?);
        if let Some(index) = steps().try_fold(0, flatten) {
            return access(self, Element { array, index });
        }
        if array.count() > limits::INDEXED_DESCRIPTORS {
            return Err(Problem::exceeded(
                "a varying index into descriptors that number",
                limits::INDEXED_DESCRIPTORS,
            ));
        }
        let mut selector = out.uint(0);
        for (index, length) in steps() {
            selector = out.add(out.multiply(selector, out.uint(length)), self.index_value(index)?);
        }
        let (mut cases, mut result) = (Vec::new(), None);
        for index in 0..array.count() {
            out.open();
            if let Some(value) = access(self, Element { array, index })? {
                out.store(*result.get_or_insert_with(|| out.local(out.type_of(value))), value);
            }
            cases.push(SwitchCase { value: SwitchValue::U32(index), body: out.close(), fall_through: false });
        }
        cases.push(SwitchCase { value: SwitchValue::Default, body: Block::new(), fall_through: false });
        out.push(Statement::Switch { selector, cases });
        Ok(result.map(|result| out.load(result)))
    }

    /// The same as [`Self::with_descriptor`], for an access that always gives a value.
    pub fn read_descriptor(
        &mut self,
        place: &Place,
        mut access: impl FnMut(&mut Self, Element) -> Result<Value>,
    ) -> Result<Value> {
        let value = self.with_descriptor(place, &mut |this, element| access(this, element).map(Some))?;
        Ok(value.expect("an array has at least one element"))
    }

    /// Declares the global for one half of a descriptor.
    pub fn bind(
        &mut self,
        Element { array, index }: Element,
        half: Half,
        (space, ty): (AddressSpace, TypeInner),
        role: Role,
        block_bytes: Option<u32>,
    ) -> Result<Handle<GlobalVariable>> {
        let (program, id) = (self.program, array.variable);
        if let Some(&global) = self.bound.get(&(id, index, half)) {
            return Ok(global);
        }
        // A GLSL block need not have an instance name.
        let name = program.name(id).or_else(|| program.name(array.ty));
        let global = self.add_global(name, space, self.out.ty(ty), program.variable(id)?.span);
        self.bound.insert((id, index, half), global);
        if !matches!(space, AddressSpace::Immediate | AddressSpace::WorkGroup) {
            let group = program.number((id, None), Decoration::DescriptorSet).unwrap_or(0);
            let binding = program.required((id, None), Decoration::Binding)?;
            self.out.module().global_variables[global].binding = Some(ResourceBinding { group, binding });
            let descriptor = Descriptor { element: index, count: array.count(), role, block_bytes };
            self.annotations.descriptors.insert(global, descriptor);
        }
        Ok(global)
    }

    pub fn image_type(&self, ty: Id) -> Result<Image> {
        match self.program.ty(ty)? {
            Type::Image(image) | Type::SampledImage(image) => Ok(image),
            _ => Err(Problem::invalid(format!("the type %{ty} should be an image"))),
        }
    }

    /// A texture or storage image.
    pub fn texture(&mut self, element: Element, compared: bool) -> Result<Value> {
        let (variable, image) = (element.array.variable, self.image_type(element.array.ty)?);
        let (dim, role) = match image.dimension {
            Dim::Dim1D => (ImageDimension::D2, Role::OneDimensional),
            Dim::DimBuffer => (ImageDimension::D1, Role::TexelBuffer),
            Dim::DimSubpassData => {
                let first = self.program.required((variable, None), Decoration::InputAttachmentIndex)?;
                (ImageDimension::D2, Role::InputAttachment { index: first.saturating_add(element.index) })
            }
            Dim::Dim3D => (ImageDimension::D3, Role::Plain),
            Dim::DimCube if !image.storage => (ImageDimension::Cube, Role::Plain),
            _ => (ImageDimension::D2, Role::Plain),
        };
        let class = match image {
            Image { storage: true, multisampled: true, .. } => {
                let construct = "a multisampled storage image (shaderStorageImageMultisample)";
                return Err(Problem::unsupported(construct, "keep each sample in a layer of its own"));
            }
            Image { storage: true, .. } => self.storage_class(variable, image.texel),
            Image { multisampled: multi, .. } if compared => ImageClass::Depth { multi },
            Image { multisampled: multi, .. } => ImageClass::Sampled { kind: image.texel.kind, multi },
        };
        // An input attachment is read at the fragment's own layer.
        let arrayed = image.arrayed
            || image.dimension == Dim::DimSubpassData
            || image.storage && image.dimension == Dim::DimCube;
        let ty = (AddressSpace::Handle, TypeInner::Image { dim, arrayed, class });
        let global = self.bind(element, Half::Texture { compared }, ty, role, None)?;
        Ok(self.out.global(global))
    }

    fn storage_class(&self, variable: Id, texel: Scalar) -> ImageClass {
        let format = match texel {
            Scalar::U32 => StorageFormat::Rgba32Uint,
            Scalar::I32 => StorageFormat::Rgba32Sint,
            _ => StorageFormat::Rgba32Float,
        };
        let access = match (self.facts.read.contains(&variable), self.facts.written.contains(&variable)) {
            (true, true) => StorageAccess::LOAD | StorageAccess::STORE,
            (false, true) => StorageAccess::STORE,
            (_, false) => StorageAccess::LOAD,
        };
        ImageClass::Storage { format, access }
    }

    /// A texture that is fetched from or asked about. A combined descriptor is still a combined one.
    pub fn unsampled_texture(&mut self, element: Element, compared: bool) -> Result<Value> {
        if let Type::SampledImage(image) = self.program.ty(element.array.ty)?
            && image.dimension != Dim::DimBuffer
        {
            self.sampler(element, self.facts.compared.contains(&element.array.variable))?;
        }
        self.texture(element, compared)
    }

    pub fn sampler(&mut self, element: Element, compared: bool) -> Result<Value> {
        if !matches!(self.program.ty(element.array.ty)?, Type::Sampler | Type::SampledImage(_)) {
            return Err(Problem::invalid("an image is sampled without a sampler"));
        }
        let ty = (AddressSpace::Handle, TypeInner::Sampler { comparison: compared });
        let global = self.bind(element, Half::Sampler { compared }, ty, Role::Plain, None)?;
        Ok(self.out.global(global))
    }
}
