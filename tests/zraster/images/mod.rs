//! Formats, image views, typed buffers, and the commands that copy and clear.

mod blits;
mod buffers;
mod clears;
mod compressed;
mod copies;
mod formats;
mod model;
mod passes;
mod sampling;
mod valid_usage;

use zraster::{CommandEncoder, Format, Image, ImageInfo, Result};

use crate::common::device;

fn create(info: ImageInfo) -> Image {
    device().create_image_with(&info).unwrap()
}

fn filled<T: bytemuck::NoUninit>(info: ImageInfo, texels: &[T]) -> Image {
    let image = create(info);
    image.write_texels(texels).unwrap();
    image
}

fn blank(format: Format, width: u32, height: u32) -> Image {
    create(ImageInfo::new(format, width, height))
}

fn texels<T: bytemuck::Pod>(image: &Image) -> Vec<T> {
    bytemuck::pod_collect_to_vec(&image.read_texels().unwrap())
}

fn random_bytes(count: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; count];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// Records commands and runs them.
#[track_caller]
fn run(commands: impl FnOnce(&mut CommandEncoder) -> Result<()>) {
    let mut cmd = device().begin_commands();
    commands(&mut cmd).unwrap();
    device().submit(&cmd.end().unwrap()).unwrap();
}
