// Vectors of three soft floats, and their determinant.

import package::math::exact::opaque_zero;
import package::math::int64::{Int64, add64, unsigned_product};
import package::math::soft_float::{
    SOFT_ZERO, Soft, Wide, ZERO_EXPONENT, soft_dot, soft_multiply_add, soft_negate, soft_round, soft_select,
    wide_add, wide_product,
};

alias Soft3 = array<Soft, 3>;

// `values[index]`. A CPU driver would put an array that is indexed directly into memory, and go to it one
// lane at a time.
fn pick(values: Soft3, index: u32) -> Soft {
    return soft_select(soft_select(values[0], values[1], index == 1u), values[2], index == 2u);
}

fn column(rows: array<Soft3, 3>, index: u32) -> Soft3 {
    return Soft3(pick(rows[0], index), pick(rows[1], index), pick(rows[2], index));
}

fn row(rows: array<Soft3, 3>, index: u32) -> Soft3 {
    return Soft3(pick(column(rows, 0u), index), pick(column(rows, 1u), index), pick(column(rows, 2u), index));
}

fn select_soft3(no: Soft3, yes: Soft3, condition: bool) -> Soft3 {
    return Soft3(
        soft_select(no[0], yes[0], condition),
        soft_select(no[1], yes[1], condition),
        soft_select(no[2], yes[2], condition),
    );
}

// Three of these fill an array in order.
fn shift_in_soft(values: Soft3, value: Soft) -> Soft3 {
    return Soft3(values[1], values[2], value);
}

// The index that comes `steps` after `index`, of three in a circle.
fn after(index: u32, steps: u32) -> u32 {
    return index + steps - select(0u, 3u, index + steps >= 3u);
}

// The bound of a loop over three things. The compiler cannot see it, so the loop stays a loop: unrolled, the
// setup pass would take seconds to compile.
fn three() -> u32 {
    return 3u + opaque_zero;
}

// Rounded twice.
fn soft_dot3(a: Soft3, b: Soft3) -> Soft {
    return soft_multiply_add(a[2], b[2], soft_dot(a[0], b[0], a[1], b[1]));
}

// The determinant of three columns, summed with 64 bits and rounded once.
//
// A floor that is a million times wider than the eye is high loses 20 bits to cancellation here.
fn soft_determinant(a: Soft3, b: Soft3, c: Soft3) -> Soft {
    var sum = Wide(Int64(), 3 * ZERO_EXPONENT, false);
    var largest = sum.exponent;
    for (var index: u32 = 0u; index < three(); index++) {
        let next = after(index, 1u);
        let last = after(index, 2u);
        let minor = wide_add(
            wide_product(pick(b, next), pick(c, last)),
            wide_product(soft_negate(pick(b, last)), pick(c, next)),
        );
        let term = wide_multiply(minor, pick(a, index));
        sum = wide_add(sum, term);
        largest = max(largest, term.exponent);
    }
    // A sum that is lost in the last bits of its terms is zero, as it is for a plane through the eye.
    return soft_select(soft_round(sum.magnitude, sum.exponent, sum.negative), SOFT_ZERO, sum.exponent < largest - 59);
}

// Cut to 64 bits. `a` must come from `wide_add`.
fn wide_multiply(a: Wide, b: Soft) -> Wide {
    let low = unsigned_product(a.magnitude.x, b.mantissa).y;
    let magnitude = add64(unsigned_product(a.magnitude.y, b.mantissa), Int64(low, 0u));
    let exponent = select(a.exponent + b.exponent + 32, 3 * ZERO_EXPONENT, magnitude.y == 0u);
    return Wide(magnitude, exponent, a.negative != b.negative);
}
