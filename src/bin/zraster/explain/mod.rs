//! `zraster explain`: every primitive over one pixel, and a picture of what decided all the others.

mod listing;
mod map;
mod outcomes;

use std::path::PathBuf;

use crate::failure::{Result, bad_input, print};
use crate::named::attachments;
use crate::numbers::pair;
use crate::output;
use crate::subject::Subject;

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
