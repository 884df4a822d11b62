// Fetches and shades vertices: each corner of each primitive, or each vertex of an indexed mesh once.

import package::config::geometry::{ATTRIBUTES, ATTRIBUTE_COUNT, OUTPUT_WORDS, RESTARTS, VERTEX_TEXELS};
import package::config::shader::{
    IN_BASE_INSTANCE, IN_BASE_VERTEX, IN_DRAW_INDEX, IN_INSTANCE_INDEX, IN_LOCATIONS, IN_VERTEX_INDEX,
    SHADER_OUT_WORDS,
};
import package::config::shape::WORKGROUP_SIZE;
import package::geometry::assembly::{
    assemble, base_vertex, first_instance_in_batch, instance_of, of_corner, vertex_index_of,
};
import package::geometry::index_fetch::load_index_range;
import package::geometry::vertex_fetch::fetch_attribute;
import package::math::exact::begin_exact_arithmetic;
import package::memory::draw_entry::{Assembly, VERTEX_GROUP, corners_of};
import package::memory::draw_table::{entry_ranges, load_assembly, load_draw_index};
import package::memory::params::params;
import package::memory::texels::store_vertex_texel;
import package::schedule::bindings::{
    BINDINGS_ATTRIBUTES, BINDINGS_VERTEX_BLOCKS, binding_texel, load_shader_constants,
};
import package::schedule::dispatch::{find_entry, is_in_group};
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::shading::shader_hooks::{begin_shading, end_shading, invoke_shader, shader_in, shader_out};

// Where the current draw's inputs lie: see BINDINGS_ATTRIBUTES.
var<private> attribute_sources: array<vec4<u32>, max(ATTRIBUTE_COUNT, 1u)>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    begin_shading();
    let first = entry_ranges(params.first_entry).z;
    let count = entry_ranges(params.last_entry).w - first;
    var assembly: Assembly;
    for (var item: u32 = first_item(invocation, count); item != NO_ITEM; item = next_item(item)) {
        let in_batch = first + item;
        if (in_batch < assembly.first_vertex) | (in_batch >= assembly.end_vertex) {
            let entry = find_entry(in_batch, false);
            assembly = load_assembly(entry);
            load_shader_constants(entry, BINDINGS_VERTEX_BLOCKS);
            load_index_range(entry);
            @unroll for (var index: u32 = 0u; index < ATTRIBUTE_COUNT; index++) {
                attribute_sources[index] = binding_texel(entry, BINDINGS_ATTRIBUTES + index);
            }
            shader_in[IN_BASE_VERTEX] = base_vertex(assembly);
            shader_in[IN_BASE_INSTANCE] = assembly.first_instance;
            shader_in[IN_DRAW_INDEX] = load_draw_index(entry);
        }
        if is_in_group(assembly.groups, VERTEX_GROUP) {
            shade_vertex(assembly, in_batch - assembly.first_vertex);
        }
    }
    end_shading();
}

fn shade_vertex(assembly: Assembly, item: u32) {
    var vertex: u32;
    var instance: u32;
    if assembly.shared_vertices != 0u {
        instance = instance_of(item, assembly.shared_vertices);
        vertex = item - instance * assembly.shared_vertices;
        instance += first_instance_in_batch(assembly);
    } else {
        let corners = corners_of(assembly.topology);
        let slot = select(item >> (corners - 1u), item / 3u, corners == 3u);
        let primitive = assemble(assembly, slot);
        @if(RESTARTS) {
            if !primitive.whole {
                return;
            }
        }
        let corner = item - slot * corners;
        vertex = vertex_index_of(assembly, of_corner(primitive.elements, corner));
        instance = primitive.instance;
    }
    instance += assembly.first_instance;

    shader_in[IN_VERTEX_INDEX] = vertex;
    shader_in[IN_INSTANCE_INDEX] = instance;
    @unroll for (var index: u32 = 0u; index < ATTRIBUTE_COUNT; index++) {
        const word: u32 = IN_LOCATIONS + 4u * index;
        let value = fetch_attribute(ATTRIBUTES[index], attribute_sources[index], vertex, instance);
        shader_in[word] = value.x;
        shader_in[word + 1u] = value.y;
        shader_in[word + 2u] = value.z;
        shader_in[word + 3u] = value.w;
    }
    invoke_shader();
    @unroll for (var texel: u32 = 0u; texel < VERTEX_TEXELS; texel++) {
        const words: vec4<u32> = min(OUTPUT_WORDS[texel], vec4(SHADER_OUT_WORDS - 1u));
        let values = vec4(shader_out[words.x], shader_out[words.y], shader_out[words.z], shader_out[words.w]);
        let stored = select(vec4(0u), values, words == OUTPUT_WORDS[texel]);
        store_vertex_texel(assembly.vertex_base + item * VERTEX_TEXELS + texel, stored);
    }
}
