//! What the test modules share: one device, a pair of shaders, and a small target to draw on.

mod digest;
mod expect;
mod path;
mod programs;
mod random;
mod shapes;
mod state;

use std::sync::LazyLock;

pub use digest::*;
pub use expect::*;
pub use path::*;
pub use programs::*;
pub use random::*;
pub use shapes::*;
pub use state::*;
use zraster::{
    CommandBuffer, CommandEncoder, Device, Format, Image, Options, RenderingInfo, Shader, ShaderModule,
    VertexBinding, VertexFormat,
};

/// A clip-space position.
pub type Position = [f32; 4];

pub const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];
pub const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 1.0];

/// Covers the target, with a z that rises along x: -0.375, -0.125, … 1.375 over eight columns.
pub const RAMP: [Position; 3] = [[-1.0, -1.0, -0.5, 1.0], [3.0, -1.0, 3.5, 1.0], [-1.0, 3.0, -0.5, 1.0]];

/// Covers the target at one depth.
pub fn flat(z: f32) -> [Position; 3] {
    [[-1.0, -1.0, z, 1.0], [3.0, -1.0, z, 1.0], [-1.0, 3.0, z, 1.0]]
}

/// A new wgpu device with WebGPU's default limits and no optional feature. Without an adapter, tests fail.
pub fn open_wgpu() -> (wgpu::Device, wgpu::Queue) {
    let flags = wgpu::InstanceFlags::empty();
    let descriptor =
        wgpu::InstanceDescriptor { flags, ..wgpu::InstanceDescriptor::new_without_display_handle() };
    let instance = wgpu::Instance::new(descriptor.with_env());
    let adapter = pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(&instance, None))
        .expect("no adapter: install a Vulkan driver, or run scripts/test, which installs software ones");
    pollster::block_on(adapter.request_device(&Default::default())).unwrap()
}

/// The device that tests share, so that each kernel compiles once.
pub fn device() -> &'static Device {
    static DEVICE: LazyLock<Device> = LazyLock::new(|| {
        let (device, queue) = open_wgpu();
        Device::from_wgpu(&device, &queue).unwrap()
    });
    &DEVICE
}

/// A device of the library's own choosing, which has subgroups and binding arrays where the adapter does.
pub fn device_with_features() -> &'static Device {
    static DEVICE: LazyLock<Device> = LazyLock::new(|| Device::new().unwrap());
    &DEVICE
}

pub fn unrestricted_device() -> Device {
    device().with_options(Options::new().depth_range_unrestricted(true))
}

pub fn reproducible_device() -> Device {
    device().with_options(Options::new().reproducible(true))
}

/// The vertex and fragment entry points of a WGSL source.
pub fn shaders(source: &str) -> (Shader, Shader) {
    let module = ShaderModule::from_wgsl("test.wgsl", source).unwrap();
    (module.vertex().unwrap(), module.fragment().unwrap())
}

/// Passes on a position from location 0 and a colour from location 1.
pub fn pass_through() -> &'static (Shader, Shader) {
    static SHADERS: LazyLock<(Shader, Shader)> = LazyLock::new(|| {
        shaders(
            "struct Vertex { @builtin(position) position: vec4<f32>, @location(0) color: vec4<f32> }
            @vertex fn vertex(@location(0) position: vec4<f32>, @location(1) color: vec4<f32>) -> Vertex {
                return Vertex(position, color);
            }
            @fragment fn fragment(@location(0) color: vec4<f32>) -> @location(0) vec4<f32> { return color; }",
        )
    });
    &SHADERS
}

/// A position and a colour for each vertex, in binding 0.
pub fn vertex_input() -> [VertexBinding; 1] {
    let vec4 = VertexFormat::R32G32B32A32Sfloat;
    [VertexBinding::per_vertex(32).attribute(0, vec4, 0).attribute(1, vec4, 16)]
}

/// Binds [`pass_through`] as shader objects, with the default state and [`vertex_input`].
pub fn bind_defaults<L: zraster::Level>(cmd: &mut CommandEncoder<L>) {
    let (vertex, fragment) = pass_through();
    cmd.bind_shaders(vertex, Some(fragment)).unwrap();
    cmd.set_default_state();
    cmd.set_vertex_input(&vertex_input()).unwrap();
}

/// Draws `positions` in one colour.
pub fn draw<L: zraster::Level>(cmd: &mut CommandEncoder<L>, positions: &[Position], color: [f32; 4]) {
    let vertices: Vec<_> = positions.iter().map(|position| [*position, color]).collect();
    cmd.bind_vertex_buffer(0, &device().create_buffer(&vertices).unwrap()).unwrap();
    cmd.draw(0..positions.len() as u32, 0..1).unwrap();
}

/// A colour and a depth image.
pub struct Target {
    pub device: Device,
    pub color: Image,
    pub depth: Image,
    pub clear_depth: f32,
}

impl Target {
    /// 8x8, RGBA8 and D32F.
    pub fn small() -> Self {
        Self::new(device(), [8, 8], Format::R8G8B8A8Unorm, Format::D32Sfloat)
    }

    pub fn new(device: &Device, [width, height]: [u32; 2], color: Format, depth: Format) -> Self {
        let image = |format| device.create_image(format, width, height).unwrap();
        Self { device: device.clone(), color: image(color), depth: image(depth), clear_depth: 1.0 }
    }

    /// Opens a pass that clears colour to zeros and depth to `clear_depth`, and calls [`bind_defaults`].
    pub fn begin(&self) -> CommandEncoder {
        let info = RenderingInfo::new().clear_color(&self.color, [0.0; 4]).clear_depth_stencil(
            &self.depth,
            self.clear_depth,
            0,
        );
        let mut cmd = self.device.begin_commands();
        cmd.begin_rendering(&info).unwrap();
        bind_defaults(&mut cmd);
        cmd
    }

    pub fn record(&self, commands: impl FnOnce(&mut CommandEncoder)) -> CommandBuffer {
        let mut cmd = self.begin();
        commands(&mut cmd);
        cmd.end_rendering().unwrap();
        cmd.end().unwrap()
    }

    pub fn render(&self, commands: impl FnOnce(&mut CommandEncoder)) -> &Self {
        submit(&self.device, &self.record(commands));
        self
    }

    pub fn depths(&self) -> Vec<f32> {
        self.depth.read().unwrap().depth().unwrap()
    }

    pub fn colors(&self) -> Vec<[u8; 4]> {
        self.color.read().unwrap().to_rgba8().unwrap().pixels().map(|pixel| pixel.0).collect()
    }
}

/// A device that shares no kernel, scratch memory or resource with [`device`].
pub fn own_device() -> Device {
    Device::from_wgpu(device().wgpu_device(), device().wgpu_queue()).unwrap()
}
