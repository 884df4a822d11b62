//! Settings of a device handle.

/// How pixels are shared out among invocations. The images do not depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TileShape {
    /// Follows the adapter's type, and on a CPU the target's size.
    #[default]
    Auto,
    /// Many pixels an invocation, in narrow workgroups.
    Cpu,
    /// Few pixels an invocation, in wide workgroups.
    Gpu,
}

/// Settings for [`Device::with_options`](crate::Device::with_options).
///
/// ```
/// use zraster::{Device, Format, Options, RenderingInfo};
///
/// let device = Device::new()?;
/// let depth = device.create_image(Format::D32Sfloat, 1, 1)?;
/// let beyond_one = RenderingInfo::new().clear_depth(&depth, 2.0);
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
    pub(crate) tile_shape: TileShape,
    pub(crate) fast_paths: bool,
    pub(crate) reproducible: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            depth_range_unrestricted: false,
            scratch_budget: 256 << 20,
            max_batch_primitives: u32::MAX,
            max_indirect_primitives: 1 << 20,
            tile_shape: TileShape::Auto,
            fast_paths: true,
            reproducible: false,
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

    /// Makes every attachment the same bytes on every adapter, whatever the shaders compute. Their arithmetic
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
    /// The host cannot see the real count, so it encodes batches for this many. A command that needs
    /// more ends in [`Fault::TooManyIndirectPrimitives`](crate::Fault).
    pub fn max_indirect_primitives(self, primitives: u32) -> Self {
        Self { max_indirect_primitives: primitives.clamp(1, crate::limits::PRIMITIVES_PER_DRAW), ..self }
    }

    /// Overrides the tile shape that the adapter and target suggest.
    pub fn tile_shape(self, tile_shape: TileShape) -> Self {
        Self { tile_shape, ..self }
    }

    /// With `false`, the fragments of every draw take the general path, one sample at a time. Geometry is set
    /// up as ever, small triangles by their shorter route. The images are the same; this is for testing that.
    pub fn fast_paths(self, fast_paths: bool) -> Self {
        Self { fast_paths, ..self }
    }
}
