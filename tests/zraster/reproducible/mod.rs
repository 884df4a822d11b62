//! The reproducible mode: its accuracy, its answers where the languages give none, and equal bits.
//!
//! The suite runs on each adapter in turn, so a stored digest is what shows that they agree. The other
//! tests show that what they agree on is right.

mod accuracy;
mod constants;
mod digests;
mod fixed_function;
mod float_bits;
mod undefined;

use zraster::{Device, Format, Pixels, Shader, ShaderModule};

use crate::common::{Target, draw, flat, pass_through, reproducible_device};

const WIDTH: usize = 64;

/// Runs a fragment shader over a float target.
fn shade(device: &Device, extent: [u32; 2], shader: &Shader) -> zraster::Result<Pixels> {
    let target = Target::new(device, extent, Format::R32G32B32A32Sfloat, Format::D32Sfloat);
    device.submit(&target.record(|cmd| {
        cmd.bind_shaders(&pass_through().0, Some(shader)).unwrap();
        draw(cmd, &flat(0.5), [0.0; 4]);
    }))?;
    target.color.read()
}

fn pixel(shader: &Shader) -> zraster::Result<Vec<f32>> {
    Ok(shade(&reproducible_device(), [1, 1], shader)?.to_rgba32f()?.into_raw())
}

/// For each WGSL expression, its bits at each input.
///
/// An expression sees its input as the floats `a`, `b` and `c`, as their vector `v`, and as the words `bits`.
/// `m` is a matrix of the four inputs from this one on.
fn evaluate(device: &Device, declarations: &str, expressions: &[&str], inputs: &[[f32; 3]]) -> Vec<Vec<u32>> {
    let count = inputs.len();
    let store =
        |(index, expression)| format!("results[{index} * {count} + at] = bitcast<u32>({expression});\n");
    let source = format!(
        "{declarations}
        @group(0) @binding(0) var<storage> inputs: array<vec4<u32>>;
        @group(0) @binding(1) var<storage, read_write> results: array<u32>;
        fn input(at: u32) -> vec4f {{ return bitcast<vec4f>(inputs[at % {count}]); }}
        @fragment fn main(@builtin(position) position: vec4f) {{
            let at = (u32(position.y) * {WIDTH} + u32(position.x)) % {count};
            let bits = inputs[at].xyz;
            let v = bitcast<vec3f>(bits);
            let a = v.x; let b = v.y; let c = v.z;
            let m = mat4x4(input(at), input(at + 1), input(at + 2), input(at + 3));
            {}
        }}",
        expressions.iter().enumerate().map(store).collect::<String>()
    );
    let shader = ShaderModule::from_wgsl("test.wgsl", &source).unwrap().fragment().unwrap();
    let padded: Vec<[f32; 4]> = inputs.iter().map(|&[a, b, c]| [a, b, c, 1.0]).collect();
    let inputs = device.create_buffer(&padded).unwrap();
    let results = device.create_buffer(&vec![0u32; count * expressions.len()]).unwrap();
    let extent = [WIDTH, count.div_ceil(WIDTH)].map(|side| side as u32);
    Target::new(device, extent, Format::R8G8B8A8Unorm, Format::D32Sfloat).render(|cmd| {
        cmd.bind_shaders(&pass_through().0, Some(&shader)).unwrap();
        cmd.bind_buffer(0, 0, &inputs).unwrap();
        cmd.bind_buffer(0, 1, &results).unwrap();
        draw(cmd, &flat(0.5), [0.0; 4]);
    });
    results.read::<u32>().unwrap().chunks(count).map(<[u32]>::to_vec).collect()
}

/// Every pair of edge values, then random bits, then random numbers of ordinary sizes.
fn edge_and_random_inputs() -> Vec<[f32; 3]> {
    let least = f32::MIN_POSITIVE;
    let below_one = 1.0f32.next_down();
    let magnitudes = [
        [0.0, 1e-45, 1e-39, least, least.next_up(), 1e-19, 6e-8, 0.5, below_one, 1.0, 1.0f32.next_up(), 2.0],
        [
            2.5,
            3.0,
            std::f32::consts::PI,
            127.5,
            65520.0,
            8388608.0,
            2147483648.0,
            4294967296.0,
            2e19,
            f32::MAX,
            f32::INFINITY,
            f32::from_bits(0x7fa1_2345),
        ],
    ];
    let edges: Vec<f32> = magnitudes.as_flattened().iter().flat_map(|&edge| [edge, -edge]).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut inputs = Vec::new();
    for (&a, &b) in edges.iter().flat_map(|a| edges.iter().map(move |b| (a, b))) {
        inputs.push([a, b, edges[random.u32(..edges.len() as u32) as usize]]);
    }
    inputs.extend((0..4096).map(|_| [(); 3].map(|()| f32::from_bits(random.u32(..)))));
    for scale in [1.0 / 64.0, 1.0, 2.0, 8.0, 128.0, 65536.0] {
        let mut number = || random.i32(..) as f32 / 2147483648.0 * scale;
        inputs.extend((0..4096).map(|_| [number(), number(), number()]));
    }
    inputs
}
