//! BC1 to BC7, on random blocks. The crate `bcdec_rs` is the independent decoder.

use zraster::Format::{self, *};
use zraster::{Filter, Image, ImageInfo, Sampled};

use super::{blank, filled, random_bytes, texels};
use crate::common::*;
use crate::compute::{run, wgsl};

/// Random bits seldom choose BC7's later modes, so each block is given the next in turn.
fn blocks(format: Format, count: usize) -> Vec<u8> {
    let size = format.texel_bytes() as usize;
    let mut bytes = random_bytes(count * size, format as u64);
    if matches!(format, Bc7Unorm | Bc7Srgb) {
        (0..)
            .zip(bytes.chunks_mut(size))
            .for_each(|(index, block)| block[0] = ((u32::from(block[0]) | 1) << (index % 9)) as u8);
    }
    bytes
}

fn blitted(image: &Image, format: Format) -> Image {
    let ([width, height], mut cmd) = (image.extent(), device().begin_commands());
    let decoded = blank(format, width, height);
    cmd.blit_image(image, &decoded, Filter::Nearest).unwrap();
    device().submit(&cmd.end().unwrap()).unwrap();
    decoded
}

/// A column of blocks, in which the texels of each follow one another, and its decoded texels.
fn column<T: bytemuck::Pod>(format: Format, to: Format) -> (Vec<Vec<u8>>, Vec<T>) {
    let bytes = blocks(format, 2048);
    let decoded = texels(&blitted(&filled(ImageInfo::new(format, 4, 8192), &bytes), to));
    (bytes.chunks(format.texel_bytes() as usize).map(<[u8]>::to_vec).collect(), decoded)
}

type Decoder = fn(&[u8], &mut [u8], usize);

#[test]
fn colours_are_the_independent_decoders() {
    // The specification leaves the rounding of BC1 to BC3 open, and defines BC7 bit for bit.
    let decoders: [(Format, Decoder, u8); 4] = [
        (Bc1RgbaUnorm, bcdec_rs::bc1, 1),
        (Bc2Unorm, bcdec_rs::bc2, 1),
        (Bc3Unorm, bcdec_rs::bc3, 1),
        (Bc7Unorm, bcdec_rs::bc7, 0),
    ];
    for (format, decode, tolerance) in decoders {
        let (blocks, found) = column::<[u8; 64]>(format, R8G8B8A8Unorm);
        for (block, found) in blocks.iter().zip(found) {
            let mut expected = [0; 64];
            decode(block, &mut expected, 16);
            let is_near = found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= tolerance);
            assert!(is_near, "{format:?} {block:02x?}: {found:?}, not {expected:?}");
        }
    }
}

#[test]
fn one_and_two_channels_are_the_nearest_codes_to_the_independent_decoders_floats() {
    for (format, is_signed) in [(Bc4Unorm, false), (Bc4Snorm, true), (Bc5Unorm, false), (Bc5Snorm, true)] {
        let (blocks, found) = column::<[[f32; 4]; 16]>(format, R32G32B32A32Sfloat);
        let half_step = 0.5 / if is_signed { 127.0 } else { 255.0 };
        for (block, found) in blocks.iter().zip(found) {
            let mut expected = [[0.0; 16], [0.0; 16], [0.0; 16], [1.0; 16]];
            block
                .chunks(8)
                .zip(&mut expected)
                .for_each(|(half, out)| bcdec_rs::bc4_float(half, out, 4, is_signed));
            for (texel, channel) in combinations!(texel in 0..16, channel in 0..4) {
                assert_near(
                    found[texel][channel].into(),
                    expected[channel][texel].into(),
                    half_step + 1e-6,
                    (format, block),
                );
            }
        }
    }
}

#[test]
fn half_floats_are_the_independent_decoders_bits() {
    for (format, is_signed) in [(Bc6hUfloat, false), (Bc6hSfloat, true)] {
        let (blocks, found) = column::<[[u16; 4]; 16]>(format, R16G16B16A16Sfloat);
        for (block, found) in blocks.iter().zip(found) {
            let mut rgb = [[0; 3]; 16];
            bcdec_rs::bc6h_half(block, rgb.as_flattened_mut(), 12, is_signed);
            assert_eq!(found, rgb.map(|[r, g, b]| [r, g, b, 0x3c00]), "{format:?} {block:02x?}");
        }
    }
}

