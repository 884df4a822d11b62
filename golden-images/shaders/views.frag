#version 450
// From the top: the six faces of a cube, two mip levels and a border, and a swizzled layer beside a stencil.

layout(binding = 0) uniform samplerCube cube;
layout(binding = 1) uniform sampler2D flat_views[2];
layout(binding = 2) uniform usampler2D stencil;
layout(location = 0) out vec4 color;

const vec3 AXES[6] = vec3[](vec3(1, 0, 0), vec3(-1, 0, 0), vec3(0, 1, 0), vec3(0, -1, 0), vec3(0, 0, 1), vec3(0, 0, -1));

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec2 uv = (vec2(pixel & ivec2(15, 7)) + 0.5) / 8.0;
    if (pixel.y < 16) {
        color = textureLod(cube, AXES[min(pixel.x / 5, 5)] + 0.125, 0.0);
    } else if (pixel.y < 24) {
        color = textureLod(flat_views[0], uv, float(pixel.x / 16));
    } else if (pixel.x < 16) {
        color = textureLod(flat_views[1], uv, 0.0);
    } else {
        color = vec4(vec3(texelFetch(stencil, pixel & 7, 0).r) / 255.0, 1.0);
    }
}
