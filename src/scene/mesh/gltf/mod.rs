//! glTF 2.0 and GLB: the triangles of the default scene, as they stand when no animation plays.
//!
//! A vertex is moved by its morph targets, and then either by its skin, or by its instance's and its node's
//! transforms. The reader goes over the scene twice. It first adds up the sizes, because instancing lets
//! a small file ask for any amount of memory, and only then reads the data.
//!
//! The `gltf` crate is not used because it indexes by the file's own numbers, and so panics on a
//! damaged file.

mod accessor;
mod container;
mod document;
mod extensions;
mod nodes;
mod pose;
mod primitive;

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use glam::Mat4;

use self::accessor::Accessors;
use self::document::{Document, Primitive, lookup};
use self::nodes::{Placement, Tree};
use self::primitive::{Shape, TRIANGLES, faces};
use super::triangles::Mesh;
use crate::scene::error::{Cause, Error};
use crate::scene::warning::Warning;
use crate::scene::{input, json, limits};

pub(super) fn parse(bytes: Vec<u8>, file: &Path) -> Result<Mesh, Error> {
    let in_file = |cause| Error::new(file, cause);
    let (text, glb_chunk) = container::split(bytes).map_err(in_file)?;
    let text = input::decode(text);
    let text = text.trim_end_matches('\0');
    let mut messages = extensions::check(&json::parse(text, file)?).map_err(in_file)?;
    let document: Document = json::parse(text, file)?;
    let tree = Tree::new(&document).map_err(in_file)?;
    let accessors = Accessors::new(&document, file, glb_chunk);

    let mut reader = Reader { file, document: &document, tree: &tree, accessors, output: Output::default() };
    let mut totals = Totals::default();
    tree.placements.iter().try_for_each(|placement| reader.measure(placement, &mut totals))?;
    tree.placements.iter().try_for_each(|placement| reader.read(placement))?;

    let Output { mut mesh, without_faces, unread_normals, .. } = reader.output;
    if !mesh.normals.is_empty() {
        mesh.normals.resize(mesh.positions.len(), [0.0; 3]);
    }
    if let Some((mesh, primitive)) = without_faces.first() {
        messages.push(format!(
            "skipped {} primitive(s) that are points or lines, or have no positions; the first is {}",
            without_faces.len(),
            path_of(*mesh, *primitive)
        ));
    }
    if tree.meshes_elsewhere > 0 {
        messages
            .push(format!("skipped {} mesh(es) that are not in the default scene", tree.meshes_elsewhere));
    }
    messages.extend(unread_normals.map(|cause| format!("skipped normals that cannot be read: {cause}")));
    mesh.warnings = messages.into_iter().map(|message| Warning::new(file, None, message)).collect();
    Ok(mesh)
}

fn path_of(mesh: usize, primitive: usize) -> String {
    format!("meshes[{mesh}].primitives[{primitive}]")
}

/// Gives a cause its place in the file, unless it already has a more exact one.
fn placed(file: &Path, json_path: String, cause: Cause) -> Error {
    match cause {
        Cause::NamedFile(placed) => placed,
        _ => Error::new(file, cause).at(json_path),
    }
}

struct Reader<'a> {
    file: &'a Path,
    document: &'a Document,
    tree: &'a Tree<'a>,
    accessors: Accessors<'a>,
    output: Output,
}

#[derive(Default)]
struct Output {
    mesh: Mesh,
    /// The joint matrices of each skin that has been used.
    skins: HashMap<usize, Vec<Mat4>>,
    /// The mesh and primitive numbers of what was skipped.
    without_faces: BTreeSet<(usize, usize)>,
    unread_normals: Option<Cause>,
}

