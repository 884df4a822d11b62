// Runs the user's fragment shader on a pixel of the current primitive.

// import coverage, depth_plane, derivatives, interpolation

const PERSPECTIVE: u32 = 0u;
const LINEAR: u32 = 1u;
const FLAT: u32 = 2u;

// One component of a shader's input.
struct Varying {
    input_word: u32,
    vertex_word: u32,
    interpolation: u32,
    centroid: bool,
}

var<private> varyings: array<vec3<f32>, VARYING_CAPACITY>;
// False if every input is the same at all three vertices. Any weights would do then, and all paths use zeros.
var<private> needs_weights: bool;
// Loaded only if something needs a depth at each pixel.
var<private> depth_plane: DepthPlane;
var<private> vertex_addresses: vec3<u32>;

// `shape` is the record's quad of that name.
fn load_fragment_inputs(slot: u32, shape: vec4<u32>) {
    let record = record_of(slot);
    let vertices = primitive_quad(record + RECORD_VERTICES);
    vertex_addresses = vertices.xyz;
    if INTERPOLATES {
        load_weights(slot, shape, vertex_addresses);
    }
    needs_weights = READS_POSITION;
    // The compiler drops the loads of quads that no input lies in.
    var quads: array<array<vec4<u32>, 3>, VERTEX_QUADS>;
    for (var quad: u32 = 0u; quad < VERTEX_QUADS; quad++) {
        let at = vertices + quad;
        quads[quad] = array(vertex_quad(at.x), vertex_quad(at.y), vertex_quad(at.z));
    }
    for (var index: u32 = 0u; index < VARYING_COUNT; index++) {
        const component: Varying = VARYINGS[index];
        const word: u32 = component.vertex_word % 4u;
        let three = quads[component.vertex_word / 4u];
        if component.interpolation == FLAT {
            shader_in[component.input_word] = three[0][word];
        } else {
            varyings[index] = differences(bitcast<vec3<f32>>(vec3(three[0][word], three[1][word], three[2][word])));
            needs_weights |= any(bitcast<vec2<u32>>(varyings[index].yz) != vec2(0u));
        }
    }
    shader_in[IN_FRONT_FACING] = u32(has(shape.w, INFO_FRONT_FACING));
    shader_in[IN_PRIMITIVE_INDEX] = vertices.w;
    if NEEDS_DEPTH_PLANE {
        depth_plane = load_depth_plane(slot, primitive_quad(record + RECORD_BOX));
    }
}

fn depth_at(point: vec2<i32>) -> f32 {
    return biased_depth(depth_plane, fixed_depth_at(depth_plane, point));
}

// `samples` has a bit for each covered sample.
fn shade_pixel(pixel: vec2<i32>, samples: u32) {
    let centre = pixel_centre(pixel);
    // The centre of a partly covered pixel may lie outside the primitive.
    let partial = (samples != 0u) & (samples != (1u << SAMPLES) - 1u);
    let centroid = centre + select(vec2(0), sample_offset(firstTrailingBit(samples) & 3u), partial);
    shade_with(pixel, samples, needed_barycentrics(centre), needed_barycentrics(centroid));
}

fn needed_barycentrics(point: vec2<i32>) -> Barycentrics {
    let at = barycentrics_at(point);
    let pairs = select(vec4(0.0), vec4(at.perspective, at.linear), needs_weights);
    return Barycentrics(pairs.xy, pairs.zw, at.inverse_w);
}

fn shade_with(pixel: vec2<i32>, samples: u32, at_centre: Barycentrics, at_centroid: Barycentrics) {
    for (var index: u32 = 0u; index < VARYING_COUNT; index++) {
        const component: Varying = VARYINGS[index];
        if component.interpolation != FLAT {
            let perspective = select(at_centre.perspective, at_centroid.perspective, component.centroid);
            let linear = select(at_centre.linear, at_centroid.linear, component.centroid);
            let weight = select(perspective, linear, component.interpolation == LINEAR);
            shader_in[component.input_word] = bitcast<u32>(interpolate(varyings[index], weight));
        }
    }
    // position.z is biased, and not clamped.
    let position = bitcast<vec4<u32>>(vec4(vec2<f32>(pixel) + 0.5, depth_at(pixel_centre(pixel)), at_centre.inverse_w));
    shader_in[IN_POSITION] = position.x;
    shader_in[IN_POSITION + 1u] = position.y;
    shader_in[IN_POSITION + 2u] = position.z;
    shader_in[IN_POSITION + 3u] = position.w;
    shader_in[IN_SAMPLE_MASK] = samples;
    if DERIVATIVES {
        enter_quad_pixel(u32(pixel.x & 1) + 2u * u32(pixel.y & 1));
    }
    invoke_shader();
}

// Those of `pixels` that are shaded next. With derivatives, that is one quad, made ready here.
fn next_pixels(pixels: Pixels) -> Pixels {
    if DERIVATIVES {
        let corner = firstTrailingBit(pixels.bits) & ~(1u | BLOCK_WIDTH);
        record_quad_operands(pixel_of(pixels.base + corner));
        return Pixels(pixels.bits & ((3u | (3u << BLOCK_WIDTH)) << corner), pixels.base);
    } else {
        return pixels;
    }
}

fn record_quad_operands(corner: vec2<i32>) {
    // Spelt out as even, so that the compiler knows which pixel of the quad each run is.
    let even = corner & vec2(~1);
    quad_operands = array<mat4x4<f32>, DERIVATIVE_SLOTS>();
    helper = true;
    for (var replays: u32 = 1u; ; replays++) {
        operands_changed = false;
        if FEW_DERIVATIVES {
            for (var pixel: u32 = 0u; pixel < QUAD_PIXELS; pixel++) {
                replay_pixel(even, pixel);
            }
        } else {
            // Four copies of such a shader would take too long to compile.
            for (var pixel: u32 = params.zero; pixel < 4u; pixel++) {
                replay_pixel(even, pixel);
            }
        }
        // Each replay settles at least one more slot.
        if (replays == DERIVATIVE_SLOTS) | !operands_changed {
            break;
        }
    }
    helper = false;
}

fn replay_pixel(corner: vec2<i32>, pixel: u32) {
    shade_pixel(corner | vec2(i32(pixel % 2u), i32(pixel / 2u)), (1u << SAMPLES) - 1u);
}

// The samples that the shader's last run let through.
fn samples_kept() -> u32 {
    let all_samples = (1u << SAMPLES) - 1u;
    return select(select(all_samples, shader_out[OUT_SAMPLE_MASK] & all_samples, WRITES_SAMPLE_MASK), 0u, discarded);
}
