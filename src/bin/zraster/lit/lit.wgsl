// A sun, a sky and a highlight, for the demo and for bare meshes. Colours are linear.

struct View {
    to_clip: mat4x4f,
    to_shadow_map: mat4x4f,
    eye: vec3f,
    to_sun: vec3f,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var shadow_map: texture_depth_2d;
@group(0) @binding(2) var shadow_sampler: sampler_comparison;

struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) color: vec3f,
}

@vertex
fn surface(@location(0) position: vec3f, @location(1) normal: vec3f, @location(2) color: vec3f) -> Surface {
    return Surface(view.to_clip * vec4(position, 1.0), position, normal, color);
}

@vertex
fn shadow_caster(@location(0) position: vec3f) -> @builtin(position) vec4f {
    return view.to_shadow_map * vec4(position, 1.0);
}

fn shade(surface: Surface, front: bool, sunlight: f32) -> vec4f {
    let normal = normalize(select(-surface.normal, surface.normal, front));
    let to_eye = normalize(view.eye - surface.position);
    let sun = vec3(1.9, 1.7, 1.4) * sunlight * max(dot(normal, view.to_sun), 0.0);
    let sky = mix(vec3(0.10, 0.09, 0.09), vec3(0.26, 0.32, 0.44), normal.y * 0.5 + 0.5);
    let highlight = pow(max(dot(normal, normalize(to_eye + view.to_sun)), 1e-4), 70.0);
    // The inside of a shape that the near plane has cut open is darker.
    let light = surface.color * select(0.3, 1.0, front) * (sun + sky) + 0.6 * sun * highlight;
    return vec4(1.0 - exp(-1.2 * light), 1.0);
}

@fragment
fn unshadowed(surface: Surface, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    return shade(surface, front, 1.0);
}

@fragment
fn shadowed(surface: Surface, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let seen = view.to_shadow_map * vec4(surface.position + 0.03 * surface.normal, 1.0);
    let texel = 1.0 / vec2f(textureDimensions(shadow_map));
    let uv = seen.xy * 0.5 + 0.5;
    let sunlight = textureSampleCompareLevel(shadow_map, shadow_sampler, uv + texel * vec2(-0.4, -0.9), seen.z)
        + textureSampleCompareLevel(shadow_map, shadow_sampler, uv + texel * vec2(0.9, -0.4), seen.z)
        + textureSampleCompareLevel(shadow_map, shadow_sampler, uv + texel * vec2(-0.9, 0.4), seen.z)
        + textureSampleCompareLevel(shadow_map, shadow_sampler, uv + texel * vec2(0.4, 0.9), seen.z);
    return shade(surface, front, select(0.6, sunlight / 4.0, front));
}

// A triangle over the whole target, in one colour.
var<immediate> tint_color: vec4f;

@vertex
fn whole_target(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4(vec2f(vec2(index & 1, index >> 1)) * 4.0 - 1.0, 0.5, 1.0);
}

@fragment
fn tint() -> @location(0) vec4f {
    return tint_color;
}
