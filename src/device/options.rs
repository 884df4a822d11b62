//! Settings of a device handle.

use super::render_path::RenderPath;

/// The choices of [`Options::tile_shape`]. Each stands for the [`RenderPath`] of its name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TileShape {
    /// [`RenderPath::Auto`].
    #[default]
    Auto,
    /// [`RenderPath::Cpu`].
    Cpu,
    /// [`RenderPath::Gpu`].
    Gpu,
}

/// Settings for [`Device::with_options`](crate::Device::with_options).
///
/// ```
/// use zraster::{Device, Format, Options, RenderingInfo};
///
/// let device = Device::new()?;
/// let depth = device.create_image(Format::D32Sfloat, 1, 1)?;
/// let beyond_one = RenderingInfo::new().clear_depth_only(&depth, 2.0);
/// assert!(device.begin_commands().begin_rendering(&beyond_one).is_err());
///
/// let unrestricted = device.with_options(Options::new().depth_range_unrestricted(true));
/// assert!(unrestricted.begin_commands().begin_rendering(&beyond_one).is_ok());
/// # Ok::<(), zraster::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(crate) depth_range_unrestricted: bool,
    pub(crate) scratch_budget: u64,
    pub(crate) max_batch_primitives: u32,
    pub(crate) max_indirect_primitives: u32,
    pub(crate) render_path: RenderPath,
    pub(crate) fast_paths: bool,
    pub(crate) reproducible: bool,
    pub(crate) robust_image_access: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            depth_range_unrestricted: false,
            scratch_budget: 256 << 20,
            max_batch_primitives: u32::MAX,
            max_indirect_primitives: 1 << 20,
            render_path: RenderPath::Auto,
            fast_paths: true,
            reproducible: false,
            robust_image_access: false,
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Allows depths outside [0, 1] in viewports, clears, bounds and the clamp range, and stores them in
    /// float attachments. Off by default.
    #[doc(alias = "VK_EXT_depth_range_unrestricted")]
    pub fn depth_range_unrestricted(self, depth_range_unrestricted: bool) -> Self {
        Self { depth_range_unrestricted, ..self }
    }

    /// Makes a shader's load from outside a texture give zeros. Otherwise some adapters give a texel of the edge.
    /// Off by default, but the reproducible mode always does it.
    #[doc(alias = "robustImageAccess")]
    pub fn robust_image_access(self, robust_image_access: bool) -> Self {
        Self { robust_image_access, ..self }
    }

    /// Makes every attachment the same bytes on every tested adapter, for shaders without a race. Their arithmetic
    /// and texture sampling are then zraster's own, which is slower. Off by default.
    ///
    /// docs/reproducible.md states the guarantee, and what it assumes of an adapter.
    pub fn reproducible(self, reproducible: bool) -> Self {
        Self { reproducible, ..self }
    }

    /// The most scratch memory that draws use, in bytes: 256 MiB by default. Less means smaller batches.
    pub fn scratch_budget(self, scratch_budget: u64) -> Self {
        Self { scratch_budget, ..self }
    }

    /// The most primitives in a batch; at least one. By default only the scratch budget limits it.
    pub fn max_batch_primitives(self, primitives: u32) -> Self {
        Self { max_batch_primitives: primitives.max(1), ..self }
    }

    /// The most primitives that one indirect command may draw: 2^20 by default, and at most 2^28.
    ///
    /// A command that needs more ends in [`Fault::TooManyIndirectPrimitives`](crate::Fault). Only
    /// [`Device::submit`](crate::Device::submit) waits to learn the real count. The calls that do not wait encode
    /// work for this many, most of which is empty, so a lower limit makes them cheaper.
    pub fn max_indirect_primitives(self, primitives: u32) -> Self {
        Self { max_indirect_primitives: primitives.clamp(1, crate::limits::PRIMITIVES_PER_DRAW), ..self }
    }

    /// Overrides the path that the adapter suggests. [`FrameStatistics::paths`](crate::FrameStatistics) tells which ran.
    pub fn render_path(self, render_path: RenderPath) -> Self {
        Self { render_path, ..self }
    }

    /// Another way to set [`Self::render_path`].
    pub fn tile_shape(self, tile_shape: TileShape) -> Self {
        self.render_path(match tile_shape {
            TileShape::Auto => RenderPath::Auto,
            TileShape::Cpu => RenderPath::Cpu,
            TileShape::Gpu => RenderPath::Gpu,
        })
    }

    /// With `false`, every draw takes [`RenderPath::General`], and reads its buffers where they are and not from
    /// copies. The images are the same; this is for testing that.
    pub fn fast_paths(self, fast_paths: bool) -> Self {
        Self { fast_paths, ..self }
    }
}
