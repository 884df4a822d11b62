#version 450
layout(constant_id = 7) const uint ADDED = 0;
layout(input_attachment_index = 0, set = 0, binding = 0) uniform usubpassInput earlier;
layout(location = 0) out uint color;
void main() {
    color = subpassLoad(earlier).r + ADDED;
}
