//! The setters for depth clip, depth clamp, depth bias, depth bounds and the depth test.

use crate::command::{CommandEncoder, Level, PipelineInfo};
use crate::error::Result;
use crate::state::{
    CompareOp, DepthBias, DepthBiasRepresentation, DepthBiasUnit, DepthBounds, DepthClampRange, StateCommand,
};

setters! {
    /// Clamps each fragment's depth to the depth clamp range, which by default is the viewport's.
    ///
    /// Unless [depth clip](Self::set_depth_clip_enable) is set, it is the inverse of this. So geometry past the
    /// near or far plane is drawn, flattened onto that plane.
    ///
    /// ```
    /// # use zraster::*;
    /// # include!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/command/set_state/ramp.rs"));
    /// # fn main() -> Result<()> {
    /// // `ramp` draws four pixels whose z is -0.25, 0.25, 0.75 and 1.25, over a stored depth of 0.5.
    /// let depths = ramp(|cmd| Ok(cmd.set_depth_clamp_enable(true)))?;
    /// assert_eq!(depths, [Some(0.0), Some(0.25), Some(0.75), Some(1.0)]);
    /// # Ok(()) }
    /// ```
    #[doc(alias = "vkCmdSetDepthClampEnableEXT")]
    set_depth_clamp_enable, depth_clamp_enable(enable: bool) => DepthClampEnable(enable);

    /// Clips primitives to the near and far planes, or does not, whatever depth clamp is.
    ///
    /// ```
    /// # use zraster::*;
    /// # include!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/command/set_state/ramp.rs"));
    /// # fn main() -> Result<()> {
    /// // `ramp` draws four pixels whose z is -0.25, 0.25, 0.75 and 1.25, over a stored depth of 0.5.
    /// let depths = ramp(|cmd| {
    ///     cmd.set_depth_clamp_enable(true);
    ///     cmd.set_depth_clip_enable(true);
    ///     Ok(())
    /// })?;
    /// assert_eq!(depths, [None, Some(0.25), Some(0.75), None]);
    /// # Ok(()) }
    /// ```
    #[doc(alias = "vkCmdSetDepthClipEnableEXT")]
    set_depth_clip_enable, depth_clip_enable(enable: bool) => DepthClipEnable(Some(enable));

    /// Puts the near plane at z = -w, as in OpenGL, for both clipping and the viewport transform.
    ///
    /// ```
    /// # use zraster::*;
    /// # include!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/command/set_state/ramp.rs"));
    /// # fn main() -> Result<()> {
    /// // `ramp` draws four pixels whose z is -0.25, 0.25, 0.75 and 1.25, over a stored depth of 0.5.
    /// let depths = ramp(|cmd| Ok(cmd.set_depth_clip_negative_one_to_one(true)))?;
    /// // The first pixel is now inside the near plane, and each depth is (z + 1) / 2.
    /// assert_eq!(depths, [Some(0.375), Some(0.625), Some(0.875), None]);
    /// # Ok(()) }
    /// ```
    #[doc(alias = "vkCmdSetDepthClipNegativeOneToOneEXT")]
    set_depth_clip_negative_one_to_one, depth_clip_negative_one_to_one(enable: bool)
        => DepthClipNegativeOneToOne(enable);

    /// Sets the range that depth clamp limits fragments to. It has no effect while depth clamp is off.
    ///
    /// ```
    /// # use zraster::*;
    /// # include!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/command/set_state/ramp.rs"));
    /// # fn main() -> Result<()> {
    /// // `ramp` draws four pixels whose z is -0.25, 0.25, 0.75 and 1.25, over a stored depth of 0.5.
    /// let depths = ramp(|cmd| {
    ///     cmd.set_depth_clamp_enable(true);
    ///     cmd.set_depth_clamp_range(DepthClampRange::UserDefined { min: 0.125, max: 0.625 })
    /// })?;
    /// assert_eq!(depths, [Some(0.125), Some(0.25), Some(0.625), Some(0.625)]);
    /// # Ok(()) }
    /// ```
    #[doc(alias = "vkCmdSetDepthClampRangeEXT")]
    set_depth_clamp_range, depth_clamp_range(range: DepthClampRange) -> Result<()> => DepthClampRange(range);

    /// Adds the depth bias to triangles, in any polygon mode.
    #[doc(alias = "vkCmdSetDepthBiasEnable")]
    set_depth_bias_enable, depth_bias_enable(enable: bool) => DepthBiasEnable(enable);

    /// Drops samples whose *stored* depth lies outside the depth bounds, even with the depth test off.
    #[doc(alias = "vkCmdSetDepthBoundsTestEnable")]
    set_depth_bounds_test_enable, depth_bounds_test_enable(enable: bool) => DepthBoundsTestEnable(enable);

    /// Sets the stored depths that pass the depth bounds test, both ends included.
    ///
    /// The test looks at the depth that is already in the attachment, and never at the fragment's.
    ///
    /// ```
    /// # use zraster::*;
    /// # include!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/command/set_state/ramp.rs"));
    /// # fn main() -> Result<()> {
    /// // `ramp` draws four pixels whose z is -0.25, 0.25, 0.75 and 1.25, over a stored depth of 0.5.
    /// let within = |min, max| {
    ///     ramp(|cmd| {
    ///         cmd.set_depth_bounds_test_enable(true);
    ///         cmd.set_depth_bounds(min, max)
    ///     })
    /// };
    /// assert_eq!(within(0.4, 0.6)?, [None, Some(0.25), Some(0.75), None]);
    /// assert_eq!(within(0.2, 0.3)?, [None; 4]);
    /// # Ok(()) }
    /// ```
    #[doc(alias = "vkCmdSetDepthBounds")]
    set_depth_bounds, depth_bounds(min: f32, max: f32) -> Result<()> => DepthBounds(DepthBounds { min, max });

    /// Turns the depth test on or off. With it off, no depth is written.
    #[doc(alias = "vkCmdSetDepthTestEnable")]
    set_depth_test_enable, depth_test_enable(enable: bool) => DepthTestEnable(enable);

    /// Stores the depth of samples that pass the depth test.
    #[doc(alias = "vkCmdSetDepthWriteEnable")]
    set_depth_write_enable, depth_write_enable(enable: bool) => DepthWriteEnable(enable);

    /// Sets how a fragment's depth is compared with the stored one.
    #[doc(alias = "vkCmdSetDepthCompareOp")]
    set_depth_compare_op, depth_compare_op(op: CompareOp) => DepthCompareOp(op);
}

