//! Cuts a polygon into triangles that keep its winding.

use glam::{DVec3, Vec3};

use crate::scene::error::Cause;
use crate::scene::limits;

/// Appends the triangles of a polygon with three or more corners.
///
/// A fan from the first corner is what other tools draw, so it is used wherever it stays inside.
pub(super) fn triangulate(
    corners: &[u32],
    positions: &[[f32; 3]],
    indices: &mut Vec<u32>,
) -> Result<(), Cause> {
    let fan = || corners[1..].windows(2).map(|edge| [corners[0], edge[0], edge[1]]);
    let point = |index: u32| Vec3::from(positions[index as usize]).as_dvec3();
    let normal_of = |[a, b, c]: [u32; 3]| (point(b) - point(a)).cross(point(c) - point(a));

    if corners.len() == 3 {
        indices.extend(corners);
        return Ok(());
    }
    let normal: DVec3 = fan().map(normal_of).sum();
    if fan().all(|triangle| normal_of(triangle).dot(normal) >= 0.0) {
        indices.extend(fan().flatten());
        return Ok(());
    }

    limits::CONCAVE_CORNERS.check(corners.len())?;
    let (across, up) = normal.normalize().any_orthonormal_pair();
    let outline = corners.iter().map(|&corner| [point(corner).dot(across), point(corner).dot(up)]);
    let mut ears = Vec::<usize>::new();
    earcut::Earcut::new().earcut(outline, &[], &mut ears);
    for ear in ears.as_chunks::<3>().0 {
        let [a, b, c] = ear.map(|corner| corners[corner]);
        indices.extend(if normal_of([a, b, c]).dot(normal) < 0.0 { [a, c, b] } else { [a, b, c] });
    }
    Ok(())
}
