//! The whole-frame picture.

use zraster::Explanation;
use zraster::image::{Rgba, RgbaImage};

use super::outcomes::{OUTCOMES, name_and_color};
use crate::picture::{self, MARGIN};

const NOTHING: (&str, [u8; 3]) = ("no primitive", [0, 0, 0]);
const CLAMPED: (&str, [u8; 3]) = ("passed, with its depth clamped", [240, 190, 40]);
const LINE_HEIGHT: u32 = 22;

pub fn draw(explanation: &Explanation, [width, height]: [u32; 2]) -> RgbaImage {
    let image = RgbaImage::from_fn(width, height, |x, y| {
        let decided = explanation.outcome_at([x, y]).map_or(NOTHING, name_and_color);
        let (_, [r, g, b]) = if explanation.is_clamped_at([x, y]) { CLAMPED } else { decided };
        Rgba([r, g, b, 255])
    });

    let kinds = [NOTHING].into_iter().chain(OUTCOMES.map(|(_, name, color)| (name, color))).chain([CLAMPED]);
    let counted = kinds
        .map(|(name, color)| (name, color, image.pixels().filter(|pixel| pixel.0[..3] == color).count()));
    let legend = Vec::from_iter(counted.filter(|&(.., count)| count > 0));
    let (mut canvas, top) = picture::above_legend(&image, legend.len() as u32 * LINE_HEIGHT);
    for (line, (name, color, count)) in (0..).zip(legend) {
        canvas.key([MARGIN, top + line * LINE_HEIGHT], color, &format!("{name:32}{count:>9} pixels"));
    }
    canvas.into_image()
}
