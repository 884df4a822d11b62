//! The scene's buffers, textures and images on a device.

use std::collections::BTreeMap;

use crate::scene::error::invalid;
use crate::scene::format::command::Command;
use crate::scene::json::unknown_name;
use crate::scene::load::arrays::View;
use crate::scene::load::images::ImageSpec;
use crate::scene::{Cause, Error, Scene};
use crate::{Buffer, BufferSlice, Device, Image, QueryPool, SampleCount, Sampled};

/// An attachment, and its resolve image if it is multisampled.
pub(super) struct Target {
    pub image: Image,
    pub resolve: Option<Image>,
}

impl Target {
    fn new(device: &Device, spec: &ImageSpec) -> crate::Result<Self> {
        let ImageSpec { format, extent: [width, height], samples } = *spec;
        let resolve = (samples != SampleCount::One).then(|| device.create_image(format, width, height));
        let image = device.create_multisampled_image(format, width, height, samples)?;
        Ok(Self { image, resolve: resolve.transpose()? })
    }

    /// The image with one sample a pixel.
    pub fn result(&self) -> &Image {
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
    pub fn create(scene: &'a Scene, device: &Device) -> Result<Self, Error> {
        let refused = |error| Error::new(&scene.path, error);
        let (mut targets, mut buffers, mut sampled) = (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
        for (name, spec) in &scene.images {
            let target = Target::new(device, spec).map_err(refused)?;
            sampled.insert(name.as_str(), target.result().into());
            targets.insert(name.as_str(), target);
        }
        for (name, bytes) in &scene.buffers {
            let buffer =
                device.create_buffer(bytes).map_err(|error| refused(error).at(format!("buffers.{name}")))?;
            buffers.insert(name.as_str(), buffer);
        }
        for (name, (info, texels)) in &scene.textures {
            let texture = device.create_texture(info, texels);
            let texture = texture.map_err(|error| refused(error).at(format!("textures.{name}")))?;
            sampled.insert(name.as_str(), (&texture).into());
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

    pub fn target(&self, name: &str) -> Result<&Target, Cause> {
        find(&self.targets, "image", name)
    }

    pub fn sampled(&self, name: &str) -> Result<Sampled, Cause> {
        find(&self.sampled, "texture or image", name).cloned()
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

fn find<'a, T>(named: &'a BTreeMap<&'a str, T>, kind: &str, name: &str) -> Result<&'a T, Cause> {
    match named.get(name) {
        Some(found) => Ok(found),
        None if named.is_empty() => invalid!("there is no {kind} `{name}`; the scene declares none"),
        None => Err(unknown_name(kind, name, &Vec::from_iter(named.keys().copied()))),
    }
}
