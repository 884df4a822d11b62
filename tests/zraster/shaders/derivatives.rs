//! Derivatives are differences within an aligned 2x2 quad.

use zraster::{Fault, Rect2D, ShaderStage::Fragment};

use super::canvas::{Canvas, spirv, wgsl};

/// The centres of the two columns or rows of a pixel's quad.
fn quad(index: f32) -> (f32, f32) {
    let first = index - index % 2.0 + 0.5;
    (first, first + 1.0)
}

/// The difference of the squares of [`quad`].
fn square_step(index: f32) -> f32 {
    let (first, second) = quad(index);
    second * second - first * first
}

#[test]
fn a_fine_derivative_stays_in_the_pixels_own_row_or_column() {
    let body = "let v = p.x * p.x * p.y;
        return vec4(dpdxFine(v), dpdyFine(v), fwidthFine(vec2(-v, uv.x + 2 * uv.y)));";
    Canvas::new(&wgsl("", body), |_| ()).expect(|x, y| {
        let (along_x, along_y) = (square_step(x) * (y + 0.5), (x + 0.5) * (x + 0.5));
        [along_x, along_y, along_x + along_y, 3.0 / 8.0]
    });
}

#[test]
fn a_coarse_derivative_is_a_difference_across_the_quad() {
    let body = "return vec4(dpdxCoarse(p * p), dpdyCoarse(p * p));";
    Canvas::new(&wgsl("", body), |_| ()).expect(|x, y| [square_step(x), 0.0, 0.0, square_step(y)]);
}

#[test]
fn a_derivative_may_depend_on_an_earlier_one() {
    let body = "let first = dpdxFine(p.x * p.x * p.y);
        let second = dpdyFine(first * p.x);
        return vec4(first, second, dpdxFine(second), 1);";
    Canvas::new(&wgsl("", body), |_| ())
        .expect(|x, y| [square_step(x) * (y + 0.5), square_step(x) * (x + 0.5), square_step(x), 1.0]);
}

#[test]
fn each_call_of_a_function_and_each_round_of_a_loop_has_its_own_derivative() {
    let declarations = "fn slope(v: f32) -> f32 { return dpdxFine(v); }";
    let body = "var chained = 1.0;
        for (var i = 2; i <= 4; i++) { chained = dpdyFine(chained * f32(i) * p.y); }
        return vec4(slope(3 * p.x), slope(-p.x * p.y), slope(slope(p.x * p.x) * p.x), chained);";
    Canvas::new(&wgsl(declarations, body), |_| ()).expect(|x, y| [3.0, -y - 0.5, square_step(x), 24.0]);
}

#[test]
fn a_branch_that_whole_quads_take_may_hold_derivatives() {
    let body = "var v: f32;
        if p.x < 4 { v = dpdxFine(2 * p.x); } else { v = dpdyFine(5 * p.y); }
        return vec4(v, dpdxFine(v * p.x), 0, 1);";
    Canvas::new(&wgsl("diagnostic(off, derivative_uniformity);", body), |_| ()).expect(|x, _| {
        let slope = if x < 4.0 { 2.0 } else { 5.0 };
        [slope, slope, 0.0, 1.0]
    });
}

#[test]
fn pixels_that_are_not_drawn_still_help_their_neighbours() {
    let body = "return vec4(dpdxFine(uv), dpdyFine(uv)) * 8;";
    Canvas::new(&wgsl("", body), |cmd| cmd.set_scissor(Rect2D::new(3, 1)).unwrap())
        .expect(|x, y| if x < 3.0 && y < 1.0 { [1.0, 0.0, 0.0, 1.0] } else { [0.0; 4] });
}

#[test]
fn a_discarded_pixel_runs_on_as_a_helper() {
    let code = "#extension GL_EXT_demote_to_helper_invocation : require
        void main() {
            if (int(gl_FragCoord.x) % 2 == 1) demote;
            color = vec4(dFdxFine(gl_FragCoord.x * gl_FragCoord.x));
        }";
    let from_wgsl = wgsl("", "if u32(p.x) % 2 == 1 { discard; } return vec4(dpdxFine(p.x * p.x));");
    for shader in [from_wgsl, spirv(Fragment, code, &[]).unwrap().fragment().unwrap()] {
        Canvas::new(&shader, |_| ()).expect(|x, _| [if x % 2.0 == 0.0 { square_step(x) } else { 0.0 }; 4]);
    }
}

#[test]
fn a_loop_may_take_32_derivatives_and_more_is_an_error() {
    let body = "var sum = 0.0;
        for (var i = 1u; i <= rounds; i++) { sum += dpdx(f32(i) * p.x); }
        return vec4(sum);";
    let shader = wgsl("var<immediate> rounds: u32;", body);
    let with_rounds = |rounds: u32| Canvas::new(&shader, |cmd| cmd.push_constants(0, &[rounds]).unwrap());
    with_rounds(32).expect(|_, _| [32.0 * 33.0 / 2.0; 4]);
    assert_eq!(with_rounds(33).fault(), Fault::TooManyDerivatives);
}
