//! The scene's own attachments, its further images and its textures, under their names.

use std::collections::BTreeMap;
use std::path::Path;

use super::data::{DataReader, Measured};
use crate::scene::error::{Cause, Error, invalid};
use crate::scene::format::file::{Color, SceneFile};
use crate::scene::format::pass::{BeginRendering, ColorAttachment, DepthAttachment};
use crate::scene::format::resource::{Image, ImageType, Texture};
use crate::scene::format::state::Scissor;
use crate::scene::json::BareOr;
use crate::scene::limits;
use crate::{Format, ImageInfo, SampleCount};

const OPAQUE_BLACK: [f64; 4] = [0.0, 0.0, 0.0, 1.0];

/// What lies along an image's third axis, or in place of its second.
#[derive(Clone, Copy, Debug)]
enum Layers {
    One,
    Array(u32),
    Depth(u32),
    Cube,
    Cubes(u32),
    /// A 1D image.
    Row,
    /// An array of 1D images.
    Rows(u32),
}

impl Layers {
    fn new(
        array_layers: Option<u32>,
        depth: Option<u32>,
        cube: bool,
        image_type: Option<ImageType>,
    ) -> Result<Self, Cause> {
        use ImageType::{D1, D2, D3};
        Ok(match (array_layers, depth, cube, image_type) {
            (None, None, false, None | Some(D2)) => Self::One,
            (Some(layers), None, false, None | Some(D2)) => Self::Array(layers),
            (None, Some(depth), false, None | Some(D3)) => Self::Depth(depth),
            (None, None, true, None | Some(D2)) => Self::Cube,
            (Some(faces), None, true, None | Some(D2)) if faces.is_multiple_of(6) => Self::Cubes(faces / 6),
            (Some(faces), None, true, None | Some(D2)) => {
                invalid!("with `cube`, `array_layers` counts faces, but {faces} is not a multiple of 6")
            }
            (None, None, false, Some(D1)) => Self::Row,
            (Some(layers), None, false, Some(D1)) => Self::Rows(layers),
            _ => invalid!(
                "a 3d image takes `depth`, a 2d one `array_layers` and `cube`, and a 1d one `array_layers`"
            ),
        })
    }

    fn count(self) -> u64 {
        match self {
            Self::One | Self::Row => 1,
            Self::Array(count) | Self::Depth(count) | Self::Rows(count) => count.into(),
            Self::Cube => 6,
            Self::Cubes(cubes) => 6 * u64::from(cubes),
        }
    }
}

#[derive(Debug)]
pub(in crate::scene) struct ImageSpec {
    format: Format,
    extent: [u32; 2],
    layers: Layers,
    mip_levels: u32,
    pub samples: SampleCount,
    /// Whether it has a resolve image beside it.
    pub resolves: bool,
    pub texels: Option<Vec<u8>>,
}

impl ImageSpec {
    fn attachment(format: Format, extent: [u32; 2], samples: SampleCount) -> Self {
        let resolves = samples != SampleCount::One;
        Self { format, extent, layers: Layers::One, mip_levels: 1, samples, resolves, texels: None }
    }

    fn of_image<'a>(
        image: &'a Image,
        scene_extent: [u32; 2],
        data: &mut DataReader,
    ) -> Result<(Self, Option<Measured<'a>>), Cause> {
        let (format, samples) = (image.format.into(), sample_count(image.samples)?);
        let (extent, texels) = match (&image.file, image.extent, &image.texels) {
            (Some(name), None, None) => {
                data.png(name, format, image.mip_levels).map(|(extent, texels)| (extent, Some(texels)))?
            }
            (None, extent, parts) => {
                (extent.unwrap_or(scene_extent), parts.as_deref().map(|parts| data.parts(parts)).transpose()?)
            }
            _ => invalid!("an image from a `file` takes neither `extent` nor `texels`"),
        };
        let layers = Layers::new(image.array_layers, image.depth, image.cube, image.image_type)?;
        let resolves = samples != SampleCount::One && image.resolve != Some(false);
        let spec = Self {
            layers,
            mip_levels: image.mip_levels,
            resolves,
            ..Self::attachment(format, extent, samples)
        };
        Ok((spec.checked(image.file.is_some())?, texels))
    }

    fn of_texture<'a>(texture: &'a Texture, data: &mut DataReader) -> Result<(Self, Measured<'a>), Cause> {
        let (format, mip_levels) = (texture.format.into(), texture.mip_levels);
        let (extent, texels) = match (&texture.file, texture.extent, &texture.texels) {
            (Some(name), None, None) => data.png(name, format, mip_levels)?,
            (None, Some(extent), Some(parts)) => (extent, data.parts(parts)?),
            _ => invalid!("a texture takes either `file`, or `extent` and `texels`"),
        };
        let layers = Layers::new(texture.array_layers, texture.depth, texture.cube, texture.image_type)?;
        let spec = Self { layers, mip_levels, ..Self::attachment(format, extent, SampleCount::One) };
        Ok((spec.checked(texture.file.is_some())?, texels))
    }

    fn checked(self, is_from_file: bool) -> Result<Self, Cause> {
        limits::EXTENT.check(self.extent[0].max(self.extent[1]))?;
        if matches!(self.layers, Layers::Row | Layers::Rows(_)) && self.extent[1] != 1 {
            invalid!("a 1d image has a height of 1, not {}", self.extent[1]);
        }
        if is_from_file && (self.layers.count() != 1 || self.samples != SampleCount::One) {
            invalid!("a `file` holds one layer of one sample a pixel; give `texels` for more");
        }
        Ok(self)
    }

    /// Leaves the sample count at one, so that it also describes the resolve image.
    pub fn image_info(&self) -> ImageInfo {
        let Self { format, extent: [width, height], .. } = *self;
        let (flat, row) = (ImageInfo::new(format, width, height), ImageInfo::new_1d(format, width));
        let info = match self.layers {
            Layers::One => flat,
            Layers::Array(layers) => flat.array_layers(layers),
            Layers::Depth(depth) => ImageInfo::new_3d(format, width, height, depth),
            Layers::Cube => flat.cube(),
            Layers::Cubes(cubes) => flat.cube_array(cubes),
            Layers::Row => row,
            Layers::Rows(layers) => row.array_layers(layers),
        };
        info.mip_levels(self.mip_levels)
    }

    /// Whether a texture of this shape is made as an image. Stored scenes may bind such a one as a storage image.
    pub fn needs_image(&self) -> bool {
        matches!(self.layers, Layers::Cubes(_) | Layers::Row | Layers::Rows(_))
    }
}

