#version 450
// Looks a colour up in a texel buffer, and stores it at the transposed pixel.

layout(binding = 0) uniform samplerBuffer palette;
layout(binding = 1, rgba8) uniform writeonly image2D transposed;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    imageStore(transposed, pixel.yx, texelFetch(palette, pixel.x / 8));
}
