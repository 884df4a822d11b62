//! The glTF and GLB reader. Each test changes one thing in a document that holds a square.

use std::net::TcpListener;

use base64::Engine;
use zraster::scene::{Error, Mesh};

use super::{Folder, assert_mentions};

const SQUARE: [[f32; 3]; 4] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, 0.0]];
const INDICES: [u32; 6] = [0, 1, 2, 2, 1, 3];

/// The positions are interleaved with a float of padding, and the indices are bytes.
pub const DOCUMENT: &str = r#"{
  "asset": {"version": "2.0"},
  "scene": 0,
  "scenes": [{"nodes": [0]}],
  "nodes": [{"mesh": 0}],
  "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
  "accessors": [
    {"bufferView": 0, "byteOffset": 4, "componentType": 5126, "count": 4, "type": "VEC3"},
    {"bufferView": 1, "componentType": 5121, "count": 6, "type": "SCALAR"}
  ],
  "bufferViews": [
    {"buffer": 0, "byteLength": 64, "byteStride": 16},
    {"buffer": 0, "byteOffset": 64, "byteLength": 6},
    {"buffer": 0, "byteOffset": 52, "byteLength": 12}
  ],
  "buffers": [{"byteLength": 72}]
}"#;

fn buffer() -> Vec<u8> {
    let vertices = SQUARE.map(|[x, y, z]| [9.0, x, y, z]);
    [bytemuck::cast_slice(&vertices), &INDICES.map(|index| index as u8)[..], &[0, 0]].concat()
}

pub fn glb(document: &str) -> Vec<u8> {
    let json = format!("{document:0$}", document.len().next_multiple_of(4));
    let word = |value: usize| (value as u32).to_le_bytes();
    let chunks = [&word(json.len()), b"JSON", json.as_bytes(), &word(72), b"BIN\0", &buffer()].concat();
    [b"glTF", &word(2), &word(12 + chunks.len()), &chunks[..]].concat()
}

#[track_caller]
fn changed(from: &str, to: &str) -> Result<Mesh, Error> {
    assert!(DOCUMENT.contains(from));
    Folder::new().mesh("mesh.glb", glb(&DOCUMENT.replacen(from, to, 1)))
}

