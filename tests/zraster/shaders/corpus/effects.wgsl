enable primitive_index;

struct Counters { total: atomic<u32>, bins: array<atomic<i32>> }
struct Push { matrix: mat2x2<f32>, steps: u32 }
struct Varyings { @builtin(position) position: vec4<f32>, @location(0) uv: vec2<f32> }
struct Output { @location(0) color: vec4<f32>, @builtin(frag_depth) depth: f32, @builtin(sample_mask) mask: u32 }

@group(0) @binding(0) var<storage, read_write> counters: Counters;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var linear: sampler;
@group(0) @binding(3) var depths: texture_depth_2d;
@group(0) @binding(4) var less: sampler_comparison;
var<immediate> push: Push;
var<private> seed = vec2(1u, 2u);
override threshold: f32 = 0.5;
const WEIGHTS = array(0.25, 0.5, 0.25);

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let uv = vec2(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Varyings(vec4(push.matrix * uv - 1.0, 0.0, 1.0), uv);
}

fn tap(source: texture_2d<f32>, uv: vec2<f32>, sum: ptr<function, vec4<f32>>) -> bool {
    *sum += textureSample(source, linear, uv) * WEIGHTS[seed.x % 3u];
    if (*sum).a < threshold {
        discard;
    }
    seed = seed.yx * 3u;
    return dpdyFine(uv.y) > 1.0;
}

@fragment
fn fragment(in: Varyings, @builtin(primitive_index) primitive: u32) -> Output {
    var sum = vec4(0.0);
    var step = 0u;
    loop {
        if tap(image, in.uv * f32(step), &sum) { continue; }
        continuing {
            step++;
            break if step >= push.steps;
        }
    }
    switch atomicAdd(&counters.total, 1u) {
        case 0u, 1u: { atomicMax(&counters.bins[primitive], frexp(sum.x).exp); }
        default: { sum *= textureSampleCompare(depths, less, in.uv, in.position.z); }
    }
    return Output(sum, textureLoad(depths, vec2<u32>(in.position.xy), 0), arrayLength(&counters.bins));
}
