//! Vertex formats, strides and rates, and fetches past a buffer's end.

use zraster::VertexFormat::{self, *};
use zraster::{BufferSlice, Error, IndexType, VertexBinding};

use crate::common::*;

fn converting(scalar: &str) -> (zraster::Shader, zraster::Shader) {
    with_vertex(&format!(
        "struct Vertex {{ @builtin(position) position: vec4f, @location(0) color: vec4f }}
        @vertex fn main(@location(0) position: vec4f, @location(1) value: vec4<{scalar}>) -> Vertex {{
            return Vertex(position, vec4f(value));
        }}"
    ))
}

programs! {
    fn unsigned = converting("u32");
    fn signed = converting("i32");
}

/// The value at location 1 in `instance`, where `binding` lays out `buffer`.
fn fetch(state: State, binding: VertexBinding, buffer: impl Into<BufferSlice>, instance: u32) -> [f32; 4] {
    let target = Target::float(1, 1);
    target.render(|cmd| {
        target.bind(cmd, &state, Via::ShaderObjects);
        cmd.set_vertex_input(&[VertexBinding::per_vertex(16).attribute(0, R32G32B32A32Sfloat, 0), binding])
            .unwrap();
        cmd.bind_vertex_buffer(0, &device().create_buffer(&flat(0.5)).unwrap()).unwrap();
        cmd.bind_vertex_buffer(1, buffer).unwrap();
        cmd.draw(0..3, instance..instance + 1).unwrap();
    });
    assert_eq!(target.depths(), [0.5]);
    target.float_colors()[0]
}

/// Each format takes as many of `stored` as it has components, from an address that is only just aligned.
fn assert_decodes<T: bytemuck::Pod>(
    state: State,
    formats: &[(VertexFormat, usize)],
    stored: [T; 4],
    values: [f32; 4],
) {
    let buffer = device().create_buffer(&[&stored[3..], &stored].concat()).unwrap();
    for &(format, components) in formats {
        let binding = VertexBinding::per_instance(0).attribute(1, format, size_of::<T>() as u32);
        for (channel, actual) in fetch(state, binding, &buffer, 0).into_iter().enumerate() {
            let expected = if channel < components { values[channel] } else { [0.0, 0.0, 0.0, 1.0][channel] };
            assert_eq!(actual, expected, "channel {channel} of {format:?}");
        }
    }
}

fn family([one, two, four]: [VertexFormat; 3]) -> [(VertexFormat, usize); 3] {
    [(one, 1), (two, 2), (four, 4)]
}

#[test]
fn normalized_formats_divide_by_their_largest_code() {
    assert_decodes(
        ALWAYS,
        &family([R8Unorm, R8G8Unorm, R8G8B8A8Unorm]),
        [51_u8, 255, 0, 7],
        [0.2, 1.0, 0.0, 7.0 / 255.0],
    );
    assert_decodes(
        ALWAYS,
        &family([R8Snorm, R8G8Snorm, R8G8B8A8Snorm]),
        [-128_i8, -5, 127, -127],
        [-1.0, -5.0 / 127.0, 1.0, -1.0],
    );
    assert_decodes(
        ALWAYS,
        &family([R16Unorm, R16G16Unorm, R16G16B16A16Unorm]),
        [13_107_u16, 65_535, 0, 7],
        [0.2, 1.0, 0.0, 7.0 / 65_535.0],
    );
    assert_decodes(
        ALWAYS,
        &family([R16Snorm, R16G16Snorm, R16G16B16A16Snorm]),
        [i16::MIN, -5, i16::MAX, 0],
        [-1.0, -5.0 / 32_767.0, 1.0, 0.0],
    );
    assert_decodes(ALWAYS, &[(B8G8R8A8Unorm, 4)], [51_u8, 255, 0, 102], [0.0, 1.0, 0.2, 0.4]);
    let packed = 1023_u32 | 341 << 10 | 1 << 20 | 2 << 30;
    assert_decodes(
        ALWAYS,
        &[(A2B10G10R10Unorm, 4)],
        [packed, 0, 0, 0],
        [1.0, 1.0 / 3.0, 1.0 / 1023.0, 2.0 / 3.0],
    );
}

