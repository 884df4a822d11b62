//! Buffers of the inner device that lie in the program's own memory, through `VK_EXT_external_memory_host`.
//!
//! Nothing is copied for such a buffer, so its size costs nothing. Only a software adapter gets them: a GPU would
//! reach them over its bus, and would need barriers that wgpu does not record, towards the host and between two
//! buffers on the same bytes. lavapipe and SwiftShader finish each copy or dispatch before they begin the next.

use std::sync::{Arc, OnceLock};

use ash::{ext, vk};
use zraster::wgpu::{self, hal::api::Vulkan};

use crate::error::{Error, Result};

/// With the value `1`, a software adapter works on copies of the buffers, as a GPU does.
const COPY_VARIABLE: &str = "ZRASTER_COPY_BUFFERS";
const HOST: vk::ExternalMemoryHandleTypeFlags = vk::ExternalMemoryHandleTypeFlags::HOST_ALLOCATION_EXT;
/// Memory is imported in whole pages of this size.
const PAGE: usize = 4096;
/// A buffer is a multiple of this long, as zraster's own are.
pub const GRANULE: usize = 16;

/// Opens a device with the extension, or gives `None` if the adapter is not to share memory.
pub(super) fn open_device(
    adapter: &wgpu::Adapter,
    descriptor: &wgpu::DeviceDescriptor,
) -> Option<(wgpu::Device, wgpu::Queue)> {
    let copies = std::env::var_os(COPY_VARIABLE).is_some_and(|value| value == "1");
    if copies || adapter.get_info().device_type != wgpu::DeviceType::Cpu {
        return None;
    }
    // SAFETY: the adapter is only asked and opened, with an extension that it has and with wgpu's own choices.
    unsafe {
        let hal = adapter.as_hal::<Vulkan>()?;
        if !hal.physical_device_capabilities().supports_extension(ext::external_memory_host::NAME) {
            return None;
        }
        let mut host = vk::PhysicalDeviceExternalMemoryHostPropertiesEXT::default();
        hal.shared_instance().raw_instance().get_physical_device_properties2(
            hal.raw_physical_device(),
            &mut vk::PhysicalDeviceProperties2::default().push_next(&mut host),
        );
        if host.min_imported_host_pointer_alignment > PAGE as u64 {
            return None;
        }
        let opened = hal.open_with_callback(
            descriptor.required_features,
            &descriptor.required_limits,
            &descriptor.memory_hints,
            Some(Box::new(|info| info.extensions.push(ext::external_memory_host::NAME))),
        );
        adapter.create_device_from_hal(opened.ok()?, descriptor).ok()
    }
}

/// The imported pages, and what keeps them allocated.
type Backing = (vk::DeviceMemory, Arc<dyn Send + Sync>);

pub struct HostBuffer {
    pub raw: wgpu::Buffer,
    gpu: wgpu::Device,
    handle: vk::Buffer,
    /// wgpu shares this, and releases it once no work uses the buffer.
    backing: Arc<OnceLock<Backing>>,
}

