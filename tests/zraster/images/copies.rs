//! Copies between buffers and images, compared with the same copies on the host.

use zraster::{BufferTexels, Format, Image, ImageAspects, ImageInfo, SampleCount};

use super::{create, filled, random_bytes, run, texels};
use crate::common::device;

/// The byte at which each texel of a box starts, in a packed array of `whole` texels.
fn places(whole: [u32; 3], offset: [u32; 3], extent: [u32; 3], bytes: usize) -> Vec<usize> {
    let along = |axis: usize| offset[axis]..offset[axis] + extent[axis];
    let rows = along(2).flat_map(|z| along(1).map(move |y| (z * whole[1] + y) * whole[0]));
    rows.flat_map(|row| along(0).map(move |x| (row + x) as usize * bytes)).collect()
}

fn copy_on_host(from: &[u8], sources: &[usize], to: &mut [u8], destinations: &[usize], bytes: usize) {
    for (source, destination) in sources.iter().zip(destinations) {
        to[*destination..][..bytes].copy_from_slice(&from[*source..][..bytes]);
    }
}

/// Formats of each texel size, and each aspect of depth and stencil, with the bytes of a texel.
fn cases() -> [(Format, ImageAspects, usize); 11] {
    use Format::*;
    let (color, depth, stencil) = (ImageAspects::COLOR, ImageAspects::DEPTH, ImageAspects::STENCIL);
    [
        (R8Unorm, color, 1),
        (R5G6B5Unorm, color, 2),
        (R8G8B8A8Srgb, color, 4),
        (R16G16B16A16Sint, color, 8),
        (R32G32B32A32Uint, color, 16),
        (D16Unorm, depth, 2),
        (D32Sfloat, depth, 4),
        (S8Uint, stencil, 1),
        (D16UnormS8Uint, depth, 2),
        (D32SfloatS8Uint, depth, 4),
        (D24UnormS8Uint, stencil, 1),
    ]
}

const WHOLE: [u32; 3] = [13, 21, 3];

/// Level 1 of an array, with random texels in one aspect.
fn random_level(format: Format, aspect: ImageAspects, bytes: usize, seed: u64) -> (Image, Vec<u8>) {
    let image = create(ImageInfo::new(format, 26, 42).array_layers(3).mip_levels(2));
    let (view, contents) =
        (image.level(1).unwrap().aspect(aspect).unwrap(), random_bytes(13 * 21 * 3 * bytes, seed));
    view.write_texels(&contents).unwrap();
    (view, contents)
}

#[test]
fn a_buffer_copy_moves_exactly_its_bytes_at_any_alignment() {
    let source = random_bytes(2_200_003, 1);
    let from = device().create_buffer(&source).unwrap();
    for (start, to_start, size) in
        [(0, 0, 2_200_003), (4, 8, 64), (1, 5, 2), (1, 5, 30), (3, 2, 1), (2, 1, 1_100_001), (0, 1, 7)]
    {
        let mut expected = random_bytes(to_start + size + 5, 2);
        let to = device().create_buffer(&expected).unwrap();
        run(|cmd| {
            cmd.copy_buffer(from.slice(start as u64..(start + size) as u64), to.slice(to_start as u64..))
        });
        expected[to_start..][..size].copy_from_slice(&source[start..][..size]);
        assert!(to.read::<u8>().unwrap() == expected, "{size} bytes from {start} to {to_start}");
    }
}

#[test]
fn a_buffer_copies_within_itself() {
    let mut expected = random_bytes(11 << 20, 3);
    let buffer = device().create_buffer(&expected).unwrap();
    for (start, end, to) in [(0, 5 << 20, 6 << 20), (1, 8, 10), (11, 30, 35)] {
        run(|cmd| cmd.copy_buffer(buffer.slice(start as u64..end as u64), buffer.slice(to as u64..)));
        expected.copy_within(start..end, to);
    }
    assert!(buffer.read::<u8>().unwrap() == expected);
}

#[test]
fn fills_and_updates_happen_in_order_at_every_submission() {
    let buffer = device().create_buffer(&vec![9_u8; 600_002]).unwrap();
    let mut cmd = device().begin_commands();
    cmd.fill_buffer(buffer.slice(4..), 0x0403_0201).unwrap();
    cmd.update_buffer(buffer.slice(8..), &[7_u8; 8]).unwrap();
    cmd.fill_buffer(buffer.slice(12..20), 0).unwrap();
    let commands = cmd.end().unwrap();
    let mut expected = [&[9; 4], &[1, 2, 3, 4].repeat(149_999)[..], &[9; 2]].concat();
    expected[8..20].copy_from_slice(&[7, 7, 7, 7, 0, 0, 0, 0, 0, 0, 0, 0]);
    for _ in 0..2 {
        device().submit(&commands).unwrap();
        assert!(buffer.read::<u8>().unwrap() == expected);
        buffer.write(4, &[5_u32; 8]).unwrap();
    }
}

