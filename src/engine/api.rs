//! All that the engine adds to [`Device`].

use super::explain::{Explanation, explain};
use super::kernel::CompileProgress;
use super::run::{CommandBuffer, Encoded, Engine, FrameStatistics};
use crate::device::{Device, Pending};
use crate::error::Result;
use crate::resource::Image;

impl Device {
    /// Runs a command buffer, and waits until it is done.
    ///
    /// The first submission of a buffer also compiles the kernels that it needs. If the buffer is
    /// refused, no image has changed.
    #[doc(alias = "vkQueueSubmit")]
    pub fn submit(&self, commands: &CommandBuffer) -> Result<()> {
        self.own(commands)?.submit()
    }

    /// [`Self::submit`], without blocking. It still compiles and waits where [`Self::enqueue`] does.
    pub async fn submit_async(&self, commands: &CommandBuffer) -> Result<()> {
        self.enqueue(commands)?.wait_async().await
    }

    /// Puts a command buffer into the queue, and returns at once. Frames run in the order of these calls, so a
    /// program can keep several in flight, and read each with [`Image::enqueue_read`](crate::Image::enqueue_read).
    ///
    /// Compiling still happens in this call. It also waits for room if the queue holds over 8,192 dispatches or
    /// 256 MiB of uploads. A CPU adapter draws its first frames in rounds, for which this call waits, unless it has
    /// [`RenderPath::Fastest`](crate::RenderPath). llvmpipe before Mesa 25 draws every large batch so.
    ///
    /// A [`Fault`](crate::Fault) comes from the result's [`Pending::wait`].
    pub fn enqueue(&self, commands: &CommandBuffer) -> Result<Pending<()>> {
        self.own(commands)?.enqueue()
    }

    /// Compiles the kernels that a command buffer needs, down to machine code, and draws nothing. Call it from a
    /// loading screen or another thread, so that the next submission does not wait for naga or the driver.
    ///
    /// A CPU adapter starts with kernels that compile quickly. It compiles again when a later submission moves to
    /// faster ones, and for [`Self::encode`]. With [`RenderPath::Fastest`](crate::RenderPath) it does neither.
    pub fn prepare(&self, commands: &CommandBuffer) -> Result<()> {
        self.own(commands)?.prepare()
    }

    /// [`Self::submit`], with the time that each stage took.
    pub fn submit_with_statistics(&self, commands: &CommandBuffer) -> Result<FrameStatistics> {
        self.own(commands)?.submit_with_statistics()
    }

    /// Records a command buffer into the caller's encoder, between its own passes. Nothing is submitted,
    /// waited for or read back, and a long frame is not cut into several submissions.
    pub fn encode(&self, commands: &CommandBuffer, encoder: &mut wgpu::CommandEncoder) -> Result<Encoded> {
        self.own(commands)?.encode(encoder)
    }

    /// Runs a command buffer as [`Self::submit`] does, and tells what became of every primitive over one
    /// `pixel` of `image`, in all passes that draw to it. That includes those that clipping, culling or
    /// the scissor removed, but not those behind the eye or outside the viewport.
    pub fn explain(&self, commands: &CommandBuffer, image: &Image, pixel: [u32; 2]) -> Result<Explanation> {
        pollster::block_on(self.explain_async(commands, image, pixel))
    }

    /// [`Self::explain`], without blocking.
    pub async fn explain_async(
        &self,
        commands: &CommandBuffer,
        image: &Image,
        pixel: [u32; 2],
    ) -> Result<Explanation> {
        explain(self.own(commands)?, image, pixel).await
    }

    /// Lets a loading screen follow a [`Self::prepare`] or a first submission that runs on another thread.
    pub fn compile_progress(&self) -> CompileProgress {
        Engine::of(self).store.kernels.progress()
    }

    /// How many compute kernels this device has compiled so far.
    pub fn kernel_count(&self) -> usize {
        Engine::of(self).store.kernels.count()
    }

    /// The scratch memory that this device holds now, in bytes.
    pub fn scratch_bytes(&self) -> u64 {
        Engine::of(self).store.scratch_bytes()
    }

    fn own<'a>(&self, commands: &'a CommandBuffer) -> Result<&'a CommandBuffer> {
        self.owns(&commands.device, "command buffer").map(|()| commands)
    }
}
