struct Vertex {
    @builtin(position) position: vec4f,
    @location(0) color: vec4f,
}

struct Routed {
    @builtin(position) position: vec4f,
    @location(0) color: vec4f,
    @location(1) @interpolate(flat) viewport: u32,
}

@vertex
fn moved(@location(0) position: vec4f, @location(1) color: vec4f, @location(2) offset: vec3f) -> Vertex {
    return Vertex(position + vec4(offset, 0.0), color);
}

@vertex
fn routed(@builtin(instance_index) instance: u32, @location(0) position: vec4f, @location(1) color: vec4f) -> Routed {
    return Routed(position, color, instance);
}
