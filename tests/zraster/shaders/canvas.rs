//! Runs a fragment shader over 8x8 float pixels, and holds the result against a formula.

use zraster::{
    CommandBuffer, CommandEncoder, CompareOp, Error, Fault, Format, Pixels, Shader, ShaderModule, ShaderStage,
};

use super::glslang;
use crate::common::{Target, device};

/// Covers the target at depth 0.5, with a `uv` at location 0 that runs from 0 to 1.
const COVER: &str = "
    struct Out { @builtin(position) position: vec4f, @location(0) uv: vec2f }
    @vertex fn main(@builtin(vertex_index) index: u32) -> Out {
        let uv = vec2(f32(index % 3 & 1), f32(index % 3 >> 1)) * 2;
        return Out(vec4(uv * 2 - 1, 0.5, 1), uv);
    }";

/// A fragment shader that returns `vec4f` from `body`, which sees the pixel's centre as `p`, and `uv`.
pub fn wgsl(declarations: &str, body: &str) -> Shader {
    let source = format!(
        "{declarations}
        @fragment fn main(@builtin(position) position: vec4f, @location(0) uv: vec2f) -> @location(0) vec4f {{
            let p = position.xy;
            {body}
        }}"
    );
    ShaderModule::from_wgsl("test.wgsl", &source).unwrap().fragment().unwrap()
}

fn file(stage: ShaderStage, code: &str) -> (&'static str, String) {
    match stage {
        ShaderStage::Vertex => ("test.vert", format!("#version 450\n{code}")),
        ShaderStage::Fragment => {
            ("test.frag", format!("#version 450\nlayout(location = 0) out vec4 color;\n{code}"))
        }
    }
}

/// GLSL through glslang. A fragment shader is given the output `color`, so `code` starts on line 3.
pub fn spirv(stage: ShaderStage, code: &str, options: &[&str]) -> Result<ShaderModule, zraster::ShaderError> {
    let (name, source) = file(stage, code);
    ShaderModule::from_spirv(name, &glslang::compile(name, &source, options))
}

/// The same as [`spirv`], but read as source.
pub fn glsl(stage: ShaderStage, code: &str) -> Result<ShaderModule, zraster::ShaderError> {
    let (name, source) = file(stage, code);
    ShaderModule::from_glsl(name, stage, &source)
}

pub fn source_and_spirv(stage: ShaderStage, code: &str) -> [ShaderModule; 2] {
    [glsl(stage, code).unwrap(), spirv(stage, code, &[]).unwrap()]
}

/// A draw, and what is expected of it.
pub struct Canvas {
    pub target: Target,
    commands: CommandBuffer,
    tolerance: f32,
    native: bool,
}

impl Canvas {
    /// One triangle over the whole target.
    pub fn new(fragment: &Shader, bind: impl FnOnce(&mut CommandEncoder)) -> Self {
        let cover = ShaderModule::from_wgsl("cover.wgsl", COVER).unwrap().vertex().unwrap();
        Self::with_vertex(&cover, fragment, bind)
    }

    pub fn with_vertex(vertex: &Shader, fragment: &Shader, bind: impl FnOnce(&mut CommandEncoder)) -> Self {
        let target = Target::new(device(), [8, 8], Format::R32G32B32A32Sfloat, Format::D32Sfloat);
        let commands = target.record(|cmd| {
            cmd.bind_shaders(vertex, Some(fragment)).unwrap();
            cmd.set_vertex_input(&[]).unwrap();
            bind(cmd);
            cmd.draw(0..3, 0..1).unwrap();
        });
        // Room for the rounding of interpolated values.
        Self { target, commands, tolerance: 1e-5, native: true }
    }

    /// For filtered texels, whose weights need have only 8 bits.
    pub fn filtered(self) -> Self {
        Self { tolerance: 2.0 / 255.0, ..self }
    }

    /// For what Vulkan leaves open, or does not allow.
    pub fn without_native(self) -> Self {
        Self { native: false, ..self }
    }

    /// A driver that lacks `feature` must refuse the draw, by that name.
    #[cfg(feature = "native")]
    pub fn native_if_it_has(self, feature: zraster::native::Features, name: &str) -> Self {
        if crate::native::has(feature) {
            return self;
        }
        crate::native::assert_unsupported(&self.commands, name);
        self.without_native()
    }

    /// The native back end must refuse the draw, with a message that has `words`.
    #[cfg(feature = "native")]
    pub fn refused_natively(self, words: &str) -> Self {
        let message = crate::native::driver().prepare(&self.commands).err().unwrap().to_string();
        assert!(message.contains(words), "{message}");
        self.without_native()
    }

    /// Holds both the native driver and zraster to `expected`, which is given each pixel's column and row.
    #[track_caller]
    pub fn expect(&self, expected: impl Fn(f32, f32) -> [f32; 4]) -> &Self {
        // First, so that it starts from buffers that our draw has not yet written.
        if self.native {
            #[cfg(feature = "native")]
            self.check(
                "native",
                &crate::native::replay(&self.commands).read(&self.target.color).unwrap(),
                &expected,
            );
        }
        device().submit(&self.commands).unwrap();
        self.check("zraster", &self.target.color.read().unwrap(), &expected);
        self
    }

    /// What stops the draw.
    pub fn fault(&self) -> Fault {
        match device().submit(&self.commands).and_then(|_| self.target.color.read()) {
            Err(Error::Fault(fault)) => fault,
            other => panic!("expected a fault, not {other:?}"),
        }
    }

    #[track_caller]
    fn check(&self, renderer: &str, pixels: &Pixels, expected: impl Fn(f32, f32) -> [f32; 4]) {
        for (x, y, pixel) in pixels.to_rgba32f().unwrap().enumerate_pixels() {
            let (actual, expected) = (pixel.0, expected(x as f32, y as f32));
            let agrees = actual.iter().zip(expected).all(|(a, e)| (a - e).abs() <= self.tolerance);
            assert!(agrees, "{renderer}: pixel ({x}, {y}) is {actual:?}, not {expected:?}");
        }
    }
}

pub fn test_and_write_depth(cmd: &mut CommandEncoder, op: CompareOp) {
    cmd.set_depth_test_enable(true);
    cmd.set_depth_write_enable(true);
    cmd.set_depth_compare_op(op);
}
