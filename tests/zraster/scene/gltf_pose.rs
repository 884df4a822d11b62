//! Instances, skins and morph targets in glTF, and the warnings for what is left out.

use base64::Engine;
use zraster::scene::{Error, Mesh, Scene};

use super::{Folder, assert_mentions, scene};

const TRIANGLE: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
const FLOAT: u32 = 5126;

/// Builds a document with a buffer for each accessor. Accessor 0 is [`TRIANGLE`].
struct Gltf {
    buffers: Vec<String>,
    views: Vec<String>,
    accessors: Vec<String>,
}

impl Gltf {
    fn new() -> Self {
        Self { buffers: Vec::new(), views: Vec::new(), accessors: Vec::new() }.floats(&TRIANGLE)
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let (index, length) = (self.views.len(), bytes.len());
        let data = base64::prelude::BASE64_STANDARD.encode(bytes);
        self.buffers.push(format!(r#"{{"byteLength": {length}, "uri": "data:;base64,{data}"}}"#));
        self.views.push(format!(r#"{{"buffer": {index}, "byteLength": {length}}}"#));
        index
    }

    fn values<T: bytemuck::Pod, const N: usize>(
        mut self,
        kind: u32,
        normalized: bool,
        all: &[[T; N]],
    ) -> Self {
        let (view, count) = (self.view(bytemuck::cast_slice(all.as_flattened())), all.len());
        let shape = if N == 16 { "MAT4".to_owned() } else { format!("VEC{N}") };
        self.accessors.push(format!(
            r#"{{"bufferView": {view}, "componentType": {kind}, "normalized": {normalized}, "count": {count}, "type": "{shape}"}}"#
        ));
        self
    }

    fn floats<const N: usize>(self, all: &[[f32; N]]) -> Self {
        self.values(FLOAT, false, all)
    }

    /// Three zero vectors, of which one is replaced.
    fn sparse(mut self, index: u8, value: [f32; 3]) -> Self {
        let (indices, values) = (self.view(&[index]), self.view(bytemuck::cast_slice(&value)));
        self.accessors.push(format!(
            r#"{{"componentType": {FLOAT}, "count": 3, "type": "VEC3", "sparse": {{"count": 1,
                "indices": {{"bufferView": {indices}, "componentType": 5121}}, "values": {{"bufferView": {values}}}}}}}"#
        ));
        self
    }

    fn text(&self, keys: &str) -> String {
        let [buffers, views, accessors] =
            [&self.buffers, &self.views, &self.accessors].map(|list| list.join(","));
        format!(
            r#"{{"asset": {{"version": "2.0"}}, "buffers": [{buffers}], "bufferViews": [{views}], "accessors": [{accessors}], {keys}}}"#
        )
    }

    fn load(&self, keys: &str) -> Result<Mesh, Error> {
        Folder::new().mesh("mesh.gltf", self.text(keys))
    }
}

const PLAIN_MESH: &str = r#""meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}]"#;

fn instanced(attributes: &str, node_keys: &str) -> String {
    format!(
        r#"{PLAIN_MESH}, "extensionsRequired": ["EXT_mesh_gpu_instancing"], "nodes": [{{"mesh": 0, {node_keys}
            "extensions": {{"EXT_mesh_gpu_instancing": {{"attributes": {{{attributes}}}}}}}}}]"#
    )
}

