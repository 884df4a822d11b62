#version 450
// Each binding stores to a texel of its own, and both count in a third.
layout(binding = 0, r32ui) uniform uimage2DArray first;
layout(binding = 1, r32ui) uniform uimage2DArray second;
void main() {
    imageStore(first, ivec3(0, 0, 1), uvec4(7));
    imageStore(second, ivec3(1, 0, 0), uvec4(9));
    imageAtomicAdd(first, ivec3(2, 0, 1), 1);
    imageAtomicAdd(second, ivec3(2, 0, 0), 10);
}
