// The shaders of the application frames. Both sides run the same ones.

struct Scene {
    camera: mat4x4f,
    // From the world to the shadow map's clip space.
    light: mat4x4f,
    to_light: vec4f,
}

struct Object {
    model: mat4x4f,
    color: vec4f,
}

struct Surface {
    @builtin(position) position: vec4f,
    @location(0) world: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
}

struct Sprite {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
    @location(1) color: vec4f,
}

@group(0) @binding(0) var<uniform> scene: Scene;
@group(0) @binding(1) var<uniform> object: Object;
@group(0) @binding(2) var source: texture_2d<f32>;
@group(0) @binding(3) var filtering: sampler;
@group(0) @binding(4) var shadow_map: texture_depth_2d;
@group(0) @binding(5) var comparing: sampler_comparison;

@vertex
fn mesh(@location(0) position: vec3f, @location(1) normal: vec3f, @location(2) uv: vec2f) -> Surface {
    let world = object.model * vec4f(position, 1.0);
    return Surface(scene.camera * world, world.xyz, (object.model * vec4f(normal, 0.0)).xyz, uv);
}

@vertex
fn caster(@location(0) position: vec3f) -> @builtin(position) vec4f {
    return scene.light * (object.model * vec4f(position, 1.0));
}

// The side of the mesh that faces away from the light is moved far along it.
@vertex
fn volume(@location(0) position: vec3f, @location(1) normal: vec3f) -> @builtin(position) vec4f {
    let unlit = dot((object.model * vec4f(normal, 0.0)).xyz, scene.to_light.xyz) < 0.0;
    let world = object.model * vec4f(position * 0.97, 1.0);
    return scene.camera * (world - scene.to_light * select(0.0, 40.0, unlit));
}

// A sprite's normal holds its colour.
@vertex
fn sprite(@location(0) position: vec3f, @location(1) color: vec3f, @location(2) uv: vec2f) -> Sprite {
    return Sprite(scene.camera * vec4f(position, 1.0), uv, vec4f(color, 0.8));
}

@vertex
fn whole_target(@builtin(vertex_index) index: u32) -> Sprite {
    let uv = vec2f(vec2u(index) & vec2u(1, 2)) * vec2f(2.0, 1.0);
    return Sprite(vec4f(uv * 2.0 - 1.0, 0.0, 1.0), uv, vec4f(0.0, 0.0, 0.0, 0.6));
}

// Blinn-Phong, seen from the origin.
fn light(in: Surface, albedo: vec4f, visible: f32) -> vec4f {
    let normal = normalize(in.normal);
    let halfway = normalize(scene.to_light.xyz - normalize(in.world));
    let diffuse = max(dot(normal, scene.to_light.xyz), 0.0);
    let specular = pow(max(dot(normal, halfway), 1e-3), 32.0);
    return vec4f(albedo.rgb * (0.2 + 0.8 * visible * diffuse) + 0.3 * visible * specular, albedo.a);
}

@fragment
fn lit(in: Surface) -> @location(0) vec4f {
    return light(in, object.color, 1.0);
}

@fragment
fn material(in: Surface) -> @location(0) vec4f {
    return light(in, object.color * textureSample(source, filtering, in.uv), 1.0);
}

@fragment
fn shadowed(in: Surface) -> @location(0) vec4f {
    let at = scene.light * vec4f(in.world, 1.0);
    let uv = at.xy * 0.5 + 0.5;
    let step = vec2f(0.5, -0.5) / 2048.0;
    let visible = textureSampleCompare(shadow_map, comparing, uv + step.xx, at.z)
        + textureSampleCompare(shadow_map, comparing, uv + step.xy, at.z)
        + textureSampleCompare(shadow_map, comparing, uv + step.yx, at.z)
        + textureSampleCompare(shadow_map, comparing, uv + step.yy, at.z);
    return light(in, object.color, visible / 4.0);
}

@fragment
fn plain(in: Sprite) -> @location(0) vec4f {
    return in.color;
}

@fragment
fn tinted(in: Sprite) -> @location(0) vec4f {
    return in.color * textureSample(source, filtering, in.uv);
}

@fragment
fn leaf(in: Sprite) -> @location(0) vec4f {
    let color = textureSample(source, filtering, in.uv);
    if color.a < 0.5 {
        discard;
    }
    return vec4f(color.rgb * in.color.rgb, 1.0);
}

struct Impostor {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@fragment
fn sphere(in: Sprite) -> Impostor {
    let across = in.uv * 2.0 - 1.0;
    let rest = 1.0 - dot(across, across);
    if rest < 0.0 {
        discard;
    }
    let normal = vec3f(across, -sqrt(rest));
    let shade = 0.2 + 0.8 * max(dot(normal, scene.to_light.xyz), 0.0);
    return Impostor(vec4f(in.color.rgb * shade, 1.0), in.position.z + 0.02 * in.position.w * normal.z);
}

@fragment
fn blur(in: Sprite) -> @location(0) vec4f {
    let step = vec2f(1.5 / 1920.0, 1.5 / 1080.0);
    return 0.5 * textureSample(source, filtering, in.uv)
        + 0.25 * (textureSample(source, filtering, in.uv - step) + textureSample(source, filtering, in.uv + step));
}