#[test]
fn an_instance_is_scaled_rotated_and_moved_before_its_nodes_transform() {
    // The second rotation takes x to y, y to z and z to x. The second scale mirrors.
    let gltf = Gltf::new()
        .floats(&[[5.0, 0.0, 0.0], [0.0, 0.0, 1.0]])
        .values(5120, true, &[[0_i8, 0, 0, 127], [64; 4]])
        .floats(&[[1.0; 3], [-2.0, 3.0, 1.0]]);
    let keys = instanced(r#""TRANSLATION": 1, "ROTATION": 2, "SCALE": 3"#, r#""scale": [1, 1, 10],"#);
    // A reader that ignored the extension where it is optional would draw one instance, and give no error.
    for list in ["extensionsUsed", "extensionsRequired"] {
        let mesh = gltf.load(&keys.replace("extensionsRequired", list)).unwrap();
        let first = [[5.0, 0.0, 0.0], [6.0, 0.0, 0.0], [5.0, 1.0, 0.0]];
        assert_eq!(mesh.positions, [first, [[0.0, 0.0, 10.0], [0.0, -2.0, 10.0], [0.0, 0.0, 40.0]]].concat());
        assert_eq!((mesh.indices, mesh.warnings), (vec![0, 1, 2, 3, 5, 4], vec![]));
    }
}

#[test]
fn instances_are_counted_by_any_attribute_and_limited_before_they_are_read() {
    let mut gltf = Gltf::new().floats(&[[0.0; 3]; 2]);
    assert_eq!(gltf.load(&instanced(r#""_ID": 1"#, "")).unwrap().positions, [TRIANGLE; 2].concat());
    let uneven = gltf.load(&instanced(r#""SCALE": 0, "TRANSLATION": 1"#, "")).unwrap_err();
    assert_mentions(uneven, &["accessors[1]", "2 elements, but 3"]);
    gltf.accessors.push(format!(r#"{{"componentType": {FLOAT}, "count": 4000000000, "type": "VEC3"}}"#));
    assert_mentions(gltf.load(&instanced(r#""SCALE": 2"#, "")).unwrap_err(), &["above the limit"]);
}

#[test]
fn morph_weights_of_a_node_override_those_of_its_mesh() {
    let gltf = Gltf::new().floats(&[[4.0, 0.0, 0.0]; 3]).sparse(2, [0.0, 0.0, 8.0]);
    let mesh = gltf.load(
        r#""meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "targets": [{"POSITION": 1}, {"POSITION": 2}]}],
            "weights": [0.5, 0]}],
        "nodes": [{"mesh": 0}, {"mesh": 0, "weights": [-1, 0.25], "scale": [1, 1, 3]}]"#,
    );
    let by_mesh = [[2.0, 0.0, 0.0], [3.0, 0.0, 0.0], [2.0, 1.0, 0.0]];
    let by_node = [[-4.0, 0.0, 0.0], [-3.0, 0.0, 0.0], [-4.0, 1.0, 6.0]];
    assert_eq!(mesh.unwrap().positions, [by_mesh, by_node].concat());
}

#[test]
fn a_normal_is_morphed_and_stays_at_right_angles_to_a_stretched_surface() {
    let gltf = Gltf::new().floats(&[[0.0, 0.0, 1.0]; 3]).sparse(1, [3.0, 0.0, 0.0]);
    let mesh = gltf.load(
        r#""meshes": [{"weights": [1], "primitives": [{"attributes": {"POSITION": 0}},
            {"attributes": {"POSITION": 0, "NORMAL": 1}, "targets": [{"NORMAL": 2}]}]}],
        "nodes": [{"mesh": 0, "scale": [-4, 1, 1]}]"#,
    );
    // (3, 0, 1) becomes (-3/4, 0, 1).
    let with_normals = [[0.0, 0.0, 1.0], [-0.6, 0.0, 0.8], [0.0, 0.0, 1.0]];
    assert_eq!(mesh.unwrap().normals, [[[0.0; 3]; 3], with_normals].concat());
}

const SKINNED: &str = r#""meshes": [{"weights": [1], "primitives": [{"targets": [{"POSITION": 6}],
        "attributes": {"POSITION": 0, "JOINTS_0": 1, "WEIGHTS_0": 2, "JOINTS_1": 3, "WEIGHTS_1": 4}}]}],
    "skins": [{"joints": [2, 1], "inverseBindMatrices": 5}],
    "scenes": [{"nodes": [0]}],
    "nodes": [{"mesh": 0, "skin": 0, "translation": [100, 100, 100], "scale": [-1, 1, 1]},
        {"translation": [0, 0, 8], "children": [2]}, {"scale": [2, 2, 2]}]"#;

fn skinned(first_joint: u8) -> Gltf {
    let inverse_bind = [glam::Mat4::from_translation(glam::Vec3::NEG_Y), glam::Mat4::IDENTITY];
    Gltf::new()
        .values(5121, false, &[[first_joint, 9, 9, 9], [1, 0, 0, 0], [0; 4]])
        .values(5121, true, &[[255_u8, 0, 0, 0], [255, 0, 0, 0], [0; 4]])
        .values(5123, false, &[[0_u16; 4], [0; 4], [0, 1, 0, 0]])
        .floats(&[[0.0; 4], [0.0; 4], [0.5, 0.5, 0.0, 0.0]])
        .floats(&inverse_bind.map(|matrix| matrix.to_cols_array()))
        .sparse(0, [3.0, 0.0, 0.0])
}

#[test]
fn a_skin_follows_its_joints_after_morphing_and_ignores_its_own_node() {
    // Joint 0 takes p to 2 (p - y) + 8z, and joint 1 to p + 8z. The last vertex has half of each.
    let mesh = skinned(0).load(SKINNED).unwrap();
    assert_eq!(mesh.positions, [[6.0, -2.0, 8.0], [1.0, 0.0, 8.0], [0.0, 0.5, 8.0]]);
    assert_eq!(mesh.indices, [0, 1, 2]);
}

#[test]
fn a_broken_skin_is_refused() {
    assert_mentions(skinned(2).load(SKINNED).unwrap_err(), &["joint 2, but its skin has 2"]);
    for (from, to, cause) in [
        ("[2, 1]", "[2, 1, 0]", "only 2 inverse bind matrices"),
        ("[2, 1]", "[2, 7]", "nodes[7] does not exist"),
        (r#""skin": 0"#, r#""skin": 1"#, "skins[1] does not exist"),
        (r#"{"scale": [2, 2, 2]}"#, r#"{"children": [1]}"#, "its own ancestor"),
    ] {
        assert_mentions(skinned(0).load(&SKINNED.replace(from, to)).unwrap_err(), &[cause]);
    }
}

#[test]
fn a_hidden_node_hides_its_children() {
    let nodes = r#""nodes": [{"mesh": 0}, {"mesh": 0, "children": [2], "extensions": {"KHR_node_visibility": {"visible": false}}}, {"mesh": 0}]"#;
    assert_eq!(Gltf::new().load(&format!("{PLAIN_MESH}, {nodes}")).unwrap().positions, TRIANGLE);
}

#[test]
fn a_required_extension_that_touches_no_geometry_is_accepted() {
    let names = r#"["KHR_materials_unlit", "KHR_texture_basisu", "EXT_texture_webp", "KHR_lights_punctual"]"#;
    let mesh = Gltf::new()
        .load(&format!(r#"{PLAIN_MESH}, "extensionsRequired": {names}, "extensionsUsed": {names}"#));
    assert_eq!(mesh.map(|mesh| (mesh.indices, mesh.warnings)).unwrap(), (vec![0, 1, 2], vec![]));
}

#[test]
fn geometry_that_is_left_out_gets_one_warning_however_often_it_is_drawn() {
    let folder = Folder::new();
    let keys = r#""extensionsUsed": ["ACME_fur"], "scenes": [{"nodes": [0]}, {"nodes": [1]}], "nodes": [{"mesh": 0}, {"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "NORMAL": 9}}, {"attributes": {"POSITION": 0}, "mode": 1}, {"attributes": {}}]}]"#;
    folder.write("mesh.gltf", Gltf::new().text(keys));
    let draws = scene("", &[r#"{"draw": {"mesh": "mesh.gltf"}}"#; 2].join(","));
    let scene = Scene::load(folder.write("scene.json", draws)).unwrap();
    let expected = ["ACME_fur", "2 primitive(s)", "1 mesh(es) that are not in the default scene", "normals"];
    assert_eq!(scene.warnings().len(), expected.len(), "{:?}", scene.warnings());
    for (warning, part) in scene.warnings().iter().zip(expected) {
        assert_mentions(warning, &["mesh.gltf", part]);
    }
}

#[test]
fn compressed_geometry_without_a_fallback_is_refused_even_if_it_is_not_required() {
    let mut gltf = Gltf::new();
    gltf.accessors[0] = format!(r#"{{"componentType": {FLOAT}, "count": 3, "type": "VEC3"}}"#);
    let mesh = r#""meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "extensions": {"KHR_draco_mesh_compression": {}}}]}]"#;
    assert_mentions(gltf.load(mesh).unwrap_err(), &["KHR_draco_mesh_compression"]);
}
