//! Triangle meshes from OBJ, glTF and GLB files: positions and faces, and nothing else.

mod gltf;
mod obj;
mod polygon;

use std::path::Path;

use super::{Cause, Error, input, limits};

/// An indexed triangle list, in its file's own coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The vertices, in the order of the file. Every coordinate is finite.
    pub positions: Vec<[f32; 3]>,
    /// Three valid indices into `positions` for each triangle.
    pub indices: Vec<u32>,
}

impl Mesh {
    /// Whether the path's extension is that of a mesh file.
    pub fn is_mesh_path(path: impl AsRef<Path>) -> bool {
        matches!(&*input::extension(path.as_ref()), "obj" | "gltf" | "glb")
    }

    /// Reads an `.obj`, `.gltf` or `.glb` file. A file without triangles is an error.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let refuse = |message: &str| Err(Error::new(path, Cause::Invalid(message.to_owned())));
        if !Self::is_mesh_path(path) {
            return refuse("a mesh must be an .obj, .gltf or .glb file");
        }
        let bytes = input::read(path, &limits::FILE_SIZE)?;
        let mesh = match &*input::extension(path) {
            "obj" => obj::parse(&input::decode(bytes), path)?,
            _ => gltf::parse(bytes, path)?,
        };
        if mesh.indices.is_empty() {
            return refuse("the file has no faces");
        }
        Ok(mesh)
    }
}
