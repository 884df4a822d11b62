enable clip_distances;

struct Vertex {
    @builtin(position) position: vec4f,
    @builtin(clip_distances) distances: array<f32, 2>,
    @location(0) color: vec4f,
}

@vertex
fn main(@location(0) position: vec4f, @location(1) color: vec4f) -> Vertex {
    return Vertex(position, array(position.x + 0.5, 0.53125 - position.x - position.y), color);
}
