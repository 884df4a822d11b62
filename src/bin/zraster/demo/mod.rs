//! `zraster demo`: one scene, one camera, and a panel for each depth control.
//!
//! The tints are drawn with the depth bounds test, and the insets are the depth attachments, so both
//! show what the pipeline really stored.

mod geometry;
mod stage;

use std::path::PathBuf;

use zraster::image::Rgba;
use zraster::{Device, Pixels};

use self::stage::Stage;
use crate::failure::{Result, print};
use crate::lit::Controls;
use crate::output;
use crate::picture::{self, COLOR_BAR_HEIGHT, Canvas, MARGIN, Text};

const PANEL: [u32; 2] = [480, 330];
const COLUMNS: u32 = 3;
const CAPTION_HEIGHT: u32 = 52;
/// How many times smaller than its panel a depth inset is.
const INSET_SCALE: u32 = 3;

const NEAR_LIMIT: [u8; 3] = [255, 170, 40];
const FAR_LIMIT: [u8; 3] = [70, 120, 255];
const IN_BOUNDS: [u8; 3] = [255, 80, 200];

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to write the picture
    #[arg(long, short, value_name = "FILE", default_value = "demo.png", value_parser = output::png)]
    output: PathBuf,
}

#[derive(Default)]
struct Panel {
    title: &'static str,
    caption: &'static str,
    controls: Controls,
    depth_bounds: Option<[f32; 2]>,
}

fn panels() -> [Panel; 6] {
    let default = Controls::default();
    let panel = |title, caption, controls| Panel { title, caption, controls, depth_bounds: None };
    [
        panel(
            "Default state",
            "The near and far planes cut the scene. Viewport depth: 0.25 to 0.75",
            default,
        ),
        panel(
            "set_depth_clamp_enable(true)",
            "Nothing is cut; depth stops at the ends of the viewport's range",
            Controls { depth_clamp: true, ..default },
        ),
        panel(
            "set_depth_clip_enable(false)",
            "Nothing is cut or clamped; depth runs past the viewport's range",
            Controls { depth_clip: Some(false), ..default },
        ),
        panel(
            "set_depth_clip_negative_one_to_one(true)",
            "The near plane moves to z = -w, as in OpenGL; the far one stays",
            Controls { depth_clip_negative_one_to_one: true, ..default },
        ),
        panel(
            "set_depth_clamp_range(0.40, 0.66)",
            "With clamp on, depth stops at the ends of your own range",
            Controls { depth_clamp: true, depth_clamp_range: Some([0.40, 0.66]), ..default },
        ),
        Panel {
            depth_bounds: Some([0.56, 0.66]),
            ..panel(
                "set_depth_bounds(0.56, 0.66)",
                "A full-screen draw lands only where stored depth is in bounds",
                default,
            )
        },
    ]
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let stage = Stage::new(Device::new()?)?;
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
