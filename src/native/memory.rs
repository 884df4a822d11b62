//! The driver's buffers and images, each with an allocation of its own.

use ash::vk;

use super::arena::Arena;
use super::context::Context;
use super::error::{OrError, Result};
use super::values;
use crate::resource::TextureInfo;
use crate::shader::TextureDimension;
use crate::state::SampleCount;

/// A buffer that the host can see. It is valid for as long as its arena.
pub(super) struct Staging {
    pub raw: vk::Buffer,
    memory: vk::DeviceMemory,
    size: usize,
}

impl Staging {
    /// `arena` is the one that made it.
    pub fn access<T>(&self, arena: &Arena, access: impl FnOnce(&mut [u8]) -> T) -> Result<T> {
        let device = &arena.context.raw;
        // SAFETY: the memory is coherent, at least `size` long, and in use by no submission.
        unsafe {
            let start = device.map_memory(self.memory, 0, vk::WHOLE_SIZE, Default::default()).or_error()?;
            let value = access(std::slice::from_raw_parts_mut(start.cast(), self.size));
            device.unmap_memory(self.memory);
            Ok(value)
        }
    }
}

/// An image of optimal tiling.
#[derive(Clone, Copy)]
pub(super) struct DeviceImage {
    pub raw: vk::Image,
    pub info: TextureInfo,
    pub samples: SampleCount,
    /// Its layout in every pass, and between submissions.
    pub layout: vk::ImageLayout,
}

impl DeviceImage {
    pub fn whole(&self) -> vk::ImageSubresourceRange {
        vk::ImageSubresourceRange::default()
            .aspect_mask(values::aspects(self.info.format))
            .level_count(vk::REMAINING_MIP_LEVELS)
            .layer_count(vk::REMAINING_ARRAY_LAYERS)
    }

    /// One aspect of one mip level, packed tightly at the start of a buffer.
    pub fn region(&self, aspect: vk::ImageAspectFlags, level: u32) -> vk::BufferImageCopy {
        let (extent, layers) = shape(&self.info, level);
        let subresource =
            vk::ImageSubresourceLayers::default().aspect_mask(aspect).mip_level(level).layer_count(layers);
        vk::BufferImageCopy::default().image_subresource(subresource).image_extent(extent)
    }

    pub fn transition(&self, context: &Context, commands: vk::CommandBuffer, layouts: [vk::ImageLayout; 2]) {
        let barriers = [vk::ImageMemoryBarrier2::default()
            .src_stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)
            .src_access_mask(vk::AccessFlags2::MEMORY_WRITE)
            .dst_stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)
            .dst_access_mask(vk::AccessFlags2::MEMORY_READ | vk::AccessFlags2::MEMORY_WRITE)
            .old_layout(layouts[0])
            .new_layout(layouts[1])
            .image(self.raw)
            .subresource_range(self.whole())];
        let info = vk::DependencyInfo::default().image_memory_barriers(&barriers);
        // SAFETY: the buffer is recording, outside a pass.
        unsafe { context.raw.cmd_pipeline_barrier2(commands, &info) };
    }
}

/// A mip level's extent, and the number of layers.
fn shape(info: &TextureInfo, level: u32) -> (vk::Extent3D, u32) {
    let [width, height, depth] = info.extent.map(|side| (side >> level).max(1));
    match info.dimension {
        TextureDimension::D3 => (vk::Extent3D { width, height, depth }, 1),
        _ => (vk::Extent3D { width, height, depth: 1 }, info.extent[2]),
    }
}

impl Arena {
    /// A buffer on the device, for any use.
    pub fn buffer(&mut self, size: usize) -> Result<vk::Buffer> {
        Ok(self.buffer_in(size, vk::MemoryPropertyFlags::DEVICE_LOCAL)?.0)
    }

    pub fn staging(&mut self, size: usize) -> Result<Staging> {
        let host = vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
        let (raw, memory) = self.buffer_in(size, host)?;
        Ok(Staging { raw, memory, size })
    }

    pub fn staged(&mut self, contents: &[u8]) -> Result<vk::Buffer> {
        let staging = self.staging(contents.len())?;
        staging.access(self, |bytes| bytes.copy_from_slice(contents))?;
        Ok(staging.raw)
    }

