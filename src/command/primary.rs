//! The commands that only a primary buffer has: passes, queries and secondary buffers.

use std::sync::Arc;

use super::draw_rules;
use super::encoder::{Bound, CommandEncoder, Primary, SecondaryCommandBuffer};
use super::recording::{Command, Recording};
use super::rendering::{RenderingInfo, split_into_views};
use super::transfer::check_clear_attachments;
use super::transfer_info::Transfer;
use crate::device::Device;
use crate::error::{Result, invalid_usage, require};
use crate::resource::QueryPool;

impl CommandEncoder<Primary> {
    /// Opens a pass over the attachments, and clears those that ask for it.
    #[doc(alias = "vkCmdBeginRendering")]
    pub fn begin_rendering(&mut self, info: &RenderingInfo) -> Result<()> {
        self.checked(|this| {
            require!(
                this.targets.is_none(),
                "VUID-vkCmdBeginRendering-renderpass",
                "a pass is already open; call end_rendering first"
            );
            let targets = Arc::new(info.validate(&this.device)?);
            this.commands.push(Command::BeginRendering(targets.clone()));
            this.targets = Some(targets);
            Ok(())
        })
    }

    /// Closes the pass, and resolves its multisampled attachments.
    #[doc(alias = "vkCmdEndRendering")]
    pub fn end_rendering(&mut self) -> Result<()> {
        self.checked(|this| {
            require!(
                this.targets.is_some(),
                "VUID-vkCmdEndRendering-renderpass",
                "no pass is open; call begin_rendering first"
            );
            require!(
                this.query_in_pass != Some(true),
                "VUID-vkCmdEndRendering-None-06999",
                "a query that began in this pass is still active; call end_query first"
            );
            this.commands.push(Command::EndRendering);
            let multiview = this.targets.take().filter(|targets| targets.view_mask != 0);
            multiview.map_or(Ok(()), |targets| split_into_views(&mut this.commands, &targets))
        })
    }

    /// Sets an occlusion query to zero, and starts counting the samples that pass all tests.
    #[doc(alias = "vkCmdBeginQuery", alias = "vkCmdResetQueryPool")]
    pub fn begin_query(&mut self, pool: &QueryPool, query: u32) -> Result<()> {
        self.checked(|this| {
            this.device.owns(pool.buffer().device(), "query pool")?;
            require!(
                query < pool.count(),
                "VUID-vkCmdBeginQuery-query-00802",
                "query {query} is not in a pool of {}",
                pool.count()
            );
            let views = this.targets.as_ref().map_or(0, |targets| targets.view_mask.count_ones());
            require!(
                views <= pool.count() - query,
                "VUID-vkCmdBeginQuery-query-00808",
                "the pass's {views} views need as many queries from {query} on, in a pool of {}",
                pool.count()
            );
            require!(
                this.query_in_pass.is_none(),
                "VUID-vkCmdBeginQuery-queryPool-01922",
                "an occlusion query is already active; call end_query first"
            );
            this.query_in_pass = Some(this.targets.is_some());
            this.commands.push(Command::BeginQuery(pool.clone(), query));
            Ok(())
        })
    }

    /// Ends the active query, in the pass where it began or else outside any pass.
    #[doc(alias = "vkCmdEndQuery")]
    pub fn end_query(&mut self) -> Result<()> {
        self.checked(|this| {
            require!(this.query_in_pass.is_some(), "VUID-vkCmdEndQuery-None-01923", "no query is active");
            require!(
                this.query_in_pass == Some(this.targets.is_some()),
                "VUID-vkCmdEndQuery-None-07007",
                "the query began outside this pass; end it after end_rendering"
            );
            this.query_in_pass = None;
            this.commands.push(Command::EndQuery);
            Ok(())
        })
    }

    /// Runs a secondary buffer in the open pass. Afterwards all state and bindings are undefined.
    #[doc(alias = "vkCmdExecuteCommands")]
    pub fn execute_commands(&mut self, secondary: &SecondaryCommandBuffer) -> Result<()> {
        self.checked(|this| {
            this.device.owns(&secondary.device, "secondary command buffer")?;
            let Some(targets) = this.targets.clone() else {
                return Err(invalid_usage(
                    "VUID-vkCmdExecuteCommands-pCommandBuffers-00100",
                    "a secondary buffer continues a pass, and none is open; call begin_rendering first",
                ));
            };
            for command in &secondary.recording.commands {
                if let Command::Draw(draw) = command {
                    draw_rules::check_against_targets(draw, &targets)?;
                    this.count_draw(draw)?;
                } else if let Command::Transfer(transfer) = command
                    && let Transfer::ClearAttachments { attachments, rects } = &**transfer
                {
                    check_clear_attachments(attachments, rects, &targets)?;
                }
            }
            this.device.allows_depths_of(&secondary.device, "secondary command buffer")?;
            this.commands.push(Command::ForgetState);
            this.commands.extend_from_slice(&secondary.recording.commands);
            this.commands.push(Command::ForgetState);
            this.bound = Bound::default();
            Ok(())
        })
    }

    /// The checks of `end`. That method is in the engine, because the buffer that it returns holds a plan.
    pub(crate) fn into_recording(self) -> Result<(Device, Arc<Recording>)> {
        let (pass_open, query_active) = (self.targets.is_some(), self.query_in_pass.is_some());
        let (device, recording) = self.finish()?;
        require!(
            !pass_open,
            "VUID-vkEndCommandBuffer-commandBuffer-00060",
            "a pass is still open; call end_rendering first"
        );
        require!(
            !query_active,
            "VUID-vkEndCommandBuffer-commandBuffer-00061",
            "a query is still active; call end_query first"
        );
        Ok((device, recording))
    }
}
