#version 450
#define BONES 4
layout(constant_id = 0) const int MODE = 1;
layout(constant_id = 1) const float SCALE = 1.0;

layout(set = 0, binding = 0) uniform Camera { mat4 view_projection; mat3 normals; vec4 plane; } camera;
layout(set = 1, binding = 0, std430) readonly buffer Bones { mat4 bones[]; };
layout(set = 1, binding = 1) uniform sampler2D heights;
layout(push_constant) uniform Push { vec4 tints[2]; float time; } push;

layout(location = 0) in vec3 position;
layout(location = 1) in uvec4 joints;
layout(location = 2) in vec4 weights;
layout(location = 3) in mat4 model;

layout(location = 0) out Surface { vec3 normal; vec2 uv; } surface;
layout(location = 2) flat out int instance;
layout(location = 3) out vec4 tint;
out gl_PerVertex { vec4 gl_Position; float gl_PointSize; float gl_ClipDistance[1]; };

void main() {
    vec4 skinned = vec4(0.0);
    for (int i = 0; i < BONES; i++) {
        skinned += weights[i] * (bones[joints[i]] * vec4(position * SCALE, 1.0));
    }
    if (MODE == 1) {
        skinned.y += textureLod(heights, position.xz, 0.0).r * sin(push.time);
    }
    surface.normal = normalize(camera.normals * transpose(inverse(mat3(model))) * position);
    surface.uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    instance = gl_InstanceIndex;
    tint = push.tints[gl_InstanceIndex % 2];
    gl_Position = camera.view_projection * model * skinned;
    gl_PointSize = 1.0;
    gl_ClipDistance[0] = dot(camera.plane, skinned);
}
