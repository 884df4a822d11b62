#version 450
layout(binding = 0, r32ui) uniform uimage2DArray words;
layout(binding = 1, rgba8ui) uniform uimage2DArray bytes;
void main() {
    imageStore(words, ivec3(0, 0, 1), uvec4(7));
    imageStore(bytes, ivec3(1, 0, 0), uvec4(1, 2, 0, 0));
}