impl HostBuffer {
    /// `None` if the device cannot have such a buffer. No work may use it until it is bound.
    pub fn new(gpu: &wgpu::Device, size: u64) -> Result<Option<Self>> {
        use vk::BufferUsageFlags as Raw;
        use wgpu::BufferUsages as Usage;
        // SAFETY: nothing of wgpu's is destroyed or changed through this.
        let Some(hal) = (unsafe { gpu.as_hal::<Vulkan>() }) else { return Ok(None) };
        let padded = size.max(1).checked_next_multiple_of(GRANULE as u64);
        let Some(size) = padded.filter(|size| *size <= gpu.limits().max_buffer_size) else { return Ok(None) };
        if !hal.enabled_device_extensions().contains(&ext::external_memory_host::NAME) {
            return Ok(None);
        }
        let mut external = vk::ExternalMemoryBufferCreateInfo::default().handle_types(HOST);
        let info = vk::BufferCreateInfo::default()
            .size(size)
            .usage(Raw::STORAGE_BUFFER | Raw::UNIFORM_BUFFER | Raw::TRANSFER_SRC | Raw::TRANSFER_DST)
            .push_next(&mut external);
        let usage = Usage::STORAGE | Usage::UNIFORM | Usage::COPY_SRC | Usage::COPY_DST;
        let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        // SAFETY: `info` borrows all that it points to.
        let handle = unsafe { hal.raw_device().create_buffer(&info, None) }.map_err(refused)?;
        let backing = Arc::new(OnceLock::<Backing>::new());
        let (owner, held) = (gpu.clone(), backing.clone());
        // SAFETY: wgpu calls this when it is done with the buffer, and nothing else destroys these two.
        let release = move || unsafe {
            let Some(hal) = owner.as_hal::<Vulkan>() else { return };
            hal.raw_device().destroy_buffer(handle, None);
            held.get().inspect(|(memory, _)| hal.raw_device().free_memory(*memory, None));
        };
        // SAFETY: the buffer is this device's, has the descriptor's size and usage, and lives until `release`.
        let raw = unsafe {
            let buffer = wgpu::hal::vulkan::Buffer::from_raw_externally_owned(handle, Box::new(release));
            gpu.create_buffer_from_hal::<Vulkan>(buffer, &descriptor)
        };
        Ok(Some(Self { raw, gpu: gpu.clone(), handle, backing }))
    }

    /// Lays the buffer over the bytes from `start` on.
    ///
    /// # Safety
    /// The buffer is not bound yet, and `owner` keeps as many bytes allocated as [`Self::raw`] has.
    pub unsafe fn bind(&self, start: *mut u8, owner: Arc<dyn Send + Sync>) -> Result {
        // SAFETY: every page that is imported is mapped, and the device reaches only the buffer's own bytes.
        unsafe {
            let hal = self.gpu.as_hal::<Vulkan>().ok_or(zraster::Error::DeviceLost)?;
            let device = hal.raw_device();
            let (needs, offset) = (device.get_buffer_memory_requirements(self.handle), start.addr() % PAGE);
            if !(offset as u64).is_multiple_of(needs.alignment) {
                return Err(Error::invalid(
                    "VUID-vkBindBufferMemory-memoryOffset-01036: the offset lacks the buffer's alignment",
                ));
            }
            let pages = start.wrapping_sub(offset).cast();
            let extension =
                ext::external_memory_host::Device::new(hal.shared_instance().raw_instance(), device);
            let mut host = vk::MemoryHostPointerPropertiesEXT::default();
            (extension.fp().get_memory_host_pointer_properties_ext)(device.handle(), HOST, pages, &mut host)
                .result()
                .map_err(refused)?;
            let types = host.memory_type_bits & needs.memory_type_bits;
            let types = std::num::NonZero::new(types).ok_or(vk::Result::ERROR_INVALID_EXTERNAL_HANDLE);
            let mut import =
                vk::ImportMemoryHostPointerInfoEXT::default().handle_type(HOST).host_pointer(pages);
            let info = vk::MemoryAllocateInfo::default()
                .allocation_size((offset as u64 + needs.size).next_multiple_of(PAGE as u64))
                .memory_type_index(types.map_err(refused)?.trailing_zeros())
                .push_next(&mut import);
            let memory = device.allocate_memory(&info, None).map_err(refused)?;
            if let Err(code) = device.bind_buffer_memory(self.handle, memory, offset as u64) {
                device.free_memory(memory, None);
                return Err(refused(code));
            }
            self.backing.get_or_init(|| (memory, owner));
        }
        Ok(())
    }
}

fn refused(code: vk::Result) -> Error {
    let message = format!("the inner adapter answered {code:?} for a buffer in the program's memory");
    Error::new(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY, message)
}
