// Runs the user's fragment shader on one fragment of a primitive.

import package::color::alpha_to_coverage::alpha_to_coverage;
import package::color::output::Colors;
import package::config::attachments::SAMPLES;
import package::config::color_outputs::{OUTPUTS, OUTPUT_COUNT};
import package::config::fragment::{
    FLAT, INTERPOLATES_AT, LINEAR, VARYINGS, VARYING_COUNT, Varying, WRITES_SAMPLE_MASK,
};
import package::config::output::{ALPHA_TO_COVERAGE, DUAL_SOURCE, OUT_ALPHA, OUT_SECOND_COLOR};
import package::config::shader::{
    DERIVATIVES, IN_FRONT_FACING, IN_POINT_COORD, IN_POSITION, IN_PRIMITIVE_INDEX, IN_SAMPLE_INDEX,
    IN_SAMPLE_MASK, IN_SAMPLE_POSITION, OUT_FRAG_DEPTH, OUT_SAMPLE_MASK, QUAD_IN_STEP,
};
import package::depth::fragment_tests::Fragment;
import package::memory::primitive::{SUBPIXELS, pixel_centre};
import package::raster::depth_plane::extrapolated_depth;
import package::raster::interpolation::{Barycentrics, interpolate};
import package::raster::point_coord::point_coord;
import package::raster::samples::{ALL_SAMPLES, sample_offset};
import package::shading::derivatives::{enter_quad_pixel, prepare_quad};
import package::shading::interpolants::{Interpolants, PrimitiveInputs, needed_barycentrics, shading_point};
import package::shading::interpolate_at::interpolate_from;
import package::shading::shader_hooks::{ShaderInputs, ShaderOutputs, invoke_shader, shader_is_discarded};

// What a run of the shader gives.
struct Shaded {
    // The samples that it lets through, as a sample mask.
    kept: u32,
    // The bits of its depth, if it writes one.
    depth: u32,
    colors: Colors,
}

// What stands in where the shader does not run.
fn not_shaded() -> Shaded {
    return Shaded(ALL_SAMPLES, 0u, Colors());
}

// The centre of a partly covered pixel may lie outside the primitive. Its first covered sample stands in.
fn centroid_weights(interpolants: Interpolants, fragment: Fragment, at_centre: Barycentrics) -> Barycentrics {
    @if(SAMPLES > 1) {
        let partial = (fragment.covered != 0u) & (fragment.covered != ALL_SAMPLES);
        let first_covered = pixel_centre(fragment.pixel) + sample_offset(firstTrailingBit(fragment.covered));
        return needed_barycentrics(interpolants, select(shading_point(fragment.pixel, fragment.sample), first_covered, partial));
    } @else {
        return at_centre;
    }
}

fn fragment_inputs(
    primitive: PrimitiveInputs,
    fragment: Fragment,
    at_centre: Barycentrics,
    at_centroid: Barycentrics,
) -> ShaderInputs {
    let interpolants = primitive.interpolants;
    var inputs = ShaderInputs();
    @unroll for (var index: u32 = 0u; index < VARYING_COUNT; index++) {
        const component: Varying = VARYINGS[index];
        let values = interpolants.varyings[index];
        if component.interpolation == FLAT {
            inputs[component.input_word] = values.x;
        } else {
            let perspective = select(at_centre.perspective, at_centroid.perspective, component.centroid);
            let linear = select(at_centre.linear, at_centroid.linear, component.centroid);
            let weight = select(perspective, linear, component.interpolation == LINEAR);
            inputs[component.input_word] = bitcast<u32>(interpolate(bitcast<vec3<f32>>(values), weight));
        }
    }
    let point = shading_point(fragment.pixel, fragment.sample);
    let in_pixel = vec2<f32>(shading_point(vec2(0), fragment.sample)) / f32(SUBPIXELS);
    // position.z is biased, and not clamped.
    let depth = extrapolated_depth(primitive.tested.plane, interpolants.info, point);
    let position = bitcast<vec4<u32>>(vec4(vec2<f32>(fragment.pixel) + in_pixel, depth, at_centre.inverse_w));
    let in_point = bitcast<vec2<u32>>(point_coord(interpolants.centre, interpolants.inverse_point_size, point));
    @unroll for (var word: u32 = 0u; word < 4u; word++) {
        inputs[IN_POSITION + word] = position[word];
    }
    @unroll for (var axis: u32 = 0u; axis < 2u; axis++) {
        inputs[IN_POINT_COORD + axis] = in_point[axis];
        inputs[IN_SAMPLE_POSITION + axis] = bitcast<u32>(in_pixel[axis]);
    }
    inputs[IN_FRONT_FACING] = u32(primitive.tested.front);
    inputs[IN_PRIMITIVE_INDEX] = interpolants.index;
    inputs[IN_SAMPLE_MASK] = fragment.covered;
    inputs[IN_SAMPLE_INDEX] = fragment.sample;
    return inputs;
}

