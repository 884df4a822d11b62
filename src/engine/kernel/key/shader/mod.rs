//! The part of a key that comes from a user's shader and what is bound to it.

mod access;
#[cfg(test)]
mod tests;

use std::hash::{Hash, Hasher};

pub(crate) use self::access::{AccessKey, Codes, SamplerKey, StoredKey, TextureKey, shared_bindings};
use crate::compose::Source;
use crate::engine::kernel::shape::Shape;
use crate::error::Result;
use crate::limits;
use crate::shader::{
    self, BuiltIns, Derivatives, ImageAccess, Interface, Linkage, Memory, NumericType, ResourceKind, Route,
    Shader, TextureDimension, words,
};

#[derive(Clone, Debug)]
pub(crate) struct UserShader {
    pub shader: Shader,
    /// For each of its resources.
    pub memory: Vec<Memory>,
    /// For each of its image accesses.
    pub accesses: Vec<AccessKey>,
    /// Whether it writes to a buffer that its kernel also reads vertices or indices from.
    pub writes_own_input: bool,
}

impl UserShader {
    pub fn derivatives(&self) -> Derivatives {
        self.shader.interface().derivatives(self.accesses.iter().map(AccessKey::uses_lod))
    }

    /// Whether the kernel must prepare each quad before it shades it: see derivatives.wgsl.
    pub fn takes_derivatives(&self) -> bool {
        self.derivatives() != Derivatives::None
    }

    /// Whether the kernel filters some texture with code of its own, which is long.
    pub fn filters_in_wgsl(&self) -> bool {
        self.accesses
            .iter()
            .any(|access| matches!(access, AccessKey::Texture(TextureKey { sampler: Some(_), .. })))
    }

    /// The texels of each uniform block that lies in the kernel's `inline_words`, in their order there.
    pub fn inline_texels(&self) -> impl Iterator<Item = u32> {
        let resources = self.shader.interface().resources.iter().zip(&self.memory);
        resources
            .filter(|(_, memory)| **memory == Memory::Inlined)
            .map(|(block, _)| block.padded_size.div_ceil(16) as u32)
    }

    /// Links the shader into a kernel that [`declare_shader`] has specialized for it.
    pub fn link(&self, mut kernel: naga::Module, shape: &Shape) -> Result<naga::Module> {
        if self.writes_own_input {
            bind_all_as_writable(&mut kernel);
        }
        let route = |(index, access): (usize, &AccessKey)| {
            let source = access.routines(self.shader.interface(), index, shape);
            let is_tame = matches!(access, AccessKey::Texture(key) if key.tames_floats);
            Ok(Route {
                is_tame,
                uses_lod: access.uses_lod(),
                routines: source.map(|s| s.compose()?.parse()).transpose()?,
            })
        };
        let routes = self.accesses.iter().enumerate().map(route).collect::<Result<_>>()?;
        Ok(shader::link(kernel, &self.shader, &Linkage { memory: self.memory.clone(), routes })?)
    }

    fn each_access(&self) -> impl Iterator<Item = (&ImageAccess, &AccessKey)> {
        self.shader.interface().image_accesses.iter().zip(&self.accesses)
    }

    /// The kind of view that the kernel binds for a texture among the shader's resources.
    pub fn view_dimension(&self, resource: usize) -> wgpu::TextureViewDimension {
        use wgpu::TextureViewDimension as View;
        let ResourceKind::Texture { dimension, .. } = self.shader.interface().resources[resource].kind else {
            return View::D2;
        };
        let is_ours = self.each_access().any(|(access, key)| access.image == resource && !key.is_adapters());
        match dimension {
            TextureDimension::D1 | TextureDimension::D2 => View::D2,
            TextureDimension::D3 => View::D3,
            TextureDimension::Cube if !is_ours => View::Cube,
            TextureDimension::CubeArray if !is_ours => View::CubeArray,
            _ => View::D2Array,
        }
    }

