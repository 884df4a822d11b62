//! The scene's own attachments and its further images, under their names.

use std::collections::BTreeMap;
use std::path::Path;

use crate::scene::error::invalid;
use crate::scene::format::resource::{BeginRendering, ColorAttachment, DepthAttachment};
use crate::scene::format::{Color, SceneFile};
use crate::scene::{Cause, Error, limits};
use crate::{Format, SampleCount};

const OPAQUE_BLACK: [f64; 4] = [0.0, 0.0, 0.0, 1.0];

#[derive(Debug)]
pub(in crate::scene) struct ImageSpec {
    pub format: Format,
    pub extent: [u32; 2],
    pub samples: SampleCount,
}

/// Returns every image, and the pass that clears the scene's own.
pub(super) fn plan(
    file: &SceneFile,
    path: &Path,
) -> Result<(BTreeMap<String, ImageSpec>, BeginRendering), Error> {
    let at = |key: &str, cause| Error::new(path, cause).at(key);
    let samples = sample_count(file.samples).map_err(|cause| at("samples", cause))?;
    let own = |format| ImageSpec { format, extent: file.extent, samples };
    let (mut images, mut pass) = (BTreeMap::new(), BeginRendering::default());

    let default = Color::default();
    for (index, color) in own_colors(file, &default).map_err(|cause| at("color", cause))?.iter().enumerate() {
        let image = if index == 0 { "color".to_owned() } else { format!("color{index}") };
        images.insert(image.clone(), own(color.format.into()));
        pass.color_attachments.push(ColorAttachment { image, clear: color.clear.or(Some(OPAQUE_BLACK)) });
    }
    if let Some(depth) = &file.depth {
        let (image, clear, clear_stencil) = ("depth".to_owned(), Some(depth.clear), depth.clear_stencil);
        images.insert(image.clone(), own(depth.format.map_or(Format::D32Sfloat, Into::into)));
        pass.depth_attachment = Some(DepthAttachment { image, clear, clear_stencil });
    }

    for (name, image) in &file.images {
        let at_image = |cause| at(&format!("images.{name}"), cause);
        let samples = sample_count(image.samples).map_err(at_image)?;
        let spec =
            ImageSpec { format: image.format.into(), extent: image.extent.unwrap_or(file.extent), samples };
        if images.insert(name.clone(), spec).is_some() {
            return Err(at_image(Cause::Invalid("an attachment of the scene has this name".into())));
        }
    }
    if let Some(name) = file.textures.keys().find(|&name| images.contains_key(name)) {
        return Err(at(&format!("textures.{name}"), Cause::Invalid("an image has this name".into())));
    }
    check_sizes(&images).map_err(|cause| Error::new(path, cause))?;
    Ok((images, pass))
}

fn own_colors<'a>(file: &'a SceneFile, default: &'a Color) -> Result<&'a [Color], Cause> {
    Ok(match (&file.color, &file.color_attachments) {
        (None, None) => std::slice::from_ref(default),
        (Some(color), None) => color.as_slice(),
        (None, Some(colors)) => colors,
        (Some(_), Some(_)) => invalid!("a scene takes `color` or `color_attachments`, not both"),
    })
}

fn sample_count(samples: u32) -> Result<SampleCount, Cause> {
    match samples {
        1 => Ok(SampleCount::One),
        4 => Ok(SampleCount::Four),
        _ => invalid!("`samples` is {samples}; it must be 1 or 4"),
    }
}

/// Refuses before a device is opened, and so before the first of many images is allocated.
fn check_sizes(images: &BTreeMap<String, ImageSpec>) -> Result<(), Cause> {
    limits::IMAGES.check(images.len())?;
    let mut total = 0;
    for &ImageSpec { extent: [width, height], samples, .. } in images.values() {
        limits::EXTENT.check(width.max(height))?;
        total += u64::from(width * height) * samples as u64;
    }
    limits::IMAGE_SAMPLES.check(total)
}
