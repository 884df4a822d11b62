// Runs the user's fragment shader on a pixel of the current primitive.

import package::color::alpha_to_coverage::alpha_to_coverage;
import package::config::attachments::SAMPLES;
import package::config::fragment::{
    FLAT, INTERPOLATES, LINEAR, NEEDS_DEPTH_PLANE, READS_POSITION, REPLACES_DEPTH, SHADES_SAMPLES, VARYINGS,
    VARYING_CAPACITY, VARYING_COUNT, Varying, WRITES_SAMPLE_MASK,
};
import package::config::geometry::VERTEX_TEXELS;
import package::config::output::{ALPHA_TO_COVERAGE, OUT_ALPHA};
import package::config::shader::{
    DERIVATIVES, IN_FRONT_FACING, IN_POINT_COORD, IN_POSITION, IN_PRIMITIVE_INDEX, IN_SAMPLE_INDEX,
    IN_SAMPLE_MASK, IN_SAMPLE_POSITION, OUT_FRAG_DEPTH, OUT_SAMPLE_MASK, QUAD_IN_STEP,
};
import package::config::shape::BLOCK_WIDTH;
import package::math::bits::has;
import package::math::exact::{EXPONENT_BITS, SIGN_BIT};
import package::memory::params::params;
import package::memory::primitive::{
    INFO_FRONT_FACING, RECORD_BOX, RECORD_VERTICES, SUBPIXELS, pixel_centre, record_of,
};
import package::memory::texels::{primitive_texel, vertex_texel};
import package::raster::depth_plane::{
    DepthPlane, biased_depth, fixed_depth_at, load_depth_plane, unbiased_depth,
};
import package::raster::interpolation::{
    Barycentrics, Weights, barycentrics_of, barycentrics_of_four, interpolant, interpolate, primitive_weights,
};
import package::raster::mask::{Mask, Pixels, first_pixel, samples_at};
import package::raster::point_coord::{load_inverse_point_size, point_coord};
import package::raster::samples::{ALL_SAMPLES, sample_offset};
import package::schedule::block::{block_origin, pixel_of};
import package::shading::derivatives::{enter_quad_pixel, keep_quad_inputs, prepare_quad};
import package::shading::shader_hooks::{discarded, invoke_shader, shader_in, shader_out};

// What is known of the current primitive. `load_fragment_inputs` sets all of these.
var<private> weights: Weights;
// For each component of an input, the result of `interpolant`.
var<private> varyings: array<vec3<f32>, VARYING_CAPACITY>;
// False if every input is the same at all three vertices. Any weights would do then, and all paths use zeros.
var<private> needs_weights: bool;
// Loaded only if something needs a depth at each pixel.
var<private> depth_plane: DepthPlane;
var<private> primitive_vertices: vec3<u32>;
var<private> primitive_shape: vec4<u32>;
var<private> inverse_point_size: f32;

// `shape` is the record's texel of that name.
fn load_fragment_inputs(slot: u32, shape: vec4<u32>) {
    let record = record_of(slot);
    let vertices = primitive_texel(record + RECORD_VERTICES);
    primitive_vertices = vertices.xyz;
    primitive_shape = shape;
    inverse_point_size = load_inverse_point_size(slot, shape);
    @if(INTERPOLATES) {
        weights = primitive_weights(slot, shape, primitive_vertices, pixel_centre(block_origin));
    }
    needs_weights = READS_POSITION;
    // The compiler drops the loads of texels that no input lies in.
    var texels: array<array<vec4<u32>, 3>, VERTEX_TEXELS>;
    @unroll for (var texel: u32 = 0u; texel < VERTEX_TEXELS; texel++) {
        let at = vertices + texel;
        texels[texel] = array(vertex_texel(at.x), vertex_texel(at.y), vertex_texel(at.z));
    }
    @unroll for (var index: u32 = 0u; index < VARYING_COUNT; index++) {
        const component: Varying = VARYINGS[index];
        const word: u32 = component.vertex_word % 4u;
        let three = texels[component.vertex_word / 4u];
        if component.interpolation == FLAT {
            shader_in[component.input_word] = three[0][word];
        } else {
            varyings[index] = interpolant(weights, bitcast<vec3<f32>>(vec3(three[0][word], three[1][word], three[2][word])));
            needs_weights |= any(bitcast<vec2<u32>>(varyings[index].yz) != vec2(0u));
        }
    }
    shader_in[IN_FRONT_FACING] = u32(has(shape.w, INFO_FRONT_FACING));
    shader_in[IN_PRIMITIVE_INDEX] = vertices.w;
    @if(NEEDS_DEPTH_PLANE) {
        depth_plane = load_depth_plane(slot, primitive_texel(record + RECORD_BOX));
    }
}

// A fragment's depth, with its bias still apart.
struct FragmentDepth {
    unbiased: f32,
    bias: f32,
}

// At a sample, after the shader has run. A depth that the shader writes replaces the biased one. NaN counts as 0.
fn fragment_depth(pixel: vec2<i32>, sample: u32) -> FragmentDepth {
    @if(REPLACES_DEPTH) {
        let bits = shader_out[OUT_FRAG_DEPTH];
        return FragmentDepth(bitcast<f32>(select(bits, 0u, (bits & ~SIGN_BIT) > EXPONENT_BITS)), 0.0);
    } @else {
        let fixed = fixed_depth_at(depth_plane, pixel_centre(pixel) + sample_offset(sample));
        return FragmentDepth(unbiased_depth(depth_plane, fixed), depth_plane.bias);
    }
}

fn depth_at(point: vec2<i32>) -> f32 {
    return biased_depth(depth_plane, fixed_depth_at(depth_plane, point));
}

// The sample that the shader runs for, where it runs for each.
var<private> shaded_sample: u32;

