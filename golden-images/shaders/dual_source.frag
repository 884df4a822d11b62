#version 450

layout(location = 0) in vec4 color;
layout(location = 0, index = 0) out vec4 first;
layout(location = 0, index = 1) out vec4 second;

void main() {
    first = color;
    second = vec4(0.25, 0.5, 1.0, 0.75);
}
