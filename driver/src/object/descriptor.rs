//! Descriptor sets and their layouts.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use ash::vk::{self, DescriptorType as Kind};
use zraster::Sampler;

use super::buffer::{BufferRange, BufferView};
use super::image::ImageView;
use crate::error::{Error, Result};
use crate::lock;

/// Vulkan's `maxBoundDescriptorSets`.
pub const BOUND_SETS: usize = 8;

/// One element of one binding. Its type says which fields it uses. They are empty until it is written.
#[derive(Clone, Default)]
pub struct Descriptor {
    pub kind: Kind,
    pub buffer: Option<BufferRange>,
    pub texels: Option<Arc<BufferView>>,
    pub image: Option<Arc<ImageView>>,
    pub sampler: Option<Sampler>,
    pub immutable_sampler: Option<Sampler>,
    /// An inline uniform block is one descriptor, though Vulkan counts its bytes as elements.
    pub inline: Vec<u8>,
}

/// A binding number and an array element. In this order, an update runs on from one binding into the next, and
/// dynamic offsets are given.
pub type Key = (u32, u32);

/// A `VkDescriptorSetLayout` is the set that nothing has been written to.
#[derive(Clone, Default)]
pub struct SetLayout(pub BTreeMap<Key, Descriptor>);

impl SetLayout {
    pub fn add(&mut self, binding: &vk::DescriptorSetLayoutBinding, immutable: &[Sampler]) -> Result {
        let kind = binding.descriptor_type;
        if kind == Kind::INLINE_UNIFORM_BLOCK {
            let inline = vec![0; binding.descriptor_count as usize];
            self.0.insert((binding.binding, 0), Descriptor { kind, inline, ..Default::default() });
            return Ok(());
        } else if kind.as_raw() > Kind::INPUT_ATTACHMENT.as_raw() {
            return Err(Error::unsupported(format_args!("descriptors of the type {kind:?}")));
        }
        for element in 0..binding.descriptor_count {
            let immutable_sampler = immutable.get(element as usize).copied();
            self.0.insert(
                (binding.binding, element),
                Descriptor { kind, immutable_sampler, ..Default::default() },
            );
        }
        Ok(())
    }
}

pub struct DescriptorSet(Mutex<BTreeMap<Key, Descriptor>>);

impl DescriptorSet {
    pub fn new(layout: &SetLayout) -> Self {
        Self(Mutex::new(layout.0.clone()))
    }

    /// Calls `update` with `count` descriptors from `first` on, and the index of each.
    pub fn update(&self, first: Key, count: u32, mut update: impl FnMut(usize, &mut Descriptor)) {
        let mut descriptors = lock(&self.0);
        let from_binding = descriptors.range_mut((first.0, 0)..).skip(first.1 as usize);
        from_binding.take(count as usize).enumerate().for_each(|(index, (_, slot))| update(index, slot));
    }

    /// As [`Self::update`], for the bytes of inline uniform blocks.
    pub fn update_inline(&self, first: Key, count: u32, mut update: impl FnMut(usize, &mut u8)) {
        let mut descriptors = lock(&self.0);
        let bytes = descriptors.range_mut((first.0, 0)..).flat_map(|(_, block)| &mut block.inline);
        bytes
            .skip(first.1 as usize)
            .take(count as usize)
            .enumerate()
            .for_each(|(index, byte)| update(index, byte));
    }

    pub fn copy(&self, first: Key, source: &Self, source_first: Key, count: u32) {
        if lock(&self.0).get(&(first.0, 0)).is_some_and(|slot| slot.kind == Kind::INLINE_UNIFORM_BLOCK) {
            let mut bytes = Vec::new();
            source.update_inline(source_first, count, |_, byte| bytes.push(*byte));
            return self.update_inline(first, bytes.len() as u32, |index, byte| *byte = bytes[index]);
        }
        let mut copies = Vec::new();
        source.update(source_first, count, |_, descriptor| copies.push(descriptor.clone()));
        self.update(first, copies.len() as u32, |index, slot| {
            let copy = std::mem::take(&mut copies[index]);
            let sampler = copy.immutable_sampler.or(copy.sampler);
            *slot = Descriptor { sampler, immutable_sampler: slot.immutable_sampler, ..copy };
        });
    }

    /// The descriptors as they are now, with the next of `offsets` added to each dynamic one.
    pub fn with_offsets(&self, offsets: &mut impl Iterator<Item = u32>) -> Vec<(Key, Descriptor)> {
        let mut all =
            Vec::from_iter(lock(&self.0).iter().map(|(key, descriptor)| (*key, descriptor.clone())));
        for (_, descriptor) in &mut all {
            if matches!(descriptor.kind, Kind::UNIFORM_BUFFER_DYNAMIC | Kind::STORAGE_BUFFER_DYNAMIC) {
                let offset = u64::from(offsets.next().unwrap_or(0));
                descriptor.buffer =
                    descriptor.buffer.take().map(|at| at.buffer.range(at.offset + offset, at.size));
            }
        }
        all
    }
}

impl Descriptor {
    /// Whether a shader may write through it.
    pub fn is_storage(&self) -> bool {
        matches!(
            self.kind,
            Kind::STORAGE_BUFFER
                | Kind::STORAGE_BUFFER_DYNAMIC
                | Kind::STORAGE_TEXEL_BUFFER
                | Kind::STORAGE_IMAGE
        )
    }
}

/// zraster finds descriptors by their numbers, so a `VkPipelineLayout` holds nothing.
pub struct PipelineLayout;

pub struct UpdateTemplate(pub Vec<vk::DescriptorUpdateTemplateEntry>);
