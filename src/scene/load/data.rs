//! The bytes of buffers, textures and push constants.

use std::io::Cursor;
use std::path::Path;

use image::imageops::{self, FilterType};
use image::{ImageFormat, ImageReader};

use crate::scene::error::invalid;
use crate::scene::format::resource::{Data, Texture};
use crate::scene::{Cause, Error, input, limits};
use crate::{Format, TextureInfo};

pub(super) struct DataReader<'a> {
    scene: &'a Path,
    total_bytes: usize,
}

impl<'a> DataReader<'a> {
    pub fn new(scene: &'a Path) -> Self {
        Self { scene, total_bytes: 0 }
    }

    /// The parts, one after another.
    pub fn bytes(&mut self, parts: &[Data]) -> Result<Vec<u8>, Cause> {
        let mut bytes = Vec::new();
        for part in parts {
            let values: &[u8] = match part {
                Data::Float32(values) => bytemuck::cast_slice(values),
                Data::Uint32(values) => bytemuck::cast_slice(values),
                Data::Int32(values) => bytemuck::cast_slice(values),
                Data::Uint16(values) => bytemuck::cast_slice(values),
                Data::Uint8(values) => values,
                Data::File(name) => &input::read(&input::resolve(self.scene, name)?, &limits::FILE_SIZE)?,
                &Data::Zeros(count) => {
                    limits::DATA_SIZE.check(self.total_bytes + count as usize)?;
                    &vec![0; count as usize]
                }
            };
            self.count(values.len())?;
            bytes.extend_from_slice(values);
        }
        Ok(bytes)
    }

    pub fn texture(&mut self, texture: &Texture) -> Result<(TextureInfo, Vec<u8>), Cause> {
        let ([width, height], texels) = match (&texture.file, texture.extent, &texture.texels) {
            (Some(name), None, None) => self.png(name, texture)?,
            (None, Some(extent), Some(parts)) => (extent, self.bytes(parts)?),
            _ => invalid!("a texture takes either `file`, or `extent` and `texels`"),
        };
        let info = TextureInfo::new(texture.format.into(), width, height).mip_levels(texture.mip_levels);
        let info = match (texture.array_layers, texture.depth, texture.cube) {
            (None, None, false) => info,
            (Some(layers), None, false) => info.array_layers(layers),
            (None, Some(depth), false) => info.depth(depth),
            (None, None, true) => info.cube(),
            _ => invalid!("a texture takes at most one of `array_layers`, `depth` and `cube`"),
        };
        Ok((info, texels))
    }

    fn png(&mut self, name: &str, texture: &Texture) -> Result<([u32; 2], Vec<u8>), Cause> {
        if !matches!(texture.format.into(), Format::R8G8B8A8Unorm | Format::R8G8B8A8Srgb) {
            invalid!("a texture from a `file` has the format r8g8b8a8_unorm or r8g8b8a8_srgb");
        }
        let path = input::resolve(self.scene, name)?;
        // The reader's own limit on memory holds while it decodes.
        let reader =
            ImageReader::with_format(Cursor::new(input::read(&path, &limits::FILE_SIZE)?), ImageFormat::Png);
        let decoded =
            reader.decode().map_err(|error| Error::new(&path, Cause::Invalid(error.to_string())))?;
        let mut level = decoded.into_rgba8();
        let extent = level.dimensions().into();
        let mut texels = level.to_vec();
        // The library refuses more levels than there can be.
        for _ in 1..texture.mip_levels.min(u32::BITS) {
            let [width, height] = [level.width(), level.height()].map(|length| (length / 2).max(1));
            level = imageops::resize(&level, width, height, FilterType::Triangle);
            texels.extend_from_slice(&level);
        }
        self.count(texels.len())?;
        Ok((extent, texels))
    }

    fn count(&mut self, bytes: usize) -> Result<(), Cause> {
        self.total_bytes += bytes;
        limits::DATA_SIZE.check(self.total_bytes)
    }
}
