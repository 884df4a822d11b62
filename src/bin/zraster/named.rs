//! Finds the images and buffers of a frame by the names that its scene gives them.

use std::collections::BTreeMap;

use zraster::scene::Frame;
use zraster::{Buffer, Image, ImageAspects};

use crate::failure::{Result, bad_input};

/// A frame's attachments, under the names that a scene file knows them by.
pub fn attachments(frame: &Frame) -> impl Iterator<Item = (String, &Image)> {
    let name = |index| if index == 0 { "color".to_owned() } else { format!("color{index}") };
    (0..).map(name).zip(&frame.colors).chain(frame.depth.iter().map(|image| ("depth".to_owned(), image)))
}

pub fn buffer<'a>(frame: &'a Frame, name: &str) -> Result<&'a Buffer> {
    find(&frame.buffers, "buffer", name)
}

/// Finds an image by its name and any of the suffixes `.levelN`, `.layerN` and `.stencil`.
pub fn image(frame: &Frame, name: &str) -> Result<Image> {
    if let Some((start, suffix)) = name.rsplit_once('.').filter(|_| !frame.images.contains_key(name)) {
        let number = |prefix: &str| suffix.strip_prefix(prefix).and_then(|digits| digits.parse().ok());
        if let Some(level) = number("level") {
            return Ok(image(frame, start)?.level(level)?);
        } else if let Some(layer) = number("layer") {
            return Ok(image(frame, start)?.layer(layer)?);
        } else if suffix == "stencil" {
            return Ok(image(frame, start)?.aspect(ImageAspects::STENCIL)?);
        }
    }
    find(&frame.images, "image", name).cloned()
}

/// Each layer of a view's first mip level.
pub fn layers(image: &Image) -> Result<Vec<Image>> {
    let level = image.level(0)?;
    Ok((0..level.layer_count()).map(|layer| level.layer(layer)).collect::<zraster::Result<_>>()?)
}

/// Each layer of each level of each image that the scene names, under the name that [`image`] takes.
pub fn every_layer(frame: &Frame) -> Result<Vec<(String, Image)>> {
    let mut all = Vec::new();
    for (name, image) in &frame.images {
        for level in 0..image.level_count() {
            let of_level =
                if image.level_count() == 1 { name.clone() } else { format!("{name}.level{level}") };
            let name = |layer| {
                if image.layer_count() == 1 { of_level.clone() } else { format!("{of_level}.layer{layer}") }
            };
            all.extend((0..).map(name).zip(layers(&image.level(level)?)?));
        }
    }
    Ok(all)
}

fn find<'a, T>(named: &'a BTreeMap<String, T>, kind: &str, name: &str) -> Result<&'a T> {
    match named.get(name) {
        Some(found) => Ok(found),
        None if named.is_empty() => bad_input!("the scene has no {kind} `{name}`, nor any other"),
        None => {
            let names = Vec::from_iter(named.keys().map(String::as_str)).join(", ");
            bad_input!("the scene has no {kind} `{name}`; it has: {names}")
        }
    }
}
