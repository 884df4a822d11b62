//! `zraster compare`: ours against the native driver's.

use std::path::PathBuf;

use zraster::Image;
use zraster::native::{self, Comparison, Tolerance};

use crate::failure::{Result, Verdict, bad_input, print};
use crate::named;
use crate::numbers::amount;
use crate::output;
use crate::picture::{self, MARGIN};
use crate::subject::Subject;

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
    /// Compare every level and layer of every image that the commands use, and not only its own attachments
    #[arg(long)]
    all_images: bool,
    #[command(flatten)]
    subject: Subject,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let (device, frame) = arguments.subject.open()?;
    let tolerance = Tolerance::new().depth(arguments.depth_tolerance);
    let tolerance = arguments.color_tolerance.map_or(tolerance, |amount| tolerance.color(amount));

    let further = if arguments.all_images { named::every_layer(&frame)? } else { Vec::new() };
    let mut subjects: Vec<(String, &Image)> = named::attachments(&frame).collect();
    for (name, image) in &further {
        if subjects.iter().all(|(known, _)| known != name) {
            subjects.push((name.clone(), image));
        }
    }
    if subjects.is_empty() {
        let advice = if frame.images.is_empty() { "" } else { "; add --all-images to compare its images" };
        bad_input!("the scene has no attachment to compare{advice}");
    }
    let (comparisons, adapter) = crate::driver::with(&device, |driver| {
        if arguments.all_images {
            // The driver has no copy of an image that the commands never use.
            let replay = driver.prepare(&frame.commands)?;
            subjects.retain(|(_, image)| !matches!(replay.read(image), Err(native::Error::NotUsed(_))));
        }
        let images: Vec<&Image> = subjects.iter().map(|&(_, image)| image).collect();
        Ok((driver.compare(&frame.commands, &images, tolerance)?, driver.adapter().clone()))
    })?;
    if subjects.is_empty() {
        bad_input!("the scene has no attachment to compare");
    }
    let names: Vec<String> = subjects.into_iter().map(|(name, _)| name).collect();
    print(format_args!("Against {} ({})", adapter.name, adapter.driver_info))?;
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
