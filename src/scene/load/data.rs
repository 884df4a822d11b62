//! The bytes of buffers, textures and push constants.

use std::io::Cursor;
use std::path::Path;

use image::imageops::{self, FilterType};
use image::{ImageFormat, ImageReader};

use crate::Format;
use crate::scene::error::{Cause, Error, invalid};
use crate::scene::format::resource::Data;
use crate::scene::{input, limits};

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
                Data::Int16(values) => bytemuck::cast_slice(values),
                Data::Float16(values) => {
                    &Vec::from_iter(values.iter().flat_map(|value| half::f16::from_f32(*value).to_le_bytes()))
                }
                Data::Uint8(values) => values,
                Data::Int8(values) => bytemuck::cast_slice(values),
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

    /// The extent of a PNG file, and its texels with those of `mip_levels` - 1 halved copies.
    pub fn png(&mut self, name: &str, format: Format, mip_levels: u32) -> Result<([u32; 2], Vec<u8>), Cause> {
        if !matches!(format, Format::R8G8B8A8Unorm | Format::R8G8B8A8Srgb) {
            invalid!("texels from a `file` have the format r8g8b8a8_unorm or r8g8b8a8_srgb");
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
        for _ in 1..mip_levels.min(u32::BITS) {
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
