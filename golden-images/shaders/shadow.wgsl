@group(0) @binding(0) var shadow_map: texture_depth_2d;
@group(0) @binding(1) var shadow_sampler: sampler_comparison;

// The vertex colour carries the place in the shadow map, and the depth to compare.
@fragment
fn main(@location(0) place: vec4f) -> @location(0) vec4f {
    let light = textureSampleCompareLevel(shadow_map, shadow_sampler, place.xy, place.z);
    return vec4(light, light, 0.25, 1.0);
}
