// Boxes from instance data, and plain sunlight on them.

var<immediate> camera: mat4x4<f32>;

const TO_SUN: vec3<f32> = normalize(vec3(0.5, 0.8, 0.35));

struct Surface {
    @builtin(position) position: vec4<f32>,
    @location(0) world: vec3<f32>,
    @location(1) normal: vec3<f32>,
    @location(2) color: vec3<f32>,
}

// Six vertices for each face: two faces for each axis.
@vertex
fn box_vertex(
    @builtin(vertex_index) index: u32,
    @location(0) low: vec3<f32>,
    @location(1) high: vec3<f32>,
    @location(2) color: vec3<f32>,
) -> Surface {
    // The constant lists the corners of a face's two triangles, in two bits each: 0, 1, 2, 2, 1, 3.
    let corner = (0xda4u >> (index % 6u * 2u)) & 3u;
    let unit = vec3(index / 6u % 2u, corner % 2u, corner / 2u) == vec3(1u);
    // Mirrored on the lower face, so that both wind the same way from outside.
    let on_face = select(unit.xzy, unit, unit.x);
    let axis = index / 12u;
    let world = select(low, high, select(select(on_face, on_face.zxy, axis == 1u), on_face.yzx, axis == 2u));
    let normal = vec3<f32>(vec3(axis) == vec3(0u, 1u, 2u)) * select(-1.0, 1.0, on_face.x);
    return Surface(camera * vec4(world, 1.0), world, normal, color);
}

fn sunlit(surface: Surface, sun: f32) -> vec4<f32> {
    return vec4(surface.color * (0.15 + 0.85 * sun * max(dot(surface.normal, TO_SUN), 0.0)), 1.0);
}

@fragment
fn lit(surface: Surface) -> @location(0) vec4<f32> {
    return sunlit(surface, 1.0);
}

// One triangle over the whole target.
@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4<f32> {
    return vec4(f32(index % 2u) * 4.0 - 1.0, f32(index / 2u) * 4.0 - 1.0, 0.0, 1.0);
}
