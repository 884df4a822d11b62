#version 450
// A point whose size is its colour's alpha, and which is culled if its red is negative.

layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
layout(location = 0) flat out float blue;

out float gl_CullDistance[1];

void main() {
    gl_Position = position;
    gl_PointSize = color.a;
    gl_CullDistance[0] = color.r;
    blue = color.b;
}
