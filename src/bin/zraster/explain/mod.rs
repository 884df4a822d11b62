//! `zraster explain`: every primitive over one pixel, and a picture of what decided all the others.

mod listing;
mod map;

use std::path::PathBuf;

use zraster::Outcome;

use crate::failure::{Result, bad_input, print};
use crate::output;
use crate::subject::{Subject, attachments, pair};

#[derive(clap::Args)]
pub struct Arguments {
    /// List every primitive over this pixel, counted from 0 at the top left
    #[arg(long, value_name = "X,Y", value_parser = pair::<u32>, required_unless_present = "picture")]
    pixel: Option<[u32; 2]>,
    /// Print JSON in place of a table
    #[arg(long, requires = "pixel")]
    json: bool,
    /// Write a picture of the stage that decided each pixel, with a legend
    #[arg(long, value_name = "FILE", value_parser = output::png)]
    picture: Option<PathBuf>,
    #[command(flatten)]
    subject: Subject,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (device, frame) = arguments.subject.open()?;
    let Some((_, image)) = attachments(&frame).next() else { bad_input!("the scene has no attachment") };
    let explanation = device.explain(&frame.commands, image, arguments.pixel.unwrap_or_default())?;
    if let Some(path) = &arguments.picture {
        output::save_picture(map::draw(&explanation, image.extent()), path)?;
    }
    match arguments.pixel {
        Some(pixel) if arguments.json => print(listing::json(pixel, &explanation.fragments)),
        Some(pixel) => print(listing::table(pixel, &explanation.fragments)),
        None => Ok(()),
    }
}

/// Each outcome, in the pipeline's order, with its name and its colour in the picture.
const OUTCOMES: [(Outcome, &str, [u8; 3]); 9] = [
    (Outcome::Culled, "culled", [130, 130, 130]),
    (Outcome::DepthClip, "depth_clip", [213, 62, 40]),
    (Outcome::ClipDistance, "clip_distance", [140, 86, 60]),
    (Outcome::Scissor, "scissor", [235, 235, 235]),
    (Outcome::Discard, "discard", [230, 140, 190]),
    (Outcome::DepthBounds, "depth_bounds", [150, 80, 210]),
    (Outcome::StencilTest, "stencil_test", [110, 200, 240]),
    (Outcome::DepthTest, "depth_test", [30, 90, 200]),
    (Outcome::Passed, "passed", [0, 158, 115]),
];

fn name_and_color(outcome: Outcome) -> (&'static str, [u8; 3]) {
    let known = OUTCOMES.iter().find(|(known, ..)| *known == outcome);
    known.map_or(("other", [255, 0, 255]), |&(_, name, color)| (name, color))
}
