// The shaders of every workload. Both sides run the same ones.

struct Colored {
    @builtin(position) position: vec4f,
    @location(0) color: vec4f,
}

struct Surface {
    @builtin(position) position: vec4f,
    @location(0) color: vec4f,
    // A normal, or texture coordinates.
    @location(1) extra: vec3f,
    @location(2) world: vec3f,
}

struct Light {
    // The volume's corners on the target, in clip space.
    corners: vec4f,
    // w is how fast the light falls off with the square of the distance.
    position: vec4f,
    color: vec4f,
}

@group(0) @binding(0) var<uniform> camera: mat4x4f;
@group(0) @binding(1) var source: texture_2d<f32>;
@group(0) @binding(2) var trilinear: sampler;
var<immediate> model: mat4x4f;
var<immediate> light: Light;

@vertex
fn project(@location(0) position: vec3f, @location(1) color: vec4f) -> Colored {
    return Colored(camera * vec4f(position, 1.0), color);
}

@vertex
fn place(@location(0) position: vec3f, @location(1) color: vec4f) -> Colored {
    return Colored(camera * (model * vec4f(position, 1.0)), color);
}

@vertex
fn surface(@location(0) position: vec3f, @location(1) color: vec4f, @location(2) extra: vec3f) -> Surface {
    return Surface(camera * vec4f(position, 1.0), color, extra, position);
}

@vertex
fn volume(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    let is_far_side = (vec2u(index) & vec2u(1, 2)) != vec2u();
    return vec4f(select(light.corners.xy, light.corners.zw, is_far_side), 0.0, 1.0);
}

@fragment
fn plain(@location(0) color: vec4f) -> @location(0) vec4f {
    return color;
}

// Blinn-Phong, seen from the origin.
fn reflectance(world: vec3f, normal: vec3f, to_light: vec3f) -> vec2f {
    let halfway = normalize(to_light - normalize(world));
    return vec2f(max(dot(normal, to_light), 0.0), pow(max(dot(normal, halfway), 1e-3), 16.0));
}

@fragment
fn lit(in: Surface) -> @location(0) vec4f {
    let amount = reflectance(in.world, normalize(in.extra), vec3f(-0.48, -0.64, -0.6));
    return vec4f(in.color.rgb * (0.15 + 0.75 * amount.x) + 0.3 * amount.y, 1.0);
}

@fragment
fn textured(@location(0) color: vec4f, @location(1) extra: vec3f) -> @location(0) vec4f {
    return color * textureSample(source, trilinear, extra.xy);
}

// Twenty-four warped waves: about 300 operations, 48 of them sines.
@fragment
fn expensive(@location(0) color: vec4f) -> @location(0) vec4f {
    var at = color.xy * 4.0;
    var sum = vec2f();
    for (var round = 0; round < 24; round++) {
        let wave = sin(at.yx + color.z * f32(round) * 0.2);
        at = mat2x2f(0.8, 0.6, -0.6, 0.8) * at + 0.1 * wave;
        sum += wave;
    }
    return vec4f(0.5 + sum / 24.0, color.z, 1.0);
}

@fragment
fn store_position(@location(2) world: vec3f) -> @location(0) vec4f {
    return vec4f(world, 1.0);
}

// Lights the stored position as a point on level ground.
@fragment
fn deferred(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let world = textureLoad(source, vec2i(position.xy), 0).xyz;
    let offset = light.position.xyz - world;
    let amount = reflectance(world, vec3f(0.0, -0.8, -0.6), normalize(offset));
    return light.color * (amount.x + amount.y) / (1.0 + dot(offset, offset) * light.position.w);
}
