#version 450

// palette.frag.spv is this file after: glslangValidator -V palette.frag -o palette.frag.spv

layout(location = 0) out vec4 color;
layout(set = 0, binding = 0) uniform Palette { vec4 front; vec4 back; };

void main() {
    color = gl_FrontFacing ? front : back;
}
