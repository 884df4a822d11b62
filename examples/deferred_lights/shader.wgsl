struct Geometry {
    @location(0) world: vec4<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) ambient: vec4<f32>,
}

@fragment
fn store(surface: Surface) -> Geometry {
    return Geometry(vec4(surface.world, 1.0), vec4(surface.normal, 0.0), vec4(0.1 * sunlit(surface, 1.0).rgb, 1.0));
}

struct Light {
    position: vec3<f32>,
    color: vec3<f32>,
    radius: f32,
}

var<immediate> light: Light;
@group(0) @binding(0) var worlds: texture_2d<f32>;
@group(0) @binding(1) var normals: texture_2d<f32>;

@fragment
fn shine(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let to_light = light.position - textureLoad(worlds, vec2<i32>(position.xy), 0).xyz;
    let facing = max(dot(textureLoad(normals, vec2<i32>(position.xy), 0).xyz, to_light), 0.0) / length(to_light);
    return vec4(light.color * facing * max(1.0 - length(to_light) / light.radius, 0.0), 0.0);
}

@fragment
fn mark() -> @location(0) vec4<f32> {
    return vec4(0.4 * light.color, 0.0);
}
