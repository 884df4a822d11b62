// All that a fragment shader's inputs need of a primitive. A compiler drops what a shader does not use.

import package::config::fragment::{
    FLAT, INTERPOLATES, NEEDS_DEPTH_PLANE, READS_POSITION, SHADES_SAMPLES, VARYINGS, VARYING_CAPACITY,
    VARYING_COUNT, Varying,
};
import package::config::geometry::VERTEX_TEXELS;
import package::depth::fragment_tests::{Fragment, TestedPrimitive};
import package::math::bits::has;
import package::memory::params::params;
import package::memory::primitive::{
    INFO_FRONT_FACING, RECORD_BOX, RECORD_VERTICES, SUBPIXELS, pixel_centre, record_of,
};
import package::memory::texels::{primitive_texel, vertex_texel};
import package::raster::depth_plane::{DepthPlane, load_depth_plane};
import package::raster::interpolation::{
    Barycentrics, Weights, barycentrics_of, barycentrics_of_four, interpolant, primitive_weights,
};
import package::raster::point_coord::load_inverse_point_size;
import package::raster::samples::sample_offset;

struct Interpolants {
    weights: Weights,
    // For each of VARYINGS, the bits of its `interpolant`. A flat one has only its value, in the first word.
    varyings: array<vec3<u32>, VARYING_CAPACITY>,
    // False if every input is the same at all three vertices. Any weights would do then, and all paths use zeros.
    needs_weights: bool,
    // For PointCoord.
    centre: vec2<i32>,
    inverse_point_size: f32,
    index: u32,
    // The record's, which has some bits of the depth plane.
    info: u32,
}

struct PrimitiveInputs {
    tested: TestedPrimitive,
    interpolants: Interpolants,
}

// `shape` is the record's texel of that name. `origin` is the first pixel of a block or tile that it touches.
fn load_interpolants(slot: u32, shape: vec4<u32>, origin: vec2<i32>) -> Interpolants {
    let vertices = primitive_texel(record_of(slot) + RECORD_VERTICES);
    var loaded = Interpolants();
    loaded.centre = vec2<i32>(shape.xy);
    loaded.inverse_point_size = load_inverse_point_size(slot, shape);
    loaded.index = vertices.w;
    loaded.info = shape.w;
    @if(INTERPOLATES) {
        loaded.weights = primitive_weights(slot, shape, vertices.xyz, pixel_centre(origin));
    }
    loaded.needs_weights = READS_POSITION;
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
            loaded.varyings[index].x = three[0][word];
        } else {
            let values = bitcast<vec3<f32>>(vec3(three[0][word], three[1][word], three[2][word]));
            loaded.varyings[index] = bitcast<vec3<u32>>(interpolant(loaded.weights, values));
            loaded.needs_weights |= any(loaded.varyings[index].yz != vec2(0u));
        }
    }
    return loaded;
}

fn load_primitive_inputs(slot: u32, shape: vec4<u32>, origin: vec2<i32>) -> PrimitiveInputs {
    var plane = DepthPlane();
    @if(NEEDS_DEPTH_PLANE) {
        plane = load_depth_plane(slot, primitive_texel(record_of(slot) + RECORD_BOX));
    }
    return PrimitiveInputs(TestedPrimitive(plane, has(shape.w, INFO_FRONT_FACING)), load_interpolants(slot, shape, origin));
}

// `point` is in subpixels.
fn needed_barycentrics(interpolants: Interpolants, point: vec2<i32>) -> Barycentrics {
    let at = barycentrics_of(interpolants.weights, point);
    let pairs = select(vec4(0.0), vec4(at.perspective, at.linear), interpolants.needs_weights);
    return Barycentrics(pairs.xy, pairs.zw, at.inverse_w);
}

// Where in a pixel the shader runs, in subpixels. `sample` is that of `Fragment`.
fn shading_point(pixel: vec2<i32>, sample: u32) -> vec2<i32> {
    return pixel_centre(pixel) + select(vec2(0), sample_offset(sample), SHADES_SAMPLES);
}

fn fragment_barycentrics(interpolants: Interpolants, fragment: Fragment) -> Barycentrics {
    return needed_barycentrics(interpolants, shading_point(fragment.pixel, fragment.sample));
}

// At the shading points of four pixels, which are given as their columns and their rows.
fn weights_of_four(interpolants: Interpolants, pixels: array<vec4<i32>, 2>, sample: u32) -> array<Barycentrics, 4> {
    let in_pixel = shading_point(vec2(0), sample);
    var four: array<Barycentrics, 4>;
    // The branch also keeps a CPU's compiler from moving each chain to its use, and so running them in turn.
    if interpolants.needs_weights & (params.control_zero == 0u) {
        four = barycentrics_of_four(interpolants.weights, in_pixel.x + SUBPIXELS * pixels[0], in_pixel.y + SUBPIXELS * pixels[1]);
    }
    return four;
}
