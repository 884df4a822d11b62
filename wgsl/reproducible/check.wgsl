// The shader of `zraster::reproducible::check`. It is plain WGSL, and is run as a user's would be.
//
// Each pixel of a square target takes one input, and stores what the host can work out too. Its colour
// depends on all the other functions, and on interpolation, derivatives and filtering, and goes into the digest.

// As in src/reproducible.rs, which also has the same results in the same order.
const CHECK_SIDE: u32 = 64u;
const CHECKED_RESULTS: u32 = 8u;

@group(0) @binding(0) var<storage> check_inputs: array<vec4<f32>>;
@group(0) @binding(1) var<storage, read_write> check_results: array<array<u32, CHECKED_RESULTS>>;
@group(0) @binding(2) var check_texture: texture_2d<f32>;
@group(0) @binding(3) var check_sampler: sampler;

struct CheckVertex {
    @builtin(position) position: vec4<f32>,
    @location(0) place: vec3<f32>,
}

// One triangle that covers the target, in perspective.
@vertex
fn check_vertex(@builtin(vertex_index) index: u32) -> CheckVertex {
    let corner = vec2(f32(index & 1u), f32(index >> 1u)) * 4.6 - 1.1;
    let w = exp(f32(index) * 0.7);
    let turn = mat3x3(vec3(cos(w), sin(w), 0.1), vec3(-sin(w), cos(w), 0.2), vec3(0.3, 0.1, 0.9));
    return CheckVertex(vec4(corner, 0.3 + 0.1 * sin(w), 1.0) * w, turn * vec3(corner, w));
}

@fragment
fn check_fragment(in: CheckVertex) -> @location(0) u32 {
    let at = u32(in.position.y) * CHECK_SIDE + u32(in.position.x);
    let v = check_inputs[at];
    check_results[at] = array(
        bitcast<u32>(v.x + v.y),
        bitcast<u32>(v.x * v.y),
        bitcast<u32>(v.x * v.y + v.z - v.x),
        bitcast<u32>(v.x / v.y),
        bitcast<u32>(sqrt(v.x)),
        bitcast<u32>(f32(bitcast<i32>(v.x))),
        bitcast<u32>(select(floor(v.x), round(v.x), v.y < v.z)),
        bitcast<u32>(select(v.x, v.y, at % 2u == 0u)),
    );
    let angles = vec4(sin(v.x), cos(v.y), atan2(v.x, v.y), asin(v.z));
    let powers = vec4(exp(v.x), log(v.y), pow(v.x, v.y), inverseSqrt(v.z));
    let words = vec4(pack2x16float(v.xy), pack4x8unorm(v), u32(i32(v.x)), u32(v.y) / (at % 7u));
    let texel = textureSample(check_texture, check_sampler, in.place.xy * 3.0);
    let surface = vec4(reflect(normalize(in.place), dpdx(in.place)), in.position.w) + texel;
    let of_inputs = (bitcast<vec4<u32>>(angles) * 31u + bitcast<vec4<u32>>(powers)) * 31u + words;
    return dot(of_inputs * 31u + bitcast<vec4<u32>>(surface), vec4(1u, 101u, 10007u, 1000003u));
}
