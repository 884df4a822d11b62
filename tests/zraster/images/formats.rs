//! Conversions to and from every format, on the host and on the device.

use zraster::{ClearColor, Filter, Format, FormatFeatures as Can, ImageInfo};

use super::model::{Model, SAMPLE};
use super::{blank, filled, random_bytes, run, texels};

fn color_formats() -> impl Iterator<Item = Model> {
    let usable = |format: &&Format| {
        format.is_color() && !format.is_compressed() && format.features().contains(Can::SAMPLED_IMAGE)
    };
    Format::ALL.iter().filter(usable).map(|format| Model::of(*format))
}

/// Clears each layer of an image to one of `colors`, which converts them on the host.
fn cleared_to(format: Format, colors: &[[u32; 4]]) -> Vec<u8> {
    let image = super::create(ImageInfo::new(format, 1, 1).array_layers(colors.len() as u32));
    run(|cmd| {
        (0..).zip(colors).try_for_each(|(layer, bits)| {
            cmd.clear_color_image(&image.layer(layer)?, ClearColor::from_bits(format, *bits))
        })
    });
    let row = blank(format, colors.len() as u32, 1);
    run(|cmd| {
        (0..colors.len() as u32)
            .try_for_each(|x| cmd.copy_image(&image.layer(x)?, row.region([x, 0, 0], [1; 3])))
    });
    texels(&row)
}

#[test]
fn the_formats_that_vulkan_requires_have_their_features() {
    // The numbers are values of `VkFormat`.
    let eights = [9, 13, 14, 16, 20, 21, 37, 41, 42, 44, 51, 55, 56];
    let wider = [74, 75, 76, 81, 82, 83, 95, 96, 97, 98, 99, 100, 101, 102, 103, 107, 108, 109];
    let attachments = [&eights[..], &wider, &[4, 8, 43, 50, 57, 64, 68, 122]].concat();
    let sampled = [&attachments[..], &[3, 10, 17, 38, 52, 123, 124, 126]].concat();
    let vertex = [&eights[..], &wider, &[10, 17, 38, 52, 64, 70, 71, 77, 78, 91, 92, 104, 105, 106]].concat();
    for (numbers, needed) in [
        (attachments, Can::COLOR_ATTACHMENT | Can::BLIT_DST),
        (sampled, Can::SAMPLED_IMAGE | Can::BLIT_SRC),
        (vertex, Can::VERTEX_BUFFER),
        ((124..=130).collect(), Can::DEPTH_STENCIL_ATTACHMENT),
    ] {
        for number in numbers {
            assert!(Format::from_raw(number).unwrap().features().contains(needed), "{number}: {needed:?}");
        }
    }
}

#[cfg(feature = "native")]
#[test]
fn each_format_has_the_number_that_vulkan_gives_its_name() {
    for format in Format::ALL {
        let theirs = format!("{:?}", ash::vk::Format::from_raw(*format as i32)).replace('_', "");
        assert_eq!(
            theirs.replace("BLOCK", "").split("PACK").next().unwrap(),
            format!("{format:?}").to_uppercase()
        );
    }
}

#[test]
fn the_host_reads_every_format_as_its_name_says() {
    for model in color_formats() {
        assert_eq!(model.format.texel_bytes() as usize, model.bytes);
        let bytes = random_bytes(256 * model.bytes, 1);
        let pixels = filled(ImageInfo::new(model.format, 256, 1), &bytes).read().unwrap();
        let read: Vec<[u32; 4]> = match pixels.integers() {
            Ok(integers) => integers,
            Err(_) => pixels.to_rgba32f().unwrap().pixels().map(|pixel| pixel.0.map(f32::to_bits)).collect(),
        };
        bytes.chunks(model.bytes).zip(read).for_each(|(texel, bits)| model.assert_reads(texel, bits, 1e-7));
    }
}

#[test]
fn a_clear_stores_the_nearest_code_of_every_format() {
    for model in color_formats().filter(|model| model.format != Format::E5B9G9R9Ufloat) {
        let colors = model.colors(24);
        for (texel, bits) in cleared_to(model.format, &colors).chunks(model.bytes).zip(colors) {
            model.assert_nearest(texel, model.numbers(bits));
        }
    }
}

#[test]
fn a_shared_exponent_follows_the_largest_channel() {
    let colors = [[1.0, 0.5, 0.001, 0.0], [0.9995, -1.0, f32::NAN, 0.0], [1e9, 64.0, 0.0, 0.0], [0.0; 4]];
    let bytes = cleared_to(Format::E5B9G9R9Ufloat, &colors.map(|color| color.map(f32::to_bits)));
    let model = Model::of(Format::E5B9G9R9Ufloat);
    let stored: Vec<_> = bytes.chunks(4).map(|texel| model.decode(texel)).collect();
    let expected =
        [[1.0, 0.5, 0.0, 1.0], [1.0, 0.0, 0.0, 1.0], [65408.0, 128.0, 0.0, 1.0], [0.0, 0.0, 0.0, 1.0]];
    assert_eq!(stored, expected);
}

#[test]
fn the_device_reads_formats_as_their_names_say() {
    for model in SAMPLE.into_iter().chain([Format::E5B9G9R9Ufloat]).map(Model::of) {
        let bytes = random_bytes(2048 * model.bytes, 2);
        let (narrow, wide) =
            (filled(ImageInfo::new(model.format, 2048, 1), &bytes), blank(model.widest(), 2048, 1));
        run(|cmd| cmd.blit_image(&narrow, &wide, Filter::Nearest));
        for (texel, bits) in bytes.chunks(model.bytes).zip(texels(&wide)) {
            model.assert_reads(texel, bits, 2e-7);
        }
    }
}

/// The host's bytes are the same on every machine, so this also shows that the adapters agree.
#[test]
fn the_device_stores_the_same_codes_as_the_host() {
    for model in SAMPLE.map(Model::of) {
        let mut colors = model.colors(2048);
        if !model.format.is_integer() {
            let edges =
                [[f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -0.0], [1e9, 65100.0, 1.0, -1.0], [0.5; 4]];
            colors.splice(..3, edges.map(|color| color.map(f32::to_bits)));
        }
        let (wide, narrow) =
            (filled(ImageInfo::new(model.widest(), 2048, 1), &colors), blank(model.format, 2048, 1));
        run(|cmd| cmd.blit_image(&wide, &narrow, Filter::Nearest));
        let stored: Vec<u8> = texels(&narrow);
        assert_eq!(stored[..64 * model.bytes], cleared_to(model.format, &colors[..64]), "{:?}", model.format);
        for (texel, bits) in stored.chunks(model.bytes).zip(colors).skip(3) {
            model.assert_nearest(texel, model.numbers(bits));
        }
    }
}
