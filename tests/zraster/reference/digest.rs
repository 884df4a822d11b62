//! One digest of many wild scenes, which holds every adapter to the same bytes.
//!
//! The digests are our own output. They show that adapters agree and that nothing has moved; that the
//! bytes are *right* is for the model and the worked-out tests to show. Replace one only after a
//! deliberate change to the arithmetic or the strategies, once all adapters give the same new value.

use proptest::strategy::{Strategy, ValueTree};

use super::strategy::wild_scene;
use crate::common::{Via, seeded_runner};

const SCENES: usize = 400;
/// Of the scenes themselves, of colour, and of depth and stencil.
const DIGESTS: [u64; 3] = [0x715a_3d28_c6e7_f9f5, 0xd2a5_fcd3_4c57_f083, 0x0255_61cd_f21d_4481];

/// FNV-1a, which unlike the standard library's hasher is the same in every release.
fn fold(digest: u64, bytes: &[u8]) -> u64 {
    bytes.iter().fold(digest, |digest, byte| (digest ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3))
}

#[test]
fn every_adapter_draws_the_same_bytes() {
    let (mut runner, scenes) = (seeded_runner(1, 0), wild_scene());
    let mut digests = [0xcbf2_9ce4_8422_2325; 3];
    for index in 0..SCENES {
        let scene = scenes.new_tree(&mut runner).unwrap().current();
        let words = scene.render(scene.options(), Via::ShaderObjects).words();
        let [color, depth] = words.map(|words| words.iter().flat_map(|word| word.to_le_bytes()).collect());
        let parts = [scene.to_json().into_bytes(), color, depth];
        digests = std::array::from_fn(|part| fold(digests[part], &parts[part]));
        // The first line that differs between two adapters' logs names the scene.
        println!("scene {index}: {:016x?}", parts.map(|bytes| fold(0, &bytes)));
    }
    assert_eq!(digests[0], DIGESTS[0], "the seed now gives other scenes; the digests are {digests:#018x?}");
    assert_eq!(digests, DIGESTS, "this adapter's digests are {digests:#018x?}");
}
