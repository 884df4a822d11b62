struct Cascades {
    suns: array<mat4x4<f32>, 3>,
    ends: vec3<f32>,
}

@group(0) @binding(0) var<uniform> cascades: Cascades;
@group(0) @binding(1) var shadow_map: texture_depth_2d_array;
@group(0) @binding(2) var nearer: sampler_comparison;

@fragment
fn shadowed(surface: Surface) -> @location(0) vec4<f32> {
    // The w of a fragment's position is one over its distance along the view.
    let distance = 1.0 / surface.position.w;
    let layer = u32(distance > cascades.ends.x) + u32(distance > cascades.ends.y);
    let from_sun = (cascades.suns[layer] * vec4(surface.world, 1.0)).xyz;
    let sun = textureSampleCompareLevel(shadow_map, nearer, from_sun.xy * 0.5 + 0.5, layer, from_sun.z);
    let tint = select(vec3(0.85), vec3(1.0), vec3(layer) == vec3(0u, 1u, 2u));
    return sunlit(surface, sun) * vec4(tint, 1.0);
}
