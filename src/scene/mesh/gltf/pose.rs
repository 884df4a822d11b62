//! Moves a primitive's vertices as glTF does when no animation plays: morph targets, and then the skin.

use glam::{Mat4, Vec3};

use super::accessor::Accessors;
use super::document::{Primitive, Skin};
use super::nodes::Tree;
use crate::scene::error::{Cause, invalid};
use crate::scene::limits;

/// Reads `POSITION` or `NORMAL`, and adds each morph target's displacement times its weight.
pub(super) fn morphed(
    accessors: &Accessors,
    primitive: &Primitive,
    attribute: &str,
    count: u64,
    weights: &[f32],
) -> Result<Option<Vec<Vec3>>, Cause> {
    let Some(base) = primitive.attributes.get(attribute) else { return Ok(None) };
    let mut values = Vec::from_iter(accessors.floats(base, count)?.into_iter().map(Vec3::from_array));
    for (target, &weight) in primitive.targets.iter().flatten().zip(weights) {
        let Some(displacements) = target.get(attribute).filter(|_| weight != 0.0) else { continue };
        for (value, displacement) in values.iter_mut().zip(accessors.floats(displacements, count)?) {
            *value += weight * Vec3::from_array(displacement);
        }
    }
    Ok(Some(values))
}

/// For each joint, the transform from the mesh's own space to the scene's.
pub(super) fn joint_matrices(accessors: &Accessors, tree: &Tree, skin: &Skin) -> Result<Vec<Mat4>, Cause> {
    let joints = skin.joints.iter().map(|&joint| tree.global_transform(joint));
    let Some(accessor) = skin.inverse_bind_matrices else { return joints.collect() };
    let count = accessors.count(accessor)?;
    limits::SKIN_JOINTS.check(count)?;
    if count < skin.joints.len() as u64 {
        invalid!("a skin has {} joints, but only {count} inverse bind matrices", skin.joints.len());
    }
    let pairs = joints.zip(accessors.floats(accessor, count)?);
    pairs.map(|(joint, inverse_bind)| Ok(joint? * Mat4::from_cols_array(&inverse_bind))).collect()
}

/// The accessors `JOINTS_n` and `WEIGHTS_n`. Each pair gives a vertex four more joints.
pub(super) fn influences(primitive: &Primitive) -> impl Iterator<Item = (usize, usize)> {
    let get = |name: &str, set: u32| primitive.attributes.get(&format!("{name}_{set}"));
    (0..).map_while(move |set| get("JOINTS", set).zip(get("WEIGHTS", set)))
}

/// For each vertex, the weighted mean of its joints' matrices. `None` if the primitive names no joints.
pub(super) fn skin_matrices(
    accessors: &Accessors,
    primitive: &Primitive,
    count: u64,
    joint_matrices: &[Mat4],
) -> Result<Option<Vec<Mat4>>, Cause> {
    if influences(primitive).next().is_none() {
        return Ok(None);
    }
    let mut sums = vec![(Mat4::ZERO, 0.0); count as usize];
    for (joints, weights) in influences(primitive) {
        let pairs =
            accessors.floats::<4>(joints, count)?.into_iter().zip(accessors.floats::<4>(weights, count)?);
        for ((matrix, total), (joints, weights)) in sums.iter_mut().zip(pairs) {
            // An unused joint has the weight 0, and may have any number.
            for (joint, weight) in joints.into_iter().zip(weights).filter(|(_, weight)| *weight != 0.0) {
                let Some(joint_matrix) = joint_matrices.get(joint as usize).filter(|_| joint >= 0.0) else {
                    invalid!("a vertex names joint {joint}, but its skin has {}", joint_matrices.len())
                };
                *matrix += *joint_matrix * weight;
                *total += weight;
            }
        }
    }
    // Weights should add up to 1, but quantized ones seldom do. A vertex with none stays where it is.
    let mean = |(matrix, total): (Mat4, f32)| if total == 0.0 { Mat4::IDENTITY } else { matrix / total };
    Ok(Some(sums.into_iter().map(mean).collect()))
}