#[test]
fn packed_formats_take_each_component_from_its_own_bits() {
    let word = |word: u32| [word, 0, 0, 0];
    let signed = word(0x200 | 511 << 10 | 0x3ff << 20 | 2 << 30);
    assert_decodes(ALWAYS, &[(A2B10G10R10Snorm, 4)], signed, [-1.0, 1.0, -1.0 / 511.0, -1.0]);
    assert_decodes(ALWAYS, &[(A8B8G8R8Unorm, 4)], word(0x00ff_6633), [0.2, 0.4, 1.0, 0.0]);
    // An exponent of 15 stands for 1, and the least code of green is 2^-14 / 64.
    let floats = word((15 << 6 | 32) | 1 << 11 | (17 << 5 | 8) << 22);
    assert_decodes(ALWAYS, &[(B10G11R11Ufloat, 3)], floats, [1.5, 1.0 / 1_048_576.0, 5.0, 1.0]);
    let state = State { shaders: unsigned, ..ALWAYS };
    assert_decodes(
        state,
        &[(A2R10G10B10Uint, 4)],
        word(1 | 2 << 10 | 1023 << 20 | 3 << 30),
        [1023.0, 2.0, 1.0, 3.0],
    );
}

#[test]
fn narrow_formats_of_three_channels_leave_the_next_bytes_alone() {
    assert_decodes(ALWAYS, &[(R8G8B8Unorm, 3)], [51_u8, 255, 102, 7], [0.2, 1.0, 0.4, 1.0]);
    assert_decodes(ALWAYS, &[(R16G16B16Snorm, 3)], [i16::MIN, 0, i16::MAX, 7], [-1.0, 0.0, 1.0, 1.0]);
    assert_decodes(ALWAYS, &[(R16G16B16Sfloat, 3)], [0xc100_u16, 0, 0x3800, 7], [-2.5, 0.0, 0.5, 1.0]);
    let state = State { shaders: signed, ..ALWAYS };
    assert_decodes(state, &[(R8G8B8Sint, 3)], [-128_i8, 127, -1, 7], [-128.0, 127.0, -1.0, 1.0]);
}

#[test]
fn indices_of_one_byte_start_anywhere_and_restart_at_255() {
    let halves = [quad([-1.0; 2], [-0.5, 1.0], 0.5), quad([0.5, -1.0], [1.0; 2], 0.5)].concat();
    let indices = device().create_buffer(&[99_u8, 0, 1, 2, 5, 255, 6, 7, 8, 11]).unwrap();
    let target = Target::small();
    target.render(|cmd| {
        bind_vertices(cmd, &colored(&halves, RED));
        cmd.set_primitive_topology(zraster::PrimitiveTopology::TriangleStrip);
        cmd.set_primitive_restart_enable(true);
        cmd.bind_index_buffer(indices.slice(1..), IndexType::Uint8).unwrap();
        cmd.draw_indexed(0..9, 0, 0..1).unwrap();
    });
    target.assert_rows("RR....RR");
}

#[test]
fn float_formats_keep_their_values() {
    let halves = family([R16Sfloat, R16G16Sfloat, R16G16B16A16Sfloat]);
    assert_decodes(
        ALWAYS,
        &halves,
        [0xc100_u16, 0x7bff, 0x0400, 0x3800],
        [-2.5, 65_504.0, 1.0 / 16_384.0, 0.5],
    );
    let floats = [(R32Sfloat, 1), (R32G32Sfloat, 2), (R32G32B32Sfloat, 3), (R32G32B32A32Sfloat, 4)];
    assert_decodes(ALWAYS, &floats, [0.1_f32, -3e20, 7e-20, 5.0], [0.1, -3e20, 7e-20, 5.0]);
}

