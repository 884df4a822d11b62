//! Mutated scenes and meshes are read or refused, and never panic. `PROPTEST_CASES` asks for more.

use std::fs;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use zraster::scene::Scene;

use super::{Folder, gltf};
use crate::common::device;
use crate::golden_images::SCENES;

const OBJ: &str =
    "o l\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nf 1 2 3 4 5 6\nf -1/1 -2//1 -3\n";

const WORDS: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "4",
    "5",
    "6",
    "17",
    "-1",
    "-0",
    "0.5",
    "255",
    "5121",
    "8193",
    "2147483648",
    "4294967295",
    "9007199254740992",
    "3e38",
    "-3e38",
    "1e-45",
    "NaN",
    "-Infinity",
    "null",
    "true",
    "[]",
    "{}",
    "\"\"",
    "depth",
    "color",
    "d16_unorm",
    "r32_uint",
    "\\",
    "/*",
    "\\u12",
    "é",
    "\n",
    "",
];

#[derive(Clone, Debug)]
enum Mutation {
    /// Most of these leave the syntax whole, and so reach the later checks.
    ReplaceNumber(Index, &'static str),
    ReplaceWord(Index, &'static str),
    CopyLine(Index, Index),
    RemoveLine(Index),
    SetByte(Index, u8),
    Truncate(Index),
}

impl Mutation {
    fn apply(&self, bytes: &mut Vec<u8>) {
        let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_.-".contains(byte);
        let mut pieces: Vec<&[u8]> = match self {
            Self::CopyLine(..) | Self::RemoveLine(_) => {
                bytes.split_inclusive(|&byte| byte == b'\n').collect()
            }
            Self::SetByte(..) | Self::Truncate(_) => bytes.chunks(1).collect(),
            _ => bytes.chunk_by(|a, b| in_word(a) == in_word(b)).collect(),
        };
        let is_candidate = |piece: &[u8]| match self {
            Self::ReplaceNumber(..) => piece.last().is_some_and(u8::is_ascii_digit),
            Self::ReplaceWord(..) => in_word(&piece[0]),
            _ => true,
        };
        let candidates = Vec::from_iter((0..pieces.len()).filter(|&index| is_candidate(pieces[index])));
        if candidates.is_empty() {
            return;
        }
        match self {
            Self::ReplaceNumber(at, word) | Self::ReplaceWord(at, word) => {
                pieces[*at.get(&candidates)] = word.as_bytes()
            }
            Self::CopyLine(from, to) => pieces.insert(*to.get(&candidates), pieces[*from.get(&candidates)]),
            Self::RemoveLine(at) => pieces[*at.get(&candidates)] = b"",
            Self::SetByte(at, byte) => pieces[*at.get(&candidates)] = std::slice::from_ref(byte),
            Self::Truncate(at) => pieces.truncate(*at.get(&candidates)),
        }
        *bytes = pieces.concat();
    }
}

fn mutations() -> impl Strategy<Value = Vec<Mutation>> {
    let place = any::<Index>;
    let mutation = prop_oneof![
        8 => (place(), select(WORDS)).prop_map(|(at, word)| Mutation::ReplaceNumber(at, word)),
        2 => (place(), select(WORDS)).prop_map(|(at, word)| Mutation::ReplaceWord(at, word)),
        3 => (place(), place()).prop_map(|(from, to)| Mutation::CopyLine(from, to)),
        3 => place().prop_map(Mutation::RemoveLine),
        2 => (place(), any::<u8>()).prop_map(|(at, byte)| Mutation::SetByte(at, byte)),
        1 => place().prop_map(Mutation::Truncate),
    ];
    prop::collection::vec(mutation, 1..4)
}

fn mutated(original: impl Into<Vec<u8>>, mutations: &[Mutation]) -> Vec<u8> {
    let mut bytes = original.into();
    mutations.iter().for_each(|mutation| mutation.apply(&mut bytes));
    bytes
}

fn check_mesh(name: &str, bytes: &[u8]) {
    match Folder::new().mesh(name, bytes) {
        Ok(mesh) => {
            assert!(mesh.indices.len().is_multiple_of(3));
            assert!(mesh.indices.iter().all(|&index| (index as usize) < mesh.positions.len()));
            assert!(mesh.positions.as_flattened().iter().all(|coordinate| coordinate.is_finite()));
        }
        Err(error) => assert!(error.file().ends_with(name)),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_mutated_scene_is_recorded_or_refused(scene in any::<Index>(), mutations in mutations()) {
        let path = scene.get(&SCENES);
        let bytes = mutated(fs::read(path).unwrap(), &mutations);
        if let Err(error) = Scene::parse(&String::from_utf8_lossy(&bytes), path).and_then(|scene| scene.record(device())) {
            prop_assert!(error.file() == path && !error.is_device_failure(), "{error}");
        }
    }

    #[test]
    fn a_mutated_obj_is_valid_or_refused(mutations in mutations()) {
        check_mesh("mesh.obj", &mutated(OBJ, &mutations));
    }

    #[test]
    fn a_mutated_glb_is_valid_or_refused(mutations in mutations()) {
        check_mesh("mesh.glb", &gltf::glb(&String::from_utf8_lossy(&mutated(gltf::DOCUMENT, &mutations))));
        check_mesh("mesh.glb", &mutated(gltf::glb(gltf::DOCUMENT), &mutations));
    }
}
