//! The scene's buffers, textures and images on a device, and the views that commands take of them.

use std::collections::BTreeMap;

use crate::scene::error::{Cause, Error, invalid};
use crate::scene::format::command::Command;
use crate::scene::format::resource::{ImageName, ImageView};
use crate::scene::json::{BareOr, unknown_name};
use crate::scene::load::Loaded;
use crate::scene::load::arrays::View;
use crate::scene::load::images::ImageSpec;
use crate::{Buffer, BufferSlice, ClearColor, Device, Format, Image, QueryPool, Sampled};

/// An image, and the one that it is resolved to after each pass, if any.
pub(super) struct Target {
    pub image: Image,
    pub resolve: Option<Image>,
}

impl Target {
    fn new(device: &Device, name: &str, spec: &ImageSpec) -> crate::Result<Self> {
        let info = spec.image_info().label(name);
        let resolve = spec.resolves.then(|| device.create_image_with(&info)).transpose()?;
        let image = device.create_image_with(&info.samples(spec.samples))?;
        spec.texels.as_ref().map_or(Ok(()), |texels| image.write_texels(texels))?;
        Ok(Self { image, resolve })
    }

    /// What the name stands for, except as an attachment.
    fn result(&self) -> &Image {
        self.resolve.as_ref().unwrap_or(&self.image)
    }
}

pub(super) struct Resources<'a> {
    targets: BTreeMap<&'a str, Target>,
    buffers: BTreeMap<&'a str, Buffer>,
    sampled: BTreeMap<&'a str, Sampled>,
    arrays: Vec<Buffer>,
    pub queries: Option<QueryPool>,
}

