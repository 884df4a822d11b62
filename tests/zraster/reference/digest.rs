//! One digest of many wild scenes, for which every adapter must give the same bytes.
//!
//! The digests are our own output. They show that adapters agree and that nothing has moved; that the
//! bytes are *right* is for the model and the worked-out tests to show. Replace one only after a
//! deliberate change to the arithmetic or the strategies, once all adapters give the same new value.

use proptest::strategy::{Strategy, ValueTree};

use super::strategy::wild_scene;
use crate::common::{EMPTY_DIGEST, Via, digest, extend_digest, seeded_runner};

const SCENES: usize = 400;
/// Of the scenes themselves, of colour, and of depth and stencil.
const DIGESTS: [u64; 3] = [0x715a_3d28_c6e7_f9f5, 0xee26_5e0f_6ce1_f8cb, 0x8eb8_4fec_8fe0_8d6f];

#[test]
fn every_adapter_draws_the_same_bytes() {
    let (mut runner, scenes) = (seeded_runner(1, 0), wild_scene());
    let mut digests = [EMPTY_DIGEST; 3];
    for index in 0..SCENES {
        let scene = scenes.new_tree(&mut runner).unwrap().current();
        let words = scene.render(scene.options(), Via::ShaderObjects).words();
        let [color, depth]: [Vec<u8>; 2] =
            words.map(|words| words.iter().flat_map(|word| word.to_le_bytes()).collect());
        let parts = [scene.to_json().into_bytes(), color, depth];
        digests = std::array::from_fn(|part| extend_digest(digests[part], parts[part].as_slice()));
        // The first line that differs between two adapters' logs names the scene.
        println!("scene {index}: {:016x?}", parts.map(|bytes| digest(bytes.as_slice())));
    }
    assert_eq!(digests[0], DIGESTS[0], "the seed now gives other scenes; the digests are {digests:#018x?}");
    assert_eq!(digests, DIGESTS, "this adapter's digests are {digests:#018x?}");
}
