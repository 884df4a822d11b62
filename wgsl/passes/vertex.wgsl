// Fetches and shades vertices: each corner of each primitive, or each vertex of an indexed mesh once.

// import assembly, items, shader_hooks, vertex_fetch

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    opaque_zero = params.zero;
    begin_shading();
    let first = draw_ranges(params.first_draw).z;
    let count = draw_ranges(params.last_draw).w - first;
    for (var item: u32 = first_item(invocation, count); item != NO_ITEM; item = next_item(item)) {
        let in_batch = first + item;
        if (in_batch < assembly.first_vertex) | (in_batch >= assembly.end_vertex) {
            let draw = find_draw(in_batch, false);
            assembly = load_assembly(draw);
            load_push_constants(draw);
        }
        if is_in_group(assembly.groups, VERTEX_GROUP) {
            shade_vertex(in_batch - assembly.first_vertex);
        }
    }
    end_shading();
}

fn shade_vertex(item: u32) {
    var vertex: u32;
    var instance: u32;
    if assembly.shared_vertices != 0u {
        instance = instance_of(item, assembly.shared_vertices);
        vertex = item - instance * assembly.shared_vertices;
        instance += first_instance_in_batch();
    } else {
        let corners = corners_of(assembly.topology);
        let slot = select(item >> (corners - 1u), item / 3u, corners == 3u);
        let primitive = assemble(slot);
        if RESTARTS {
            if !primitive.whole {
                return;
            }
        }
        let corner = item - slot * corners;
        let elements = primitive.elements;
        vertex = vertex_index_of(select(select(elements.x, elements.y, corner == 1u), elements.z, corner == 2u));
        instance = primitive.instance;
    }
    instance += assembly.first_instance;

    shader_in[IN_VERTEX_INDEX] = vertex;
    shader_in[IN_INSTANCE_INDEX] = instance;
    for (var index: u32 = 0u; index < ATTRIBUTE_COUNT; index++) {
        const word: u32 = IN_LOCATIONS + 4u * index;
        let value = fetch_attribute(ATTRIBUTES[index], params.attributes[index], vertex, instance);
        shader_in[word] = value.x;
        shader_in[word + 1u] = value.y;
        shader_in[word + 2u] = value.z;
        shader_in[word + 3u] = value.w;
    }
    invoke_shader();
    for (var quad: u32 = 0u; quad < VERTEX_QUADS; quad++) {
        const words: vec4<u32> = OUTPUT_WORDS[quad];
        let values = vec4(shader_out[words.x], shader_out[words.y], shader_out[words.z], shader_out[words.w]);
        store_vertex_quad(assembly.vertex_base + item * VERTEX_QUADS + quad, values);
    }
}
