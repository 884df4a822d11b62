//! Derivatives are differences within an aligned 2x2 quad.

use zraster::{Fault, Format, Rect2D, Shader, ShaderModule, ShaderStage::Fragment};

use super::canvas::{Canvas, spirv, wgsl};
use crate::common::{Target, device, draw, flat, pass_through};
use crate::glsl::generator::{self, Floats};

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

/// GLSL that may `demote`, and that sees the pixel's column as `x`.
fn demoting(body: &str) -> Shader {
    let code = format!(
        "#extension GL_EXT_demote_to_helper_invocation : require
        void main() {{ int x = int(gl_FragCoord.x); {body} }}"
    );
    spirv(Fragment, &code, &[]).unwrap().fragment().unwrap()
}

#[test]
fn a_demoted_pixel_finishes_its_loop() {
    let body = "float sum = 0;
        for (int i = 0; i < 4; i++) { if (x % 2 == 1) demote; sum += gl_FragCoord.x; }
        color = vec4(dFdxFine(sum));";
    Canvas::new(&demoting(body), |_| ()).expect(|x, _| [if x % 2.0 == 0.0 { 4.0 } else { 0.0 }; 4]);
}

#[test]
fn a_demoted_pixel_finishes_a_loop_that_ends_other_pixels() {
    let body = "float sum = 0;
        for (int i = 0; i < 4; i++) {
            if (gl_FragCoord.y > 6) discard;
            if (x % 2 == 1) demote;
            sum += gl_FragCoord.x;
        }
        color = vec4(dFdxFine(sum));";
    Canvas::new(&demoting(body), |_| ()).expect(|x, y| [4.0 * f32::from(x % 2.0 == 0.0 && y < 6.0); 4]);
}

#[test]
fn a_demotion_may_be_the_only_way_out_of_a_loop() {
    // A derivative in a loop puts the whole shader in step.
    for end in ["color = vec4(dFdxFine(t));", "for (int i = 0; i < 2; i++) color = vec4(dFdxFine(t));"] {
        let body = format!("float t = 0; for (; t != x - 4; t++) {{ if (t > 8) demote; }} {end}");
        // A native driver may spin.
        Canvas::new(&demoting(&body), |_| ()).without_native().expect(|x, _| [f32::from(x >= 4.0); 4]);
    }
}

#[test]
fn a_loop_may_take_any_number_of_derivatives() {
    let body = "var sum = 0.0;
        for (var i = 1u; i <= rounds; i++) { sum += dpdx(f32(i) * p.x); }
        return vec4(sum);";
    let shader = wgsl("var<immediate> rounds: u32;", body);
    for rounds in [0_u32, 33, 100] {
        Canvas::new(&shader, |cmd| cmd.push_constants(0, &[rounds]).unwrap())
            .expect(|_, _| [(rounds * (rounds + 1) / 2) as f32; 4]);
    }
}

/// Every kind of jump, which the pixels of a quad take differently. The private variable makes the linker
/// inline `diverging`, so that its jumps become masks too.
const DIVERGING: &str = "
    var<private> calls: u32;
    fn diverging(seed: u32, total: ptr<function, u32>) -> u32 {
        calls++;
        var fresh: u32;
        for (var i = 0u; i < seed % 5 + 2; i++) {
            if (i + seed) % 3 == 0 { continue; }
            switch (seed + i) % 4 {
                case 0u, 2u: { fresh += 3; if seed % 7 == 1 { break; } fresh *= 2; }
                case 1u: { if fresh > 8 { return fresh + 100; } continue; }
                default: { *total += i; }
            }
            if fresh == 6 { break; }
            fresh++;
        }
        loop {
            fresh += 2;
            continuing { break if fresh % 3 == 0; }
        }
        return fresh;
    }
    fn value(p: vec2f, round: u32) -> f32 {
        var total = 0u;
        let result = diverging(u32(p.x) + 8 * u32(p.y) + round, &total);
        return f32(result + 7 * total + calls);
    }";

/// `value` of [`DIVERGING`], in its call number `round`.
fn diverging(x: f32, y: f32, round: u32) -> f32 {
    let seed = x as u32 + 8 * y as u32 + round;
    let (mut fresh, mut total) = (0, 0);
    let result = 'function: {
        for i in (0..seed % 5 + 2).filter(|i| !(i + seed).is_multiple_of(3)) {
            match (seed + i) % 4 {
                0 | 2 => fresh = (fresh + 3) * if seed % 7 == 1 { 1 } else { 2 },
                1 if fresh > 8 => break 'function fresh + 100,
                1 => continue,
                _ => total += i,
            }
            if fresh == 6 {
                break;
            }
            fresh += 1;
        }
        (1..).map(|steps| fresh + 2 * steps).find(|sum| sum % 3 == 0).unwrap()
    };
    (result + 7 * total + round + 1) as f32
}

