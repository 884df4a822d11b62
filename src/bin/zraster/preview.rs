//! Frames and lights a bare mesh.

use glam::{DVec3, Mat4, Vec3};
use zraster::scene::{Frame, Mesh};
use zraster::{CompareOp, Device, Format, RenderingInfo};

use crate::failure::{Result, bad_input};
use crate::lit::{self, BACKDROP, Camera, Controls, Model, Vertex};
use crate::numbers::pair;

const CLAY: [f32; 3] = [0.62, 0.42, 0.26];
/// Half the angle of view, across the shorter side of the picture.
const HALF_ANGLE: f32 = 0.3;
/// The cosine of the angle between a face and a vertex's mean normal, beyond which the edge is sharp.
const CREASE: f32 = 0.85;

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Options for a mesh")]
pub struct Preview {
    /// The picture's size [default: 800x600]
    #[arg(long, value_name = "WxH", value_parser = pair::<u32>)]
    size: Option<[u32; 2]>,
    /// Where the near and far planes lie: 0 is the front of the mesh's bounding sphere, 1 its back [default: 0,1]
    #[arg(long, value_name = "NEAR,FAR", value_parser = pair::<f32>, allow_hyphen_values = true)]
    planes: Option<[f32; 2]>,
    #[command(flatten)]
    controls: Controls,
    /// Draw depth first, then colour only where the stored depth is within these bounds
    #[arg(long, value_name = "MIN,MAX", value_parser = pair::<f32>, allow_hyphen_values = true)]
    depth_bounds: Option<[f32; 2]>,
}

impl Preview {
    pub fn record(&self, device: &Device, mesh: &Mesh) -> Result<Frame> {
        let [width, height] = self.size.unwrap_or([800, 600]);
        let color = device.create_image(Format::R8G8B8A8Srgb, width, height)?;
        let depth = device.create_image(Format::D32Sfloat, width, height)?;
        let camera = self.camera(width as f32 / height as f32)?;
        let (vertices, indices) = with_normals(&in_unit_sphere(&mesh.positions), mesh);
        let model =
            Model::new(device, &vertices, &indices, &camera, Vec3::new(-0.4, 0.8, 0.7), Mat4::IDENTITY)?;

        let mut cmd = device.begin_commands();
        cmd.begin_rendering(
            &RenderingInfo::new().clear_color(&color, BACKDROP).clear_depth_only(&depth, 1.0),
        )?;
        cmd.set_default_state();
        // Fragments that are clamped to the far plane must pass against the cleared depth.
        cmd.set_depth_compare_op(CompareOp::LessOrEqual);
        self.controls.set(&mut cmd)?;
        if let Some([min, max]) = self.depth_bounds {
            model.draw(&mut cmd, &lit::shaders("surface", None)?)?;
            cmd.set_depth_bounds_test_enable(true);
            cmd.set_depth_bounds(min, max)?;
        }
        model.draw(&mut cmd, &lit::shaders("surface", Some("unshadowed"))?)?;
        cmd.end_rendering()?;
        Ok(Frame::new(cmd.end()?, vec![color], Some(depth)))
    }

    /// Looks at the unit sphere from the front, a little to the right and above.
    fn camera(&self, aspect: f32) -> Result<Camera> {
        let distance = 1.03 / libm::sinf(HALF_ANGLE);
        let [near, far] = self.planes.unwrap_or([0.0, 1.0]);
        let planes = [near, far].map(|fraction| distance - 1.0 + 2.0 * fraction);
        if !(-1.0 <= near && planes[0] < planes[1] && far <= 1000.0) {
            bad_input!("--planes is {near},{far}; it needs -1 <= NEAR < FAR <= 1000");
        }
        let vertical_angle = 2.0 * libm::atanf(libm::tanf(HALF_ANGLE) / aspect.min(1.0));
        let eye = Vec3::new(0.45, 0.35, 1.0).normalize() * distance;
        Ok(Camera { eye, target: Vec3::ZERO, vertical_angle, aspect, planes })
    }
}

/// Works in f64, so that a mesh of any size and at any place keeps its shape.
fn in_unit_sphere(positions: &[[f32; 3]]) -> Vec<Vec3> {
    let points = positions.iter().map(|&position| Vec3::from(position).as_dvec3());
    let centre =
        points.clone().fold(DVec3::MAX, DVec3::min).midpoint(points.clone().fold(DVec3::MIN, DVec3::max));
    let radius = points.clone().map(|point| point.distance(centre)).fold(f64::MIN_POSITIVE, f64::max);
    points.map(|point| ((point - centre) / radius).as_vec3()).collect()
}

/// Uses the file's normals where it has them. Any other vertex gets the mean normal of the faces around it,
/// and is split for a face beyond a sharp edge.
fn with_normals(points: &[Vec3], mesh: &Mesh) -> (Vec<Vertex>, Vec<u32>) {
    let indices = &mesh.indices;
    let given = |index: usize| mesh.normals.get(index).copied().filter(|normal| *normal != [0.0; 3]);
    let area_normal = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|index| points[index as usize]);
        (b - a).cross(c - a)
    };
    let mut normals = vec![Vec3::ZERO; points.len()];
    for triangle in indices.as_chunks().0 {
        triangle.iter().for_each(|&index| normals[index as usize] += area_normal(triangle));
    }
    for (index, normal) in normals.iter_mut().enumerate() {
        *normal = given(index).map_or(*normal, Vec3::from);
    }
    let vertex = |point: Vec3, normal: Vec3| [point.into(), normal.normalize_or_zero().into(), CLAY];
    let mut vertices =
        Vec::from_iter(points.iter().zip(&normals).map(|(&point, &normal)| vertex(point, normal)));

    let mut indices = indices.to_vec();
    for triangle in indices.as_chunks_mut().0 {
        let Some(normal) = area_normal(triangle).try_normalize() else { continue };
        for index in triangle {
            if given(*index as usize).is_none() && normal.dot(vertices[*index as usize][1].into()) < CREASE {
                vertices.push(vertex(points[*index as usize], normal));
                *index = vertices.len() as u32 - 1;
            }
        }
    }
    (vertices, indices)
}
