//! glTF 2.0 and GLB: the triangles of the default scene, moved by their nodes into one mesh.
//!
//! The `gltf` crate is not used because it indexes by the file's own numbers, and so panics on a
//! damaged file.

mod accessor;
mod container;
mod document;

use std::path::Path;

use glam::{Mat4, Quat, Vec3};

use self::accessor::Accessors;
use self::document::{Document, Header, Node, Primitive, lookup};
use super::Mesh;
use crate::scene::error::invalid;
use crate::scene::{Cause, Error, input, json, limits};

const SUPPORTED_EXTENSIONS: &[&str] = &["KHR_mesh_quantization"];

// A primitive's `mode`. Those below are points and lines, which have no faces.
const TRIANGLES: u32 = 4;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;

pub(super) fn parse(bytes: Vec<u8>, file: &Path) -> Result<Mesh, Error> {
    let in_file = |cause| Error::new(file, cause);
    let (text, glb_chunk) = container::split(bytes).map_err(in_file)?;
    let text = input::decode(text);
    let text = text.trim_end_matches('\0');
    check_header(&json::parse(text, file)?).map_err(in_file)?;
    let document: Document = json::parse(text, file)?;

    // Instancing multiplies a small file's counts, so add them all up before reading any.
    let instances = instances(&document).map_err(in_file)?;
    let mut totals = Totals::default();
    for_each_primitive(&document, &instances, file, |primitive, _| totals.add(&document, primitive))?;

    let accessors = Accessors::new(&document, file, glb_chunk);
    let mut mesh = Mesh::default();
    for_each_primitive(&document, &instances, file, |primitive, transform| {
        append(&mut mesh, &accessors, primitive, transform)
    })?;
    Ok(mesh)
}

fn check_header(header: &Header) -> Result<(), Cause> {
    if !header.asset.version.starts_with("2.") {
        invalid!("glTF {} is not supported, only 2.x", input::excerpt(&header.asset.version));
    }
    let required = header.extensions_required.iter().map(String::as_str);
    let missing: Vec<_> = required.filter(|name| !SUPPORTED_EXTENSIONS.contains(name)).collect();
    if !missing.is_empty() {
        invalid!(
            "extensionsRequired names {}, which is not supported; export without it",
            missing.join(", ")
        );
    }
    Ok(())
}

/// A mesh's index, and where a node puts it.
type Instance = (usize, Mat4);

/// The default scene's meshes, depth first. A file with no nodes gives each of its meshes once.
fn instances(document: &Document) -> Result<Vec<Instance>, Cause> {
    if document.nodes.is_empty() {
        return Ok((0..document.meshes.len()).map(|mesh| (mesh, Mat4::IDENTITY)).collect());
    }
    let mut instances = Vec::new();
    let mut visited = vec![false; document.nodes.len()];
    let mut pending: Vec<_> = roots(document)?.into_iter().rev().map(|node| (node, Mat4::IDENTITY)).collect();
    while let Some((index, parent)) = pending.pop() {
        let node = lookup(&document.nodes, "nodes", index)?;
        if std::mem::replace(&mut visited[index], true) {
            invalid!("nodes[{index}] has two parents, or is its own ancestor");
        }
        let transform = parent * local_transform(node);
        if let Some(mesh) = node.mesh {
            lookup(&document.meshes, "meshes", mesh)?;
            instances.push((mesh, transform));
        }
        pending.extend(node.children.iter().rev().map(|&child| (child, transform)));
    }
    Ok(instances)
}

fn roots(document: &Document) -> Result<Vec<usize>, Cause> {
    if document.scenes.is_empty() {
        let children: std::collections::HashSet<_> =
            document.nodes.iter().flat_map(|node| &node.children).collect();
        return Ok((0..document.nodes.len()).filter(|node| !children.contains(node)).collect());
    }
    Ok(lookup(&document.scenes, "scenes", document.scene.unwrap_or(0))?.nodes.clone())
}

fn local_transform(node: &Node) -> Mat4 {
    match &node.matrix {
        Some(columns) => Mat4::from_cols_array(columns),
        None => Mat4::from_scale_rotation_translation(
            node.scale.map_or(Vec3::ONE, Vec3::from),
            node.rotation.map_or(Quat::IDENTITY, Quat::from_array),
            node.translation.map_or(Vec3::ZERO, Vec3::from),
        ),
    }
}

fn for_each_primitive(
    document: &Document,
    instances: &[Instance],
    file: &Path,
    mut visit: impl FnMut(&Primitive, Mat4) -> Result<(), Cause>,
) -> Result<(), Error> {
    for &(mesh, transform) in instances {
        for (index, primitive) in document.meshes[mesh].primitives.iter().enumerate() {
            visit(primitive, transform).map_err(|cause| match cause {
                Cause::NamedFile(placed) => placed,
                _ => Error::new(file, cause).at(format!("meshes[{mesh}].primitives[{index}]")),
            })?;
        }
    }
    Ok(())
}

/// The position accessor and the mode of a primitive that has faces.
fn faces(primitive: &Primitive) -> Option<(usize, u32)> {
    primitive
        .attributes
        .position
        .zip(Some(primitive.mode.unwrap_or(TRIANGLES)).filter(|&mode| mode >= TRIANGLES))
}

#[derive(Default)]
struct Totals {
    primitives: u64,
    vertices: u64,
    indices: u64,
}

impl Totals {
    fn add(&mut self, document: &Document, primitive: &Primitive) -> Result<(), Cause> {
        self.primitives += 1;
        limits::MESH_PRIMITIVES.check(self.primitives)?;
        let Some((positions, mode)) = faces(primitive) else { return Ok(()) };
        let count =
            |index| lookup(&document.accessors, "accessors", index).map(|found| u64::from(found.count));
        self.vertices += count(positions)?;
        self.indices +=
            count(primitive.indices.unwrap_or(positions))? * if mode == TRIANGLES { 1 } else { 3 };
        limits::MESH_VERTICES.check(self.vertices)?;
        limits::MESH_INDICES.check(self.indices)
    }
}

fn append(
    mesh: &mut Mesh,
    accessors: &Accessors,
    primitive: &Primitive,
    transform: Mat4,
) -> Result<(), Cause> {
    let Some((positions, mode)) = faces(primitive) else { return Ok(()) };
    let positions = accessors.positions(positions)?;
    let indices = match primitive.indices {
        Some(indices) => accessors.indices(indices)?,
        None => (0..positions.len() as u32).collect(),
    };
    if let Some(index) = indices.iter().find(|&&index| index as usize >= positions.len()) {
        invalid!("index {index} is past the {} vertices", positions.len());
    }

    // A mirroring transform turns the winding round, and glTF says that front faces stay front faces.
    let mirrored = transform.determinant() < 0.0;
    let base = mesh.positions.len() as u32;
    for [a, b, c] in triangles(&indices, mode)? {
        mesh.indices.extend(if mirrored { [a, c, b] } else { [a, b, c] }.map(|index| base + index));
    }
    for (index, position) in positions.into_iter().enumerate() {
        let moved = transform.transform_point3(position.into());
        if !moved.is_finite() {
            invalid!("vertex {index} is not finite");
        }
        mesh.positions.push(moved.into());
    }
    Ok(())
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
