// A torus over a floor, made from the vertex number alone, with the arithmetic and sampling of an ordinary frame.
// Only the reproducible mode draws this the same on every adapter.

const TAU: f32 = 6.2831855;
// The torus is a grid of this many quads each way, and the floor is the one quad after them.
const QUADS: u32 = 12;
const TO_SUN: vec3f = vec3(-0.48, 0.8, 0.36);

@group(0) @binding(0) var pattern: texture_2d<f32>;
@group(0) @binding(1) var trilinear: sampler;
@group(0) @binding(2) var shadow_map: texture_depth_2d;
@group(0) @binding(3) var nearer: sampler_comparison;

struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
}

fn surface(index: u32) -> Surface {
    let quad = index / 6;
    let corner = vec2((0x2Cu >> (index % 6)) & 1, (0x32u >> (index % 6)) & 1);
    if quad == QUADS * QUADS {
        let at = vec2f(corner) * 3.4 - 1.7;
        return Surface(vec4f(), vec3(at.x, -0.7, at.y), vec3(0.0, 1.0, 0.0), at * 0.7);
    }
    let uv = vec2f(vec2(quad % QUADS, quad / QUADS) + corner) / f32(QUADS);
    let outwards = vec3(cos(TAU * uv.x), 0.0, sin(TAU * uv.x));
    let normal = outwards * cos(TAU * uv.y) + vec3(0.0, sin(TAU * uv.y), 0.0);
    return Surface(vec4f(), 0.8 * outwards + 0.33 * normal, normal, uv * vec2(3.0, 1.0));
}

// Turns a point so that `back` is +z and y is up.
fn seen_from(back: vec3f, point: vec3f) -> vec3f {
    let right = normalize(cross(vec3(0.0, 1.0, 0.0), back));
    return point * mat3x3(right, cross(back, right), back);
}

fn to_shadow_map(point: vec3f) -> vec3f {
    return seen_from(TO_SUN, point) * vec3(0.4, 0.4, -0.2) + vec3(0.0, 0.0, 0.5);
}

const TO_EYE: vec3f = vec3(0.36, 0.48, 0.8);

@vertex
fn camera(@builtin(vertex_index) index: u32) -> Surface {
    var vertex = surface(index);
    let eye = seen_from(TO_EYE, vertex.position) - vec3(0.0, -0.2, 4.0);
    let zoom = 1.0 / tan(0.36);
    vertex.clip = mat4x4(zoom, 0, 0, 0, 0, -zoom, 0, 0, 0, 0, -1.125, -1, 0, 0, -1.125, 0) * vec4(eye, 1.0);
    return vertex;
}

@vertex
fn sun(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4(to_shadow_map(surface(index).position), 1.0);
}

fn shade(surface: Surface, albedo: vec3f, sunlight: f32) -> vec4f {
    let normal = normalize(surface.normal);
    let highlight = pow(max(dot(normal, normalize(TO_SUN + TO_EYE)), 0.001), 24.0);
    let light = albedo * (0.15 + 2.0 * sunlight * max(dot(normal, TO_SUN), 0.0)) + sunlight * highlight;
    return vec4(1.0 - exp(-light), 1.0);
}

@fragment
fn lit(surface: Surface) -> @location(0) vec4f {
    return shade(surface, vec3(0.9, 0.4, 0.2), 1.0);
}

@fragment
fn textured(surface: Surface) -> @location(0) vec4f {
    return shade(surface, textureSample(pattern, trilinear, surface.uv).rgb, 1.0);
}

@fragment
fn alpha_tested(surface: Surface) -> @location(0) vec4f {
    let texel = textureSample(pattern, trilinear, surface.uv);
    if texel.a < 0.5 {
        discard;
    }
    return shade(surface, texel.rgb, 1.0);
}

@fragment
fn shadowed(surface: Surface) -> @location(0) vec4f {
    let seen = to_shadow_map(surface.position + 0.1 * surface.normal);
    return shade(surface, vec3(0.3, 0.6, 0.9), textureSampleCompare(shadow_map, nearer, seen.xy * 0.5 + 0.5, seen.z));
}
