#version 450
layout(location = 0) in float z;
void main() {
    vec2 corner = vec2(gl_VertexIndex % 2, gl_VertexIndex / 2) * 4.0 - 1.0;
    gl_Position = vec4(corner, z - 2.25, 1.0);
}
