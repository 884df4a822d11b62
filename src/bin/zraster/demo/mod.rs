//! `zraster demo`: one scene, one camera, and a panel for each depth control.
//!
//! The tints are drawn with the depth bounds test, and the insets are the depth attachments, so both
//! show what the pipeline really stored.

mod geometry;
mod panel;
mod stage;

use std::path::PathBuf;

use zraster::Pixels;
use zraster::image::Rgba;

use self::panel::{FAR_LIMIT, IN_BOUNDS, NEAR_LIMIT, PANEL, panels};
use self::stage::Stage;
use crate::failure::{Result, print};
use crate::mode::Mode;
use crate::output;
use crate::picture::{self, COLOR_BAR_HEIGHT, Canvas, MARGIN, Text};

const COLUMNS: u32 = 3;
const CAPTION_HEIGHT: u32 = 52;
/// How many times smaller than its panel a depth inset is.
const INSET_SCALE: u32 = 3;

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to write the picture
    #[arg(long, short, value_name = "FILE", default_value = "demo.png", value_parser = output::png)]
    output: PathBuf,
    #[command(flatten)]
    mode: Mode,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let stage = Stage::new(arguments.mode.open_device()?)?;
    let panels = panels();
    let cell = [PANEL[0] + MARGIN, CAPTION_HEIGHT + PANEL[1] + MARGIN];
    let legend_top = MARGIN + cell[1] * (panels.len() as u32).div_ceil(COLUMNS);
    let mut canvas = Canvas::new(MARGIN + cell[0] * COLUMNS, legend_top + COLOR_BAR_HEIGHT + MARGIN);

    for (index, panel) in (0..).zip(&panels) {
        let [left, top] = [MARGIN + cell[0] * (index % COLUMNS), MARGIN + cell[1] * (index / COLUMNS)];
        canvas.text([left, top + 2], Text::Heading, panel.title);
        canvas.text([left, top + 28], Text::Plain, panel.caption);
        paint_panel(&mut canvas, [left, top + CAPTION_HEIGHT], &stage.draw(panel)?)?;
    }

    canvas.key([MARGIN, legend_top], NEAR_LIMIT, "clamped to the lower end of the range");
    canvas.key([MARGIN, legend_top + 22], FAR_LIMIT, "clamped to the upper end of the range");
    canvas.key([MARGIN + cell[0], legend_top], IN_BOUNDS, "passed the depth bounds test");
    picture::color_bar(&mut canvas, [MARGIN + 2 * cell[0], legend_top], PANEL[0], [0.0, 1.0]);
    output::save_picture(canvas.into_image(), &arguments.output)?;
    print(format_args!("Wrote {}", arguments.output.display()))
}

fn paint_panel(canvas: &mut Canvas, [left, top]: [u32; 2], [color, depth]: &[Pixels; 2]) -> Result<()> {
    let (color, depths) = (color.to_rgba8()?, depth.depth()?);
    canvas.paint([left, top], PANEL, |x, y| color[(x, y)]);

    let size = PANEL.map(|length| length / INSET_SCALE);
    let corner = [left + PANEL[0] - size[0] - 8, top + PANEL[1] - size[1] - 8];
    canvas.paint(corner.map(|start| start - 1), size.map(|length| length + 2), |_, _| {
        Rgba([255, 255, 255, 160])
    });
    canvas.paint(corner, size, |x, y| {
        picture::depth_color(depths[((y * PANEL[0] + x) * INSET_SCALE) as usize])
    });
    Ok(())
}