#[test]
fn integer_formats_extend_by_their_sign() {
    let state = State { shaders: unsigned, ..ALWAYS };
    assert_decodes(
        state,
        &family([R8Uint, R8G8Uint, R8G8B8A8Uint]),
        [255_u8, 128, 3, 4],
        [255.0, 128.0, 3.0, 4.0],
    );
    assert_decodes(
        state,
        &family([R16Uint, R16G16Uint, R16G16B16A16Uint]),
        [65_535_u16, 2, 3, 4],
        [65_535.0, 2.0, 3.0, 4.0],
    );
    let words = [(R32Uint, 1), (R32G32Uint, 2), (R32G32B32Uint, 3), (R32G32B32A32Uint, 4)];
    assert_decodes(state, &words, [1_u32 << 31, 2, 3, 4], [2_147_483_648.0, 2.0, 3.0, 4.0]);
    let state = State { shaders: signed, ..ALWAYS };
    assert_decodes(
        state,
        &family([R8Sint, R8G8Sint, R8G8B8A8Sint]),
        [-128_i8, 127, -1, 4],
        [-128.0, 127.0, -1.0, 4.0],
    );
    assert_decodes(
        state,
        &family([R16Sint, R16G16Sint, R16G16B16A16Sint]),
        [-300_i16, 2, -1, 4],
        [-300.0, 2.0, -1.0, 4.0],
    );
    let words = [(R32Sint, 1), (R32G32Sint, 2), (R32G32B32Sint, 3), (R32G32B32A32Sint, 4)];
    assert_decodes(state, &words, [-70_000_i32, 2, -1, 4], [-70_000.0, 2.0, -1.0, 4.0]);
}

#[test]
fn an_instance_steps_by_the_stride_from_the_bound_offset() {
    let buffer = device().create_buffer(&(0..=255).collect::<Vec<u8>>()).unwrap();
    let binding = VertexBinding::per_instance(7).attribute(1, R8G8Uint, 2);
    let state = State { shaders: unsigned, ..ALWAYS };
    assert_eq!(fetch(state, binding, buffer.slice(5..), 3), [28.0, 29.0, 0.0, 1.0]);
}

#[test]
fn an_attribute_past_the_bound_range_reads_as_zeros() {
    let buffer = device().create_buffer(&[7.0_f32; 16]).unwrap();
    // The last two instances' addresses wrap to 0 and 16 in 32 bits.
    for (end, instance, expected) in
        [(32, 1, 7.0), (32, 2, 0.0), (28, 1, 0.0), (0, 0, 0.0), (64, 1 << 28, 0.0), (64, (1 << 31) + 1, 0.0)]
    {
        let binding = VertexBinding::per_instance(16).attribute(1, R32G32B32A32Sfloat, 0);
        assert_eq!(
            fetch(ALWAYS, binding, buffer.slice(..end), instance),
            [expected; 4],
            "instance {instance} of {end} bytes"
        );
    }
}

#[test]
fn an_index_past_the_vertex_buffer_spoils_only_its_own_triangle() {
    let indices = [0_u32, 1, 3, 0, 1, 2, 0, u32::MAX, 2, 1 << 27, 1, 2];
    let target = Target::small();
    target.render(|cmd| {
        target.bind(cmd, &ADDITIVE, Via::ShaderObjects);
        bind_vertices(cmd, &colored(&flat(0.5), ONE_STEP));
        cmd.bind_index_buffer(&device().create_buffer(&indices).unwrap(), IndexType::Uint32).unwrap();
        cmd.draw_indexed(0..12, 0, 0..1).unwrap();
    });
    assert_eq!(target.colors(), [[1; 4]; 64]);
}

