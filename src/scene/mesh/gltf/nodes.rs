//! The tree of nodes: where each node is, and which ones the default scene draws.

use std::collections::HashSet;

use glam::{Mat4, Quat, Vec3};

use super::accessor::Accessors;
use super::document::{Attributes, Document, Node, lookup};
use crate::scene::error::{Cause, invalid};

/// One use of a mesh.
pub(super) struct Placement<'a> {
    pub mesh: usize,
    /// A file without nodes has its meshes drawn once each, as they are.
    pub node: Option<&'a Node>,
    pub transform: Mat4,
}

pub(super) struct Tree<'a> {
    /// The default scene's meshes, depth first.
    pub placements: Vec<Placement<'a>>,
    /// Each node's global transform, if it has been reached from a root.
    transforms: Vec<Option<Mat4>>,
    /// How many meshes, or uses of one, the default scene does not have.
    pub meshes_elsewhere: usize,
}

impl<'a> Tree<'a> {
    pub fn new(document: &'a Document) -> Result<Self, Cause> {
        let transforms = vec![None; document.nodes.len()];
        let mut tree = Self { placements: Vec::new(), transforms, meshes_elsewhere: 0 };
        if document.nodes.is_empty() {
            let as_it_is = |mesh| Placement { mesh, node: None, transform: Mat4::IDENTITY };
            tree.placements.extend((0..document.meshes.len()).map(as_it_is));
            return Ok(tree);
        }
        let parentless = parentless(document);
        let roots = if document.scenes.is_empty() {
            &parentless
        } else {
            &lookup(&document.scenes, "scenes", document.scene.unwrap_or(0))?.nodes
        };
        tree.walk(document, roots)?;

        let outside = document.nodes.iter().zip(&tree.transforms).filter(|(_, placed)| placed.is_none());
        let used = HashSet::<_>::from_iter(document.nodes.iter().filter_map(|node| node.mesh));
        tree.meshes_elsewhere = outside.filter(|(node, _)| node.mesh.is_some()).count()
            + (0..document.meshes.len()).filter(|mesh| !used.contains(mesh)).count();
        tree.place_the_rest(document, parentless);
        Ok(tree)
    }

    fn walk(&mut self, document: &'a Document, roots: &[usize]) -> Result<(), Cause> {
        let mut pending = Vec::from_iter(roots.iter().rev().map(|&root| (root, Mat4::IDENTITY, false)));
        while let Some((index, parent, parent_is_hidden)) = pending.pop() {
            let node = lookup(&document.nodes, "nodes", index)?;
            let (transform, hidden) = (parent * local_transform(node), parent_is_hidden || node.is_hidden());
            if self.transforms[index].replace(transform).is_some() {
                invalid!("nodes[{index}] has two parents, or is its own ancestor");
            }
            if let Some(mesh) = node.mesh.filter(|_| !hidden) {
                lookup(&document.meshes, "meshes", mesh)?;
                self.placements.push(Placement { mesh, node: Some(node), transform });
            }
            pending.extend(node.children.iter().rev().map(|&child| (child, transform, hidden)));
        }
        Ok(())
    }

    /// Some exporters leave a skeleton out of the scene. Its joints still have their places.
    fn place_the_rest(&mut self, document: &Document, parentless: Vec<usize>) {
        let mut pending = Vec::from_iter(parentless.into_iter().map(|root| (root, Mat4::IDENTITY)));
        while let Some((index, parent)) = pending.pop() {
            let Some(unplaced @ None) = self.transforms.get_mut(index) else { continue };
            let node = &document.nodes[index];
            let transform = *unplaced.insert(parent * local_transform(node));
            pending.extend(node.children.iter().map(|&child| (child, transform)));
        }
    }

    pub fn global_transform(&self, node: usize) -> Result<Mat4, Cause> {
        match lookup(&self.transforms, "nodes", node)? {
            Some(transform) => Ok(*transform),
            None => invalid!("nodes[{node}] descends from a node that is its own ancestor"),
        }
    }
}

fn parentless(document: &Document) -> Vec<usize> {
    let children = HashSet::<_>::from_iter(document.nodes.iter().flat_map(|node| &node.children));
    (0..document.nodes.len()).filter(|node| !children.contains(node)).collect()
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

impl Placement<'_> {
    fn instancing(&self) -> Option<&Attributes> {
        self.node?.instancing()
    }

    /// How often the mesh is drawn here. Any attribute gives the count, even an application's own.
    pub fn instance_count(&self, accessors: &Accessors) -> Result<u64, Cause> {
        let first = self.instancing().and_then(|attributes| attributes.accessors().next());
        first.map_or(Ok(1), |accessor| accessors.count(accessor))
    }

    /// The transform of each instance, which applies before the node's own. `None` without instancing.
    pub fn instances(&self, accessors: &Accessors) -> Result<Option<Vec<Mat4>>, Cause> {
        let Some(attributes) = self.instancing() else { return Ok(None) };
        let count = self.instance_count(accessors)?;
        let vectors =
            |name| attributes.get(name).map(|index| accessors.floats::<3>(index, count)).transpose();
        let (translations, scales) = (vectors("TRANSLATION")?, vectors("SCALE")?);
        let rotations =
            attributes.get("ROTATION").map(|index| accessors.floats::<4>(index, count)).transpose()?;
        // A rotation that is stored in bytes or shorts is not quite of unit length.
        let unit =
            |xyzw| glam::Vec4::from_array(xyzw).try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4);
        let transform = |instance: usize| {
            Mat4::from_scale_rotation_translation(
                scales.as_ref().map_or(Vec3::ONE, |all| all[instance].into()),
                rotations.as_ref().map_or(Quat::IDENTITY, |all| unit(all[instance])),
                translations.as_ref().map_or(Vec3::ZERO, |all| all[instance].into()),
            )
        };
        Ok(Some((0..count as usize).map(transform).collect()))
    }
}
