//! The host's maths library has no part in a shader's constants.

use super::{evaluate, reproducible_device};
use crate::glsl::with_naga;

/// `libm` in f64, on arguments and to results that are f32.
fn portable(function: fn(f64) -> f64, x: f32) -> f32 {
    function(x.into()) as f32
}

#[test]
fn wgsl_constants_are_folded_by_our_own_library() {
    let declarations = "const LATE = exp(EARLY * 0.5); const EARLY: f32 = sin(1.5f);
        override fov: f32 = 0.7; override focal = tan(fov);
        var<private> gains = pow(vec2(2.5, 0.3), vec2(2.2));
        fn local(x: f32) -> f32 { const k = 3.25f; { const k = log(k); return cosh(k) + x; } }";
    let mut rows = vec![
        ("LATE".to_owned(), portable(libm::exp, portable(libm::sin, 1.5) * 0.5)),
        ("focal".to_owned(), portable(libm::tan, 0.7)),
        ("cos(fov * 2)".to_owned(), portable(libm::cos, 1.4)),
        ("gains.y".to_owned(), libm::pow(0.3, 2.2) as f32),
        ("local(a)".to_owned(), portable(libm::cosh, portable(libm::log, 3.25))),
        ("1-asin(-1)".to_owned(), (1.0 + std::f64::consts::FRAC_PI_2) as f32),
    ];
    // An f32 argument makes naga call the system's f32 function, which is seldom rounded correctly throughout.
    let arguments = (1..40).map(|step| step as f32 * 0.037);
    rows.extend(arguments.map(|x| (format!("sinh({x}f)"), portable(libm::sinh, x))));
    let expressions: Vec<&str> = rows.iter().map(|row| row.0.as_str()).collect();
    let results = evaluate(&reproducible_device(), declarations, &expressions, &[[0.0; 3]]);
    for ((name, expected), bits) in rows.iter().zip(results) {
        assert_eq!(f32::from_bits(bits[0]), *expected, "{name}");
    }
}

#[test]
fn abstract_floats_keep_their_range_and_precision_and_others_stay_f32() {
    let rows: [(&str, f32); 6] = [
        // For a small x, log(1 + x) is x (1 - x / 2).
        ("log(1.00000001) * 1e8", 1.0),
        ("log(vec2(2, 1.00000001)).y * 1e8", 1.0),
        ("pow(10.0, 40.0) * 1e-30", 1e10),
        ("log2(exp2(200))", 200.0),
        // 2^24 + 1 is the first whole number that an f32 cannot hold.
        ("exp2(24.0) + 1 - 16777216", 1.0),
        ("pow(2.0, 24f) + 1 - 16777216", 0.0),
    ];
    let expressions = rows.map(|(value, _)| format!("f32({value})"));
    let expressions = expressions.each_ref().map(String::as_str);
    let results = evaluate(&reproducible_device(), "", &expressions, &[[0.0; 3]]);
    for ((name, expected), bits) in rows.into_iter().zip(results) {
        assert_eq!(f32::from_bits(bits[0]), expected, "{name}");
    }
}

#[test]
fn glsl_that_naga_would_fold_on_the_host_is_refused_by_name() {
    let draw = |value: &str| {
        let source = format!(
            "#version 450\nlayout(location = 0) out vec4 color; void main() {{ color = vec4({value}); }}"
        );
        super::pixel(&with_naga(&source).unwrap())
    };
    assert_eq!(draw("cos(gl_FragCoord.w - 1.0)").unwrap(), [1.0; 4]);
    assert_eq!(draw("cos(sin(sin(gl_FragCoord.w - 1.0)))").unwrap(), [1.0; 4]);
    for value in ["cos(0.5)", "sin(sin(gl_FragCoord.w)) + cos(0.5)"] {
        let message = draw(value).unwrap_err().to_string();
        assert!(message.contains("in the reproducible mode, a transcendental function"), "{message}");
    }
}

#[test]
fn overrides_of_another_entry_point_need_no_value() {
    let source = "override fov: f32; override gain = 0.0; override focal = 1 / tan(fov);
        fn zoom() -> f32 { return focal * exp(log(gain)); }
        @vertex fn vertex() -> @builtin(position) vec4f { return vec4(zoom()); }
        @fragment fn other() -> @location(0) vec4f { return vec4(sin(fov)); }
        const SHADE = sinh(0.333f);
        fn shade() -> f32 { return SHADE; }
        @fragment fn wanted() -> @location(0) vec4f { return vec4(shade()); }";
    let module = zraster::ShaderModule::from_wgsl("test.wgsl", source).unwrap();
    let shader = module.shader(&zraster::ShaderInfo::fragment().entry_point("wanted")).unwrap();
    assert_eq!(super::pixel(&shader).unwrap(), [portable(libm::sinh, 0.333); 4]);
}
