#version 460
// A square in the column of its draw and the row of its instance, coloured by the draw's base vertex and base instance.

layout(location = 0) out vec4 color;

void main() {
    int corner = gl_VertexIndex - gl_BaseVertex;
    vec2 cell = vec2(gl_DrawID, gl_InstanceIndex - gl_BaseInstance);
    gl_Position = vec4(cell + 0.75 * vec2(corner & 1, corner >> 1) - 0.875, 0.5, 1.0);
    color = vec4(vec2(gl_BaseVertex, gl_BaseInstance) / 8.0, 1.0, 1.0);
}
