//! Pictures for people to look at: text, legends and colour-mapped depth.

mod canvas;

use zraster::Pixels;
use zraster::image::{Rgba, RgbaImage};

pub use self::canvas::{Canvas, Text};

pub const MARGIN: u32 = 16;
/// Wide enough for a legend. A smaller image is enlarged to about this.
const LEAST_WIDTH: u32 = 480;
pub const COLOR_BAR_HEIGHT: u32 = 38;

/// The colour of a depth that lies `fraction` of the way through the range. Near is bright.
pub fn depth_color(fraction: f32) -> Rgba<u8> {
    let color = colorous::VIRIDIS.eval_continuous(1.0 - f64::from(fraction));
    Rgba([color.r, color.g, color.b, 255])
}

/// Depth from its least value to its greatest, above a colour bar that gives both.
///
/// A multisampled image has a column for each sample, as in its `.npy` file.
pub fn depth(pixels: &Pixels) -> zraster::Result<RgbaImage> {
    let (depths, height) = (pixels.depth()?, pixels.extent()[1]);
    let width = depths.len() as u32 / height;
    let finite = depths.iter().copied().filter(|depth| depth.is_finite());
    let [least, greatest] = [f32::min, f32::max].map(|pick| finite.clone().reduce(pick).unwrap_or(0.0));
    let span = (f64::from(greatest) - f64::from(least)).max(f64::MIN_POSITIVE);
    let image = RgbaImage::from_fn(width, height, |x, y| {
        depth_color(((f64::from(depths[(y * width + x) as usize]) - f64::from(least)) / span) as f32)
    });
    let (mut canvas, top) = above_legend(&image, COLOR_BAR_HEIGHT);
    color_bar(&mut canvas, [MARGIN, top], LEAST_WIDTH - 2 * MARGIN, [least, greatest]);
    Ok(canvas.into_image())
}

/// Puts `image` on a canvas with room for a legend below. Returns the legend's top.
pub fn above_legend(image: &RgbaImage, legend_height: u32) -> (Canvas, u32) {
    let (width, height) = image.dimensions();
    let scale = (LEAST_WIDTH / width.max(height)).max(1);
    let top = height * scale + MARGIN;
    let mut canvas = Canvas::new((width * scale).max(LEAST_WIDTH), top + legend_height + MARGIN);
    canvas.paint([0, 0], [width * scale, height * scale], |x, y| image[(x / scale, y / scale)]);
    (canvas, top)
}

pub fn color_bar(canvas: &mut Canvas, [x, y]: [u32; 2], width: u32, [least, greatest]: [f32; 2]) {
    canvas.paint([x, y], [width, 16], |column, _| depth_color(column as f32 / (width - 1) as f32));
    let [least, greatest] = [least, greatest].map(|depth| format!("{depth:?}"));
    for (label, halves) in [(&*least, 0), ("stored depth", 1), (&*greatest, 2)] {
        canvas.text([x + (width - Text::Plain.width(label)) * halves / 2, y + 22], Text::Plain, label);
    }
}