/// Without their texels, until [`Self::read_texels`].
#[derive(Default)]
pub(super) struct Images<'a> {
    pub images: BTreeMap<String, ImageSpec>,
    pub textures: BTreeMap<String, ImageSpec>,
    /// The pass over the scene's own attachments, with their clear values.
    pub own_pass: BeginRendering,
    pub samples: SampleCount,
    unread: BTreeMap<&'a str, Measured<'a>>,
}

impl Images<'_> {
    pub fn read_texels(&mut self, path: &Path, data: &DataReader) -> Result<(), Error> {
        for (key, specs) in [("images", &mut self.images), ("textures", &mut self.textures)] {
            for (name, spec) in specs {
                let texels = self.unread.get(name.as_str()).map(|texels| data.read(texels)).transpose();
                spec.texels = texels.map_err(|cause| Error::new(path, cause).at(format!("{key}.{name}")))?;
            }
        }
        Ok(())
    }
}

pub(super) fn plan<'a>(file: &'a SceneFile, path: &Path, data: &mut DataReader) -> Result<Images<'a>, Error> {
    let at = |key: &str, cause| Error::new(path, cause).at(key);
    let samples = sample_count(file.samples).map_err(|cause| at("samples", cause))?;
    let own = |format| ImageSpec::attachment(format, file.extent, samples);
    let Images { mut images, mut textures, mut own_pass, mut unread, .. } = Images::default();

    let default = Color::default();
    for (index, color) in own_colors(file, &default).map_err(|cause| at("color", cause))?.iter().enumerate() {
        let name = if index == 0 { "color".to_owned() } else { format!("color{index}") };
        images.insert(name.clone(), own(color.format.into()));
        let (image, clear) = (BareOr::Bare(name), color.clear.or(Some(OPAQUE_BLACK)));
        own_pass.color_attachments.push(Some(ColorAttachment { image, clear }));
    }
    if let Some(depth) = &file.depth {
        images.insert("depth".to_owned(), own(depth.format.map_or(Format::D32Sfloat, Into::into)));
        let (image, clear, clear_stencil) =
            (BareOr::Bare("depth".to_owned()), Some(depth.clear), depth.clear_stencil);
        own_pass.depth_attachment = Some(DepthAttachment {
            image,
            clear,
            clear_stencil,
            stencil_load_op: None,
            resolve_mode: None,
            stencil_resolve_mode: None,
        });
    }
    if own_pass.color_attachments.is_empty() && own_pass.depth_attachment.is_none() {
        let [width, height] = file.extent.map(Some);
        own_pass.render_area = Some(Scissor { x: 0, y: 0, width, height });
    }

    for (name, image) in &file.images {
        let at_image = |cause| at(&format!("images.{name}"), cause);
        let (spec, texels) = ImageSpec::of_image(image, file.extent, data).map_err(at_image)?;
        unread.extend(texels.map(|texels| (name.as_str(), texels)));
        if images.insert(name.clone(), spec).is_some() {
            return Err(at_image(Cause::Invalid("an attachment of the scene has this name".into())));
        }
    }
    check_sizes(&images).map_err(|cause| Error::new(path, cause))?;
    for (name, texture) in &file.textures {
        let at_texture = |cause| at(&format!("textures.{name}"), cause);
        if images.contains_key(name) {
            return Err(at_texture(Cause::Invalid("an image has this name".into())));
        }
        let (spec, texels) = ImageSpec::of_texture(texture, data).map_err(at_texture)?;
        unread.insert(name, texels);
        textures.insert(name.clone(), spec);
    }
    Ok(Images { images, textures, own_pass, samples, unread })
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
    let mut total = 0_u64;
    for &ImageSpec { extent: [width, height], samples, layers, .. } in images.values() {
        limits::EXTENT.check(width.max(height))?;
        total = total.saturating_add(u64::from(width * height) * samples as u64 * layers.count());
    }
    limits::IMAGE_SAMPLES.check(total)
}