impl<'a> Reader<'a> {
    fn morph_weights(&self, placement: &Placement<'a>) -> &'a [f32] {
        let of_node = placement.node.and_then(|node| node.weights.as_deref());
        of_node.or(self.document.meshes[placement.mesh].weights.as_deref()).unwrap_or_default()
    }

    fn measure(&self, placement: &Placement<'a>, totals: &mut Totals) -> Result<(), Error> {
        let instances = placement.instance_count(&self.accessors);
        let instances = instances.map_err(|cause| Error::new(self.file, cause))?;
        let targets = self.morph_weights(placement).iter().filter(|weight| **weight != 0.0).count();
        let mut primitives = self.document.meshes[placement.mesh].primitives.iter().enumerate();
        primitives.try_for_each(|(index, primitive)| {
            let added = totals.add(&self.accessors, primitive, instances, targets);
            added.map_err(|cause| placed(self.file, path_of(placement.mesh, index), cause))
        })
    }

    fn read(&mut self, placement: &Placement<'a>) -> Result<(), Error> {
        let (file, primitives) = (self.file, &self.document.meshes[placement.mesh].primitives);
        if primitives.is_empty() {
            return Ok(());
        }
        let in_mesh = |cause| placed(file, format!("meshes[{}]", placement.mesh), cause);
        let in_primitive = |index, cause| placed(file, path_of(placement.mesh, index), cause);
        let weights = self.morph_weights(placement);
        let skin = placement.node.and_then(|node| node.skin);
        skin.map_or(Ok(()), |skin| self.load_skin(skin)).map_err(in_mesh)?;
        let joints = skin.map(|skin| &self.output.skins[&skin][..]);

        let mut shapes = Vec::new();
        for (index, primitive) in primitives.iter().enumerate() {
            let shape = Shape::read(&self.accessors, primitive, weights, joints);
            match shape.map_err(|cause| in_primitive(index, cause))? {
                Some(shape) => shapes.push((index, shape)),
                None => _ = self.output.without_faces.insert((placement.mesh, index)),
            }
        }
        let instances = placement.instances(&self.accessors).map_err(in_mesh)?;
        for instance in instances.as_ref().map_or(vec![None], |all| all.iter().map(Some).collect()) {
            for (index, shape) in &shapes {
                let appended = shape.append_to(&mut self.output.mesh, placement.transform, instance);
                appended.map_err(|cause| in_primitive(*index, cause))?;
            }
        }
        if self.output.unread_normals.is_none() {
            self.output.unread_normals = shapes.into_iter().find_map(|(_, shape)| shape.normals.err());
        }
        Ok(())
    }

    fn load_skin(&mut self, index: usize) -> Result<(), Cause> {
        if let Entry::Vacant(entry) = self.output.skins.entry(index) {
            let skin = lookup(&self.document.skins, "skins", index)?;
            entry.insert(pose::joint_matrices(&self.accessors, self.tree, skin)?);
        }
        Ok(())
    }
}

#[derive(Default)]
struct Totals {
    primitives: u64,
    vertices: u64,
    indices: u64,
    deformations: u64,
}

impl Totals {
    fn add(
        &mut self,
        accessors: &Accessors,
        primitive: &Primitive,
        instances: u64,
        targets: usize,
    ) -> Result<(), Cause> {
        // A primitive is read even if it has no instances.
        let copies = instances.max(1);
        self.primitives += copies;
        limits::MESH_PRIMITIVES.check(self.primitives)?;
        let Some((positions, mode)) = faces(primitive) else { return Ok(()) };
        let (vertices, corners) =
            (accessors.count(positions)?, accessors.count(primitive.indices.unwrap_or(positions))?);
        self.vertices += vertices * copies;
        self.indices += corners * copies * if mode == TRIANGLES { 1 } else { 3 };
        self.deformations += vertices * (targets + pose::influences(primitive).count()) as u64;
        limits::MESH_VERTICES.check(self.vertices)?;
        limits::MESH_INDICES.check(self.indices)?;
        limits::MESH_DEFORMATIONS.check(self.deformations)
    }
}
