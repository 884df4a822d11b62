struct Vertex {
    @builtin(position) position: vec4<f32>,
    @location(0) color: vec3<f32>,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Vertex {
    // As in Vulkan, y points down.
    let corners = array(vec2(0.0, -0.75), vec2(-0.75, 0.75), vec2(0.75, 0.75));
    return Vertex(vec4(corners[index], 0.5, 1.0), vec3<f32>(vec3(index) == vec3(0u, 1u, 2u)));
}

@fragment
fn fragment(@location(0) color: vec3<f32>) -> @location(0) vec4<f32> {
    return vec4(color, 1.0);
}