#[test]
fn texels_go_between_buffers_and_images_in_vulkans_layout() {
    let (offset, extent) = ([3, 1, 1], [7, 19, 2]);
    for (format, aspect, bytes) in cases() {
        let (image, mut in_image) = random_level(format, aspect, bytes, 4);
        let start = if format.is_color() { 3 * bytes } else { 4 };
        let mut in_buffer = random_bytes(start + 9 * 20 * 2 * bytes, 5);
        let buffer = device().create_buffer(&in_buffer).unwrap();
        let padded = BufferTexels::new(buffer.slice(start as u64..)).row_length(9).image_height(20);
        let in_rows = places([9, 20, 2], [0; 3], extent, bytes);

        run(|cmd| cmd.copy_buffer_to_image(padded.clone(), image.region(offset, extent)));
        copy_on_host(
            &in_buffer[start..],
            &in_rows,
            &mut in_image,
            &places(WHOLE, offset, extent, bytes),
            bytes,
        );
        assert!(texels::<u8>(&image) == in_image, "to {format:?}");

        run(|cmd| cmd.copy_image_to_buffer(image.region([0; 3], extent), padded));
        copy_on_host(
            &in_image,
            &places(WHOLE, [0; 3], extent, bytes),
            &mut in_buffer[start..],
            &in_rows,
            bytes,
        );
        assert!(buffer.read::<u8>().unwrap() == in_buffer, "from {format:?}");
    }
}

#[test]
fn depth_of_24_bits_ignores_its_top_byte_and_leaves_stencil_alone() {
    let image = create(ImageInfo::new(Format::D24UnormS8Uint, 2, 1));
    let depths = device().create_buffer(&[0xab12_3456_u32, 0xffff_ffff]).unwrap();
    run(|cmd| {
        cmd.clear_stencil_image(&image, 5)?;
        cmd.copy_buffer_to_image(&depths, &image.aspect(ImageAspects::DEPTH)?)
    });
    assert_eq!(image.read().unwrap().words(), [0x12_3456, 5, 0xff_ffff, 5]);
}

#[test]
fn an_image_copy_moves_a_box_within_one_image_or_between_two() {
    let (source, destination, extent) = ([1, 2, 0], [7, 0, 1], [5, 18, 2]);
    for (format, aspect, bytes) in cases() {
        let [(from, before), (other, others)] = [6, 7].map(|seed| random_level(format, aspect, bytes, seed));
        for (to, mut expected) in [(other, others), (from.clone(), before.clone())] {
            run(|cmd| cmd.copy_image(from.region(source, extent), to.region(destination, extent)));
            let [sources, destinations] =
                [source, destination].map(|offset| places(WHOLE, offset, extent, bytes));
            copy_on_host(&before, &sources, &mut expected, &destinations, bytes);
            assert!(texels::<u8>(&to) == expected, "{format:?}");
        }
    }
}

#[test]
fn layers_copy_to_the_depths_of_a_3d_image_of_another_format() {
    let contents = random_bytes(3 * 2 * 4 * 2, 8);
    let layers = filled(ImageInfo::new(Format::R8G8Unorm, 3, 2).array_layers(4), &contents);
    let volume = create(ImageInfo::new_3d(Format::R16Sfloat, 6, 4, 8).mip_levels(2)).level(1).unwrap();
    run(|cmd| cmd.copy_image(&layers, &volume));
    assert_eq!(texels::<u8>(&volume), contents);
}

#[test]
fn a_multisampled_copy_keeps_each_sample_and_a_resolve_averages_them() {
    let info = ImageInfo::new(Format::R16G16Unorm, 2, 1).samples(SampleCount::Four);
    let samples: Vec<[u16; 2]> = (0..8).map(|sample| [sample * 400, 65535]).collect();
    let (from, to, resolved) =
        (filled(info.clone(), &samples), create(info), super::blank(Format::R16G16Unorm, 3, 2));
    run(|cmd| {
        cmd.copy_image(from.region([1, 0, 0], [1; 3]), to.region([0; 3], [1; 3]))?;
        cmd.resolve_image(&from, resolved.region([1, 1, 0], [2, 1, 1]))
    });
    assert_eq!(texels::<[u16; 2]>(&to), [&samples[4..], &[[0; 2]; 4]].concat());
    assert_eq!(texels::<[u16; 2]>(&resolved), [[0; 2], [0; 2], [0; 2], [0; 2], [600, 65535], [2200, 65535]]);
}

/// Rows of 128 KiB fill a storage binding after 1,024, so row 1,024 lies in a second buffer.
#[test]
fn transfers_cross_the_buffers_of_a_large_image() {
    let large = create(ImageInfo::new(Format::R32G32B32A32Sfloat, 8192, 1026));
    let rows = device().create_buffer(&[[1.0_f32; 4], [2.0; 4], [4.0; 4], [8.0; 4]]).unwrap();
    let (column, halved) = (large.region([8191, 1022, 0], [1, 4, 1]), super::blank(large.format(), 1, 3));
    let back = device().create_buffer(&[[0.0_f32; 4]; 4]).unwrap();
    run(|cmd| {
        cmd.copy_buffer_to_image(&rows, column.clone())?;
        cmd.copy_image(column, large.region([0, 1021, 0], [1, 4, 1]))?;
        cmd.copy_image_to_buffer(large.region([0, 1021, 0], [1, 4, 1]), &back)?;
        let across = large.region([8191, 1023, 0], [1, 2, 1]);
        cmd.blit_image(across, halved.region([0, 1, 0], [1; 3]), zraster::Filter::Linear)
    });
    assert_eq!(back.read::<f32>().unwrap(), rows.read::<f32>().unwrap());
    assert_eq!(texels::<[f32; 4]>(&halved), [[0.0; 4], [3.0; 4], [0.0; 4]]);
}