/// The tests above show that the texels are right, and this one that all adapters round them alike.
#[test]
fn every_adapter_decodes_the_same_bytes() {
    let all = [Bc1RgbaUnorm, Bc3Unorm, Bc7Unorm].map(|format| column::<u32>(format, R8G8B8A8Unorm).1);
    let halves = column::<u32>(Bc6hSfloat, R16G16B16A16Sfloat).1;
    assert_eq!([digest(&all.concat()), digest(&halves)], [0x000ce2f1f82795d7, 0x8678b14a255dc3eb]);
}

#[test]
fn a_shader_reads_each_level_of_an_image_or_a_texture_as_a_blit_does() {
    let shader = wgsl(
        "@group(0) @binding(0) var<storage, read_write> out: array<vec4f>;
        @group(0) @binding(1) var source: texture_2d<f32>;
        @compute @workgroup_size(5, 3) fn main(@builtin(local_invocation_id) id: vec3u) {
            out[5 * id.y + id.x] = textureLoad(source, id.xy, 1);
        }",
    );
    for format in Format::ALL.iter().copied().filter(|format| format.is_compressed()) {
        let (info, bytes) = (ImageInfo::new(format, 10, 7).mip_levels(2), blocks(format, 6 + 2));
        let (image, texture) =
            (filled(info.clone(), &bytes), device().create_texture_with(&info, &bytes).unwrap());
        let expected: Vec<f32> = texels(&blitted(&image.level(1).unwrap(), R32G32B32A32Sfloat));
        for sampled in [Sampled::from(&image), Sampled::from(&texture)] {
            let found = run(&reproducible_device(), &shader, 60, |cmd, _| {
                cmd.bind_texture(0, 1, sampled)?;
                cmd.dispatch([1; 3])
            });
            for (found, expected) in found.unwrap().into_iter().zip(&expected) {
                assert_near(f32::from_bits(found).into(), (*expected).into(), 1e-6, format);
            }
        }
    }
}

#[test]
fn a_copy_moves_whole_blocks_to_and_from_texels_of_their_size() {
    let words = Vec::from_iter(1..=6_u64);
    let (from, to) = (filled(ImageInfo::new(R32G32Uint, 3, 2), &words), blank(Bc1RgbUnorm, 10, 7));
    let (buffer, mut cmd) = (device().create_buffer(&[0_u64; 2]).unwrap(), device().begin_commands());
    cmd.copy_image(&from, &to).unwrap();
    cmd.copy_image_to_buffer(to.region([4, 4, 0], [6, 3, 1]), &buffer).unwrap();
    device().submit(&cmd.end().unwrap()).unwrap();
    assert_eq!((texels::<u64>(&to), buffer.read::<u64>().unwrap()), (words, vec![5, 6]));
}

#[test]
fn what_would_cut_or_write_a_block_is_refused() {
    let [image, other] = [(); 2].map(|()| blank(Bc1RgbUnorm, 8, 8));
    let (cut, whole) = (image.region([0; 3], [3, 4, 1]), other.region([0; 3], [4, 4, 1]));
    let (buffer, cmd) = (device().create_buffer(&[0_u64]).unwrap(), || device().begin_commands());
    assert_breaks(cmd().copy_image(cut.clone(), whole.clone()), "vkCmdCopyImage-srcImage-01728");
    assert_breaks(cmd().copy_image(whole, cut.clone()), "vkCmdCopyImage-dstImage-01732");
    assert_breaks(cmd().copy_buffer_to_image(&buffer, cut.clone()), "vkCmdCopyBufferToImage-dstImage-00207");
    assert_breaks(cmd().copy_image_to_buffer(cut, &buffer), "vkCmdCopyImageToBuffer-srcImage-00207");
    assert_breaks(cmd().clear_color_image(&image, RED), "vkCmdClearColorImage-image-00007");
    assert!(image.read().unwrap_err().to_string().contains("read_texels"));
}

#[test]
#[cfg(feature = "native")]
fn the_driver_decodes_bc7_alike() {
    let (image, decoded) =
        (filled(ImageInfo::new(Bc7Unorm, 30, 30), &blocks(Bc7Unorm, 64)), blank(R8G8B8A8Unorm, 30, 30));
    let mut cmd = device().begin_commands();
    cmd.blit_image(&image, &decoded, Filter::Nearest).unwrap();
    let theirs = crate::native::replay(&cmd.end().unwrap()).read(&decoded).unwrap();
    assert!(theirs == blitted(&image, R8G8B8A8Unorm).read().unwrap());
}
