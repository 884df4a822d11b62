//! The `vkCmdDispatch…` commands.

use std::sync::Arc;

use super::descriptor_rules;
use super::encoder::{CommandEncoder, Primary};
use super::recording::{Command, Dispatch, GroupCounts};
use crate::error::{Result, invalid_usage, require, within_limit};
use crate::limits::WORKGROUPS_PER_AXIS;
use crate::resource::BufferSlice;
use crate::shader::ComputeShader;

/// The size of a `VkDispatchIndirectCommand`.
const INDIRECT_BYTES: u64 = 12;

impl CommandEncoder<Primary> {
    /// Binds the shader for later dispatches. Draws keep their shaders and state, but share the bound buffers,
    /// images, samplers and push constants with dispatches.
    #[doc(alias = "VK_PIPELINE_BIND_POINT_COMPUTE")]
    pub fn bind_compute_shader(&mut self, shader: &ComputeShader) -> Result<()> {
        self.checked(|this| {
            check_workgroup(shader, this.device.limits())?;
            this.bound.compute_shader = Some(shader.0.clone());
            Ok(())
        })
    }

    /// Runs the compute shader in `counts` workgroups along each axis, outside any pass. It sees all that earlier
    /// commands wrote, and later ones see what it writes, with no barrier.
    ///
    /// ```
    /// use zraster::{Device, ShaderModule};
    ///
    /// const SQUARES: &str = "
    ///     @group(0) @binding(0) var<storage, read_write> squares: array<u32>;
    ///     @compute @workgroup_size(2)
    ///     fn main(@builtin(global_invocation_id) id: vec3u) { squares[id.x] = id.x * id.x; }";
    ///
    /// let device = Device::new()?;
    /// let squares = device.create_buffer(&[0_u32; 4])?;
    /// let mut commands = device.begin_commands();
    /// commands.bind_compute_shader(&ShaderModule::from_wgsl("squares.wgsl", SQUARES)?.compute()?)?;
    /// commands.bind_buffer(0, 0, &squares)?;
    /// commands.dispatch([2, 1, 1])?;
    /// device.submit(&commands.end()?)?;
    /// assert_eq!(squares.read::<u32>()?, [0, 1, 4, 9]);
    /// # Ok::<(), zraster::Error>(())
    /// ```
    #[doc(alias = "vkCmdDispatch")]
    pub fn dispatch(&mut self, counts: [u32; 3]) -> Result<()> {
        self.dispatch_base([0; 3], counts)
    }

    /// As [`Self::dispatch`], with workgroups that are numbered from `base` on.
    #[doc(alias = "vkCmdDispatchBase")]
    pub fn dispatch_base(&mut self, base: [u32; 3], counts: [u32; 3]) -> Result<()> {
        const VUIDS: [&str; 3] = [
            "VUID-vkCmdDispatch-groupCountX-00386",
            "VUID-vkCmdDispatch-groupCountY-00387",
            "VUID-vkCmdDispatch-groupCountZ-00388",
        ];
        self.checked(|this| {
            for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
                let end = u64::from(base[axis]) + u64::from(counts[axis]);
                require!(
                    end <= WORKGROUPS_PER_AXIS.into(),
                    VUIDS[axis],
                    "the workgroups along {name} end at {end}; the limit is {WORKGROUPS_PER_AXIS}"
                );
            }
            this.record_dispatch(base, GroupCounts::Direct(counts))
        })
    }

    /// As [`Self::dispatch`], with three counts that the device reads as `u32`s from the start of `buffer`. If one
    /// of them is past the limit of 65,535, the result is undefined.
    #[doc(alias = "vkCmdDispatchIndirect")]
    pub fn dispatch_indirect(&mut self, buffer: impl Into<BufferSlice>) -> Result<()> {
        const SIZE: &str = "VUID-vkCmdDispatchIndirect-offset-00407";
        self.checked(|this| {
            let slice = this.checked_slice(buffer.into(), SIZE)?;
            let (offset, size) = (slice.offset, slice.size());
            require!(
                offset.is_multiple_of(4),
                "VUID-vkCmdDispatchIndirect-offset-02710",
                "the indirect buffer's offset is {offset}; it must be a multiple of 4"
            );
            require!(
                size >= INDIRECT_BYTES,
                SIZE,
                "an indirect dispatch needs {INDIRECT_BYTES} bytes, of {size}"
            );
            slice.buffer.require_usage(wgpu::BufferUsages::COPY_SRC)?;
            this.record_dispatch(
                [0; 3],
                GroupCounts::Indirect(BufferSlice { end: offset + INDIRECT_BYTES, ..slice }),
            )
        })
    }

    fn record_dispatch(&mut self, base: [u32; 3], counts: GroupCounts) -> Result<()> {
        require!(
            self.targets.is_none(),
            "VUID-vkCmdDispatch-renderpass",
            "a pass is open; call end_rendering before a dispatch"
        );
        let shader = self.bound.compute_shader.clone().ok_or_else(|| {
            invalid_usage(
                "VUID-vkCmdDispatch-None-08606",
                "no compute shader is bound; call bind_compute_shader first",
            )
        })?;
        let (bindings, push_constants) = (self.bound.bindings.clone(), self.bound.push_constants);
        let dispatch = Dispatch { shader, bindings, push_constants, base, counts };
        descriptor_rules::check(
            dispatch.bound_shaders(),
            &self.device,
            self.bound.push_words_set.trailing_zeros(),
        )?;
        if !matches!(dispatch.counts, GroupCounts::Direct(counts) if counts.contains(&0)) {
            self.commands.push(Command::Dispatch(Arc::new(dispatch)));
        }
        Ok(())
    }
}

/// A workgroup of the shader is one of the adapter's, so its limits are the adapter's.
fn check_workgroup(shader: &ComputeShader, limits: &wgpu::Limits) -> Result<()> {
    let size @ [width, height, depth] = shader.workgroup_size();
    within_limit("a workgroup's size along x", width, limits.max_compute_workgroup_size_x)?;
    within_limit("a workgroup's size along y", height, limits.max_compute_workgroup_size_y)?;
    within_limit("a workgroup's size along z", depth, limits.max_compute_workgroup_size_z)?;
    let invocations: u64 = size.map(u64::from).iter().product();
    within_limit(
        "the number of invocations in a workgroup",
        invocations,
        limits.max_compute_invocations_per_workgroup,
    )?;
    let bytes = shader.0.interface().workgroup_bytes;
    within_limit("the size of workgroup memory in bytes", bytes, limits.max_compute_workgroup_storage_size)
}
