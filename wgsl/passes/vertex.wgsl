// Fetches and shades vertices: each corner of each primitive, or each vertex of an indexed mesh once.

import package::config::geometry::{ATTRIBUTES, ATTRIBUTE_COUNT, OUTPUT_WORDS, RESTARTS, VERTEX_TEXELS};
import package::config::shader::{
    IN_BASE_INSTANCE, IN_BASE_VERTEX, IN_DRAW_INDEX, IN_INSTANCE_INDEX, IN_LOCATIONS, IN_VERTEX_INDEX,
    SHADER_OUT_WORDS,
};
import package::config::shape::{PREFERS_SHORT_CODE, WORKGROUP_SIZE};
import package::geometry::assembly::{
    assemble, base_vertex, first_instance_in_batch, of_corner, vertex_index_of,
};
import package::geometry::index_fetch::{IndexRange, load_index_range};
import package::geometry::vertex_fetch::{
    component_of, element_of_instance, fetch_attribute, fetch_component, with_missing_components,
};
import package::math::bits::usually_zero_quotient;
import package::math::exact::begin_exact_arithmetic;
import package::memory::draw_entry::{Assembly, VERTEX_GROUP, corners_of};
import package::memory::draw_table::{entry_ranges, load_assembly, load_draw_index};
import package::memory::params::{hidden_count, params};
import package::memory::texels::store_vertex_texel;
import package::schedule::bindings::{BINDINGS_ATTRIBUTES, BINDINGS_VERTEX_BLOCKS, binding_texel};
import package::schedule::dispatch::{find_entry, is_in_group};
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::shading::shader_hooks::{
    ShaderInputs, begin_shading, end_shading, invoke_shader, load_shader_constants,
};

alias ForEachAttribute = array<vec4<u32>, max(ATTRIBUTE_COUNT, 1u)>;

// What the vertices of one draw have in common.
struct Source {
    assembly: Assembly,
    indices: IndexRange,
    draw_index: u32,
    // Where its inputs lie: see BINDINGS_ATTRIBUTES.
    attributes: ForEachAttribute,
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    begin_shading();
    let first = entry_ranges(params.first_entry).z;
    let count = entry_ranges(params.last_entry).w - first;
    var source: Source;
    for (var item: u32 = first_item(invocation, count); item != NO_ITEM; item = next_item(item, count)) {
        let in_batch = first + item;
        if (in_batch < source.assembly.first_vertex) | (in_batch >= source.assembly.end_vertex) {
            source = load_source(find_entry(in_batch, false));
        }
        // An indirect batch may have gaps between its draws' vertices.
        if is_in_group(source.assembly.groups, VERTEX_GROUP) & (in_batch >= source.assembly.first_vertex) {
            shade_vertex(source, in_batch - source.assembly.first_vertex);
        }
    }
    end_shading();
}

// It also loads what the shader reads from the table.
fn load_source(entry: u32) -> Source {
    load_shader_constants(entry, BINDINGS_VERTEX_BLOCKS);
    var source: Source;
    source.assembly = load_assembly(entry);
    source.indices = load_index_range(entry);
    source.draw_index = load_draw_index(entry);
    @unroll for (var index: u32 = 0u; index < ATTRIBUTE_COUNT; index++) {
        source.attributes[index] = binding_texel(entry, BINDINGS_ATTRIBUTES + index);
    }
    return source;
}

fn shade_vertex(source: Source, item: u32) {
    let assembly = source.assembly;
    var vertex: u32;
    var instance: u32;
    if assembly.shared_vertices != 0u {
        instance = usually_zero_quotient(item, assembly.shared_vertices);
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
        vertex = vertex_index_of(assembly, source.indices, of_corner(primitive.elements, corner));
        instance = primitive.instance;
    }
    instance += assembly.first_instance;

    var inputs = ShaderInputs();
    inputs[IN_VERTEX_INDEX] = vertex;
    inputs[IN_INSTANCE_INDEX] = instance;
    inputs[IN_BASE_VERTEX] = base_vertex(assembly);
    inputs[IN_BASE_INSTANCE] = assembly.first_instance;
    inputs[IN_DRAW_INDEX] = source.draw_index;
    let attributes = fetch_attributes(source, vertex, instance);
    @unroll for (var index: u32 = 0u; index < ATTRIBUTE_COUNT; index++) {
        @unroll for (var word: u32 = 0u; word < 4u; word++) {
            inputs[IN_LOCATIONS + 4u * index + word] = attributes[index][word];
        }
    }
    let outputs = invoke_shader(inputs);
    @unroll for (var texel: u32 = 0u; texel < VERTEX_TEXELS; texel++) {
        const words: vec4<u32> = min(OUTPUT_WORDS[texel], vec4(SHADER_OUT_WORDS - 1u));
        let values = vec4(outputs[words.x], outputs[words.y], outputs[words.z], outputs[words.w]);
        let stored = select(vec4(0u), values, words == OUTPUT_WORDS[texel]);
        store_vertex_texel(assembly.vertex_base + item * VERTEX_TEXELS + texel, stored);
    }
}

fn fetch_attributes(source: Source, vertex: u32, instance: u32) -> ForEachAttribute {
    var values = ForEachAttribute();
    @if(!PREFERS_SHORT_CODE) {
        @unroll for (var index: u32 = 0u; index < ATTRIBUTE_COUNT; index++) {
            let element = element_of_instance(source.attributes[index], instance, source.assembly.first_instance);
            values[index] = fetch_attribute(ATTRIBUTES[index], source.attributes[index], vertex, element);
        }
    } @elif(ATTRIBUTE_COUNT > 0) {
        // Each load from a buffer takes a CPU long to compile, so one serves all components.
        for (var round: u32 = 0u; round < hidden_count(4u * ATTRIBUTE_COUNT); round++) {
            var format = component_of(ATTRIBUTES[0], 0u);
            var place = source.attributes[0];
            @unroll for (var index: u32 = 0u; index < ATTRIBUTE_COUNT; index++) {
                @unroll for (var word: u32 = 0u; word < 4u; word++) {
                    if (ATTRIBUTES[index].widths[word] != 0u) & (round == 4u * index + word) {
                        format = component_of(ATTRIBUTES[index], word);
                    }
                }
                place = select(place, source.attributes[index], round / 4u == index);
            }
            let element = element_of_instance(place, instance, source.assembly.first_instance);
            let value = vec4(fetch_component(format, place, vertex, element));
            @unroll for (var index: u32 = 0u; index < ATTRIBUTE_COUNT; index++) {
                values[index] = select(values[index], value, vec4(round) == 4u * index + vec4(0u, 1u, 2u, 3u));
            }
        }
        @unroll for (var index: u32 = 0u; index < ATTRIBUTE_COUNT; index++) {
            values[index] = with_missing_components(ATTRIBUTES[index], values[index]);
        }
    }
    return values;
}