    fn buffer_in(
        &mut self,
        size: usize,
        place: vk::MemoryPropertyFlags,
    ) -> Result<(vk::Buffer, vk::DeviceMemory)> {
        use vk::BufferUsageFlags as Usage;
        let draws = Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER | Usage::INDIRECT_BUFFER;
        let copies = Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let info = vk::BufferCreateInfo::default()
            .size(size.max(1) as u64)
            .usage(draws | copies | Usage::UNIFORM_BUFFER | Usage::STORAGE_BUFFER);
        // SAFETY: the memory is new, and meets the buffer's requirements.
        unsafe {
            let buffer = self.own(|device| device.create_buffer(&info, None))?;
            let memory = self.allocate(self.context.raw.get_buffer_memory_requirements(buffer), place)?;
            self.context.raw.bind_buffer_memory(buffer, memory, 0).or_error()?;
            Ok((buffer, memory))
        }
    }

    /// The image starts in the undefined layout.
    pub fn image(
        &mut self,
        info: &TextureInfo,
        samples: SampleCount,
        usage: vk::ImageUsageFlags,
    ) -> Result<vk::Image> {
        let (extent, layers) = shape(info, 0);
        let mut create = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(values::format(info.format))
            .extent(extent)
            .mip_levels(info.mip_levels)
            .array_layers(layers)
            .samples(vk::SampleCountFlags::from_raw(samples as u32))
            .usage(usage | vk::ImageUsageFlags::TRANSFER_SRC | vk::ImageUsageFlags::TRANSFER_DST);
        match info.dimension {
            TextureDimension::D3 => create.image_type = vk::ImageType::TYPE_3D,
            TextureDimension::Cube => create.flags = vk::ImageCreateFlags::CUBE_COMPATIBLE,
            TextureDimension::D2 | TextureDimension::D2Array => {}
        }
        self.check_image(info, &create)?;
        // SAFETY: the driver can make this image. The memory is new, and meets its requirements.
        unsafe {
            let image = self.own(|device| device.create_image(&create, None))?;
            let needs = self.context.raw.get_image_memory_requirements(image);
            let memory = self.allocate(needs, vk::MemoryPropertyFlags::DEVICE_LOCAL)?;
            self.context.raw.bind_image_memory(image, memory, 0).or_error()?;
            Ok(image)
        }
    }

    fn check_image(&self, info: &TextureInfo, create: &vk::ImageCreateInfo) -> Result<()> {
        let physical = &self.context.physical;
        let &vk::ImageCreateInfo { format, image_type, tiling, usage, flags, extent, samples, .. } = create;
        // SAFETY: a query, of a physical device from this instance.
        let most = unsafe {
            let instance = &physical.instance.raw;
            instance.get_physical_device_image_format_properties(
                physical.raw,
                format,
                image_type,
                tiling,
                usage,
                flags,
            )
        };
        let most = most.map_err(|_| physical.lacks(format_args!("the format {:?}", info.format)))?;
        let fits = extent.width <= most.max_extent.width
            && extent.height <= most.max_extent.height
            && extent.depth <= most.max_extent.depth
            && create.array_layers <= most.max_array_layers;
        physical.require(fits, format_args!("an image of {:?}", info.extent))?;
        let count = samples.as_raw();
        physical.require(
            most.sample_counts.contains(samples),
            format_args!("{count} samples of {:?}", info.format),
        )
    }

    pub fn view(&mut self, image: &DeviceImage, aspects: vk::ImageAspectFlags) -> Result<vk::ImageView> {
        let info = vk::ImageViewCreateInfo::default()
            .image(image.raw)
            .view_type(match image.info.dimension {
                TextureDimension::D2 => vk::ImageViewType::TYPE_2D,
                TextureDimension::D2Array => vk::ImageViewType::TYPE_2D_ARRAY,
                TextureDimension::Cube => vk::ImageViewType::CUBE,
                TextureDimension::D3 => vk::ImageViewType::TYPE_3D,
            })
            .format(values::format(image.info.format))
            .subresource_range(image.whole().aspect_mask(aspects));
        // SAFETY: the view has the image's own format and shape.
        self.own(|device| unsafe { device.create_image_view(&info, None) })
    }

    fn allocate(
        &mut self,
        needs: vk::MemoryRequirements,
        place: vk::MemoryPropertyFlags,
    ) -> Result<vk::DeviceMemory> {
        let physical = &self.context.physical;
        let (index, _) = (0..)
            .zip(physical.memory.memory_types_as_slice())
            .find(|(index, kind)| {
                needs.memory_type_bits >> index & 1 == 1 && kind.property_flags.contains(place)
            })
            .ok_or_else(|| physical.lacks(format_args!("{place:?} memory")))?;
        let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index);
        // SAFETY: the type is one of the driver's.
        self.own(|device| unsafe { device.allocate_memory(&info, None) })
    }
}