fn with_uri(uri: &str) -> String {
    DOCUMENT.replace(r#"{"byteLength": 72}"#, &format!(r#"{{"byteLength": 72, "uri": "{uri}"}}"#))
}

#[test]
fn a_buffer_may_be_a_glb_chunk_a_data_uri_or_a_file() {
    let folder = Folder::new();
    folder.write("my dätä.bin", buffer());
    let data =
        format!("data:application/octet-stream;base64,{}", base64::prelude::BASE64_STANDARD.encode(buffer()));
    for mesh in [
        folder.mesh("chunk.glb", glb(DOCUMENT)),
        folder.mesh("embedded.gltf", with_uri(&data)),
        folder.mesh("external.gltf", format!("\u{FEFF}{}", with_uri("my%20d%C3%A4tä.bin"))),
    ] {
        let mesh = mesh.unwrap();
        assert_eq!((&mesh.positions[..], &mesh.indices[..]), (&SQUARE[..], &INDICES[..]));
    }
}

#[test]
fn a_node_applies_scale_then_rotation_then_translation_then_its_parent() {
    // The rotation takes x to y, y to z and z to x.
    let nodes = r#"{"children": [1], "matrix": [1,0,0,0, 0,1,0,0, 0,0,2,0, 10,0,0,1]},
        {"mesh": 0, "scale": [2, 3, 1], "rotation": [0.5, 0.5, 0.5, 0.5], "translation": [0, 0, 1]}"#;
    let mesh = changed(r#"{"mesh": 0}"#, nodes).unwrap();
    assert_eq!(mesh.positions, [[10.0, 0.0, 2.0], [10.0, 2.0, 2.0], [10.0, 0.0, 8.0], [10.0, 2.0, 8.0]]);
}

#[test]
fn a_mirroring_node_keeps_front_faces_in_front() {
    let mesh = changed(r#"{"mesh": 0}"#, r#"{"mesh": 0, "scale": [-1, 1, 1]}"#).unwrap();
    assert_eq!(mesh.indices, [0, 2, 1, 2, 3, 1]);
}

#[test]
fn strips_and_fans_without_indices_follow_one_another() {
    let more = r#""mode": 5}, {"attributes": {"POSITION": 0}, "mode": 1}, {"attributes": {"POSITION": 0}, "mode": 6"#;
    assert_eq!(changed(r#""indices": 1"#, more).unwrap().indices, [0, 1, 2, 1, 3, 2, 5, 6, 4, 6, 7, 4]);
}

#[test]
fn a_sparse_accessor_replaces_elements_of_its_view_or_of_zeros() {
    // Element 1 becomes the square's last corner.
    let sparse = r#""sparse": {"count": 1, "values": {"bufferView": 2},
        "indices": {"bufferView": 1, "byteOffset": 1, "componentType": 5121}},"#;
    let view = r#""bufferView": 0, "byteOffset": 4,"#;
    let [zero, _, third, last] = SQUARE;
    assert_eq!(changed(view, &format!("{view}{sparse}")).unwrap().positions, [zero, last, third, last]);
    assert_eq!(changed(view, sparse).unwrap().positions, [zero, last, zero, zero]);
}

#[test]
fn quantized_positions_are_normalized() {
    // The last two bytes of 1.0 are 0x80 and 0x3F, and its first is 0.
    let quantized = r#""byteOffset": 5, "componentType": 5120, "normalized": true"#;
    let mesh = changed(r#""byteOffset": 4, "componentType": 5126"#, quantized).unwrap();
    assert_eq!(mesh.positions[1], [0.0, -1.0, 63.0 / 127.0]);
}

#[test]
fn a_broken_document_is_refused_with_its_place() {
    for (from, to, cause) in [
        (
            r#""scene": 0"#,
            r#""extensionsRequired": ["KHR_draco_mesh_compression"]"#,
            "KHR_draco_mesh_compression",
        ),
        ("2.0", "1.0", "glTF 1.0"),
        (r#""scene": 0"#, r#""scene": 3"#, "scenes[3] does not exist"),
        (r#"{"mesh": 0}"#, r#"{"children": [0]}"#, "its own ancestor"),
        (r#""POSITION": 0"#, r#""POSITION": 7"#, "meshes[0].primitives[0]: accessors[7] does not exist"),
        (r#""count": 4"#, r#""count": 5"#, "accessors[0]: 5 elements end at byte 80"),
        (r#""count": 4"#, r#""count": 3"#, "index 3 is past the 3 vertices"),
        (r#""count": 4"#, r#""count": 4000000000"#, "4000000000, above the limit"),
        (r#""count": 4"#, r#""count": -4"#, "line 8, at accessors[0].count"),
        (r#""count": 6"#, r#""count": 5"#, "whole triangles"),
        (r#""byteLength": 64"#, r#""byteLength": 80"#, "bufferViews[0] reaches past"),
        (r#""byteStride": 16"#, r#""byteStride": 8"#, "byteStride of 8"),
        ("5121", "5126", "unsigned integers"),
        ("VEC3", "VEC2", "must be VEC3"),
    ] {
        assert_mentions(changed(from, to).unwrap_err(), &["mesh.glb", cause]);
    }
    assert_mentions(Folder::new().mesh("cut.glb", &glb(DOCUMENT)[..100]).unwrap_err(), &["cut short"]);
}

#[test]
fn a_network_address_is_never_opened() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let document = with_uri(&format!("http://{}/square.bin", listener.local_addr().unwrap()));
    assert_mentions(Folder::new().mesh("remote.gltf", document).unwrap_err(), &["network address"]);
    assert!(listener.accept().is_err());
}
