//! Simple geometry, and draws with a colour for each vertex.

use zraster::CommandEncoder;

use super::{Position, device};

/// A position and a colour.
pub type Vertex = [[f32; 4]; 2];

pub const BLUE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];
/// Added up in an 8-bit attachment, this counts the fragments at each pixel.
pub const ONE_STEP: [f32; 4] = [1.0 / 255.0; 4];

/// Two clockwise triangles between clip-space corners, with depth `z[0]` on the left and `z[1]` on the right.
pub fn sloped_quad([left, top]: [f32; 2], [right, bottom]: [f32; 2], z: [f32; 2]) -> [Position; 6] {
    let [a, b] = [top, bottom].map(|y| [left, y, z[0], 1.0]);
    let [c, d] = [top, bottom].map(|y| [right, y, z[1], 1.0]);
    [a, c, b, b, c, d]
}

pub fn quad(from: [f32; 2], to: [f32; 2], z: f32) -> [Position; 6] {
    sloped_quad(from, to, [z, z])
}

/// The clip-space position of a point of an 8x8 target, given in pixels.
pub fn at(x: f32, y: f32) -> Position {
    [x / 4.0 - 1.0, y / 4.0 - 1.0, 0.5, 1.0]
}

/// The same point of the image, at another w.
pub fn scaled(position: Position, factor: f32) -> Position {
    position.map(|component| component * factor)
}

pub fn bind_vertices(cmd: &mut CommandEncoder, vertices: &[Vertex]) {
    cmd.bind_vertex_buffer(0, &device().create_buffer(vertices).unwrap()).unwrap();
}

pub fn draw_vertices(cmd: &mut CommandEncoder, vertices: &[Vertex]) {
    bind_vertices(cmd, vertices);
    cmd.draw(0..vertices.len() as u32, 0..1).unwrap();
}

pub fn colored(positions: &[Position], color: [f32; 4]) -> Vec<Vertex> {
    positions.iter().map(|position| [*position, color]).collect()
}

/// Nested loops over all combinations, as one iterator of tuples.
macro_rules! combinations {
    ($($name:ident in $values:expr),+ $(,)?) => {{
        let mut all = Vec::new();
        combinations!(@loop all.push(($($name,)+)); $($name in $values,)+);
        all
    }};
    (@loop $body:expr;) => { $body };
    (@loop $body:expr; $name:ident in $values:expr, $($rest:tt)*) => {
        for $name in $values { combinations!(@loop $body; $($rest)*); }
    };
}
pub(crate) use combinations;
