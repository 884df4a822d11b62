//! The bytes of buffers, textures and push constants.
//!
//! Data is first measured, from files' sizes and headers, and only then read. So a scene that asks for too much is
//! refused before any of it is in memory.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use image::imageops::{self, FilterType};

use crate::Format;
use crate::golden::png_file;
use crate::scene::error::{Cause, Error, invalid};
use crate::scene::format::resource::Data;
use crate::scene::{input, limits};

pub(super) struct DataReader<'a> {
    scene: &'a Path,
    total_bytes: u64,
}

/// Data that is within the limit, and has yet to be read.
pub(super) enum Measured<'a> {
    Parts {
        parts: &'a [Data],
        size: u64,
    },
    /// With the extent of each mip level.
    Png {
        path: PathBuf,
        levels: Vec<[u32; 2]>,
    },
}

impl<'a> DataReader<'a> {
    pub fn new(scene: &'a Path) -> Self {
        Self { scene, total_bytes: 0 }
    }

    /// The parts, one after another.
    pub fn parts<'b>(&mut self, parts: &'b [Data]) -> Result<Measured<'b>, Cause> {
        let mut size = 0;
        for part in parts {
            size += match part {
                Data::Float32(values) => 4 * values.len() as u64,
                Data::Uint32(values) => 4 * values.len() as u64,
                Data::Int32(values) => 4 * values.len() as u64,
                Data::Uint16(values) => 2 * values.len() as u64,
                Data::Int16(values) => 2 * values.len() as u64,
                Data::Float16(values) => 2 * values.len() as u64,
                Data::Uint8(values) => values.len() as u64,
                Data::Int8(values) => values.len() as u64,
                Data::File(name) => input::size(&input::resolve(self.scene, name)?, &limits::FILE_SIZE)?,
                &Data::Zeros(count) => count.into(),
            };
        }
        self.count(size)?;
        Ok(Measured::Parts { parts, size })
    }

    /// The extent of a PNG file, and its texels with those of `mip_levels` - 1 halved copies.
    pub fn png(
        &mut self,
        name: &str,
        format: Format,
        mip_levels: u32,
    ) -> Result<([u32; 2], Measured<'static>), Cause> {
        if !matches!(format, Format::R8G8B8A8Unorm | Format::R8G8B8A8Srgb) {
            invalid!("texels from a `file` have the format r8g8b8a8_unorm or r8g8b8a8_srgb");
        }
        let path = input::resolve(self.scene, name)?;
        let extent @ [width, height] = read_png(&path, |mut file| png_file::extent(&mut file))?;
        limits::EXTENT.check(width.max(height)).map_err(|cause| Error::new(&path, cause))?;
        // The library refuses more levels than there can be.
        let halved = |level: u32| extent.map(|side| (side >> level).max(1));
        let levels = Vec::from_iter((0..mip_levels.clamp(1, u32::BITS)).map(halved));
        self.count(levels.iter().map(|[width, height]| u64::from(4 * width * height)).sum())?;
        Ok((extent, Measured::Png { path, levels }))
    }

    fn count(&mut self, bytes: u64) -> Result<(), Cause> {
        self.total_bytes += bytes;
        limits::DATA_SIZE.check(self.total_bytes)
    }

    pub fn read(&self, data: &Measured) -> Result<Vec<u8>, Cause> {
        match data {
            Measured::Parts { parts, size } => {
                let mut bytes = Vec::with_capacity(*size as usize);
                parts.iter().try_for_each(|part| append(&mut bytes, part, self.scene))?;
                Ok(bytes)
            }
            Measured::Png { path, levels } => {
                let mut level = read_png(path, png_file::decode)?;
                let mut texels = level.to_vec();
                for &[width, height] in &levels[1..] {
                    level = imageops::resize(&level, width, height, FilterType::Triangle);
                    texels.extend_from_slice(&level);
                }
                Ok(texels)
            }
        }
    }
}

fn append(bytes: &mut Vec<u8>, part: &Data, scene: &Path) -> Result<(), Cause> {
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
        Data::File(name) => &input::read(&input::resolve(scene, name)?, &limits::FILE_SIZE)?,
        &Data::Zeros(count) => &vec![0; count as usize],
    };
    bytes.extend_from_slice(values);
    Ok(())
}

fn read_png<T>(path: &Path, read: impl FnOnce(BufReader<File>) -> io::Result<T>) -> Result<T, Error> {
    let file = BufReader::new(input::open(path, &limits::FILE_SIZE)?);
    read(file).map_err(|error| Error::new(path, Cause::Invalid(format!("cannot be read as a PNG: {error}"))))
}
