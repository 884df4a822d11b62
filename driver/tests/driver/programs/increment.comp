#version 450
layout(binding = 0) uniform Given { uint given; };
layout(binding = 1) buffer Sum { uint sum; };
void add() {
    sum += given;
}
void main() {
    add();
}
