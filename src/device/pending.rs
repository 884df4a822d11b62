//! Results that are on their way back from the device.

use std::fmt;
use std::future::poll_fn;
use std::sync::{Arc, Mutex};
use std::task::{Poll, Waker};

use super::Device;
use crate::error::{Error, Result, catch_panic};
use crate::lock::lock;

/// The result of work that is in the device's queue, from [`Device::enqueue`] or
/// [`Image::enqueue_read`](crate::Image::enqueue_read).
///
/// The work runs whether or not anything waits for it. Waiting is for this work alone, and not for what was
/// queued after it.
///
/// ```
/// use zraster::Device;
///
/// let buffer = Device::new()?.create_buffer(&[1_u32])?;
/// let before = buffer.enqueue_read::<u32>()?;
/// buffer.write(0, &[2_u32])?;
/// let after = buffer.enqueue_read::<u32>()?;
/// assert_eq!([after.wait()?, before.wait()?], [[2], [1]]);
/// # Ok::<(), zraster::Error>(())
/// ```
#[must_use = "only waiting gives the result, and any fault"]
pub struct Pending<T> {
    device: Device,
    submission: wgpu::SubmissionIndex,
    /// For each range that is read: where it is copied to, and whether that has been mapped.
    copies: Vec<(wgpu::Buffer, Signal)>,
    finish: Finish<T>,
}

type Finish<T> = Box<dyn FnOnce(&[wgpu::BufferView]) -> Result<T> + Send + Sync>;

impl Device {
    /// Queues copies of ranges of bytes to the host. `finish` makes the result of them.
    pub(crate) fn read_back<T>(
        &self,
        ranges: &[(&wgpu::Buffer, std::ops::Range<u64>)],
        finish: impl FnOnce(&[wgpu::BufferView]) -> Result<T> + Send + Sync + 'static,
    ) -> Result<Pending<T>> {
        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        let copies = ranges
            .iter()
            .map(|(_, bytes)| {
                Ok((self.allocate("readback", bytes.end - bytes.start, usage)?, Signal::default()))
            })
            .collect::<Result<Vec<_>>>()?;
        let submission = self.run(|encoder| {
            for ((source, bytes), (copy, _)) in ranges.iter().zip(&copies) {
                encoder.copy_buffer_to_buffer(source, bytes.start, copy, 0, copy.size());
            }
        })?;
        self.scoped(|| {
            for (copy, mapped) in &copies {
                let mapped = mapped.clone();
                copy.map_async(wgpu::MapMode::Read, .., move |result| mapped.finish(result.is_ok()));
            }
            Ok(())
        })?;
        Ok(Pending { device: self.clone(), submission, copies, finish: Box::new(finish) })
    }

    /// The same for one range, as plain values.
    pub(crate) fn read_values<T: bytemuck::Pod>(
        &self,
        source: &wgpu::Buffer,
        bytes: std::ops::Range<u64>,
    ) -> Result<Pending<Vec<T>>> {
        let size = (bytes.end - bytes.start) as usize;
        // A copy is of whole words, and of at least one.
        let words = bytes.start..bytes.end.max(bytes.start + 1).next_multiple_of(4);
        self.read_back(&[(source, words)], move |copies| Ok(bytemuck::pod_collect_to_vec(&copies[0][..size])))
    }
}

impl<T> Pending<T> {
    /// Whether [`Self::wait`] would return at once. This does not block.
    pub fn is_ready(&self) -> bool {
        self.poller(wgpu::PollType::Poll)();
        self.is_signalled()
    }

    /// Waits until the work is done.
    pub fn wait(self) -> Result<T> {
        self.poller(self.until_done())();
        pollster::block_on(self.result())
    }

    /// [`Self::wait`], without blocking.
    pub async fn wait_async(self) -> Result<T> {
        // wgpu runs callbacks only while something polls, and a future must not block to do that.
        if !self.is_signalled() {
            std::thread::Builder::new()
                .spawn(self.poller(self.until_done()))
                .map_err(|_| Error::OutOfMemory)?;
        }
        self.result().await
    }

    fn is_signalled(&self) -> bool {
        self.copies.iter().all(|(_, mapped)| lock(&mapped.0).0.is_some())
    }

    fn until_done(&self) -> wgpu::PollType {
        wgpu::PollType::Wait { submission_index: Some(self.submission.clone()), timeout: None }
    }

    fn poller(&self, how: wgpu::PollType) -> Box<dyn FnOnce() + Send> {
        let device = self.device.wgpu_device().clone();
        let signals = Vec::from_iter(self.copies.iter().map(|(_, mapped)| mapped.clone()));
        Box::new(move || {
            // wgpu reports a device that is lost while it waits by panicking.
            if !matches!(catch_panic(|| device.poll(how)), Ok(Ok(_))) {
                signals.iter().for_each(|signal| signal.finish(false));
            }
        })
    }

    async fn result(self) -> Result<T> {
        for (_, mapped) in &self.copies {
            if !mapped.wait().await {
                return Err(Error::DeviceLost);
            }
        }
        let views =
            self.copies.iter().map(|(copy, _)| copy.get_mapped_range(..).map_err(|_| Error::DeviceLost));
        (self.finish)(&views.collect::<Result<Vec<_>>>()?)
    }
}

impl<T> fmt::Debug for Pending<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Pending").field("submission", &self.submission).finish_non_exhaustive()
    }
}

/// Success or failure, handed from a callback to a future. The first word counts.
#[derive(Clone, Default)]
struct Signal(Arc<Mutex<(Option<bool>, Option<Waker>)>>);

impl Signal {
    fn finish(&self, success: bool) {
        let mut state = lock(&self.0);
        state.0.get_or_insert(success);
        if let Some(waker) = state.1.take() {
            waker.wake();
        }
    }

    async fn wait(&self) -> bool {
        poll_fn(|context| {
            let mut state = lock(&self.0);
            state.1 = Some(context.waker().clone());
            state.0.map_or(Poll::Pending, Poll::Ready)
        })
        .await
    }
}