// Vulkan sets a bias together with its unit, and a pipeline gives the two apart.
impl<L: Level> CommandEncoder<L> {
    /// Sets the depth bias, with a constant factor that counts in the attachment's smallest steps.
    #[doc(alias = "vkCmdSetDepthBias")]
    pub fn set_depth_bias(&mut self, bias: DepthBias) -> Result<()> {
        self.set_depth_bias2(bias, DepthBiasRepresentation::default(), false)
    }

    /// Sets the depth bias and its unit, as `VK_EXT_depth_bias_control` does.
    ///
    /// The step of an n-bit unorm format is `1 / (2^n - 1)`, or `2^-n` if `exact` is set.
    #[doc(alias = "vkCmdSetDepthBias2EXT")]
    pub fn set_depth_bias2(
        &mut self,
        bias: DepthBias,
        representation: DepthBiasRepresentation,
        exact: bool,
    ) -> Result<()> {
        self.try_set(StateCommand::DepthBias(bias))?;
        self.set(StateCommand::DepthBiasUnit(DepthBiasUnit { representation, exact }));
        Ok(())
    }
}

impl PipelineInfo {
    /// The static form of [`set_depth_bias`](CommandEncoder::set_depth_bias).
    pub fn depth_bias(self, bias: DepthBias) -> Self {
        self.with(StateCommand::DepthBias(bias))
    }

    /// The unit of a static depth bias: see [`set_depth_bias2`](CommandEncoder::set_depth_bias2).
    #[doc(alias = "VkDepthBiasRepresentationInfoEXT")]
    pub fn depth_bias_representation(self, representation: DepthBiasRepresentation, exact: bool) -> Self {
        self.with(StateCommand::DepthBiasUnit(DepthBiasUnit { representation, exact }))
    }
}
