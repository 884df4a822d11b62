//! Keeps a buffer or a linear image on the inner device equal to the memory that it is bound to.
//!
//! A buffer lies in that memory itself where the inner adapter allows it. Anything else is a copy, and between
//! submissions the memory holds the truth. The program writes to it without notice, so a mirror remembers what
//! the device has, and uploads the pages that differ. After the device has written, only the bytes that it changed
//! go back, since the program may be writing to others from another thread. Both look only at the ranges that
//! the commands name.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use zraster::{BufferInfo, ImageRegion};

use super::memory::Memory;
use crate::error::{Error, Result};
use crate::inner::HostBuffer;
use crate::lock;

const PAGE: usize = 4096;

pub enum Target {
    /// It needs no copying.
    InPlace(HostBuffer),
    Buffer(zraster::Buffer),
    Image(zraster::Image),
}

pub struct Mirror {
    device: zraster::Device,
    target: Target,
    size: usize,
    binding: OnceLock<(Arc<Memory>, Range<usize>)>,
    /// What the device holds. It is empty until the first use, when the device holds zeros.
    on_device: Mutex<Vec<u8>>,
}

impl Mirror {
    pub fn new(device: &zraster::Device, target: Target, size: u64) -> Arc<Self> {
        let (device, size) = (device.clone(), size as usize);
        Arc::new(Self { device, target, size, binding: OnceLock::new(), on_device: Mutex::default() })
    }

    pub fn bind(&self, memory: &Arc<Memory>, offset: u64) -> Result {
        let _one_at_a_time = lock(&self.on_device);
        if self.binding.get().is_some() {
            return Err(Error::invalid("the resource is bound to memory already"));
        }
        let range = offset as usize..(offset as usize).saturating_add(self.size);
        memory.bind(&range, self.is_copy())?;
        if let Target::InPlace(buffer) = &self.target {
            #[allow(unsafe_code, reason = "the inner device is given a pointer")]
            // SAFETY: this is the first binding, and memory has room for a buffer's padding after its end.
            let bound = unsafe { buffer.bind(memory.address(range.start, self.size), memory.clone()) };
            bound.inspect_err(|_| memory.unbind(&range, false))?;
        }
        self.binding.get_or_init(|| (memory.clone(), range));
        Ok(())
    }

    /// The memory, and the offset of the resource in it.
    pub fn place(&self) -> Result<(&Memory, usize)> {
        let (memory, range) = self.binding.get().ok_or_else(|| Error::invalid("a resource has no memory"))?;
        Ok((memory, range.start))
    }

    fn is_copy(&self) -> bool {
        !matches!(self.target, Target::InPlace(_))
    }

    /// Whether another resource on the same bytes would miss a write to this one until the host has passed it on.
    pub fn is_aliased(&self) -> bool {
        self.binding.get().is_some_and(|(memory, range)| memory.is_aliased(range, self.is_copy()))
    }

    /// Brings these bytes of the device up to date. It must come before any work on the resource, even with no
    /// ranges, because it fails if there is no memory.
    pub fn upload(&self, ranges: Vec<Range<usize>>) -> Result {
        let ((memory, start), ranges) = (self.place()?, self.to_copy(ranges));
        if ranges.is_empty() {
            return Ok(());
        }
        let (mut on_device, mut changed, mut page) = (self.on_device(), Vec::new(), [0; PAGE]);
        for range in ranges {
            for (offset, known) in (range.start..).step_by(PAGE).zip(on_device[range].chunks_mut(PAGE)) {
                let page = &mut page[..known.len()];
                memory.read(start + offset, page);
                if page != known {
                    known.copy_from_slice(page);
                    changed.push(offset..offset + page.len());
                }
            }
        }
        self.write_to_device(&self.to_copy(changed), &on_device)
    }

    /// Takes back what the device has changed in these bytes.
    pub fn download(&self, ranges: Vec<Range<usize>>) -> Result {
        let ((memory, start), mut ranges) = (self.place()?, self.to_copy(ranges));
        if ranges.is_empty() {
            return Ok(());
        }
        let bytes = match &self.target {
            Target::Image(image) if self.is_most(&ranges) => {
                ranges = Vec::from_iter(std::iter::once(0..self.size));
                image.read_texels()?
            }
            _ => self.read_from_device(&ranges)?,
        };
        let mut on_device = self.on_device();
        let mut rest = &bytes[..];
        for range in ranges {
            let fetched;
            (fetched, rest) = rest.split_at(range.len());
            let offsets = (start + range.start..).step_by(PAGE);
            let pages = offsets.zip(fetched.chunks(PAGE).zip(on_device[range].chunks_mut(PAGE)));
            for (offset, (new, old)) in pages.filter(|(_, (new, old))| new != old) {
                runs_that_differ(new, old).for_each(|run| memory.write(offset + run.start, &new[run]));
                old.copy_from_slice(new);
            }
        }
        Ok(())
    }

