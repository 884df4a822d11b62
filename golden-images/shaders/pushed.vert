#version 450

layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
layout(location = 0) out vec4 passed_color;
layout(push_constant) uniform Push { vec4 offset; };

void main() {
    gl_Position = position + offset;
    passed_color = color;
}
