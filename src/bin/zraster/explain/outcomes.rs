//! The names and colours of the stages that can decide a fragment.

use zraster::Outcome;

/// Each outcome, in the pipeline's order, with its name and its colour in the picture.
pub const OUTCOMES: [(Outcome, &str, [u8; 3]); 11] = [
    (Outcome::RasterizerDiscard, "rasterizer_discard", [70, 70, 70]),
    (Outcome::Culled, "culled", [130, 130, 130]),
    (Outcome::DepthClip, "depth_clip", [213, 62, 40]),
    (Outcome::ClipDistance, "clip_distance", [140, 86, 60]),
    (Outcome::Scissor, "scissor", [235, 235, 235]),
    (Outcome::SampleMask, "sample_mask", [170, 170, 60]),
    (Outcome::Discard, "discard", [230, 140, 190]),
    (Outcome::DepthBounds, "depth_bounds", [150, 80, 210]),
    (Outcome::StencilTest, "stencil_test", [110, 200, 240]),
    (Outcome::DepthTest, "depth_test", [30, 90, 200]),
    (Outcome::Passed, "passed", [0, 158, 115]),
];

pub fn name_and_color(outcome: Outcome) -> (&'static str, [u8; 3]) {
    let known = OUTCOMES.iter().find(|(known, ..)| *known == outcome);
    known.map_or(("other", [255, 0, 255]), |&(_, name, color)| (name, color))
}