impl<'a> Resources<'a> {
    pub fn create(scene: &'a Loaded, device: &Device) -> Result<Self, Error> {
        let refused = |error| Error::new(&scene.path, error);
        let (mut targets, mut buffers, mut sampled) = (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
        for (name, spec) in &scene.images {
            // An attachment of the scene is made from several top-level keys, so its fault names none.
            let key = if scene.is_own_attachment(name) { String::new() } else { format!("images.{name}") };
            let target = Target::new(device, name, spec).map_err(|error| refused(error).at(key))?;
            sampled.insert(name.as_str(), target.result().into());
            targets.insert(name.as_str(), target);
        }
        for (name, bytes) in &scene.buffers {
            let buffer =
                device.create_buffer(bytes).map_err(|error| refused(error).at(format!("buffers.{name}")))?;
            buffers.insert(name.as_str(), buffer);
        }
        for (name, spec) in &scene.textures {
            let texture = match spec.texels.as_ref().filter(|_| !spec.needs_image()) {
                Some(texels) => device.create_texture_with(&spec.image_info(), texels).map(Sampled::Texture),
                None => Target::new(device, name, spec).map(|target| Sampled::Image(target.image)),
            };
            sampled.insert(
                name.as_str(),
                texture.map_err(|error| refused(error).at(format!("textures.{name}")))?,
            );
        }
        let arrays = scene.arrays.iter().map(|bytes| device.create_buffer(bytes)).collect::<Result<_, _>>();
        let queries = scene.commands.iter().filter_map(|command| match command.value {
            Command::BeginQuery(query) => Some(query.saturating_add(1)),
            _ => None,
        });
        let queries = queries.max().map(|count| device.create_query_pool(count)).transpose();
        Ok(Self {
            targets,
            buffers,
            sampled,
            arrays: arrays.map_err(refused)?,
            queries: queries.map_err(refused)?,
        })
    }

    pub fn named_images(&self) -> BTreeMap<String, Image> {
        self.targets.iter().map(|(&name, target)| (name.to_owned(), target.result().clone())).collect()
    }

    pub fn named_buffers(&self) -> BTreeMap<String, Buffer> {
        self.buffers.iter().map(|(&name, buffer)| (name.to_owned(), buffer.clone())).collect()
    }

    /// An attachment, with the same view of its resolve image.
    pub fn target(&self, name: &ImageName) -> Result<Target, Cause> {
        let (name, view) = match name {
            BareOr::Bare(name) => (name, &ImageView::default()),
            BareOr::Object(view) => (&view.image, &**view),
        };
        if !self.targets.contains_key(name.as_str()) && self.sampled.contains_key(name.as_str()) {
            invalid!("`{name}` is a texture, which can only be sampled as it is; declare it under `images`");
        }
        let Target { image, resolve } = find(&self.targets, "image", name)?;
        Ok(Target {
            image: viewed(image, view)?,
            resolve: resolve.as_ref().map(|image| viewed(image, view)).transpose()?,
        })
    }

    pub fn image(&self, name: &ImageName) -> Result<Image, Cause> {
        Ok(self.target(name)?.result().clone())
    }

    pub fn sampled(&self, name: &ImageName) -> Result<Sampled, Cause> {
        match name {
            BareOr::Bare(name) => find(&self.sampled, "texture or image", name).cloned(),
            BareOr::Object(_) => self.image(name).map(Sampled::Image),
        }
    }

    /// `range` bytes of a named buffer from `offset` on, or all the rest.
    pub fn buffer(&self, name: &str, offset: u64, range: Option<u64>) -> Result<BufferSlice, Cause> {
        let buffer = find(&self.buffers, "buffer", name)?;
        Ok(buffer.slice(offset..range.map_or(buffer.size(), |range| offset + range)))
    }

    pub fn view(&self, view: &View) -> BufferSlice {
        let buffer = &self.arrays[view.array];
        view.bytes.clone().map_or_else(|| buffer.into(), |bytes| buffer.slice(bytes))
    }
}

fn viewed(image: &Image, view: &ImageView) -> crate::Result<Image> {
    let range = |first: Option<u32>, count: u32| first.unwrap_or(0)..first.unwrap_or(0).saturating_add(count);
    let mut image = match (view.base_mip_level, view.level_count) {
        (None, None) => image.clone(),
        (first, count) => image.levels(range(first, count.unwrap_or(1)))?,
    };
    image = match (view.base_array_layer, view.layer_count) {
        (None, None) => image,
        (Some(layer), None) => image.layer(layer)?,
        (first, Some(count)) => image.layers(range(first, count))?,
    };
    if let Some(view_type) = view.view_type {
        image = image.view_as(view_type)?;
    }
    if let Some(format) = view.format {
        image = image.reinterpret(format.into())?;
    }
    if let Some(aspect) = view.aspect {
        image = image.aspect(aspect.into())?;
    }
    view.components.map_or(Ok(image.clone()), |components| image.swizzle(components))
}

/// Reads a scene's four numbers as the kind that `format` holds.
pub(super) fn clear_color(rgba: [f64; 4], format: Format) -> Result<ClearColor, Cause> {
    let (color, exact) = match (format.is_integer(), format.is_signed_integer()) {
        (false, _) => return Ok(ClearColor::Float(rgba.map(|value| value as f32))),
        (true, false) => {
            (ClearColor::Uint(rgba.map(|value| value as u32)), rgba.map(|value| f64::from(value as u32)))
        }
        (true, true) => {
            (ClearColor::Sint(rgba.map(|value| value as i32)), rgba.map(|value| f64::from(value as i32)))
        }
    };
    if exact != rgba {
        invalid!("an image of {format:?} holds integers, and cannot be cleared to {rgba:?}");
    }
    Ok(color)
}

fn find<'a, T>(named: &'a BTreeMap<&'a str, T>, kind: &str, name: &str) -> Result<&'a T, Cause> {
    match named.get(name) {
        Some(found) => Ok(found),
        None if named.is_empty() => invalid!("there is no {kind} `{name}`; the scene declares none"),
        None => Err(unknown_name(kind, name, &Vec::from_iter(named.keys().copied()))),
    }
}
