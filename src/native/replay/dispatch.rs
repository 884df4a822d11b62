//! Records a dispatch for the driver.

use ash::vk;

use super::record::Recorder;
use crate::command::{Dispatch, GroupCounts};
use crate::native::error::Result;
use crate::native::pipeline::layout::PUSH_CONSTANT_STAGES;

impl Recorder<'_> {
    /// It replaces the push constants that the driver holds.
    pub(super) fn dispatch(&mut self, dispatch: &Dispatch) -> Result<()> {
        let (device, cmd, point) = (&self.context.raw, self.commands, vk::PipelineBindPoint::COMPUTE);
        let (pipeline, layout) = self.pipelines.get_compute(&dispatch.shader)?;
        if !layout.slots.is_empty() {
            self.bind_descriptors(dispatch.bound_shaders(), &layout, point)?;
        }
        let constants = &dispatch.push_constants
            [..dispatch.shader.interface().push_constant_size.next_multiple_of(4) as usize];
        self.context.barrier(cmd);
        // SAFETY: no pass is open, the layout is the pipeline's, and recording has checked the counts and their range.
        unsafe {
            device.cmd_bind_pipeline(cmd, point, pipeline);
            if !constants.is_empty() {
                device.cmd_push_constants(cmd, layout.raw, PUSH_CONSTANT_STAGES, 0, constants);
            }
            match (&dispatch.counts, dispatch.base) {
                (&GroupCounts::Direct([x, y, z]), [base_x, base_y, base_z]) => {
                    device.cmd_dispatch_base(cmd, base_x, base_y, base_z, x, y, z);
                }
                (GroupCounts::Indirect(counts), _) => {
                    device.cmd_dispatch_indirect(cmd, self.mirror.buffer(&counts.buffer)?, counts.offset);
                }
            }
        }
        self.context.barrier(cmd);
        Ok(())
    }
}