// The inputs with which a pixel takes part in its quad's derivatives.
fn quad_pixel_inputs(primitive: PrimitiveInputs, fragment: Fragment, at_centre: Barycentrics) -> ShaderInputs {
    // Unless this run is also the one that gives the outputs, derivatives are between the pixels' centres.
    @if(QUAD_IN_STEP) {
        return fragment_inputs(primitive, fragment, at_centre, centroid_weights(primitive.interpolants, fragment, at_centre));
    } @else {
        return fragment_inputs(primitive, fragment, at_centre, at_centre);
    }
}

// Works out the derivatives of a quad, from the inputs of all four pixels, covered or not.
fn begin_quad(interpolants: Interpolants, inputs: array<ShaderInputs, 4>) {
    @if(INTERPOLATES_AT) {
        interpolate_from(interpolants);
    }
    prepare_quad(inputs);
}

// The same for an invocation that has the whole quad: its top left pixel, and the sample mask of each of the four.
fn begin_own_quad(primitive: PrimitiveInputs, corner: vec2<i32>, covered: vec4<u32>, sample: u32, four: array<Barycentrics, 4>) {
    var inputs: array<ShaderInputs, 4>;
    @unroll for (var index: u32 = 0u; index < 4u; index++) {
        let fragment = Fragment(pixel_of_quad(corner, index), covered[index], sample);
        inputs[index] = quad_pixel_inputs(primitive, fragment, four[index]);
    }
    begin_quad(primitive.interpolants, inputs);
}

fn pixel_of_quad(corner: vec2<i32>, index: u32) -> vec2<i32> {
    return corner + vec2<i32>(vec2(index % 2u, index / 2u));
}

// The columns and the rows of a quad's pixels.
fn quad_from(corner: vec2<i32>) -> array<vec4<i32>, 2> {
    return array(corner.x + vec4(0, 1, 0, 1), corner.y + vec4(0, 0, 1, 1));
}

// With derivatives, the pixel's quad must have been begun.
fn shade_fragment(primitive: PrimitiveInputs, fragment: Fragment, at_centre: Barycentrics) -> Shaded {
    @if(INTERPOLATES_AT) {
        interpolate_from(primitive.interpolants);
    }
    @if(DERIVATIVES) {
        enter_quad_pixel(u32(fragment.pixel.x & 1) + 2u * u32(fragment.pixel.y & 1));
    }
    let at_centroid = centroid_weights(primitive.interpolants, fragment, at_centre);
    let outputs = invoke_shader(fragment_inputs(primitive, fragment, at_centre, at_centroid));
    var kept = select(ALL_SAMPLES, outputs[OUT_SAMPLE_MASK] & ALL_SAMPLES, WRITES_SAMPLE_MASK);
    @if(ALPHA_TO_COVERAGE) {
        kept &= alpha_to_coverage(bitcast<f32>(outputs[OUT_ALPHA]), SAMPLES);
    }
    return Shaded(select(kept, 0u, shader_is_discarded()), outputs[OUT_FRAG_DEPTH], colors_of(outputs));
}

fn colors_of(outputs: ShaderOutputs) -> Colors {
    var colors = Colors();
    @unroll for (var word: u32 = 0u; word < 4u; word++) {
        @unroll for (var index: u32 = 0u; index < OUTPUT_COUNT; index++) {
            colors.outputs[index][word] = outputs[OUTPUTS[index].output_word + word];
        }
        @if(DUAL_SOURCE) {
            colors.second[word] = outputs[OUT_SECOND_COLOR + word];
        }
    }
    return colors;
}
