#version 450
// One triangle over the whole viewport. Its z runs from -2 at the left edge to 2 at the right.
void main() {
    vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4.0 - 1.0;
    gl_Position = vec4(corner, corner.x * 2.0, 1.0);
}
