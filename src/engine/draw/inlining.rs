//! Which bindings of a pass become data in the table of draws: see wgsl/schedule/bindings.wgsl.
//!
//! A plain binding is the quickest for a shader to read, but each change of it costs a dispatch. So only what
//! keeps changing becomes data: a small uniform block is copied, and a texture goes into a binding array.

use std::collections::HashMap;

use crate::command::{Descriptor, Draw, Sampled};
use crate::device::Device;
use crate::engine::kernel::Shape;
use crate::engine::kernel::key::PixelPass;
use crate::engine::steps::{Range, Source};
use crate::resource::BufferSlice;
use crate::shader::{Memory, Resource, ResourceKind, Shader, ShaderStage, TEXTURE_ARRAY_LENGTH};

/// A block that changes no more often than this stays bound.
const FEW_BLOCK_CHANGES: u32 = 8;
/// The same for a texture. Sampling through an array is slower on a CPU, whose driver then samples once for each
/// texture that its lanes name, so it must save many dispatches.
const FEW_TEXTURE_CHANGES: u32 = 64;
/// A GPU samples through an array at almost no cost, and stands idle between dispatches.
const FEW_TEXTURE_CHANGES_ON_A_GPU: u32 = 2;
/// The most blocks of one shader, and the most bytes of each, as the shader holds them in registers.
const MOST_BLOCKS: usize = 4;
pub(crate) const MOST_BLOCK_BYTES: u64 = 256;

/// For each shader, where each of its resources is read from.
#[derive(Default)]
pub(crate) struct Inlining(HashMap<u64, Vec<Memory>>);

#[derive(Default)]
struct History<'a> {
    last: Option<Descriptor<'a>>,
    /// Those that would cost a dispatch.
    changes: u32,
    /// The first textures of opaque draws, which share a dispatch whatever comes between them.
    shared: Vec<&'a Sampled>,
    /// What the resource becomes if it keeps changing.
    as_data: Memory,
}

impl Inlining {
    pub fn choose<'a>(
        device: &Device,
        shape: &Shape,
        draws: impl Iterator<Item = (&'a Draw, PixelPass)>,
    ) -> Self {
        let mut histories: HashMap<u64, Vec<History<'a>>> = HashMap::new();
        let uses = draws.flat_map(|(draw, pixel_pass)| {
            draw.program.shaders().map(move |shader| (draw, pixel_pass, shader))
        });
        for (draw, pixel_pass, shader) in uses {
            let resources = &shader.interface().resources;
            let start = |resource| History { as_data: as_data(shader, resource), ..History::default() };
            let histories =
                histories.entry(shader.id()).or_insert_with(|| resources.iter().map(start).collect());
            for (history, resource) in histories.iter_mut().zip(resources) {
                history.note(draw, pixel_pass, resource);
            }
        }
        let most_arrays = most_texture_arrays(device);
        let few_textures = if shape.is_gpu() { FEW_TEXTURE_CHANGES_ON_A_GPU } else { FEW_TEXTURE_CHANGES };
        let chosen = |histories: Vec<History<'_>>| {
            let mut memory = vec![Memory::AsDeclared; histories.len()];
            for (kind, few, most) in [
                (Memory::Inlined, FEW_BLOCK_CHANGES, MOST_BLOCKS),
                (Memory::InArray, few_textures, most_arrays),
            ] {
                let busy = memory
                    .iter_mut()
                    .zip(&histories)
                    .filter(|(_, history)| history.as_data == kind && history.changes > few);
                busy.take(most).for_each(|(memory, _)| *memory = kind);
            }
            memory
        };
        Self(histories.into_iter().map(|(shader, histories)| (shader, chosen(histories))).collect())
    }

    /// It is empty if nothing was chosen for the pass.
    pub(super) fn of(&self, shader: &Shader) -> &[Memory] {
        self.0.get(&shader.id()).map_or(&[], Vec::as_slice)
    }

    /// The bytes that are copied for one of a draw's shaders.
    pub(super) fn ranges(&self, draw: &Draw, shader: &Shader) -> Vec<Source> {
        let range = |(resource, memory): (&Resource, &Memory)| match draw.bindings.descriptor(resource) {
            Ok(Descriptor::Buffer(slice)) if *memory == Memory::Inlined => {
                Some(Source::new(&slice.buffer, block_range(slice, resource)))
            }
            _ => None,
        };
        shader.interface().resources.iter().zip(self.of(shader)).filter_map(range).collect()
    }
}

impl<'a> History<'a> {
    fn note(&mut self, draw: &'a Draw, pixel_pass: PixelPass, resource: &Resource) {
        if self.as_data == Memory::AsDeclared {
            return;
        }
        let bound = draw.bindings.descriptor(resource).ok();
        if std::mem::replace(&mut self.last, bound) == bound {
            return;
        }
        match bound {
            Some(Descriptor::Buffer(slice)) => {
                let range = block_range(slice, resource);
                if !range.can_be_copied() || range.size > Some(MOST_BLOCK_BYTES) {
                    self.as_data = Memory::AsDeclared;
                }
            }
            Some(Descriptor::Texture(texture))
                if pixel_pass.is_visibility() && self.changes <= FEW_TEXTURE_CHANGES =>
            {
                if self.shared.contains(&texture) {
                    return;
                }
                self.shared.push(texture);
            }
            _ => {}
        }
        self.changes += 1;
    }
}

fn as_data(shader: &Shader, resource: &Resource) -> Memory {
    match resource.kind {
        ResourceKind::Texture { .. } if shader.stage() == ShaderStage::Fragment => Memory::InArray,
        // A block may lie in a buffer that the shader also writes.
        _ if resource.inlinable && !shader.interface().writes_memory => Memory::Inlined,
        _ => Memory::AsDeclared,
    }
}

/// How many of one shader's textures can become binding arrays.
fn most_texture_arrays(device: &Device) -> usize {
    let needed = wgpu::Features::TEXTURE_BINDING_ARRAY
        | wgpu::Features::SAMPLED_TEXTURE_AND_STORAGE_BUFFER_ARRAY_NON_UNIFORM_INDEXING;
    let elements = device.limits().max_binding_array_elements_per_shader_stage;
    if device.wgpu_device().features().contains(needed) {
        (elements / TEXTURE_ARRAY_LENGTH) as usize
    } else {
        0
    }
}

fn block_range(slice: &BufferSlice, resource: &Resource) -> Range {
    Range::of(slice.buffer.raw(), slice.offset, resource.padded_size)
}
