//! Triangle meshes from OBJ, glTF and GLB files.
//!
//! Each reader turns its whole file into one [`Mesh`]. Geometry that a triangle list cannot hold is never
//! dropped in silence: the reader adds a warning for it. A file that is damaged is refused.

mod gltf;
mod obj;
mod polygon;
mod triangles;

use std::path::Path;

pub use self::triangles::Mesh;
use super::error::{Cause, Error};
use super::{input, limits};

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
            let reasons = mesh.warnings.iter().map(|warning| format!("; {}", warning.message()));
            return refuse(&format!("the file has no faces{}", String::from_iter(reasons)));
        }
        Ok(mesh)
    }
}
