//! `VkDeviceMemory`: bytes on the host, which the program may map and change at any time.
#![allow(unsafe_code, reason = "the program holds a pointer to these bytes")]

use std::alloc::{self, Layout};
use std::ops::Range;
use std::ptr::{self, NonNull};
use std::sync::Mutex;

use ash::vk;
use zraster::{Image, ImageInfo};

use super::coverage::Coverage;
use crate::error::{Error, Result};
use crate::inner::GRANULE;
use crate::lock;

/// Vulkan's `minMemoryMapAlignment`.
pub const MAP_ALIGNMENT: usize = 64;
/// The most that the inner adapter may ask of the address of a buffer that lies here.
const ALIGNMENT: usize = 256;

pub struct Memory {
    allocation: NonNull<u8>,
    layout: Layout,
    size: usize,
    /// Counts the buffers and linear images that are bound here.
    bound: Mutex<Coverage>,
    /// The same for those of them that the inner device has a copy of.
    copied: Mutex<Coverage>,
    /// The optimal images with `VK_IMAGE_CREATE_ALIAS_BIT` whose bytes no other such image has taken.
    aliasable: Mutex<Vec<(Range<u64>, ImageInfo, Image)>>,
}

// SAFETY: the allocation belongs to no thread, and no reference into it outlives a method.
unsafe impl Send for Memory {}
// SAFETY: Vulkan has the program keep its own accesses apart from those of a submission.
unsafe impl Sync for Memory {}

impl Memory {
    pub fn new(size: u64) -> Result<Self> {
        let failed = || {
            Error::new(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY, format_args!("cannot allocate {size} bytes"))
        };
        // Aligned by hand: for a larger alignment `alloc_zeroed` writes the zeros itself, which commits every
        // page. The pages of an image with optimal tiling are never used. A buffer's padding may follow the end.
        let padded = (size as usize).saturating_add(ALIGNMENT + GRANULE);
        let layout = Layout::array::<u8>(padded).map_err(|_| failed())?;
        // SAFETY: the layout is not empty.
        let allocation = NonNull::new(unsafe { alloc::alloc_zeroed(layout) }).ok_or_else(failed)?;
        Ok(Self {
            allocation,
            layout,
            size: size as usize,
            bound: Mutex::default(),
            copied: Mutex::default(),
            aliasable: Mutex::default(),
        })
    }

    /// The address of `length` bytes. Panics unless they lie within the memory.
    pub fn address(&self, offset: usize, length: usize) -> *mut u8 {
        assert!(offset <= self.size && length <= self.size - offset, "a range lies outside its memory");
        let start = self.allocation.as_ptr();
        start.wrapping_add(start.align_offset(ALIGNMENT) + offset)
    }

    pub fn read(&self, offset: usize, bytes: &mut [u8]) {
        // SAFETY: `address` has checked the range, and `bytes` is never mapped memory.
        unsafe {
            ptr::copy_nonoverlapping(self.address(offset, bytes.len()), bytes.as_mut_ptr(), bytes.len())
        }
    }

    pub fn write(&self, offset: usize, bytes: &[u8]) {
        // SAFETY: as in `read`.
        unsafe { ptr::copy_nonoverlapping(bytes.as_ptr(), self.address(offset, bytes.len()), bytes.len()) }
    }

    pub fn bind(&self, range: &Range<usize>, is_copied: bool) -> Result {
        if range.end > self.size {
            return Err(Error::invalid(format_args!(
                "bytes {range:?} are not within memory of {}",
                self.size
            )));
        }
        self.count(range, is_copied, 1);
        Ok(())
    }

    /// The image of this shape that lies on these bytes. If there is none, `image` does from now on.
    pub fn alias(&self, bytes: Range<u64>, shape: &ImageInfo, image: &Image) -> Image {
        let mut all = lock(&self.aliasable);
        if let Some((.., known)) = all.iter().find(|(place, info, _)| *place == bytes && info == shape) {
            return known.clone();
        }
        all.retain(|(place, ..)| place.end <= bytes.start || bytes.end <= place.start);
        all.push((bytes, shape.clone(), image.clone()));
        image.clone()
    }

    pub fn unbind(&self, range: &Range<usize>, is_copied: bool) {
        self.count(range, is_copied, -1);
    }

    fn count(&self, range: &Range<usize>, is_copied: bool, change: isize) {
        lock(&self.bound).add(range, change);
        if is_copied {
            lock(&self.copied).add(range, change);
        }
    }

    /// Whether a range that is bound shares bytes with another, and either of the two is copied.
    pub fn is_aliased(&self, range: &Range<usize>, is_copied: bool) -> bool {
        if is_copied { lock(&self.bound).exceeds(range, 1) } else { lock(&self.copied).exceeds(range, 0) }
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        // SAFETY: `new` allocated this with the same layout.
        unsafe { alloc::dealloc(self.allocation.as_ptr(), self.layout) }
    }
}