fn fine_derivatives(x: f32, y: f32, value: impl Fn(f32, f32) -> f32) -> [f32; 2] {
    let (left, top) = (x - x % 2.0, y - y % 2.0);
    [value(left + 1.0, y) - value(left, y), value(x, top + 1.0) - value(x, top)]
}

#[test]
fn pixels_that_took_different_jumps_meet_again_at_a_derivative() {
    let body = "let v = value(p, 0); return vec4(dpdxFine(v), dpdyFine(v), v, 1);";
    // lavapipe 25.0 gets `value` itself wrong for some pixels.
    Canvas::new(&wgsl(DIVERGING, body), |_| ()).without_native().expect(|x, y| {
        let [along_x, along_y] = fine_derivatives(x, y, |x, y| diverging(x, y, 0));
        [along_x, along_y, diverging(x, y, 0), 1.0]
    });
}

#[test]
fn pixels_that_took_different_jumps_meet_in_each_round_of_a_loop_and_may_then_be_discarded() {
    let body = "var sum: vec3f;
        for (var round = 0u; round < 3; round++) {
            let v = value(p, round);
            sum += vec3(dpdxFine(v), dpdyFine(v), v) * f32(round + 1);
            if round == 1 && u32(p.x) == u32(p.y) { discard; }
        }
        return vec4(sum, 1);";
    // naga gives the driver an `OpKill`, after which derivatives are undefined.
    Canvas::new(&wgsl(DIVERGING, body), |_| ()).without_native().expect(|x, y| {
        let add = |sum: [f32; 4], round: u32| {
            let [along_x, along_y] = fine_derivatives(x, y, |x, y| diverging(x, y, round));
            let terms = [along_x, along_y, diverging(x, y, round), 0.0];
            std::array::from_fn(|index| sum[index] + terms[index] * (round + 1) as f32)
        };
        if x == y { [0.0; 4] } else { (0..3).fold([0.0, 0.0, 0.0, 1.0], add) }
    });
}

#[test]
fn only_covered_pixels_write_to_memory_when_a_quad_runs_in_step() {
    let body = "for (var i = 1; i <= 40; i++) { atomicAdd(&sum, u32(dpdx(f32(i) * p.x))); }
        return vec4(1.0);";
    let shader = wgsl("@group(0) @binding(0) var<storage, read_write> sum: atomic<u32>;", body);
    let sum = device().create_buffer(&[0_u32]).unwrap();
    let draw = Canvas::new(&shader, |cmd| {
        cmd.set_scissor(Rect2D::new(3, 1)).unwrap();
        cmd.bind_buffer(0, 0, &sum).unwrap();
    });
    draw.without_native().expect(|x, y| [f32::from(x < 3.0 && y < 1.0); 4]);
    assert_eq!(sum.read::<u32>().unwrap(), [3 * 40 * 41 / 2]);
}

#[test]
fn a_loop_of_derivatives_that_never_ends_is_a_fault() {
    let body = "var sum = 0.0; while sum >= 0 { sum += dpdx(p.x); } return vec4(sum);";
    let fault = Canvas::new(&wgsl("", body), |_| ()).fault();
    assert!(matches!(fault, Fault::RunawayLoop | Fault::DriverLoopCap), "{fault:?}");
}

/// `ZRASTER_CASES` sets the number of programs.
#[test]
fn generated_programs_compute_the_same_in_step_as_alone() {
    let render = |source: &str, main: &str| {
        let source = source.replace("void main()", "void program()") + main;
        let shader = ShaderModule::from_glsl("test.frag", Fragment, &source).unwrap().fragment().unwrap();
        let target =
            Target::new(device(), [generator::COLUMNS, 2], Format::R32G32B32A32Sfloat, Format::D32Sfloat);
        target.render(|cmd| {
            cmd.bind_shaders(&pass_through().0, Some(&shader)).unwrap();
            draw(cmd, &flat(0.5), [0.0; 4]);
        });
        target.color.read().unwrap().to_rgba32f().unwrap()
    };
    let count = std::env::var("ZRASTER_CASES").map_or(2, |count| count.parse().unwrap());
    // The two rows of a quad run different programs.
    for seed in (0..count).step_by(2) {
        let source = generator::shader(seed..seed + 2, Floats::Whole);
        let alone = render(&source, "void main() { program(); }");
        let in_step = render(&source, "void main() { program(); color = dFdxFine(color); }");
        for (x, y, pixel) in in_step.enumerate_pixels() {
            let [left, right] = [x & !1, x | 1].map(|x| alone.get_pixel(x, y).0);
            assert_eq!(pixel.0, std::array::from_fn(|k| right[k] - left[k]), "seed {}", seed + u64::from(y));
        }
    }
}
