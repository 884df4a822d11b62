// Shades each pixel once for each primitive that visibility.wgsl found to win a sample of it.

import package::color::samples::write_samples;
import package::config::attachments::SAMPLES;
import package::config::fragment::NEEDS_COVERAGE;
import package::config::shader::DERIVATIVES;
import package::config::shape::WORKGROUP_SIZE;
import package::depth::fragment_tests::Fragment;
import package::gpu::tile::{Tile, load_element, pixel_in_tile, tile_of, winner_address};
import package::math::exact::begin_exact_arithmetic;
import package::memory::draw_entry::Blend;
import package::memory::params::{hidden_count, params};
import package::memory::primitive::{RECORD_SHAPE, record_of};
import package::memory::scratch::scratch;
import package::memory::texels::primitive_texel;
import package::schedule::items::Invocation;
import package::schedule::region::in_region;
import package::shading::fragment_shader::{pixel_of_quad, shade_fragment};
import package::shading::interpolants::{fragment_barycentrics, load_primitive_inputs};
import package::shading::opaque_draw::{no_opaque_draw, opaque_draw_for, winner_coverage};
import package::shading::own_quad::{begin_quad_around, quad_corner};
import package::shading::shader_hooks::{begin_shading, end_shading};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    begin_shading();
    let tile = tile_of(load_element(invocation));
    var winners = vec4(0u);
    if tile.list.x != tile.list.y {
        @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
            winners[sample] = scratch.words[winner_address(tile, invocation.local.x, sample)];
        }
    }
    let pixel = tile.place.origin + pixel_in_tile(invocation.local.x);
    var draw = no_opaque_draw();
    while any(winners != vec4(0u)) {
        let winner = max(max(winners.x, winners.y), max(winners.z, winners.w));
        let is_won = winners == vec4(winner);
        winners = select(winners, vec4(0u), is_won | vec4(SAMPLES == 1u));
        let shape = primitive_texel(record_of(winner - 1u) + RECORD_SHAPE);
        draw = opaque_draw_for(draw, shape.w);
        if draw.is_in_group {
            shade_winner(tile, pixel, winner - 1u, shape, dot(vec4<u32>(is_won), vec4(1u, 2u, 4u, 8u)));
        }
    }
    end_shading();
}

// `shape` is the record's texel of that name, and `won` is a sample mask.
fn shade_winner(tile: Tile, pixel: vec2<i32>, slot: u32, shape: vec4<u32>, won: u32) {
    let primitive = load_primitive_inputs(slot, shape, pixel);
    var fragment = Fragment(pixel, won, 0u);
    @if(NEEDS_COVERAGE) {
        fragment.covered = winner_coverage(slot, shape, pixel).x;
    }
    @if(DERIVATIVES) {
        var covered = vec4(0u);
        @if(NEEDS_COVERAGE) for (var index: u32 = 0u; index < hidden_count(4u); index++) {
            covered = vec4(covered.yzw, winner_coverage(slot, shape, pixel_of_quad(quad_corner(pixel), index)).x);
        }
        begin_quad_around(primitive, fragment, covered);
    }
    let shaded = shade_fragment(primitive, fragment, fragment_barycentrics(primitive.interpolants, fragment));
    write_samples(Blend(), in_region(tile.place, pixel), won & shaded.kept, shaded.colors);
}
