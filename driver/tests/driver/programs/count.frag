#version 450
layout(binding = 0, r32ui) uniform uimage2D image;
layout(binding = 1, r32i) uniform iimageBuffer texels;
void main() {
    imageAtomicAdd(image, ivec2(0), 1);
    imageAtomicAdd(texels, 1, -1);
}
