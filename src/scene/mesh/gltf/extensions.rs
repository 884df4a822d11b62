//! Sorts a file's extensions into those that are read, those that cannot matter, and the rest.

use super::document::Header;
use crate::scene::error::{Cause, invalid};
use crate::scene::input::excerpt;

const READ: [&str; 3] = ["EXT_mesh_gpu_instancing", "KHR_mesh_quantization", "KHR_node_visibility"];

/// A file that uses one of these without requiring it also holds its geometry uncompressed.
const COMPRESSION: [&str; 3] = [DRACO, "EXT_meshopt_compression", "KHR_meshopt_compression"];
pub(super) const DRACO: &str = "KHR_draco_mesh_compression";

/// An extension is named `VENDOR_subject`. These subjects neither add, move nor hide a triangle.
const WITHOUT_GEOMETRY: &str = "material texture image packing light environment animation audio physics \
    collision implicit_shapes interactivity xmp node_hoverability node_selectability mesh_features \
    instance_features feature_metadata structural_metadata mesh_manifold";

fn leaves_geometry_alone(name: &str) -> bool {
    let subject = name.split_once('_').map_or("", |(_, subject)| subject);
    WITHOUT_GEOMETRY.split(' ').any(|known| subject.starts_with(known)) && !subject.contains("displacement")
}

/// Refuses a file whose geometry cannot be understood. Returns a warning for each optional extension
/// that may bear on it.
pub(super) fn check(header: &Header) -> Result<Vec<String>, Cause> {
    if !header.asset.version.starts_with("2.") {
        invalid!("glTF {} is not supported, only 2.x", excerpt(&header.asset.version));
    }
    let is_unknown = |name: &&String| !READ.contains(&name.as_str()) && !leaves_geometry_alone(name);
    let missing =
        Vec::from_iter(header.extensions_required.iter().filter(is_unknown).map(|name| excerpt(name)));
    if !missing.is_empty() {
        invalid!(
            "extensionsRequired names {}, which is not supported; export without it",
            missing.join(", ")
        );
    }
    let unread = header.extensions_used.iter().filter(is_unknown);
    let warning = |name: &String| {
        format!(
            "the extension {} is not read, so any geometry that it adds or moves is left out",
            excerpt(name)
        )
    };
    Ok(unread.filter(|name| !COMPRESSION.contains(&name.as_str())).map(warning).collect())
}
