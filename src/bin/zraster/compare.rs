//! `zraster compare`: ours against the native driver's.

use std::path::PathBuf;

use zraster::native::{self, Comparison, Tolerance};

use crate::failure::{Result, Verdict, print};
use crate::output;
use crate::picture::{self, MARGIN};
use crate::subject::{Subject, attachments};

#[derive(clap::Args)]
pub struct Arguments {
    /// Write a picture of the differences [default: difference.png, and only if there are any]
    #[arg(long, value_name = "FILE", value_parser = output::png, visible_alias = "diff")]
    difference: Option<PathBuf>,
    /// How far a colour channel may be off, where 1 is full scale [default: 1/255]
    #[arg(long, value_name = "AMOUNT", value_parser = amount)]
    color_tolerance: Option<f32>,
    /// How far depth may be off
    // A driver snaps the vertices that clipping makes, which moves a mesh's depth by more than 1e-5.
    #[arg(long, value_name = "AMOUNT", value_parser = amount, default_value = "1e-4")]
    depth_tolerance: f32,
    #[command(flatten)]
    subject: Subject,
}

fn amount(text: &str) -> std::result::Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|amount| (0.0..f32::INFINITY).contains(amount))
        .ok_or("expected a number from 0 up")
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let (device, frame) = arguments.subject.open()?;
    let tolerance = Tolerance::new().depth(arguments.depth_tolerance);
    let tolerance = arguments.color_tolerance.map_or(tolerance, |amount| tolerance.color(amount));

    let driver = native::Device::new(&device)?;
    let (names, images): (Vec<_>, Vec<_>) = attachments(&frame).unzip();
    let comparisons = driver.compare(&frame.commands, &images, tolerance)?;
    print(format_args!("Against {} ({})", driver.adapter().name, driver.adapter().driver_info))?;
    for (name, comparison) in names.iter().zip(&comparisons) {
        print(format_args!("{name}: {comparison}"))?;
    }

    let agrees = comparisons.iter().all(Comparison::agrees);
    if let Some(path) = arguments.difference.clone().or_else(|| (!agrees).then(|| "difference.png".into())) {
        // The first of the attachments that differ most.
        let worst = names.iter().zip(&comparisons).rev().max_by_key(|(_, comparison)| comparison.different());
        if let Some((name, comparison)) = worst {
            let (mut canvas, top) = picture::above_legend(&comparison.difference_image(), 38);
            canvas.key([MARGIN, top], [255, 0, 0], &format!("{name} differs: {}", comparison.different()));
            canvas.key(
                [MARGIN, top + 22],
                [255, 200, 0],
                &format!("excused near an edge: {}", comparison.near_edge()),
            );
            output::save_picture(canvas.into_image(), &path)?;
            print(format_args!("Wrote {}", path.display()))?;
        }
    }
    Ok(if agrees { Verdict::Done } else { Verdict::Different })
}
