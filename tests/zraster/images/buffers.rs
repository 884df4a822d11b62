//! Rust values in uniform buffers, storage buffers and push constants.

use std::error::Error as _;

use glam::{Mat3, Vec2, Vec3};
use zraster::encase::ShaderType;
use zraster::{BufferInfo, Error, Format, ImageInfo};

use crate::common::*;

/// Each field needs padding that `repr(C)` would not give it.
#[derive(Clone, Debug, PartialEq, ShaderType)]
struct Block {
    scale: f32,
    direction: Vec3,
    turn: Mat3,
    shift: Vec2,
}

#[derive(Debug, PartialEq, ShaderType)]
struct List {
    count: u32,
    #[shader(size(runtime))]
    points: Vec<Vec3>,
}

fn block(first: f32) -> Block {
    let turn = Mat3::from_cols_array(&std::array::from_fn(|index| first + index as f32));
    Block { scale: first, direction: Vec3::splat(first + 1.0), turn, shift: Vec2::splat(first + 2.0) }
}

#[test]
fn a_shader_reads_each_field_where_it_was_put() {
    let (vertex, fragment) = with_fragment(
        "struct Block { scale: f32, direction: vec3f, turn: mat3x3f, shift: vec2f }
        struct List { count: u32, points: array<vec3f> }
        @group(0) @binding(0) var<uniform> uniforms: Block;
        @group(0) @binding(1) var<storage> list: List;
        var<immediate> pushed: Block;
        fn sum(block: Block) -> f32 { return block.scale + block.direction.z + block.turn[2].y + block.shift.y; }
        @fragment fn main() -> @location(0) vec4f {
            return vec4(sum(uniforms), sum(pushed), list.points[list.count].y, f32(arrayLength(&list.points)));
        }",
    );
    let list = List { count: 1, points: vec![Vec3::ZERO, Vec3::new(5.0, 6.0, 7.0), Vec3::ONE] };
    let (single, storage) = (
        device().create_uniform_buffer(&block(0.0)).unwrap(),
        device().create_storage_buffer(&list).unwrap(),
    );
    single.write_uniform(0, &block(1.0)).unwrap();
    let ranges = device().create_uniform_ranges(&[block(2.0), block(3.0)]).unwrap();
    for (uniforms, sum) in [(single.slice(..), 14.0), (ranges[1].clone(), 22.0)] {
        let target = Target::float(1, 1);
        target.render(|cmd| {
            cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
            cmd.bind_buffer(0, 0, uniforms).unwrap();
            cmd.bind_buffer(0, 1, &storage).unwrap();
            cmd.push_constant_block(&block(10.0)).unwrap();
            draw(cmd, &flat(0.5), RED);
        });
        assert_eq!(target.float_colors(), [[sum, 50.0, 6.0, 3.0]]);
    }
    assert_eq!(storage.read_storage::<List>().unwrap(), list);
}

#[test]
fn a_type_that_no_uniform_block_can_hold_is_refused() {
    let error = device().create_uniform_buffer(&[1.0_f32; 4]).unwrap_err();
    assert!(
        matches!(&error, Error::InvalidArgument(text) if text.contains("[f32; 4]") && text.contains("stride"))
    );
}

#[test]
fn a_buffer_that_is_too_short_gives_an_error_with_both_sizes() {
    let error =
        device().create_buffer_with(&BufferInfo::new(8)).unwrap().read_storage::<Block>().unwrap_err();
    assert!(matches!(error, zraster::Error::Layout { needed: 96, available: 8, .. }), "{error:?}");
    assert!(error.to_string().ends_with("Block` takes 96 bytes, but the buffer has 8"), "{error}");
    assert!(error.source().is_none());
}

#[test]
fn errors_name_a_resource_by_its_label() {
    let buffer = device().create_buffer_with(&BufferInfo::new(8).label("bones")).unwrap();
    let image = super::create(ImageInfo::new(Format::R8Unorm, 1, 1).label("mask"));
    let error = device().begin_commands().bind_buffer(0, 0, buffer.slice(..12)).unwrap_err();
    assert!(error.to_string().contains("`bones`"), "{error}");
    assert!(image.level(1).unwrap_err().to_string().contains("`mask`"));
}
