//! One primitive's triangles, read once and then added to the mesh for each instance.

use glam::{Mat3, Mat4, Vec3};

use super::accessor::Accessors;
use super::document::Primitive;
use super::{extensions, pose};
use crate::scene::error::{Cause, invalid};
use crate::scene::mesh::triangles::Mesh;

// A primitive's `mode`. Modes 0 to 3 are points and lines, which have no faces.
pub(super) const TRIANGLES: u32 = 4;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;

/// The position accessor and the mode of a primitive that has faces.
pub(super) fn faces(primitive: &Primitive) -> Option<(usize, u32)> {
    let mode = primitive.mode.unwrap_or(TRIANGLES);
    primitive.attributes.get("POSITION").filter(|_| mode >= TRIANGLES).zip(Some(mode))
}

/// A primitive with its morph targets applied.
pub(super) struct Shape {
    positions: Vec<Vec3>,
    pub normals: Result<Option<Vec<Vec3>>, Cause>,
    triangles: Vec<[u32; 3]>,
    /// A transform for each vertex, which takes the place of the node's.
    skin: Option<Vec<Mat4>>,
}

impl Shape {
    /// `None` for a primitive without faces.
    pub fn read(
        accessors: &Accessors,
        primitive: &Primitive,
        morph_weights: &[f32],
        joint_matrices: Option<&[Mat4]>,
    ) -> Result<Option<Self>, Cause> {
        let Some((position_accessor, mode)) = faces(primitive) else { return Ok(None) };
        let compressed = primitive.extensions.as_ref().is_some_and(|all| all.contains_key(extensions::DRACO));
        if compressed && !accessors.is_stored(position_accessor) {
            invalid!(
                "it is stored only with {}, which is not supported; export without it",
                extensions::DRACO
            );
        }
        let count = accessors.count(position_accessor)?;
        let morphed = |attribute| pose::morphed(accessors, primitive, attribute, count, morph_weights);
        let positions = morphed("POSITION")?.unwrap_or_default();
        let indices = match primitive.indices {
            Some(indices) => accessors.indices(indices)?,
            None => (0..count as u32).collect(),
        };
        if let Some(index) = indices.iter().find(|&&index| u64::from(index) >= count) {
            invalid!("index {index} is past the {count} vertices");
        }
        let skin = joint_matrices.map(|joints| pose::skin_matrices(accessors, primitive, count, joints));
        let (skin, triangles) = (skin.transpose()?.flatten(), triangles(&indices, mode)?);
        Ok(Some(Self { positions, normals: morphed("NORMAL"), triangles, skin }))
    }

    /// Adds one copy to `mesh`. `node` is the node's global transform, which a skin overrides.
    pub fn append_to(&self, mesh: &mut Mesh, node: Mat4, instance: Option<&Mat4>) -> Result<(), Cause> {
        let rigid = instance.map_or(node, |instance| node * *instance);
        let transform = |vertex: usize| match &self.skin {
            Some(skin) => instance.map_or(skin[vertex], |instance| *instance * skin[vertex]),
            None => rigid,
        };
        let base = mesh.positions.len();
        for &[a, b, c] in &self.triangles {
            // A mirroring transform turns the winding round, and glTF says that front faces stay in front.
            let mirrored = transform(a as usize).determinant() < 0.0;
            mesh.indices
                .extend(if mirrored { [a, c, b] } else { [a, b, c] }.map(|index| base as u32 + index));
        }
        for (vertex, &position) in self.positions.iter().enumerate() {
            let moved = transform(vertex).transform_point3(position);
            if !moved.is_finite() {
                invalid!("vertex {vertex} is not finite");
            }
            mesh.positions.push(moved.into());
        }
        if let Ok(Some(normals)) = &self.normals {
            mesh.normals.resize(base, [0.0; 3]);
            let moved =
                normals.iter().enumerate().map(|(vertex, &normal)| move_normal(transform(vertex), normal));
            mesh.normals.extend(moved);
        }
        Ok(())
    }
}

/// A normal follows the inverse transpose. The matrix of cofactors is that times the determinant, and exists
/// for a transform that flattens the shape too.
fn move_normal(transform: Mat4, normal: Vec3) -> [f32; 3] {
    let matrix = Mat3::from_mat4(transform).as_dmat3();
    let (x, y, z) = (matrix.x_axis, matrix.y_axis, matrix.z_axis);
    let moved = glam::DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * normal.as_dvec3();
    (if matrix.determinant() < 0.0 { -moved } else { moved }).normalize_or_zero().as_vec3().into()
}

fn triangles(indices: &[u32], mode: u32) -> Result<Vec<[u32; 3]>, Cause> {
    let firsts = 0..indices.len().saturating_sub(2);
    Ok(match mode {
        TRIANGLES => match indices.as_chunks() {
            (triangles, []) => triangles.to_vec(),
            _ => invalid!("{} vertices do not make whole triangles", indices.len()),
        },
        TRIANGLE_STRIP => firsts.map(|i| [i, i + 1 + i % 2, i + 2 - i % 2].map(|i| indices[i])).collect(),
        TRIANGLE_FAN => firsts.map(|i| [i + 1, i + 2, 0].map(|i| indices[i])).collect(),
        _ => invalid!("{mode} is not a primitive mode"),
    })
}
