//! Keeps a buffer or a linear image on the inner device equal to the memory that it is bound to.
//!
//! Between submissions the memory holds the truth. The program writes to it without notice, so a mirror keeps
//! a copy of what the device has, and uploads the pages that differ. After the device has written, only the
//! bytes that it changed go back, since the program may be writing to others from another thread.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use super::memory::Memory;
use crate::error::{Error, Result};
use crate::lock;

const PAGE: usize = 4096;

pub enum Target {
    Buffer(zraster::Buffer),
    Image(zraster::Image),
}

pub struct Mirror {
    target: Target,
    size: usize,
    binding: OnceLock<(Arc<Memory>, Range<usize>)>,
    /// What the device holds. It is empty until the first use, when the device holds zeros.
    on_device: Mutex<Vec<u8>>,
}

impl Mirror {
    pub fn new(target: Target, size: u64) -> Arc<Self> {
        Arc::new(Self { target, size: size as usize, binding: OnceLock::new(), on_device: Mutex::default() })
    }

    pub fn bind(&self, memory: &Arc<Memory>, offset: u64) -> Result {
        if self.binding.get().is_some() {
            return Err(Error::invalid("the resource is bound to memory already"));
        }
        let range = offset as usize..(offset as usize).saturating_add(self.size);
        memory.bind(range.clone())?;
        self.binding.get_or_init(|| (memory.clone(), range));
        Ok(())
    }

    /// The memory, and the offset of the resource in it.
    pub fn place(&self) -> Result<(&Memory, usize)> {
        let (memory, range) = self.binding.get().ok_or_else(|| Error::invalid("a resource has no memory"))?;
        Ok((memory, range.start))
    }

    pub fn is_aliased(&self) -> bool {
        self.binding.get().is_some_and(|(memory, range)| memory.is_aliased(range))
    }

    pub fn upload(&self) -> Result {
        let (memory, start) = self.place()?;
        let mut on_device = lock(&self.on_device);
        on_device.resize(self.size, 0);
        let mut changed: Vec<Range<usize>> = Vec::new();
        let mut page = [0; PAGE];
        for (offset, known) in (0..).step_by(PAGE).zip(on_device.chunks_mut(PAGE)) {
            let page = &mut page[..known.len()];
            memory.read(start + offset, page);
            if page != known {
                known.copy_from_slice(page);
                match changed.last_mut() {
                    Some(run) if run.end == offset => run.end += page.len(),
                    _ => changed.push(offset..offset + page.len()),
                }
            }
        }
        match &self.target {
            Target::Buffer(buffer) => {
                changed.into_iter().try_for_each(|run| buffer.write(run.start as u64, &on_device[run]))?;
            }
            Target::Image(image) if !changed.is_empty() => image.write_texels(&on_device)?,
            Target::Image(_) => {}
        }
        Ok(())
    }

    /// Must follow [`Self::upload`] and the device's work.
    pub fn download(&self) -> Result {
        let (memory, start) = self.place()?;
        let mut on_device = lock(&self.on_device);
        let bytes = match &self.target {
            Target::Buffer(buffer) => buffer.read()?,
            Target::Image(image) => image.read_texels()?,
        };
        let pages = (start..).step_by(PAGE).zip(bytes.chunks(PAGE).zip(on_device.chunks(PAGE)));
        for (offset, (new, old)) in pages.filter(|(_, (new, old))| new != old) {
            runs_that_differ(new, old).for_each(|run| memory.write(offset + run.start, &new[run]));
        }
        *on_device = bytes;
        Ok(())
    }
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
            memory.unbind(range);
        }
    }
}