    fn on_device(&self) -> std::sync::MutexGuard<'_, Vec<u8>> {
        let mut bytes = lock(&self.on_device);
        if bytes.is_empty() {
            // Unlike `resize`, this leaves the pages uncommitted until they are written.
            *bytes = vec![0; self.size];
        }
        bytes
    }

    /// The ranges in order and apart, widened to what can be copied: words of a buffer, or rows of an image.
    fn to_copy(&self, mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
        let unit = match &self.target {
            Target::InPlace(_) => return Vec::new(),
            Target::Buffer(_) => 4,
            Target::Image(image) => row_bytes(image),
        };
        ranges.retain(|range| range.start < range.end.min(self.size));
        for range in &mut ranges {
            *range =
                range.start / unit * unit..range.end.min(self.size).next_multiple_of(unit).min(self.size);
        }
        merged(ranges)
    }

    /// Whether the ranges are so much of an image that it is copied whole, which needs no buffer of that size.
    fn is_most(&self, ranges: &[Range<usize>]) -> bool {
        4 * ranges.iter().map(Range::len).sum::<usize>() >= self.size
    }

    fn write_to_device(&self, ranges: &[Range<usize>], all: &[u8]) -> Result {
        match &self.target {
            Target::Buffer(buffer) => {
                ranges.iter().try_for_each(|range| buffer.write(range.start as u64, &all[range.clone()]))?;
            }
            Target::Image(image) if self.is_most(ranges) => image.write_texels(all)?,
            Target::Image(image) if !ranges.is_empty() => {
                let mut commands = self.device.begin_commands();
                for range in ranges {
                    let staged = self.device.create_buffer(&all[range.clone()])?;
                    commands.copy_buffer_to_image(&staged, rows(image, range))?;
                }
                self.device.submit(&commands.end()?)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// The bytes of the ranges, one after another.
    fn read_from_device(&self, ranges: &[Range<usize>]) -> Result<Vec<u8>> {
        let length: usize = ranges.iter().map(Range::len).sum();
        let gathered = self.device.create_buffer_with(&BufferInfo::new(length as u64))?;
        let (mut commands, mut offset) = (self.device.begin_commands(), 0);
        for range in ranges {
            let to = gathered.slice(offset..);
            match &self.target {
                Target::InPlace(_) => {}
                Target::Buffer(buffer) => {
                    commands.copy_buffer(buffer.slice(range.start as u64..range.end as u64), to)?;
                }
                Target::Image(image) => commands.copy_image_to_buffer(rows(image, range), to)?,
            }
            offset += range.len() as u64;
        }
        self.device.submit(&commands.end()?)?;
        Ok(gathered.read()?)
    }
}

fn row_bytes(image: &zraster::Image) -> usize {
    (image.extent()[0] * image.format().texel_bytes()) as usize
}

/// The region of an image that has these bytes, which are whole rows.
fn rows(image: &zraster::Image, bytes: &Range<usize>) -> ImageRegion {
    let [first, count] = [bytes.start, bytes.len()].map(|bytes| (bytes / row_bytes(image)) as u32);
    image.region([0, first, 0], [image.extent()[0], count, 1])
}

/// The same numbers as ranges that are in order, and neither overlap nor touch.
fn merged(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let joins = next.start <= kept.end;
        if joins {
            kept.end = kept.end.max(next.end);
        }
        joins
    });
    ranges
}

fn runs_that_differ(new: &[u8], old: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = (end..new.len()).find(|&at| new[at] != old[at])?;
        end = (start..new.len()).find(|&at| new[at] == old[at]).unwrap_or(new.len());
        Some(start..end)
    })
}

impl Drop for Mirror {
    fn drop(&mut self) {
        if let Some((memory, range)) = self.binding.get() {
            memory.unbind(range, self.is_copy());
        }
    }
}
