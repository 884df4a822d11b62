//! Every format, views of every shape, and the transfer commands, against the driver's own.

use zraster::native::{self, Tolerance};
use zraster::{
    ClearColor, CommandEncoder, Filter, Format, FormatFeatures, Image, ImageAspects, ImageInfo, SampleCount,
};

use super::check::compare;
use super::{assert_unsupported, assert_valid, driver, replay};
use crate::common::device;

/// An image whose bytes all differ from their neighbours. None is large enough to make a float infinite.
fn filled(info: &ImageInfo) -> Image {
    let image = device().create_image_with(info).unwrap();
    for aspect in image.aspects().iter() {
        let view = image.aspect(aspect).unwrap();
        let bytes = Vec::from_iter((0..view.read_texels().unwrap().len()).map(|at| (at * 7 % 59 + 1) as u8));
        view.write_texels(&bytes).unwrap();
    }
    image
}

fn layers(image: &Image) -> Vec<Image> {
    let levels = (0..image.level_count()).map(|level| image.level(level).unwrap());
    levels.flat_map(|level| (0..level.layer_count()).map(move |layer| level.layer(layer).unwrap())).collect()
}

fn record(commands: impl FnOnce(&mut CommandEncoder) -> zraster::Result<()>) -> zraster::CommandBuffer {
    let mut cmd = device().begin_commands();
    commands(&mut cmd).unwrap();
    cmd.end().unwrap()
}

fn color_for(format: Format) -> ClearColor {
    match (format.is_integer(), format.is_signed_integer()) {
        (false, _) => ClearColor::Float([0.25, 1.0, 0.5, 1.0]),
        (true, false) => ClearColor::Uint([1, 2, 100, 3]),
        (true, true) => ClearColor::Sint([-1, 2, -100, 1]),
    }
}

#[test]
fn every_format_is_uploaded_copied_and_cleared_as_the_driver_does_it() {
    let mut lacking = Vec::new();
    for &format in Format::ALL
        .iter()
        .filter(|format| !format.is_compressed() && format.features().contains(FormatFeatures::TRANSFER_DST))
    {
        let image = filled(&ImageInfo::new(format, 4, 2).mip_levels(2).array_layers(2));
        let commands = record(|cmd| {
            cmd.copy_image(image.region([1, 0, 0], [2, 2, 1]), image.region([2, 0, 1], [2, 2, 1]))?;
            let cleared = image.level(1)?.layer(1)?;
            if format.is_color() {
                cmd.clear_color_image(&cleared, color_for(format))
            } else {
                cmd.clear_depth_stencil_image(&cleared, 0.75, 9)
            }
        });
        if let Err(native::Error::Unsupported { needs, .. }) = driver().prepare(&commands) {
            assert!(needs.contains(&format!("{format:?}")), "{needs}");
            lacking.push(format);
            continue;
        }
        let found = compare(format, &commands, &Vec::from_iter(&layers(&image)), Tolerance::new());
        assert!(found[..3].iter().all(|layer| layer.identical() == layer.samples()), "{format:?}: {found:?}");
    }
    // Vulkan lets a driver lack these.
    use Format::*;
    let optional = [
        R4G4B4A4Unorm,
        B5G6R5Unorm,
        R5G5B5A1Unorm,
        B5G5R5A1Unorm,
        B8G8R8A8Snorm,
        A2R10G10B10Snorm,
        A2B10G10R10Snorm,
        X8D24Unorm,
        S8Uint,
        D16UnormS8Uint,
        D24UnormS8Uint,
    ];
    assert!(lacking.iter().all(|format| optional.contains(format)), "{lacking:?}");
}

#[test]
fn copies_and_blits_address_levels_layers_and_depths_as_the_driver_does() {
    let format = Format::R8G8B8A8Unorm;
    let (array, cube) =
        (filled(&ImageInfo::new(format, 4, 4).array_layers(3)), filled(&ImageInfo::new(format, 4, 4).cube()));
    let volume = filled(&ImageInfo::new_3d(format, 4, 4, 4).mip_levels(2));
    let rows = filled(&ImageInfo::new_1d(Format::R16G16Uint, 4).array_layers(2));
    let commands = record(|cmd| {
        cmd.copy_image(array.region([0, 1, 1], [3, 2, 2]), volume.region([1, 0, 2], [3, 2, 2]))?;
        cmd.copy_image(&volume.level(0)?.layers(1..3)?, &cube.layers(4..6)?)?;
        cmd.blit_image(&volume.level(0)?, &volume.level(1)?, Filter::Linear)?;
        cmd.blit_image(
            cube.region_between([4, 0, 1], [0, 2, 3]),
            array.region([0, 0, 0], [4, 4, 2]),
            Filter::Nearest,
        )?;
        cmd.copy_image(rows.region([0, 0, 0], [2, 1, 1]), rows.region([2, 0, 1], [2, 1, 1]))
    });
    let all = [array, cube, volume, rows].map(|image| layers(&image)).concat();
    compare("shapes", &commands, &Vec::from_iter(&all), Tolerance::new());
}

#[test]
fn buffer_transfers_leave_the_bytes_that_the_driver_leaves() {
    let image = filled(&ImageInfo::new(Format::D32SfloatS8Uint, 3, 2));
    let buffer = device().create_buffer(&Vec::from_iter(0..64_u8)).unwrap();
    let commands = record(|cmd| {
        let stencil = image.aspect(ImageAspects::STENCIL)?;
        cmd.fill_buffer(buffer.slice(4..12), 0x0102_0304)?;
        cmd.update_buffer(buffer.slice(16..), &[0xaabb_ccdd_u32])?;
        cmd.copy_buffer(buffer.slice(3..18), buffer.slice(33..))?;
        cmd.copy_image_to_buffer(&stencil, zraster::BufferTexels::new(buffer.slice(52..)).row_length(5))?;
        cmd.copy_buffer_to_image(buffer.slice(32..), &stencil)
    });
    let replay = replay(&commands);
    device().submit(&commands).unwrap();
    assert_eq!(replay.read_buffer::<u8>(&buffer).unwrap(), buffer.read::<u8>().unwrap());
    assert_eq!(replay.read(&image).unwrap().words(), image.read().unwrap().words());
    assert_valid();
}

#[test]
fn single_samples_of_any_kind_of_number_are_read_back_from_a_layer() {
    for format in [Format::R8G8Sint, Format::R16Uint, Format::A2B10G10R10Unorm, Format::R16G16Sfloat] {
        let info = ImageInfo::new(format, 2, 2).array_layers(2).samples(SampleCount::Four);
        let image = device().create_image_with(&info).unwrap();
        let commands = record(|cmd| cmd.clear_color_image(&image.layer(1)?, color_for(format)));
        let found = compare(format, &commands, &Vec::from_iter(&layers(&image)), Tolerance::new());
        assert_ne!(found[0].native(), found[1].native(), "{format:?}");
    }
}

#[test]
fn a_transfer_that_vulkan_cannot_express_is_refused_by_name() {
    let image = filled(&ImageInfo::new_3d(Format::R8G8B8A8Unorm, 2, 2, 2));
    let clear = |view: zraster::Result<Image>| record(|cmd| cmd.clear_color_image(&view?, [0.5; 4]));
    assert_unsupported(&clear(image.reinterpret(Format::R8G8B8A8Srgb)), "a view of another format");
    assert_unsupported(&clear(image.layer(1)), "some depths of a 3D image");
}