// Where in a pixel the shader runs, in subpixels.
fn shading_point(pixel: vec2<i32>) -> vec2<i32> {
    return pixel_centre(pixel) + select(vec2(0), sample_offset(shaded_sample), SHADES_SAMPLES);
}

fn needed_barycentrics(point: vec2<i32>) -> Barycentrics {
    let at = barycentrics_of(weights, point);
    let pairs = select(vec4(0.0), vec4(at.perspective, at.linear), needs_weights);
    return Barycentrics(pairs.xy, pairs.zw, at.inverse_w);
}

// At the shading points of four pixels of the block.
fn weights_of_four(pixels: vec4<u32>) -> array<Barycentrics, 4> {
    let first = shading_point(block_origin);
    var four: array<Barycentrics, 4>;
    // The branch also keeps a CPU's compiler from moving each chain to its use, and so running them in turn.
    if needs_weights & (params.control_zero == 0u) {
        four = barycentrics_of_four(weights, first.x + SUBPIXELS * vec4<i32>(pixels % BLOCK_WIDTH), first.y + SUBPIXELS * vec4<i32>(pixels / BLOCK_WIDTH));
    }
    return four;
}

// The centre of a partly covered pixel may lie outside the primitive. Its first covered sample stands in.
fn centroid_weights(pixel: vec2<i32>, samples: u32, at_centre: Barycentrics) -> Barycentrics {
    @if(SAMPLES > 1) {
        let partial = (samples != 0u) & (samples != ALL_SAMPLES);
        return needed_barycentrics(select(shading_point(pixel), pixel_centre(pixel) + sample_offset(firstTrailingBit(samples)), partial));
    } @else {
        return at_centre;
    }
}

// `samples` has a bit for each covered sample.
fn fill_inputs(pixel: vec2<i32>, samples: u32, at_centre: Barycentrics, at_centroid: Barycentrics) {
    @unroll for (var index: u32 = 0u; index < VARYING_COUNT; index++) {
        const component: Varying = VARYINGS[index];
        if component.interpolation != FLAT {
            let perspective = select(at_centre.perspective, at_centroid.perspective, component.centroid);
            let linear = select(at_centre.linear, at_centroid.linear, component.centroid);
            let weight = select(perspective, linear, component.interpolation == LINEAR);
            shader_in[component.input_word] = bitcast<u32>(interpolate(varyings[index], weight));
        }
    }
    // position.z is biased, and not clamped.
    let in_pixel = vec2<f32>(shading_point(vec2(0))) / f32(SUBPIXELS);
    let position = bitcast<vec4<u32>>(vec4(vec2<f32>(pixel) + in_pixel, depth_at(shading_point(pixel)), at_centre.inverse_w));
    shader_in[IN_POSITION] = position.x;
    shader_in[IN_POSITION + 1u] = position.y;
    shader_in[IN_POSITION + 2u] = position.z;
    shader_in[IN_POSITION + 3u] = position.w;
    shader_in[IN_SAMPLE_MASK] = samples;
    let in_point = bitcast<vec2<u32>>(point_coord(primitive_shape, inverse_point_size, shading_point(pixel)));
    shader_in[IN_POINT_COORD] = in_point.x;
    shader_in[IN_POINT_COORD + 1u] = in_point.y;
    shader_in[IN_SAMPLE_INDEX] = shaded_sample;
    shader_in[IN_SAMPLE_POSITION] = bitcast<u32>(in_pixel.x);
    shader_in[IN_SAMPLE_POSITION + 1u] = bitcast<u32>(in_pixel.y);
}

// With derivatives, the pixel's quad must have been begun.
fn shade_pixel(pixel: vec2<i32>, samples: u32, at_centre: Barycentrics) {
    fill_inputs(pixel, samples, at_centre, centroid_weights(pixel, samples, at_centre));
    @if(DERIVATIVES) {
        enter_quad_pixel(u32(pixel.x & 1) + 2u * u32(pixel.y & 1));
    }
    invoke_shader();
}

// The pixels of the block's first quad, by their numbers and as bits.
const QUAD_PIXELS: vec4<u32> = vec4(0u, 1u, BLOCK_WIDTH, BLOCK_WIDTH + 1u);
const QUAD_BITS: u32 = 3u | (3u << BLOCK_WIDTH);

// The top left pixel of the quad that has the first of `pixels`.
fn first_quad(pixels: Pixels) -> u32 {
    return first_pixel(pixels) & ~(1u | BLOCK_WIDTH);
}

// Works out the derivatives of a quad, from the inputs of all four pixels, covered or not.
fn begin_quad(corner: u32, covered: Mask, four: array<Barycentrics, 4>) {
    @unroll for (var index: u32 = 0u; index < 4u; index++) {
        let bit = corner | QUAD_PIXELS[index];
        let samples = samples_at(covered, bit);
        // Unless this run is also the one that gives the outputs, derivatives are between the pixels' centres.
        @if(QUAD_IN_STEP) {
            fill_inputs(pixel_of(bit), samples, four[index], centroid_weights(pixel_of(bit), samples, four[index]));
        } @else {
            fill_inputs(pixel_of(bit), samples, four[index], four[index]);
        }
        keep_quad_inputs(index);
    }
    prepare_quad();
}

// The samples that the shader's last run let through.
fn samples_kept() -> u32 {
    var kept = select(ALL_SAMPLES, shader_out[OUT_SAMPLE_MASK] & ALL_SAMPLES, WRITES_SAMPLE_MASK);
    @if(ALPHA_TO_COVERAGE) {
        kept &= alpha_to_coverage(bitcast<f32>(shader_out[OUT_ALPHA]), SAMPLES);
    }
    return select(kept, 0u, discarded);
}
