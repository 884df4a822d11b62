//! The buffers, images and samplers that a user's shader is given.
//!
//! What is bound decides part of the kernel's key: [`sampling`] chooses, for each texture and sampler, between
//! the adapter's sampler and ours, and [`buffers`] finds the bindings that share a buffer which is written.

mod buffers;
mod sampling;
mod stand_ins;

use std::collections::HashMap;

use self::buffers::BlockCopies;
use self::stand_ins::StandIns;
use super::inputs::Inputs;
use crate::command::{Bindings, Descriptor, Sampled};
use crate::device::Device;
use crate::engine::kernel::KernelKey;
use crate::engine::kernel::key::{AccessKey, UserShader, shared_bindings};
use crate::engine::kernel::layout::ImageFacts;
use crate::engine::steps::{Call, Resource, Steps};
use crate::error::{Error, Result};
use crate::shader::{Memory, ResourceKind, Shader};
use crate::state::{Filter, Sampler};

/// Gathers the descriptors of one pass's draws, or of dispatches, and adds the steps that prepare what they read.
#[derive(Default)]
pub(crate) struct Descriptors {
    samplers: Vec<(Sampler, wgpu::Sampler)>,
    /// Keyed by their bytes, so that draws with equal bindings can share a dispatch.
    fact_buffers: HashMap<Vec<u8>, wgpu::Buffer>,
    block_copies: BlockCopies,
    stand_ins: StandIns,
}

impl Descriptors {
    /// After a barrier, a buffer may hold what a shader has written.
    pub fn forget_copies(&mut self) {
        self.block_copies = BlockCopies::default();
    }

    /// The inputs of the kernel that `key` makes of a user's shader.
    ///
    /// `as_data` says which of its resources come with the draw: see [`super::Inlining`].
    pub fn inputs(
        &mut self,
        steps: &mut Steps<'_>,
        bindings: &Bindings,
        shader: &Shader,
        as_data: &[Memory],
        key: impl FnOnce(UserShader) -> KernelKey,
    ) -> Result<Inputs> {
        let (device, interface) = (steps.device, shader.interface());
        let stand_ins = interface.resources.iter().map(|one| self.stand_ins.of(device, bindings, one));
        let stand_ins: Vec<_> = stand_ins.collect::<Result<_>>()?;
        let bound = interface.resources.iter().zip(&stand_ins).map(|(resource, stand_in)| match stand_in {
            Some(texture) => Ok(Descriptor::Texture(texture)),
            None => bindings.descriptor(resource),
        });
        let bound: Vec<_> = bound.collect::<Result<_>>()?;
        let (memory, writes_own_input) = buffers::choose_memory(device, bindings, shader, &bound, as_data);
        let accesses = interface.image_accesses.iter().map(|access| {
            buffers::stored_key(bindings, &interface.resources[access.image], memory[access.image])
                .unwrap_or_else(|| sampling::choose(interface, access, &bound, device))
        });
        let accesses = accesses.collect();
        let user = UserShader { shader: shader.clone(), memory, accesses, writes_own_input };

        let (mut resources, mut arrays) = (Vec::new(), Vec::new());
        let mut placements = vec![ImageFacts::default(); bound.len()];
        for (index, (declared, descriptor)) in interface.resources.iter().zip(&bound).enumerate() {
            if let (Descriptor::Buffer(slice), true) = (descriptor, interface.writes(index)) {
                steps.note_buffer_write(&slice.buffer);
            }
            let resource = match (*descriptor, &declared.kind) {
                _ if user.memory[index] == Memory::Inlined => continue,
                (Descriptor::Buffer(slice), kind) => match (kind, bindings.texel_format(declared)) {
                    (ResourceKind::TexelBuffer { .. }, Some(format)) => {
                        buffers::texel_buffer(device, slice, format, &mut placements[index])?
                    }
                    _ => self.block_copies.block(steps, slice, declared)?,
                },
                (Descriptor::Texture(Sampled::Image(image)), ResourceKind::StorageImage { .. }) => {
                    if interface.writes(index) {
                        steps.note_write(image);
                    }
                    buffers::storage_image(image, &mut placements[index])?
                }
                (Descriptor::Texture(sampled), _) => {
                    let view = steps.sampled_view(sampled, user.view_dimension(index))?;
                    if user.memory[index] == Memory::InArray {
                        arrays.push((index as u32, Resource::Views(vec![view])));
                        continue;
                    }
                    Resource::View(view)
                }
                (Descriptor::Sampler(sampler), _) => {
                    let mut accesses = interface.image_accesses.iter().zip(&user.accesses);
                    if !accesses.any(|(access, key)| access.sampler == Some(index) && key.is_adapters()) {
                        continue;
                    }
                    Resource::Sampler(self.sampler(device, sampler)?)
                }
            };
            resources.push((index as u32, resource));
        }

        if !user.accesses.iter().all(AccessKey::is_adapters) {
            let facts = interface.image_accesses.iter().zip(&user.accesses).map(|(access, key)| match key {
                AccessKey::Texture(_) => sampling::facts(access, &bound),
                _ => placements[access.image],
            });
            resources.extend(self.shared_by_routines(device, &user, facts.collect())?);
        }
        Ok(Inputs::new(Call { resources: [Vec::new(), resources, arrays], ..steps.call(key(user)) }))
    }

    /// What the routines of wgsl/sampling/ need besides the images. A kernel binds only those that it uses.
    fn shared_by_routines(
        &mut self,
        device: &Device,
        user: &UserShader,
        facts: Vec<ImageFacts>,
    ) -> Result<Vec<(u32, Resource)>> {
        let [facts_binding, sampler_binding] = shared_bindings(user.shader.interface());
        Ok(vec![
            (facts_binding, self.fact_buffer(device, facts)?),
            (sampler_binding, Resource::Sampler(self.sampler(device, &Sampler::new(Filter::Nearest))?)),
        ])
    }

    fn fact_buffer(&mut self, device: &Device, facts: Vec<ImageFacts>) -> Result<Resource> {
        let mut bytes = encase::StorageBuffer::new(Vec::<u8>::new());
        bytes.write(&facts).map_err(|_| Error::OutOfMemory)?;
        let bytes = bytes.into_inner();
        if let Some(buffer) = self.fact_buffers.get(&bytes) {
            return Ok(buffer.into());
        }
        let buffer = device.create_buffer(&bytes)?.raw().clone();
        Ok((&*self.fact_buffers.entry(bytes).or_insert(buffer)).into())
    }

    fn sampler(&mut self, device: &Device, sampler: &Sampler) -> Result<wgpu::Sampler> {
        if let Some((_, created)) = self.samplers.iter().find(|(other, _)| other == sampler) {
            return Ok(created.clone());
        }
        let created =
            device.scoped(|| Ok(device.wgpu_device().create_sampler(&sampling::descriptor(sampler))))?;
        self.samplers.push((*sampler, created.clone()));
        Ok(created)
    }
}
