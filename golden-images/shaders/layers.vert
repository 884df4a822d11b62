#version 450
#extension GL_ARB_shader_viewport_layer_array : require
// Sends each instance to the layer of its number, a little further right than the one before.

layout(location = 0) in vec4 position;
layout(location = 1) in vec4 in_color;
layout(location = 0) out vec4 color;

void main() {
    gl_Position = position + vec4(0.25 * gl_InstanceIndex, 0.0, 0.0, 0.0);
    gl_Layer = gl_InstanceIndex;
    color = in_color;
}
