//! Shaders that several modules use, and ways to pair one with a pass-through shader of the other stage.

use zraster::{Shader, ShaderModule};

/// Defines functions that return a pair of shaders, parsed once.
macro_rules! programs {
    ($($(#[$doc:meta])* $visibility:vis fn $name:ident = $shaders:expr;)+) => {$(
        $(#[$doc])*
        $visibility fn $name() -> &'static (zraster::Shader, zraster::Shader) {
            static SHADERS: std::sync::OnceLock<(zraster::Shader, zraster::Shader)> = std::sync::OnceLock::new();
            SHADERS.get_or_init(|| $shaders)
        }
    )+};
}
pub(crate) use programs;

pub fn with_fragment(source: &str) -> (Shader, Shader) {
    let fragment = ShaderModule::from_wgsl("fragment.wgsl", source).unwrap().fragment().unwrap();
    (super::pass_through().0.clone(), fragment)
}

pub fn with_vertex(source: &str) -> (Shader, Shader) {
    let vertex = ShaderModule::from_wgsl("vertex.wgsl", source).unwrap().vertex().unwrap();
    (vertex, super::pass_through().1.clone())
}

const ALPHA_AS_DEPTH: &str = "
    struct Output { @location(0) color: vec4f, @builtin(frag_depth) depth: f32 }
    @fragment EARLY fn main(@location(0) color: vec4f) -> Output { return Output(vec4f(color.rgb, 1.0), color.a); }";
const FRAG_COORD: &str =
    "@fragment EARLY fn main(@builtin(position) position: vec4f) -> @location(0) vec4f { return position; }";
const EARLY: &str = "@early_depth_test(force)";

programs! {
    /// Writes the alpha of the vertices' colour as the fragment's depth, and the colour as opaque.
    pub fn alpha_as_depth = with_fragment(&ALPHA_AS_DEPTH.replace("EARLY", ""));
    pub fn early_alpha_as_depth = with_fragment(&ALPHA_AS_DEPTH.replace("EARLY", EARLY));
    /// Passes on the bits of the provoking vertex's colour, without interpolating them.
    pub fn flat_color = super::shaders(
        "struct Vertex { @builtin(position) position: vec4f, @location(0) @interpolate(flat) color: vec4f }
        @vertex fn vertex(@location(0) position: vec4f, @location(1) color: vec4f) -> Vertex { return Vertex(position, color); }
        @fragment fn fragment(input: Vertex) -> @location(0) vec4f { return input.color; }",
    );
    /// Writes the fragment's position as its colour.
    pub fn frag_coord = with_fragment(&FRAG_COORD.replace("EARLY", ""));
    pub fn early_frag_coord = with_fragment(&FRAG_COORD.replace("EARLY", EARLY));
    /// Takes the index of the viewport from the alpha of the vertices' colour.
    pub fn alpha_as_viewport = {
        let source = "
            struct Vertex { @builtin(position) position: vec4f, @location(0) color: vec4f, @location(1) @interpolate(flat) viewport: u32 }
            @vertex fn main(@location(0) position: vec4f, @location(1) color: vec4f) -> Vertex {
                return Vertex(position, vec4f(color.rgb, 1.0), u32(color.a));
            }";
        let info = zraster::ShaderInfo::vertex().viewport_index_location(1);
        let vertex = ShaderModule::from_wgsl("viewports.wgsl", source).unwrap().shader(&info).unwrap();
        (vertex, super::pass_through().1.clone())
    };
}
