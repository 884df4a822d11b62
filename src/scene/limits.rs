//! The stated limits. Each is checked before the memory that it guards is allocated. The total of geometry
//! is checked after at most one more mesh.

use super::error::Cause;

pub(super) struct Limit {
    what: &'static str,
    pub most: u64,
}

pub(super) const FILE_SIZE: Limit = Limit { what: "the file's size in bytes", most: 1 << 30 };
pub(super) const SHADER_SIZE: Limit = Limit { what: "the shader's size in bytes", most: 16 << 20 };
pub(super) const NESTING: Limit = Limit { what: "the depth of nesting", most: 64 };
pub(super) const OBJECT_LIST: Limit = Limit { what: "the length of a list of objects", most: 1 << 22 };
pub(super) const GEOMETRY_SIZE: Limit = Limit { what: "the size in bytes of all geometry", most: 1 << 31 };
pub(super) const DATA_SIZE: Limit =
    Limit { what: "the size in bytes of all buffers and textures", most: 1 << 30 };
pub(super) const IMAGE_SAMPLES: Limit = Limit { what: "the number of samples in all images", most: 1 << 30 };
pub(super) const SHADERS: Limit = Limit { what: "the number of distinct shaders", most: 1 << 10 };
pub(super) const IMAGES: Limit = Limit { what: "the number of images", most: 1 << 10 };
pub(super) const EXTENT: Limit =
    Limit { what: "the width or height of an extent", most: crate::limits::IMAGE_DIMENSION as u64 };
pub(super) const MESH_BUFFERS: Limit =
    Limit { what: "the size in bytes of a glTF file's buffers", most: 1 << 30 };
pub(super) const MESH_VERTICES: Limit = Limit { what: "the number of vertices", most: 1 << 26 };
pub(super) const MESH_INDICES: Limit = Limit { what: "the number of indices", most: 1 << 27 };
pub(super) const MESH_PRIMITIVES: Limit = Limit { what: "the number of glTF primitives", most: 1 << 22 };
pub(super) const MESH_DEFORMATIONS: Limit =
    Limit { what: "the number of vertices times their morph targets and joint sets", most: 1 << 29 };
pub(super) const SKIN_JOINTS: Limit = Limit { what: "the number of a skin's joints", most: 1 << 16 };
/// Ear clipping takes quadratic time.
pub(super) const CONCAVE_CORNERS: Limit =
    Limit { what: "the number of corners of a concave face", most: 1 << 14 };

impl Limit {
    pub fn check(&self, value: impl TryInto<u64>) -> Result<(), Cause> {
        let value = value.try_into().unwrap_or(u64::MAX);
        if value > self.most {
            return Err(Cause::Limit { what: self.what, value, limit: self.most });
        }
        Ok(())
    }
}
