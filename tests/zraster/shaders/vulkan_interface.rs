//! Inputs, outputs and built-ins as GLSL and SPIR-V have them.

use zraster::ShaderStage::{Fragment, Vertex};
use zraster::{ShaderModule, VertexBinding, VertexFormat};

use super::canvas::{Canvas, source_and_spirv, spirv, wgsl};
use crate::common::device;

/// Declares `uv`, and sets a position that covers the target.
const COVER: &str = "vec2 uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.0;
    gl_Position = vec4(uv * 2.0 - 1.0, 0.5, 1.0);";

#[test]
fn each_clip_distance_cuts_the_triangle() {
    for declaration in ["", "out gl_PerVertex { vec4 gl_Position; float gl_ClipDistance[2]; };"] {
        let code = format!(
            "{declaration} layout(location = 0) out vec2 passed;
            void main() {{ {COVER} passed = uv; gl_ClipDistance[0] = uv.x - 0.25; gl_ClipDistance[1] = 0.5 - uv.y; }}"
        );
        for module in source_and_spirv(Vertex, &code) {
            Canvas::with_vertex(&module.vertex().unwrap(), &wgsl("", "return vec4(1.0);"), |_| ())
                .expect(|x, y| [f32::from(x >= 2.0 && y < 4.0); 4]);
        }
    }
}

#[test]
fn unused_members_of_gl_per_vertex_have_no_effect() {
    let code = format!(
        "out gl_PerVertex {{ vec4 gl_Position; float gl_PointSize; float gl_ClipDistance[4]; float gl_CullDistance[4]; }};
        layout(location = 0) out vec2 passed;
        void main() {{ {COVER} passed = uv; gl_PointSize = 9.0; }}"
    );
    for module in source_and_spirv(Vertex, &code) {
        Canvas::with_vertex(&module.vertex().unwrap(), &wgsl("", "return vec4(1.0);"), |_| ())
            .expect(|_, _| [1.0; 4]);
    }
}

#[test]
fn matrices_arrays_and_blocks_take_consecutive_locations() {
    let vertex = format!(
        "layout(location = 1) in mat2 given;
        layout(location = 0) out Block {{ vec2 uv; float extra; }} block;
        layout(location = 2) out mat2 matrix;
        layout(location = 4) out float list[2];
        void main() {{ {COVER} block.uv = uv; block.extra = 5.0; matrix = given; list[0] = 6.0; list[1] = 7.0; }}"
    );
    let fragment = "layout(location = 0) in Block { vec2 uv; float extra; } block;
        layout(location = 2) in mat2 matrix;
        layout(location = 4) in float list[2];
        void main() { color = vec4(block.uv.x * 8.0 + block.extra, matrix[0].y, matrix[1].x, list[0] / list[1]); }";
    let by_location = "@fragment fn main(
            @location(0) uv: vec2f, @location(1) extra: f32, @location(2) first: vec2f, @location(3) second: vec2f,
            @location(4) six: f32, @location(5) seven: f32,
        ) -> @location(0) vec4f { return vec4(uv.x * 8 + extra, first.y, second.x, six / seven); }";
    let by_location = ShaderModule::from_wgsl("test.wgsl", by_location).unwrap();
    let matrix = device().create_buffer(&[1.0f32, 2.0, 3.0, 4.0]).unwrap();
    let draw = |vertex: &ShaderModule, fragment: &ShaderModule| {
        Canvas::with_vertex(&vertex.vertex().unwrap(), &fragment.fragment().unwrap(), |cmd| {
            let column = VertexFormat::R32G32Sfloat;
            let binding = VertexBinding::per_instance(16).attribute(1, column, 0).attribute(2, column, 8);
            cmd.set_vertex_input(&[binding]).unwrap();
            cmd.bind_vertex_buffer(0, &matrix).unwrap();
        })
    };
    let expected = |x: f32, _| [x + 5.5, 2.0, 3.0, 6.0 / 7.0];
    for (vertex, fragment) in
        source_and_spirv(Vertex, &vertex).iter().zip(source_and_spirv(Fragment, fragment))
    {
        draw(vertex, &fragment).expect(expected);
        // Vulkan wants the same types on both sides.
        draw(vertex, &by_location).without_native().expect(expected);
    }
}

#[test]
fn each_member_of_a_block_has_its_own_interpolation() {
    let block = "Block { flat float constant; noperspective float linear; float perspective; flat int index; } block;";
    // Vertex 1 has w = 2, and each float is 1 there and 0 at the others, or 3 at the provoking vertex.
    let vertex = format!(
        "layout(location = 0) out {block}
        void main() {{
            {COVER}
            float weight = uv.x / 2.0;
            gl_Position *= 1.0 + weight;
            block.constant = 3.0 + weight; block.linear = weight; block.perspective = weight;
            block.index = gl_VertexIndex - 1;
        }}"
    );
    let fragment = format!(
        "layout(location = 0) in {block}
        void main() {{ color = vec4(block.constant, block.linear, block.perspective, block.index); }}"
    );
    let vertex = spirv(Vertex, &vertex, &[]).unwrap().vertex().unwrap();
    Canvas::with_vertex(&vertex, &spirv(Fragment, &fragment, &[]).unwrap().fragment().unwrap(), |_| ())
        .expect(|x, _| {
            let weight = (x + 0.5) / 16.0;
            [3.0, weight, (weight / 2.0) / (1.0 - weight / 2.0), -1.0]
        });
}

#[test]
fn the_primitive_id_is_signed_and_counts_from_zero_in_each_draw() {
    let code = "void main() {
        if (int(gl_FragCoord.x) % 3 != gl_PrimitiveID) discard;
        color = vec4(gl_PrimitiveID - 1, gl_FrontFacing ? 1.0 : 2.0, gl_FragCoord.zw);
    }";
    for module in source_and_spirv(Fragment, code) {
        // The triangle is clockwise on the screen, so it faces away.
        let canvas = Canvas::new(&module.fragment().unwrap(), |cmd| cmd.draw(3..12, 0..1).unwrap());
        #[cfg(feature = "native")]
        let canvas = canvas.native_if_it_has(zraster::native::Features::PRIMITIVE_INDEX, "primitive index");
        canvas.expect(|x, _| [x % 3.0 - 1.0, 2.0, 0.5, 1.0]);
    }
}

#[test]
fn the_sample_mask_is_read_and_written() {
    let code = "void main() { color = vec4(gl_SampleMaskIn[0]); gl_SampleMask[0] = int(gl_FragCoord.x); }";
    Canvas::new(&spirv(Fragment, code, &[]).unwrap().fragment().unwrap(), |_| ()).expect(|x, _| [x % 2.0; 4]);
}

#[test]
fn locations_up_to_31_pass_between_the_stages() {
    let declare =
        |way| format!("layout(location = 16) {way} vec2 low; layout(location = 31) {way} vec2 high;");
    let vertex = format!("{} void main() {{ {COVER} low = uv; high = -uv; }}", declare("out"));
    let fragment = declare("in") + "void main() { color = vec4(low, high) * 8.0; }";
    let vertex = spirv(Vertex, &vertex, &[]).unwrap().vertex().unwrap();
    // Vulkan requires only 16 of a driver.
    Canvas::with_vertex(&vertex, &spirv(Fragment, &fragment, &[]).unwrap().fragment().unwrap(), |_| ())
        .without_native()
        .expect(|x, y| [x + 0.5, y + 0.5, -x - 0.5, -y - 0.5]);
}
