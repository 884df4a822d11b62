//! The transfer commands that act on buffers alone.

use wgpu::BufferUsages as Usage;

use crate::command::encoder::{CommandEncoder, Primary};
use crate::command::transfer_info::Transfer;
use crate::error::{Result, require};
use crate::resource::BufferSlice;

/// Vulkan's limit on `vkCmdUpdateBuffer`.
const UPDATE_BYTES: usize = 65536;

impl CommandEncoder<Primary> {
    /// Copies all of `from` to the start of `to`. The two need no alignment, and must not overlap.
    #[doc(alias = "vkCmdCopyBuffer")]
    pub fn copy_buffer(&mut self, from: impl Into<BufferSlice>, to: impl Into<BufferSlice>) -> Result<()> {
        self.transfer("VUID-vkCmdCopyBuffer-renderpass", |this| {
            let from =
                this.transfer_slice(from.into(), Usage::COPY_SRC, "VUID-vkCmdCopyBuffer-size-00115")?;
            require!(from.size() > 0, "VUID-VkBufferCopy-size-01988", "there are no bytes to copy");
            let to = this.start_of(to.into(), from.size(), "VUID-vkCmdCopyBuffer-size-00116")?;
            require!(
                from.buffer != to.buffer || from.end <= to.offset || to.end <= from.offset,
                "VUID-vkCmdCopyBuffer-pRegions-00117",
                "bytes {}..{} and {}..{} of {} overlap",
                from.offset,
                from.end,
                to.offset,
                to.end,
                to.buffer.named()
            );
            Ok(Transfer::CopyBuffer { from, to })
        })
    }

    /// Sets each 32-bit word of `to`. It must start on a multiple of 4, and end on one or at the buffer's end,
    /// where any last bytes are left as they are.
    #[doc(alias = "vkCmdFillBuffer")]
    pub fn fill_buffer(&mut self, to: impl Into<BufferSlice>, word: u32) -> Result<()> {
        self.transfer("VUID-vkCmdFillBuffer-renderpass", |this| {
            let to = this.transfer_slice(to.into(), Usage::COPY_DST, "VUID-vkCmdFillBuffer-size-00027")?;
            require_word_offset(&to, "VUID-vkCmdFillBuffer-dstOffset-00025")?;
            require!(to.size() > 0, "VUID-vkCmdFillBuffer-size-00026", "there are no bytes to fill");
            require!(
                to.end.is_multiple_of(4) || to.end == to.buffer.size(),
                "VUID-vkCmdFillBuffer-size-00028",
                "{} bytes are to be filled; give a multiple of 4",
                to.size()
            );
            Ok(Transfer::FillBuffer { to: BufferSlice { end: to.end & !3, ..to }, word })
        })
    }

    /// Writes `contents` to the start of `to`, at this point of every submission. It takes whole 32-bit
    /// words, and at most 65,536 bytes.
    #[doc(alias = "vkCmdUpdateBuffer")]
    pub fn update_buffer<T: bytemuck::NoUninit>(
        &mut self,
        to: impl Into<BufferSlice>,
        contents: &[T],
    ) -> Result<()> {
        self.transfer("VUID-vkCmdUpdateBuffer-renderpass", |this| {
            let bytes: &[u8] = bytemuck::cast_slice(contents);
            let size = bytes.len();
            require!(
                (1..=UPDATE_BYTES).contains(&size),
                "VUID-vkCmdUpdateBuffer-dataSize-00037",
                "the update has {size} bytes; give 4 to {UPDATE_BYTES}, or use copy_buffer"
            );
            require!(
                size.is_multiple_of(4),
                "VUID-vkCmdUpdateBuffer-dataSize-00038",
                "the update has {size} bytes; give a multiple of 4"
            );
            let to = this.start_of(to.into(), size as u64, "VUID-vkCmdUpdateBuffer-dataSize-00033")?;
            require_word_offset(&to, "VUID-vkCmdUpdateBuffer-dstOffset-00036")?;
            Ok(Transfer::UpdateBuffer { to, bytes: bytes.to_vec() })
        })
    }

    /// The first `size` bytes of a destination.
    fn start_of(&self, to: BufferSlice, size: u64, vuid: &'static str) -> Result<BufferSlice> {
        let to = self.transfer_slice(to, Usage::COPY_DST, vuid)?;
        require!(
            size <= to.size(),
            vuid,
            "{size} bytes do not fit in {} of {}",
            to.size(),
            to.buffer.named()
        );
        Ok(BufferSlice { end: to.offset + size, ..to })
    }
}

fn require_word_offset(slice: &BufferSlice, vuid: &'static str) -> Result<()> {
    require!(
        slice.offset.is_multiple_of(4),
        vuid,
        "the offset is {}; it must be a multiple of 4",
        slice.offset
    );
    Ok(())
}
