//! The one form that every mesh file is read into.

use crate::scene::warning::Warning;

/// An indexed triangle list, in its file's own coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The vertices, in the order of the file. Every coordinate is finite.
    pub positions: Vec<[f32; 3]>,
    /// A unit normal for each vertex, or zero for a vertex that has none. The list is empty for an OBJ
    /// file, whose normals belong to corners, and for a glTF file without any.
    pub normals: Vec<[f32; 3]>,
    /// Three valid indices into `positions` for each triangle.
    pub indices: Vec<u32>,
    /// The geometry in the file that is not in this mesh, such as its lines and points.
    pub warnings: Vec<Warning>,
}