    /// How one of its textures or samplers is bound.
    pub fn binding_type(&self, resource: usize) -> wgpu::BindingType {
        let own = self
            .each_access()
            .filter(|(access, _)| access.image == resource || access.sampler == Some(resource));
        let mut filterable = own.filter_map(|(_, key)| match *key {
            AccessKey::Adapter { filterable, .. } => Some(filterable),
            _ => None,
        });
        match self.shader.interface().resources.get(resource).map(|declared| &declared.kind) {
            Some(ResourceKind::Texture { kind, .. }) => {
                let sample_type = match kind {
                    NumericType::Float => {
                        wgpu::TextureSampleType::Float { filterable: filterable.any(|is| is) }
                    }
                    NumericType::Sint => wgpu::TextureSampleType::Sint,
                    NumericType::Uint => wgpu::TextureSampleType::Uint,
                };
                wgpu::BindingType::Texture {
                    sample_type,
                    view_dimension: self.view_dimension(resource),
                    multisampled: false,
                }
            }
            Some(_) if filterable.all(|is| is) => {
                wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering)
            }
            _ => wgpu::BindingType::Sampler(wgpu::SamplerBindingType::NonFiltering),
        }
    }

    fn identity(&self) -> (u64, &[Memory], &[AccessKey], bool) {
        (self.shader.id(), &self.memory, &self.accesses, self.writes_own_input)
    }
}

impl PartialEq for UserShader {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for UserShader {}

impl Hash for UserShader {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.identity().hash(hasher);
    }
}

/// wgpu lets a dispatch write to a buffer only if all its bindings of that buffer are writable.
fn bind_all_as_writable(kernel: &mut naga::Module) {
    for (_, global) in kernel.global_variables.iter_mut() {
        if let naga::AddressSpace::Storage { access } = &mut global.space {
            *access |= naga::StorageAccess::STORE;
        }
    }
}

/// Gives the values of wgsl/config/shader.wgsl, and keeps the functions that the linker calls.
pub(super) fn declare_shader(source: &mut Source, user: Option<&UserShader>) {
    let none = Interface::default();
    let shader = user.map_or(&none, |user| user.shader.interface());
    let takes_derivatives = user.is_some_and(UserShader::takes_derivatives);
    let is_compute = user.is_some_and(|user| user.shader.ir_stage() == naga::ShaderStage::Compute);
    source.keep("shading/shader_hooks");
    if takes_derivatives {
        source.keep("shading/derivatives");
    }
    if shader.built_ins.contains(BuiltIns::INTERPOLATE_AT) {
        source.keep("shading/interpolate_at");
    }
    source
        .count(
            "SHADER_IN_WORDS",
            if is_compute { words::COMPUTE_WORDS } else { words::input(shader.inputs.len()) },
        )
        .count("SHADER_OUT_WORDS", words::output(shader.outputs.len()))
        .count("PUSH_TEXELS", shader.push_constant_size.div_ceil(16))
        .count("INLINE_WORDS", user.map_or(0, |user| 4 * user.inline_texels().sum::<u32>()).max(1))
        .flag("READS_VIEW_INDEX", shader.built_ins.contains(BuiltIns::VIEW_INDEX))
        .count("VIEW_INDEX_WORD", words::VIEW_INDEX)
        .flag("SHADER_LOOPS", shader.has_loops)
        .flag("SHADER_WRITES_MEMORY", shader.writes_memory)
        .flag("DERIVATIVES", takes_derivatives)
        .flag("QUAD_IN_STEP", user.is_some_and(|user| user.derivatives() == Derivatives::InStep))
        .count("MAX_LOOP_ROUNDS", limits::SHADER_LOOP_ROUNDS)
        .count("IN_VERTEX_INDEX", words::VERTEX_INDEX)
        .count("IN_INSTANCE_INDEX", words::INSTANCE_INDEX)
        .count("IN_BASE_VERTEX", words::BASE_VERTEX)
        .count("IN_BASE_INSTANCE", words::BASE_INSTANCE)
        .count("IN_DRAW_INDEX", words::DRAW_INDEX)
        .count("IN_SAMPLE_INDEX", words::SAMPLE_INDEX)
        .count("IN_SAMPLE_POSITION", words::SAMPLE_POSITION)
        .count("IN_POINT_COORD", words::POINT_COORD)
        .count("IN_POSITION", words::POSITION)
        .count("IN_FRONT_FACING", words::FRONT_FACING)
        .count("IN_PRIMITIVE_INDEX", words::PRIMITIVE_INDEX)
        .count("IN_SAMPLE_MASK", words::SAMPLE_MASK_IN)
        .count("IN_LOCATIONS", words::input(0))
        .count("OUT_FRAG_DEPTH", words::FRAG_DEPTH)
        .count("OUT_SAMPLE_MASK", words::SAMPLE_MASK_OUT);
}
