//! The device: a wgpu device and queue, with the kernels and scratch memory that draws share.

mod adapter;
mod backlog;
pub(crate) mod llvmpipe;
mod options;
mod pending;
mod render_path;
mod scope;

use std::any::Any;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

pub use options::{Options, TileShape};
pub use pending::Pending;
pub use render_path::RenderPath;

use crate::error::{Error, Result, invalid_argument};
use crate::state::DepthLimits;

/// Creates resources and command buffers, and runs them. Clones share one device.
///
/// ```
/// use zraster::{Device, Format, RenderingInfo};
///
/// let device = Device::new()?;
/// let depth = device.create_image(Format::D32Sfloat, 2, 1)?;
///
/// let mut commands = device.begin_commands();
/// commands.begin_rendering(&RenderingInfo::new().clear_depth_only(&depth, 0.25))?;
/// commands.end_rendering()?;
/// device.submit(&commands.end()?)?;
///
/// assert_eq!(depth.read()?.depth()?, [0.25, 0.25]);
/// # Ok::<(), zraster::Error>(())
/// ```
#[doc(alias = "VkDevice")]
#[derive(Clone)]
pub struct Device {
    shared: Arc<Shared>,
    options: Options,
}

struct Shared {
    device: wgpu::Device,
    queue: wgpu::Queue,
    info: wgpu::AdapterInfo,
    limits: wgpu::Limits,
    /// What `RenderPath::Auto` stands for, if the environment says.
    path_from_env: RenderPath,
    backlog: Mutex<backlog::Backlog>,
    /// What the engine keeps for this device. Its type is not named here, because the engine is built on this module.
    engine: OnceLock<Box<dyn Any + Send + Sync>>,
}

impl Device {
    /// The optional features that zraster uses where a device has them. None is needed.
    ///
    /// They allow pass timings, the adapter's own filter for 32-bit floats, faster blending on a CPU, and draws
    /// with different textures in one dispatch.
    pub const WELCOME_FEATURES: wgpu::Features = wgpu::Features::TIMESTAMP_QUERY
        .union(wgpu::Features::FLOAT32_FILTERABLE)
        .union(wgpu::Features::SUBGROUP)
        .union(wgpu::Features::TEXTURE_BINDING_ARRAY)
        .union(wgpu::Features::SAMPLED_TEXTURE_AND_STORAGE_BUFFER_ARRAY_NON_UNIFORM_INDEXING);

    /// Opens a headless device. `WGPU_BACKEND` and `WGPU_ADAPTER_NAME` choose the adapter.
    pub fn new() -> Result<Self> {
        pollster::block_on(Self::new_async())
    }

    /// [`Self::new`], without blocking.
    pub async fn new_async() -> Result<Self> {
        let (device, queue) = adapter::open(Self::WELCOME_FEATURES).await?;
        Self::from_wgpu(&device, &queue)
    }

    /// Runs on the caller's device, which needs WebGPU's default limits and no optional feature. Its
    /// error handler and device-lost callback are left alone.
    ///
    /// Some frames are faster if it has [`Self::WELCOME_FEATURES`] and the adapter's own limits.
    pub fn from_wgpu(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self> {
        let limits = device.limits();
        adapter::check_limits(&limits)?;
        let (device, queue, info) = (device.clone(), queue.clone(), device.adapter_info());
        let path_from_env = RenderPath::from_env()?;
        let (backlog, engine) = Default::default();
        let shared = Shared { device, queue, info, limits, path_from_env, backlog, engine };
        Ok(Self { shared: Arc::new(shared), options: Options::default() })
    }

    /// Another handle to this device, whose pipelines and command buffers follow `options`.
    #[must_use]
    pub fn with_options(&self, options: Options) -> Self {
        Self { shared: self.shared.clone(), options }
    }

    /// The options of this handle.
    pub fn options(&self) -> Options {
        self.options
    }

    /// The adapter that the device runs on.
    pub fn adapter_info(&self) -> &wgpu::AdapterInfo {
        &self.shared.info
    }

    /// The wgpu device underneath.
    pub fn wgpu_device(&self) -> &wgpu::Device {
        &self.shared.device
    }

    /// The wgpu queue underneath.
    pub fn wgpu_queue(&self) -> &wgpu::Queue {
        &self.shared.queue
    }

    pub(crate) fn limits(&self) -> &wgpu::Limits {
        &self.shared.limits
    }

    /// The path that the options or the environment ask for.
    pub(crate) fn chosen_path(&self) -> RenderPath {
        match self.options.render_path {
            _ if !self.options.fast_paths => RenderPath::General,
            RenderPath::Auto => self.shared.path_from_env,
            chosen => chosen,
        }
    }

    /// Whether the adapter is a software driver.
    pub(crate) fn is_cpu(&self) -> bool {
        self.shared.info.device_type == wgpu::DeviceType::Cpu
    }

    /// Only `Engine::of` calls this.
    pub(crate) fn engine<E: Any + Default + Send + Sync>(&self) -> &E {
        self.shared.engine.get_or_init(|| Box::<E>::default()).downcast_ref().expect("there is one engine")
    }

    pub(crate) fn depth_limits(&self) -> DepthLimits {
        if self.options.depth_range_unrestricted { DepthLimits::Unrestricted } else { DepthLimits::ZeroToOne }
    }

    /// Checks that the `object` that was made by `maker` belongs here.
    pub(crate) fn owns(&self, maker: &Self, object: &'static str) -> Result<()> {
        if Arc::ptr_eq(&self.shared, &maker.shared) { Ok(()) } else { Err(Error::WrongDevice(object)) }
    }

    /// Checks that the depth values which `maker` let into its `object` are valid here too.
    pub(crate) fn allows_depths_of(&self, maker: &Self, object: &str) -> Result<()> {
        if maker.options.depth_range_unrestricted && !self.options.depth_range_unrestricted {
            return Err(invalid_argument!(
                "the {object} was made with depth_range_unrestricted, which this command buffer lacks"
            ));
        }
        Ok(())
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Device");
        fields
            .field("adapter", &self.shared.info.name)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
