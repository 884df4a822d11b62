#version 450
// White in the left half of each pixel, where only a sample can be, and never the centre.

layout(location = 0) in vec4 color;
layout(location = 0) out vec4 result;

void main() {
    result = fract(gl_FragCoord.x) < 0.4375 ? vec4(1.0) : color;
}
