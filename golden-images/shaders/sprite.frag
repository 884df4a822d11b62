#version 450

layout(location = 0) flat in float blue;
layout(location = 0) out vec4 color;

void main() {
    color = vec4(gl_PointCoord, blue, 1.0);
}
