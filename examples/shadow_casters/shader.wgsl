@group(0) @binding(0) var<uniform> sun: mat4x4<f32>;
@group(0) @binding(1) var shadow_map: texture_depth_2d;
@group(0) @binding(2) var nearer: sampler_comparison;

@fragment
fn shadowed(surface: Surface) -> @location(0) vec4<f32> {
    let from_sun = (sun * vec4(surface.world, 1.0)).xyz;
    return sunlit(surface, textureSampleCompare(shadow_map, nearer, from_sun.xy * 0.5 + 0.5, from_sun.z));
}
