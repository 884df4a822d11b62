// A procedural glow over the whole target.

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) at: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    let at = vec2f(vec2u(index) & vec2u(1u, 2u)) * vec2f(4.0, 2.0) - 1.0;
    return Corner(vec4f(at, 0.0, 1.0), at);
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4f {
    var sum = vec3f(0.0);
    for (var light = 0; light < 3; light++) {
        let offset = in.at - vec2f(0.5 * f32(light - 1), 0.3 * f32(light % 2) - 0.1);
        sum += select(vec3f(0.002), vec3f(0.03), vec3(0, 1, 2) == vec3(light)) / (0.02 + dot(offset, offset));
    }
    return vec4f(sum, 1.0);
}
