#version 450
// Moves each channel of the attachment to the next, except where an earlier pass left a near depth.

layout(input_attachment_index = 0, binding = 0) uniform subpassInput own;
layout(input_attachment_index = 2, binding = 1) uniform subpassInput earlier_depth;
layout(location = 0) out vec4 color;

void main() {
    color = subpassLoad(earlier_depth).r < 0.5 ? vec4(1.0) : subpassLoad(own).brga;
}
