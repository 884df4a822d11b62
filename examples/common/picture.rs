//! Compares what an example draws with the picture beside it.

use zraster::image::RgbaImage;

/// An example's shaders do float arithmetic of their own, which adapters round differently: so an edge
/// may move by a pixel here and there.
pub fn assert_matches(actual: &RgbaImage, example: &str) {
    let path = format!("{}/examples/{example}/picture.png", env!("CARGO_MANIFEST_DIR"));
    let expected = zraster::image::open(&path).unwrap().into_rgba8();
    assert_eq!(actual.dimensions(), expected.dimensions());
    let different = actual.iter().zip(expected.iter()).filter(|(a, b)| a.abs_diff(**b) > 2).count();
    assert!(
        different * 1000 < actual.len(),
        "{different} bytes differ from {path}; if that is meant, run the example and put its picture there"
    );
}
