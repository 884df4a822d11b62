// Gives a whole primitive the colour of its provoking vertex.

struct Vertex {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat) color: vec4f,
}

@vertex
fn vertex(@location(0) position: vec4f, @location(1) color: vec4f) -> Vertex {
    return Vertex(position, color);
}

@fragment
fn fragment(vertex: Vertex) -> @location(0) vec4f {
    return vertex.color;
}
