// Tests, shades and blends in submission order. It serves every draw that is not opaque.
//
// Each lane first skips ahead to its next fragment that can have an effect. Only then does it go on to the shader,
// so that the lanes arrive there together, whichever primitives they are at.

import package::config::attachments::SAMPLES;
import package::config::fragment::{FRAGMENT_SHADER, NEEDS_COVERAGE, SHADES_SAMPLES};
import package::config::shader::DERIVATIVES;
import package::config::shape::{ROUND_PRIMITIVES, WORKGROUP_SIZE};
import package::depth::fragment_tests::{Fragment, PixelResults};
import package::depth::test_state::TestState;
import package::gpu::held_pixel::{HeldPixel, hold_drawn, load_pixel, store_pixel};
import package::gpu::rounds::{
    begin_round, box_holds, candidates, covered_samples, open_tile, round_count, staged, staged_boxes,
    staged_info, staged_primitive,
};
import package::gpu::tile::{Tile, pixel_in_tile};
import package::math::exact::begin_exact_arithmetic;
import package::memory::params::{hidden_count, params};
import package::raster::mask::{Mask, has_any, take_first};
import package::schedule::items::Invocation;
import package::schedule::region::in_region;
import package::shading::draw_fragment::{draw_fragment, needs_shader, test_before_shading};
import package::shading::draw_state::{DrawState, draw_state_for, no_draw_state};
import package::shading::fragment_shader::pixel_of_quad;
import package::shading::interpolants::{Interpolants, PrimitiveInputs, load_interpolants};
import package::shading::own_quad::{begin_quad_around, quad_corner};
import package::shading::shader_hooks::{begin_shading, end_shading};

// Beside each primitive that rounds.wgsl stages.
var<workgroup> staged_interpolants: array<Interpolants, ROUND_PRIMITIVES>;

// How far a lane has got through a round.
struct Progress {
    // The candidates that it has not begun.
    left: Mask,
    // The staged primitive that it is at, and a sample mask of what is still to be drawn of it.
    index: u32,
    samples: u32,
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    begin_shading();
    let lane = invocation.local.x;
    let tile = open_tile(invocation);
    let at = in_region(tile.place, tile.place.origin + pixel_in_tile(lane));
    var held = load_pixel(at);
    var state = no_draw_state();
    for (var round: u32 = 0u; round < round_count(tile); round++) {
        let loaded = begin_round(tile, round, lane, held.depths);
        @if(FRAGMENT_SHADER) if loaded.is_staged {
            staged_interpolants[lane] = load_interpolants(loaded.slot, loaded.shape, tile.place.origin);
        }
        for (var progress: Progress = Progress(candidates(tile, round, lane), 0u, 0u); has_more(progress);) {
            draw_next_fragment(&held, &state, &progress, tile, pixel_in_tile(lane));
        }
    }
    store_pixel(at, held);
    end_shading();
}

fn has_more(progress: Progress) -> bool {
    return has_any(progress.left) | (progress.samples != 0u);
}

fn draw_next_fragment(
    held: ptr<function, HeldPixel>,
    state: ptr<function, DrawState>,
    progress: ptr<function, Progress>,
    tile: Tile,
    in_tile: vec2<i32>,
) {
    var fragment: Fragment;
    var early: PixelResults;
    loop {
        fragment = take_fragment(state, progress, tile, in_tile);
        early = test_before_shading(state.tested.tests, staged_primitive(staged[progress.index]), fragment, held.depths);
        continuing {
            break if needs_shader(fragment, early) | (early.changed != 0u) | !has_more(*progress);
        }
    }
    var primitive = PrimitiveInputs(staged_primitive(staged[progress.index]), Interpolants());
    @if(FRAGMENT_SHADER) {
        primitive.interpolants = staged_interpolants[progress.index];
    }
    @if(DERIVATIVES) if needs_shader(fragment, early) {
        begin_quad_around(primitive, fragment, quad_coverage(progress.index, state.tested, tile, in_tile));
    }
    hold_drawn(held, state.blend, draw_fragment(state.tested.tests, primitive, fragment, held.depths, early));
}

// It has no samples if its primitive misses the pixel.
fn take_fragment(state: ptr<function, DrawState>, progress: ptr<function, Progress>, tile: Tile, in_tile: vec2<i32>) -> Fragment {
    if !SHADES_SAMPLES | (progress.samples == 0u) {
        var left = progress.left;
        let index = take_first(&left);
        *state = draw_state_for(*state, staged_info(staged[index]));
        *progress = Progress(left, index, covered_samples(staged[index], state.tested, tile, in_tile));
    }
    var fragment = Fragment(tile.place.origin + in_tile, progress.samples, 0u);
    @if(SHADES_SAMPLES) {
        fragment.sample = firstTrailingBit(progress.samples) % SAMPLES;
        fragment.covered &= 1u << fragment.sample;
    }
    progress.samples &= ~fragment.covered;
    return fragment;
}

// The sample mask of each pixel of a lane's quad, if the shader can tell.
fn quad_coverage(index: u32, state: TestState, tile: Tile, in_tile: vec2<i32>) -> vec4<u32> {
    var covered = vec4(0u);
    @if(NEEDS_COVERAGE) for (var pixel: u32 = 0u; pixel < hidden_count(4u); pixel++) {
        let neighbour = pixel_of_quad(quad_corner(in_tile), pixel);
        let samples = covered_samples(staged[index], state, tile, neighbour);
        covered = vec4(covered.yzw, select(0u, samples, box_holds(staged_boxes[index], neighbour)));
    }
    return covered;
}
