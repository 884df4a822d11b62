//! A scene as plain values: drawn by the device, or written as a scene file.

use std::fmt::Debug;

use zraster::{DepthClampRange, Format, Options, Rect2D, StencilOps};

use crate::common::*;

/// Not a whole number of tiles either way.
pub const EXTENT: [u32; 2] = [44, 36];
/// Vulkan's standard positions for four samples.
const SAMPLE_POSITIONS: [[f64; 2]; 4] = [[0.375, 0.125], [0.875, 0.375], [0.125, 0.625], [0.625, 0.875]];

#[derive(Clone, Debug)]
pub struct Scene {
    pub format: Format,
    pub multisampled: bool,
    pub unrestricted: bool,
    pub clear_depth: f32,
    pub draws: Vec<Draw>,
}

#[derive(Clone, Debug)]
pub struct Draw {
    pub state: State,
    pub vertices: Vec<Vertex>,
}

impl Scene {
    pub fn options(&self) -> Options {
        Options::new().depth_range_unrestricted(self.unrestricted)
    }

    pub fn samples_per_pixel(&self) -> usize {
        if self.multisampled { 4 } else { 1 }
    }

    /// In pixels, for an index into the image's samples.
    pub fn sample_position(&self, index: usize) -> [f64; 2] {
        let (pixel, width) = (index / self.samples_per_pixel(), EXTENT[0] as usize);
        let [x, y] = if self.multisampled { SAMPLE_POSITIONS[index % 4] } else { [0.5; 2] };
        [(pixel % width) as f64 + x, (pixel / width) as f64 + y]
    }

    pub fn render(&self, options: Options, via: Via) -> Target {
        let target = match self.multisampled {
            true => Target::multisampled(EXTENT, Format::R8G8B8A8Unorm, self.format),
            false => Target::new(device(), EXTENT, Format::R8G8B8A8Unorm, self.format),
        };
        let target = target.with_options(options).cleared_to(self.clear_depth);
        target.render(|cmd| {
            for Draw { state, vertices } in &self.draws {
                target.bind(cmd, state, via);
                draw_vertices(cmd, vertices);
            }
        });
        target
    }

    pub fn to_json(&self) -> String {
        let Self { format, unrestricted, clear_depth, .. } = self;
        let commands: Vec<_> = self.draws.iter().flat_map(Draw::commands).collect();
        let format = name(format).replace("d_", "d");
        format!(
            r#"{{
  "version": 1,
  "extent": {EXTENT:?},
  "samples": {},
  "color": {{ "format": "r8g8b8a8_unorm", "clear": [0, 0, 0, 0] }},
  "depth": {{ "format": {format}, "clear": {clear_depth:?} }},
  "depth_range_unrestricted": {unrestricted},
  "commands": [
    {}
  ]
}}
"#,
            self.samples_per_pixel(),
            commands.join(",\n    ")
        )
    }
}

/// An enum's variant as a JSON string in snake case.
fn name(variant: impl Debug) -> String {
    let word = |letter: char| if letter.is_uppercase() { format!("_{letter}") } else { letter.to_string() };
    let words: String = format!("{variant:?}").chars().map(word).collect();
    format!("{:?}", words[1..].to_lowercase())
}

/// A JSON object of the named fields of a value, each written by `$write`.
macro_rules! fields {
    ($value:expr, $write:expr; $($field:ident),+) => {
        [$(format!("\"{}\": {}", stringify!($field), $write($value.$field))),+].join(", ")
    };
}

fn number(value: impl Debug) -> String {
    format!("{value:?}")
}

impl Draw {
    /// Sets every state, because a scene file carries state over from one draw to the next.
    fn commands(&self) -> Vec<String> {
        let state = self.state;
        let scissor = state.scissor.unwrap_or(Rect2D::new(EXTENT[0], EXTENT[1]));
        let viewport = fields!(state.viewport(EXTENT), number; x, y, width, height, min_depth, max_depth);
        let clamp_range = match state.clamp_range {
            DepthClampRange::Viewport => r#""viewport_range""#.to_owned(),
            DepthClampRange::UserDefined { min, max } => {
                format!(r#"{{ "user_defined_range": {:?} }}"#, [min, max])
            }
        };
        let mut commands = vec![
            ("set_viewport", format!("{{ {viewport} }}")),
            ("set_scissor", format!("{{ {} }}", fields!(scissor, number; x, y, width, height))),
            ("set_primitive_topology", name(state.topology)),
            ("set_polygon_mode", name(state.polygon_mode)),
            ("set_cull_mode", name(state.cull_mode)),
            ("set_front_face", name(state.front_face)),
            ("set_depth_clamp_enable", number(state.clamp)),
            ("set_depth_clip_enable", number(state.clip.unwrap_or(!state.clamp))),
            ("set_depth_clip_negative_one_to_one", number(state.negative_one_to_one)),
            ("set_depth_clamp_range", clamp_range),
            ("set_depth_write_enable", number(state.write)),
            ("set_depth_test_enable", number(state.compare.is_some())),
            ("set_depth_bias_enable", number(state.bias.is_some())),
            ("set_depth_bounds_test_enable", number(state.bounds.is_some())),
            ("set_stencil_test_enable", number(state.stencil.is_some())),
            ("set_color_blend_enable", number(state.blend.is_some())),
        ];
        commands.extend(state.compare.map(|op| ("set_depth_compare_op", name(op))));
        commands.extend(state.bounds.map(|bounds| ("set_depth_bounds", number(bounds))));
        if let Some(bias) = state.bias {
            let bias = fields!(bias, number; constant_factor, clamp, slope_factor);
            commands.push(("set_depth_bias", format!("{{ {bias} }}")));
        }
        if let Some(stencil) = state.stencil {
            let ops = |face: &str, ops: StencilOps| {
                let ops = fields!(ops, name; fail_op, pass_op, depth_fail_op, compare_op);
                ("set_stencil_op", format!(r#"{{ "face_mask": "{face}", {ops} }}"#))
            };
            commands.extend([
                ops("front", stencil.front),
                ops("back", stencil.back),
                ("set_stencil_reference", number(stencil.reference)),
                ("set_stencil_compare_mask", number(stencil.compare_mask)),
                ("set_stencil_write_mask", number(stencil.write_mask)),
            ]);
        }
        if let Some(blend) = state.blend {
            let color = fields!(blend, name; src_color_blend_factor, dst_color_blend_factor, color_blend_op);
            let alpha = fields!(blend, name; src_alpha_blend_factor, dst_alpha_blend_factor, alpha_blend_op);
            commands.push(("set_color_blend_equation", format!("{{ {color}, {alpha} }}")));
        }
        let [positions, colors] =
            [0, 1].map(|part| self.vertices.iter().map(|vertex| vertex[part]).collect::<Vec<_>>());
        commands.push(("draw", format!(r#"{{ "positions": {positions:?}, "colors": {colors:?} }}"#)));
        commands.into_iter().map(|(command, value)| format!(r#"{{ "{command}": {value} }}"#)).collect()
    }
}
