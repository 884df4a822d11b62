//! Shadow lookups read the level that GLSL says, through glslang and through naga.

use zraster::ShaderStage::{Fragment, Vertex};
use zraster::{CommandEncoder, CompareOp, Filter, Format, ImageInfo, Sampler};

use super::with_naga;
use crate::common::device;
use crate::shaders::canvas::{Canvas, glsl};

/// Binds a map of 32x32 whose level n holds (n + 1) / 8.
fn bind_map(cmd: &mut CommandEncoder, shape: fn(ImageInfo) -> ImageInfo) {
    let info = shape(ImageInfo::new(Format::D32Sfloat, 32, 32).all_mip_levels());
    let map = device().create_image_with(&info).unwrap();
    let texels =
        |level: u32| vec![(level + 1) as f32 / 8.0; (map.layer_count() * (1024 >> (2 * level))) as usize];
    map.write_texels(&Vec::from_iter((0..6).flat_map(texels))).unwrap();
    cmd.bind_texture(0, 0, &map).unwrap();
    cmd.bind_sampler(0, 0, Sampler::new(Filter::Nearest).compare_op(CompareOp::Less)).unwrap();
}

/// In `lookups`, `r` is a reference that passes at level n in the rows up to n.
#[track_caller]
fn assert_levels(
    ty: &str,
    shape: fn(ImageInfo) -> ImageInfo,
    lookups: &str,
    levels: impl Fn(f32) -> [f32; 4],
) {
    let code = format!(
        "layout(binding = 0) uniform sampler{ty}Shadow map;
        void main() {{
            vec2 at = gl_FragCoord.xy / 8.0;
            float r = at.y, level = float(int(gl_FragCoord.x) % 6);
            vec2 dx = vec2(exp2(level) / 32.0, 0.0);
            color = vec4({lookups});
        }}"
    );
    let through_naga = with_naga(&format!("#version 450\nlayout(location = 0) out vec4 color;\n{code}"));
    for shader in [glsl(Fragment, &code).unwrap().fragment().unwrap(), through_naga.unwrap()] {
        let canvas = Canvas::new(&shader, |cmd| bind_map(cmd, shape)).without_native();
        canvas.expect(|x, y| levels(x % 6.0).map(|level| f32::from(y <= level)));
    }
}

#[test]
fn an_implicit_level_follows_the_footprint() {
    // A pixel spans four texels.
    let lookups = "texture(map, vec3(at, r)), textureProj(map, vec4(at, r, 1.0) * 2.0),
        textureLod(map, vec3(at, r), 0.0), textureOffset(map, vec3(at, r), ivec2(1))";
    assert_levels("2D", |info| info, lookups, |_| [2.0, 2.0, 0.0, 2.0]);
}

#[test]
fn an_explicit_level_is_read() {
    // The last one has a lookup as its level: 1 where the reference is below level 5's depth.
    let lookups = "textureLod(map, vec3(at, r), level), textureProjLod(map, vec4(at, r, 1.0) * 2.0, 3),
        textureLodOffset(map, vec3(at, r), max(level, 2.0), ivec2(1, -1)),
        textureLod(map, vec3(at, r), textureLod(map, vec3(at, 0.7), 5.0))";
    assert_levels("2D", |info| info, lookups, |level| [level, 3.0, level.max(2.0), 1.0]);
}

#[test]
fn gradients_choose_the_level() {
    let lookups =
        "textureGrad(map, vec3(at, r), dx, dx.yx), textureProjGrad(map, vec4(at, r, 1.0) * 2.0, dx, dx.yx),
        textureGradOffset(map, vec3(at, r), dx, vec2(0.0), ivec2(1)),
        textureProjGradOffset(map, vec4(at, r, 1.0), vec2(0.0), dx, ivec2(1))";
    assert_levels("2D", |info| info, lookups, |level| [level; 4]);
    let lookup = "textureGrad(map, vec4(at, 1.0, r), dx, dx.yx)";
    assert_levels("2DArray", |info| info.array_layers(2), lookup, |level| [level; 4]);
    // A face spans two units of direction.
    let lookup = "textureGrad(map, vec4(0.0, 0.0, 1.0, r), 2.0 * dx.xyy, 2.0 * dx.yxy)";
    assert_levels("Cube", ImageInfo::cube, lookup, |level| [level; 4]);
}

#[test]
fn a_vertex_shader_reads_level_0_unless_it_names_another() {
    // The extension makes naga read it, as in `with_naga`.
    let code = "layout(binding = 0) uniform sampler2DShadow map;
        layout(location = 0) out vec4 passed;
        float at_level(sampler2DShadow given, float level) { return textureLod(given, vec3(0.2), level); }
        void main() {
            gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4.0 - 1.0, 0.5, 1.0);
            passed = vec4(texture(map, vec3(0.1)), texture(map, vec3(0.2)), at_level(map, 0.0), at_level(map, 1.0));
        }
        #extension GL_ZRASTER_unknown : require\n";
    let vertex = glsl(Vertex, code).unwrap().vertex().unwrap();
    let code = "layout(location = 0) in vec4 passed; void main() { color = passed; }";
    let fragment = glsl(Fragment, code).unwrap().fragment().unwrap();
    let canvas = Canvas::with_vertex(&vertex, &fragment, |cmd| bind_map(cmd, |info| info));
    #[cfg(feature = "native")]
    let canvas = canvas.refused_natively("textureLod on a shadow sampler");
    canvas.expect(|_, _| [1.0, 0.0, 0.0, 1.0]);
}
