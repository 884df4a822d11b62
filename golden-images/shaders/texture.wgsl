@group(0) @binding(0) var picture: texture_2d<f32>;
@group(0) @binding(1) var picture_sampler: sampler;

// The vertex colour carries the texture coordinates.
@fragment
fn main(@location(0) uv: vec4f) -> @location(0) vec4f {
    return textureSample(picture, picture_sampler, uv.xy);
}
