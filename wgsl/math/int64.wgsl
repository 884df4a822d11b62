// 64-bit integers as (low, high) words, in two's complement. WebGPU has no such type by default.

alias Int64 = vec2<u32>;

fn widen(value: i32) -> Int64 {
    return Int64(u32(value), u32(value >> 31u));
}

fn is_negative64(value: Int64) -> bool {
    return i32(value.y) < 0;
}

fn add64(a: Int64, b: Int64) -> Int64 {
    let low = a.x + b.x;
    return Int64(low, a.y + b.y + u32(low < a.x));
}

fn subtract64(a: Int64, b: Int64) -> Int64 {
    return Int64(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}

fn negate64_if(value: Int64, condition: bool) -> Int64 {
    return select(value, Int64(0u - value.x, ~value.y + u32(value.x == 0u)), condition);
}

fn unsigned_product(a: u32, b: u32) -> Int64 {
    let middle = (a >> 16u) * (b & 0xffffu) + (((a & 0xffffu) * (b & 0xffffu)) >> 16u);
    let carry = (a & 0xffffu) * (b >> 16u) + (middle & 0xffffu);
    return Int64(a * b, (a >> 16u) * (b >> 16u) + (middle >> 16u) + (carry >> 16u));
}

// Modulo 2^64.
fn multiply64(a: Int64, b: i32) -> Int64 {
    return unsigned_product(a.x, u32(b)) + Int64(0u, a.y * u32(b) - select(0u, a.x, b < 0));
}

// WGSL takes a shift count modulo 32, so counts from 32 up need a case of their own.
fn shift_left64(value: Int64, count: u32) -> Int64 {
    let low = value.x << (count & 31u);
    let high = (value.y << (count & 31u)) | ((value.x >> 1u) >> (~count & 31u));
    return select(Int64(low, high), Int64(0u, select(low, 0u, count >= 64u)), count >= 32u);
}

// Shifts zeros in.
fn shift_right64(value: Int64, count: u32) -> Int64 {
    let high = value.y >> (count & 31u);
    let low = (value.x >> (count & 31u)) | ((value.y << 1u) << (~count & 31u));
    return select(Int64(low, high), Int64(select(high, 0u, count >= 64u), 0u), count >= 32u);
}

// Not the same on every adapter.
fn approximate64(value: Int64) -> f32 {
    // With a signed low word, a small negative value is not the difference of two large ones.
    return f32(i32(value.y + (value.x >> 31u))) * 0x1p32f + f32(i32(value.x));
}
