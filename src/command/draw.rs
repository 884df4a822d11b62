//! The `vkCmdDraw…` commands.

use std::ops::Range;
use std::sync::Arc;

use super::draw_rules;
use super::encoder::{CommandEncoder, Level};
use super::pipeline::with_label;
use super::recording::{Command, Draw, DrawCounts, DrawKind};
use crate::error::{Result, invalid_argument, invalid_usage, require, within_limit};
use crate::limits;
use crate::resource::BufferSlice;
use crate::state::{DrawIndexedIndirectCommand, DrawIndirectCommand};

impl<L: Level> CommandEncoder<L> {
    /// Draws `vertices` once for each of `instances`.
    #[doc(alias = "vkCmdDraw")]
    pub fn draw(&mut self, vertices: Range<u32>, instances: Range<u32>) -> Result<()> {
        self.checked(|this| this.record_draw(false, direct(vertices, 0, instances)?))
    }

    /// Draws the vertices that the index buffer names at `indices`, each plus `vertex_offset`.
    #[doc(alias = "vkCmdDrawIndexed")]
    pub fn draw_indexed(
        &mut self,
        indices: Range<u32>,
        vertex_offset: i32,
        instances: Range<u32>,
    ) -> Result<()> {
        self.checked(|this| this.record_draw(true, direct(indices, vertex_offset, instances)?))
    }

    /// Draws `count` times, with arguments that the device reads from `buffer`, `stride` bytes apart.
    ///
    /// Each is a [`DrawIndirectCommand`]. Together they may draw
    /// [`Options::max_indirect_primitives`](crate::Options::max_indirect_primitives).
    #[doc(alias = "vkCmdDrawIndirect")]
    pub fn draw_indirect(&mut self, buffer: impl Into<BufferSlice>, count: u32, stride: u32) -> Result<()> {
        self.checked(|this| {
            this.record_draw(false, this.indirect(buffer.into(), count, stride, DrawIndirectCommand::STRIDE)?)
        })
    }

    /// As [`Self::draw_indirect`], with a [`DrawIndexedIndirectCommand`] for each draw.
    #[doc(alias = "vkCmdDrawIndexedIndirect")]
    pub fn draw_indexed_indirect(
        &mut self,
        buffer: impl Into<BufferSlice>,
        count: u32,
        stride: u32,
    ) -> Result<()> {
        self.checked(|this| {
            this.record_draw(
                true,
                this.indirect(buffer.into(), count, stride, DrawIndexedIndirectCommand::STRIDE)?,
            )
        })
    }

    fn indirect(&self, buffer: BufferSlice, count: u32, stride: u32, command_size: u32) -> Result<DrawKind> {
        const SIZE: &str = "VUID-vkCmdDrawIndirect-drawCount-00488";
        let buffer = self.checked_slice(buffer, SIZE)?;
        require!(
            buffer.offset.is_multiple_of(4),
            "VUID-vkCmdDrawIndirect-offset-02710",
            "the indirect buffer's offset is {}; it must be a multiple of 4",
            buffer.offset
        );
        require!(
            count <= limits::DRAWS_PER_INDIRECT_COMMAND,
            "VUID-vkCmdDrawIndirect-drawCount-02719",
            "the draw count is {count}; the limit is {}",
            limits::DRAWS_PER_INDIRECT_COMMAND
        );
        require!(
            count <= 1 || (stride >= command_size && stride.is_multiple_of(4)),
            "VUID-vkCmdDrawIndirect-drawCount-00476",
            "the stride is {stride}; it must be a multiple of 4, and at least {command_size}"
        );
        let needed = count
            .checked_sub(1)
            .map_or(0, |last| u64::from(last) * u64::from(stride) + u64::from(command_size));
        require!(
            needed <= buffer.size(),
            SIZE,
            "{count} indirect draws need {needed} bytes, of {}",
            buffer.size()
        );
        Ok(DrawKind::Indirect {
            buffer: BufferSlice { end: buffer.offset + needed, ..buffer },
            count,
            stride,
        })
    }

    fn record_draw(&mut self, indexed: bool, kind: DrawKind) -> Result<()> {
        if L::IS_PRIMARY && self.targets.is_none() {
            return Err(invalid_usage(
                "VUID-vkCmdDraw-renderpass",
                "no pass is open; call begin_rendering first",
            ));
        }
        let draw =
            self.checked_draw(indexed, kind).map_err(|error| with_label(error, self.bound.state.label()))?;
        self.count_draw(&draw)?;
        self.commands.extend(self.bound.state.missing_setters().map(Command::SetState));
        self.commands.push(Command::Draw(Arc::new(draw)));
        Ok(())
    }

    fn checked_draw(&self, indexed: bool, kind: DrawKind) -> Result<Draw> {
        let (mut program, state, defined) = self.bound.state.for_draw(self.targets.as_deref())?;
        // A fragment shader that cannot run needs no descriptors, and no kernel.
        program.fragment.take_if(|_| state.rasterizer_discard_enable);
        let (bindings, push_constants) = (self.bound.bindings.clone(), self.bound.push_constants);
        let draw = Draw { program, state, defined, bindings, push_constants, indexed, kind };
        draw_rules::check(&draw, &self.device, self.bound.push_words_set.trailing_zeros())?;
        if let Some(targets) = &self.targets {
            draw_rules::check_against_targets(&draw, targets)?;
        }
        Ok(draw)
    }

    pub(super) fn count_draw(&mut self, draw: &Draw) -> Result<()> {
        let total = self.draw_count
            + match draw.kind {
                DrawKind::Direct(_) => 1,
                DrawKind::Indirect { count, .. } => count,
            };
        within_limit("the number of draws in a command buffer", total, limits::DRAWS_PER_COMMAND_BUFFER)?;
        self.draw_count = total;
        Ok(())
    }
}

fn direct(elements: Range<u32>, vertex_offset: i32, instances: Range<u32>) -> Result<DrawKind> {
    let count = |range: &Range<u32>| {
        let length = range.end.checked_sub(range.start);
        length.ok_or_else(|| invalid_argument!("a draw's range {range:?} ends before it starts"))
    };
    Ok(DrawKind::Direct(DrawCounts {
        first_element: elements.start,
        element_count: count(&elements)?,
        vertex_offset,
        first_instance: instances.start,
        instance_count: count(&instances)?,
    }))
}
