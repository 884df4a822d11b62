//! Writes the scenes of `snapshots/` into a folder, with the mesh and the texture that they read, and makes variants of them.

use std::f32::consts::TAU;
use std::fs;
use std::path::{Path, PathBuf};

use glam::{Mat4, Vec2, Vec3, Vec4};
use serde_json::{Value, json};

use crate::Result;

/// Each has a shader pair of its own.
pub const SUITE: [(&str, &str); 8] = [
    ("lit", "a lit mesh of 2,304 triangles, 256x256"),
    ("textured", "the same on a floor, mipmapped, sRGB, 800x600"),
    ("blended", "200 blended discs, 512x512"),
    ("cutout", "a textured mesh with discard, BGRA and D16, 320x240"),
    ("impostors", "100 spheres with frag_depth, 400x300"),
    ("multisampled", "a mesh on a floor, 4x, 640x480"),
    ("lines", "a strip of 400 lines, 128x128"),
    ("glow", "one triangle with a loop, RGBA16F, 512x384"),
];
/// How many of a thing a variant adds. The time of one would drown in the noise of the rest.
pub const ADDED: usize = 6;

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Result<Self> {
        let folder = Self(tempfile::tempdir()?);
        for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/frames/snapshots"))? {
            let file = file?;
            fs::copy(file.path(), folder.0.path().join(file.file_name()))?;
        }
        let (vertices, indices) = torus_and_floor();
        fs::write(folder.path("vertices.bin"), bytemuck::cast_slice(&vertices))?;
        fs::write(folder.path("indices.bin"), bytemuck::cast_slice(&indices))?;
        fs::write(folder.path("scene.bin"), bytemuck::cast_slice(&camera_and_light()))?;
        image::RgbaImage::from_fn(64, 64, pattern).save(folder.path("pattern.png"))?;
        Ok(folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn scene(&self, name: &str) -> Result<Value> {
        Ok(serde_json::from_slice(&fs::read(self.path(&format!("{name}.json")))?)?)
    }

    /// Draws `lit` again with each of some other pairs of shaders.
    pub fn more_shaders(&self) -> Result<Value> {
        let source = fs::read_to_string(self.path("lit.wgsl"))?;
        self.lit_again(|index, _, draw| {
            let name = format!("lit{index}.wgsl");
            let moved = source.replace("vec4f(position, 1.0)", &format!("vec4f(position, 1.{index}5)"));
            fs::write(self.path(&name), moved.replace("32.0", &format!("{}.0", 20 + index)))?;
            Ok(vec![json!({ "bind_shaders": { "vertex": name, "fragment": name } }), draw])
        })
    }

    pub fn more_blend_states(&self) -> Result<Value> {
        let factors: [&str; ADDED] =
            ["src_alpha", "one", "dst_color", "src_color", "constant_color", "dst_alpha"];
        self.lit_again(|index, _, draw| {
            let equation = json!({ "src_color_blend_factor": factors[index], "dst_color_blend_factor": "one_minus_src_alpha" });
            Ok(vec![json!({ "set_color_blend_enable": true }), json!({ "set_color_blend_equation": equation }), draw])
        })
    }

    pub fn more_formats(&self) -> Result<Value> {
        let formats: [&str; ADDED] = [
            "b8g8r8a8_unorm",
            "r8g8b8a8_srgb",
            "r16g16b16a16_sfloat",
            "a2b10g10r10_unorm",
            "b10g11r11_ufloat",
            "r32g32b32a32_sfloat",
        ];
        self.more_targets(|index| (formats[index], [256, 256]))
    }

    pub fn more_sizes(&self) -> Result<Value> {
        let sizes: [[u32; 2]; ADDED] = [[320, 240], [128, 128], [400, 300], [64, 64], [200, 320], [300, 300]];
        self.more_targets(|index| ("r8g8b8a8_unorm", sizes[index]))
    }

    fn more_targets(&self, target: impl Fn(usize) -> (&'static str, [u32; 2])) -> Result<Value> {
        self.lit_again(|index, scene, draw| {
            let ((format, extent), color, depth) =
                (target(index), format!("more{index}"), format!("depth{index}"));
            scene["images"][&color] = json!({ "format": format, "extent": extent });
            scene["images"][&depth] = json!({ "format": "d32_sfloat", "extent": extent });
            let attachments = json!({
                "color_attachments": [{ "image": color, "clear": [0, 0, 0, 1] }],
                "depth_attachment": { "image": depth, "clear": 1 },
            });
            Ok(vec![
                json!({ "begin_rendering": attachments }),
                json!({ "set_viewport": {} }),
                json!({ "set_scissor": {} }),
                draw,
                json!("end_rendering"),
            ])
        })
    }

    /// `more` gives the commands for each further draw, and may add to the scene.
    fn lit_again(&self, more: impl Fn(usize, &mut Value, Value) -> Result<Vec<Value>>) -> Result<Value> {
        let mut scene = self.scene("lit")?;
        let mut commands: Vec<Value> = serde_json::from_value(scene["commands"].take())?;
        // A tenth of the mesh, so that it is compiling that is timed, and not drawing.
        let draw = json!({ "draw_indexed": { "index_count": 690 } });
        for index in 0..ADDED {
            commands.extend(more(index, &mut scene, draw.clone())?);
        }
        scene["commands"] = commands.into();
        Ok(scene)
    }
}

/// Positions, normals and texture coordinates. The floor is the last six indices.
fn torus_and_floor() -> (Vec<[f32; 8]>, Vec<u32>) {
    const ROUND: u32 = 48;
    const ACROSS: u32 = 24;
    let vertex = |position: Vec3, normal: Vec3, uv: Vec2| {
        [position.x, position.y, position.z, normal.x, normal.y, normal.z, uv.x, uv.y]
    };
    let on_torus = |index: u32| {
        let at = Vec2::new(
            (index / (ACROSS + 1)) as f32 / ROUND as f32,
            (index % (ACROSS + 1)) as f32 / ACROSS as f32,
        );
        let (ring, tube) = (Vec2::from_angle(TAU * at.x), Vec2::from_angle(TAU * at.y));
        let normal = Vec3::new(ring.x * tube.x, tube.y, ring.y * tube.x);
        vertex(Vec3::new(ring.x, 0.0, ring.y) + 0.4 * normal, normal, at * Vec2::new(8.0, 3.0))
    };
    let floor = [[-8.0, -8.0], [-8.0, 8.0], [8.0, -8.0], [8.0, 8.0]];
    let floor = floor.map(|[x, z]: [f32; 2]| vertex(Vec3::new(x, -0.5, z), Vec3::Y, Vec2::new(x, z)));
    let quad = |first: u32, step: u32| [0, 1, step, step, 1, step + 1].map(|corner| first + corner);
    let count = (ROUND + 1) * (ACROSS + 1);
    let indices = (0..ROUND * ACROSS).flat_map(|cell| quad(cell + cell / ACROSS, ACROSS + 1));
    ((0..count).map(on_torus).chain(floor).collect(), indices.chain(quad(count, 2)).collect())
}

/// A matrix to clip space, and the direction of the light.
fn camera_and_light() -> [Vec4; 5] {
    let (near, far) = (0.1, 50.0);
    let depth = far / (far - near);
    let lens =
        Mat4::from_cols(Vec4::X * 2.0, Vec4::Y * -2.0, -(Vec4::Z * depth + Vec4::W), Vec4::Z * -near * depth);
    let camera = lens * Mat4::from_translation(Vec3::Z * -3.6) * Mat4::from_rotation_x(0.6);
    [camera.x_axis, camera.y_axis, camera.z_axis, camera.w_axis, Vec4::new(0.48, 0.8, 0.36, 0.0)]
}

/// A chequerboard, with a hole in each dark square.
fn pattern(x: u32, y: u32) -> image::Rgba<u8> {
    let is_hole = (x % 32).abs_diff(16).pow(2) + (y % 32).abs_diff(16).pow(2) < 150;
    let dark = [4 * x as u8, 90, 4 * y as u8, if is_hole { 0 } else { 255 }];
    image::Rgba(if (x / 32 + y / 32) % 2 == 1 { [230, 200, 90, 255] } else { dark })
}
