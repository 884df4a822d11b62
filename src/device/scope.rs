//! Turns wgpu's errors into ours.

use super::Device;
use crate::error::{Error, Result, catch_panic};

impl Device {
    /// Runs wgpu calls within error scopes. Scopes belong to a thread, so neither the device's error
    /// handler nor another thread sees what goes wrong here. A panic becomes an error too.
    pub(crate) fn scoped<T>(&self, calls: impl FnOnce() -> Result<T>) -> Result<T> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        let [validation, internal, memory] =
            [Validation, Internal, OutOfMemory].map(|filter| self.wgpu_device().push_error_scope(filter));
        let result = catch_panic(calls).unwrap_or_else(|message| Err(Error::Wgpu(message)));
        // Running out of memory leaves invalid objects behind, so it outranks what follows from it.
        let errors = [memory, internal, validation].map(|scope| pollster::block_on(scope.pop()));
        match errors.into_iter().flatten().next() {
            None => result,
            Some(wgpu::Error::OutOfMemory { .. }) => Err(Error::OutOfMemory),
            Some(_) if self.is_lost() => Err(Error::DeviceLost),
            Some(error) => Err(Error::Wgpu(error.to_string())),
        }
    }

    /// A lost device hands out invalid buffers without a word, and a write to one is an error.
    fn is_lost(&self) -> bool {
        let scope = self.wgpu_device().push_error_scope(wgpu::ErrorFilter::Validation);
        let usage = wgpu::BufferUsages::COPY_DST;
        let probe = self.wgpu_device().create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 4,
            usage,
            mapped_at_creation: false,
        });
        self.wgpu_queue().write_buffer(&probe, 0, &[0; 4]);
        pollster::block_on(scope.pop()).is_some()
    }

    pub(crate) fn record(
        &self,
        record: impl FnOnce(&mut wgpu::CommandEncoder) -> Result<()>,
    ) -> Result<wgpu::CommandBuffer> {
        self.scoped(|| {
            let mut encoder = self.wgpu_device().create_command_encoder(&Default::default());
            record(&mut encoder)?;
            Ok(encoder.finish())
        })
    }

    /// Records commands and submits them.
    pub(crate) fn run(
        &self,
        record: impl FnOnce(&mut wgpu::CommandEncoder),
    ) -> Result<wgpu::SubmissionIndex> {
        let commands = self.record(|encoder| {
            record(encoder);
            Ok(())
        })?;
        self.submit_wgpu(Some(commands), 0)
    }

    pub(crate) fn allocate(&self, label: &str, size: u64, usage: wgpu::BufferUsages) -> Result<wgpu::Buffer> {
        let descriptor =
            wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: false };
        self.note_created(size);
        self.scoped(|| Ok(self.wgpu_device().create_buffer(&descriptor)))
    }

    /// Queues a write of any length, padded with zeros to whole words.
    pub(crate) fn upload(&self, buffer: &wgpu::Buffer, offset: u64, bytes: &[u8]) -> Result<()> {
        let (words, rest) = bytes.split_at(bytes.len() & !3);
        self.scoped(|| {
            self.wgpu_queue().write_buffer(buffer, offset, words);
            if !rest.is_empty() {
                let mut last = [0; 4];
                last[..rest.len()].copy_from_slice(rest);
                self.wgpu_queue().write_buffer(buffer, offset + words.len() as u64, &last);
            }
            Ok(())
        })?;
        self.note_upload(bytes.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_within_a_scope_becomes_an_error_and_the_device_goes_on() {
        let device = Device::new().unwrap();
        let result = device.scoped::<()>(|| panic!("not implemented: {}", 7));
        assert!(matches!(result, Err(Error::Wgpu(message)) if message == "not implemented: 7"));
        assert_eq!(device.create_buffer(&[5_u32]).unwrap().read::<u32>().unwrap(), [5]);
    }
}
