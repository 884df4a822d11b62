//! The layer that a vertex shader chooses.

use zraster::{Format, ImageInfo, RenderingInfo};

use super::glsl;
use crate::common::*;

programs! {
    /// Takes the layer from the alpha of the colour.
    pub fn layered = (
        glsl(
            "layout(location = 0) in vec4 position; layout(location = 1) in vec4 color; layout(location = 0) out vec4 tint;
            void main() { gl_Position = position; gl_Layer = int(color.a); tint = vec4(color.rgb, 1); }",
            "void main() {}",
        )
        .0,
        pass_through().1.clone(),
    );
}

#[test]
fn a_primitive_goes_to_the_layer_that_it_chooses_and_else_to_the_first() {
    let image = |format| device().create_image_with(&ImageInfo::new(format, 8, 8).array_layers(3)).unwrap();
    let (color, depth) = (image(Format::R8G8B8A8Unorm), image(Format::D32Sfloat));
    let column = |x: f32| quad([x / 4.0 - 1.0, -1.0], [x / 4.0 - 0.75, 1.0], 0.5);
    let state = State { shaders: layered, ..ALWAYS };
    let target = Target::small();
    target.render_to(
        &RenderingInfo::new().clear_color(&color, [0.0; 4]).clear_depth_stencil(&depth, 1.0, 0).layers(3),
        |cmd| {
            let chosen = [0.0, 1.0, 2.0, 3.0, -1.0].into_iter().zip(0_u8..);
            let vertices: Vec<_> =
                chosen.flat_map(|(layer, x)| colored(&column(x.into()), [1.0, 0.0, 0.0, layer])).collect();
            target.bind(cmd, &state, Via::ShaderObjects);
            draw_vertices(cmd, &vertices);
            target.draw_layers(cmd, Via::ShaderObjects, &[(ALWAYS, &column(7.0), GREEN)]);
        },
    );
    for (layer, row) in (0..).zip(["R..RR..G", ".R......", "..R....."]) {
        let [color, depth] = [&color, &depth].map(|image| image.layer(layer).unwrap());
        let columns = std::array::from_fn(|x| if &row[x..=x] == "." { GAP } else { 0.5 });
        Target { color, depth, ..Target::small() }.assert_rows(row).assert_columns(columns);
    }
}