#[test]
fn sixteen_locations_come_from_as_many_buffers_as_the_device_can_bind() {
    let inputs: String = (1..16).map(|n| format!(", @location({n}) v{n}: f32")).collect();
    let sum: String = (1..16).map(|n| format!(" + v{n} * {n}")).collect();
    let (vertex, fragment) = with_vertex(&format!(
        "struct Vertex {{ @builtin(position) position: vec4f, @location(0) color: vec4f }}
        @vertex fn main(@location(0) position: vec4f{inputs}) -> Vertex {{ return Vertex(position, vec4f(0{sum})); }}"
    ));
    let target = Target::float(1, 1);
    // Location n is n: its binding's number, plus its offset in words.
    let submit = |count: u32| {
        device().submit(&target.record(|cmd| {
            cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
            let mut bindings = vec![VertexBinding::per_vertex(16).attribute(0, R32G32B32A32Sfloat, 0)];
            cmd.bind_vertex_buffer(0, &device().create_buffer(&flat(0.5)).unwrap()).unwrap();
            for number in 1..count {
                let feed = |binding: VertexBinding, n| binding.attribute(n, R32Sfloat, (n - number) * 4);
                bindings
                    .push((number..16).step_by(count as usize - 1).fold(VertexBinding::per_vertex(0), feed));
                let values: Vec<_> = (number..16).map(|n| n as f32).collect();
                cmd.bind_vertex_buffer(number, &device().create_buffer(&values).unwrap()).unwrap();
            }
            cmd.set_vertex_input(&bindings).unwrap();
            cmd.draw(0..3, 0..1).unwrap();
        }))
    };
    submit(5).unwrap();
    // WebGPU's default limits allow a stage eight storage buffers.
    let error = submit(16).unwrap_err();
    assert!(matches!(error, Error::LimitExceeded { limit: 8, .. }), "{error}");
    // The sum of the squares of 1 to 15.
    assert_eq!(target.float_colors(), [[1240.0; 4]]);
}

#[test]
fn a_direct_draw_may_use_the_start_of_a_buffer_that_is_longer_than_a_binding() {
    let long = device().create_buffer_with(&zraster::BufferInfo::new(129 << 20)).unwrap();
    long.write(4, &colored(&flat(0.5), GREEN)).unwrap();
    long.write(1024, &[7_u32, u32::MAX, 0, 1, 2]).unwrap();
    let (direct, indexed) = (Target::small(), Target::small());
    direct.render(|cmd| {
        cmd.bind_vertex_buffer(0, long.slice(4..)).unwrap();
        cmd.draw(0..3, 0..1).unwrap();
    });
    let draw_indexed = |vertices: BufferSlice| {
        indexed.record(|cmd| {
            cmd.set_primitive_topology(zraster::PrimitiveTopology::TriangleStrip);
            cmd.set_primitive_restart_enable(true);
            cmd.bind_vertex_buffer(0, vertices).unwrap();
            cmd.bind_index_buffer(long.slice(1024..), IndexType::Uint32).unwrap();
            cmd.draw_indexed(0..5, 0, 0..1).unwrap();
        })
    };
    device().submit(&draw_indexed(long.slice(4..100))).unwrap();
    assert_eq!([direct.colors(), indexed.colors()], [[[0, 255, 0, 255]; 64]; 2]);
    // An index could name any vertex.
    assert!(matches!(device().submit(&draw_indexed(long.slice(4..))), Err(Error::LimitExceeded { .. })));
}

#[test]
fn a_divisor_shares_an_element_among_instances_counted_from_the_first() {
    let (vertex, fragment) = shaders(
        "struct Out { @builtin(position) position: vec4f, @location(0) value: f32 }
        @vertex fn vertex(@builtin(instance_index) instance: u32, @location(0) value: f32) -> Out {
            return Out(vec4f((f32(instance) + 0.5) / 4 - 1, 0, 0.5, 1), value);
        }
        @fragment fn fragment(in: Out) -> @location(0) vec4f { return vec4f(in.value); }",
    );
    for (divisor, expected) in [(3, [0, 0, 12, 12, 12, 13, 13, 13]), (0, [0, 0, 12, 12, 12, 12, 12, 12])] {
        let target = Target::float(8, 1);
        target.render(|cmd| {
            cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
            cmd.set_primitive_topology(zraster::PrimitiveTopology::PointList);
            cmd.set_vertex_input(&[VertexBinding::per_instances(4, divisor).attribute(
                0,
                VertexFormat::R32Sfloat,
                0,
            )])
            .unwrap();
            cmd.bind_vertex_buffer(0, &device().create_buffer(&[10.0_f32, 11.0, 12.0, 13.0]).unwrap())
                .unwrap();
            cmd.draw(0..1, 2..8).unwrap();
        });
        assert_eq!(Vec::from_iter(target.float_colors().iter().map(|color| color[0] as u32)), expected);
    }
}
