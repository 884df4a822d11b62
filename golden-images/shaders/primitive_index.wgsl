enable primitive_index;

@fragment
fn main(@builtin(primitive_index) index: u32) -> @location(0) vec4f {
    return vec4(vec3f((vec3(index + 1) >> vec3(0, 1, 2)) & vec3(1)), 1.0);
}
