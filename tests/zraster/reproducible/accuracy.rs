//! Each function against the host's IEEE arithmetic, or against f64.

use std::sync::LazyLock;

use glam::{DMat4, DVec3, DVec4, Vec3};

use super::{edge_and_random_inputs, evaluate, reproducible_device};

pub static INPUTS: LazyLock<Vec<[f32; 3]>> = LazyLock::new(edge_and_random_inputs);

/// What arithmetic makes of an operand or a result.
fn flush(value: f32) -> f32 {
    match value {
        _ if value.is_nan() => f32::from_bits(0x7fc0_0000),
        _ if value.abs() < f32::MIN_POSITIVE => 0.0,
        _ => value,
    }
}

fn product(a: f32, b: f32) -> f32 {
    if (a * b).abs() == f32::MIN_POSITIVE { 0.0 } else { flush(a * b) }
}

fn float(value: f32) -> u32 {
    flush(value).to_bits()
}

type Exact = fn(f32, f32, f32) -> u32;

/// These have one right answer. Each reference is given flushed operands.
pub const EXACT: &[(&str, Exact)] = &[
    ("a * b + c", |a, b, c| float(product(a, b) + c)),
    ("fma(a, b, c)", |a, b, c| float(product(a, b) + c)),
    ("a + b - a", |a, b, _| float(flush(a + b) - a)),
    ("a - a", |a, _, _| float(a + -a)),
    ("a * 0.0", |a, _, _| float(a * 0.0)),
    ("a * 0.1 * 3.0", |a, _, _| float(product(product(a, 0.1), 3.0))),
    ("a * b + a * c", |a, b, c| float(product(a, b) + product(a, c))),
    ("a / b", |a, b, _| float(a / b)),
    ("a / 255.0", |a, _, _| float(a / 255.0)),
    ("sqrt(a)", |a, _, _| float(a.sqrt())),
    ("a % b", |a, b, _| float(a - product(b, flush(a / b).trunc()))),
    ("dot(v, v.yzx)", |a, b, c| float(flush(product(a, b) + product(b, c)) + product(c, a))),
    ("mix(a, b, c)", |a, b, c| float(product(a, 1.0 - c) + product(b, c))),
    ("floor(a)", |a, _, _| float(a.floor())),
    ("ceil(a)", |a, _, _| float(a.ceil())),
    ("trunc(a)", |a, _, _| float(a.trunc())),
    ("round(a)", |a, _, _| float(a.round_ties_even())),
    ("fract(a)", |a, _, _| float(a - a.floor())),
    ("modf(a).fract", |a, _, _| float(a - a.trunc())),
    ("abs(a)", |a, _, _| float(a.abs())),
    ("sign(a)", |a, _, _| float(f32::from(a > 0.0) - f32::from(a < 0.0))),
    ("step(a, b)", |a, b, _| float(f32::from(a <= b))),
    ("min(a, b)", |a, b, _| float(a.min(b))),
    ("max(a, b)", |a, b, _| float(a.max(b))),
    ("clamp(a, b, c)", |a, b, c| float(a.max(b).min(c))),
    ("saturate(a)", |a, _, _| float(if a.is_nan() { 0.0 } else { a.clamp(0.0, 1.0) })),
    ("u32(!(a < b)) + 2 * u32(a != b) + 4 * u32(a == a)", |a, b, _| {
        1 - u32::from(a < b) + 2 * u32::from(a != b) + 4 * u32::from(!a.is_nan())
    }),
    ("i32(a)", |a, _, _| (a as i32).min(2_147_483_520) as u32),
    ("u32(a)", |a, _, _| (a as u32).min(4_294_967_040)),
    ("f32(bitcast<u32>(a + 0.0))", |a, _, _| float(a.to_bits() as f32)),
    ("f32(bitcast<i32>(a + 0.0))", |a, _, _| float(a.to_bits() as i32 as f32)),
    ("ldexp(a, i32(b))", |a, b, _| {
        let exact = f64::from(a) * 2f64.powi((b as i32).clamp(-400, 400));
        if exact.abs() < f32::MIN_POSITIVE.into() { 0 } else { float(exact as f32) }
    }),
    ("frexp(a).fract", |a, _, _| float(libm::frexpf(a).0)),
    ("frexp(a).exp", |a, _, _| libm::frexpf(a).1 as u32),
    ("unpack2x16float(pack2x16float(v.yx)).y", |a, _, _| float(half::f16::from_f32(a).to_f32())),
    ("quantizeToF16(a)", |a, _, _| {
        let half = half::f16::from_f32(a).to_f32();
        if half.abs() < half::f16::MIN_POSITIVE.to_f32() { 0 } else { float(half) }
    }),
    ("pack4x8unorm(v.yzxx) >> 24", |a, _, _| (0.5 + 255.0 * a.clamp(0.0, 1.0)) as u32),
    ("pack2x16unorm(v.yx) >> 16", |a, _, _| (0.5 + 65535.0 * a.clamp(0.0, 1.0)) as u32),
    ("pack4x8snorm(v.yzxx) >> 24", |a, _, _| snorm(a, 127.0) & 0xff),
    ("pack2x16snorm(v.yx) >> 16", |a, _, _| snorm(a, 32767.0) & 0xffff),
    ("unpack4x8unorm(bitcast<u32>(a + 0.0)).y", |a, _, _| float(f32::from(a.to_le_bytes()[1]) / 255.0)),
    ("unpack2x16unorm(bitcast<u32>(a + 0.0)).x", |a, _, _| float(f32::from(a.to_bits() as u16) / 65535.0)),
    ("unpack4x8snorm(bitcast<u32>(a + 0.0)).y", |a, _, _| {
        float((f32::from(a.to_le_bytes()[1] as i8) / 127.0).max(-1.0))
    }),
    ("unpack2x16snorm(bitcast<u32>(a + 0.0)).x", |a, _, _| {
        float((f32::from(a.to_bits() as i16) / 32767.0).max(-1.0))
    }),
];

fn snorm(value: f32, scale: f32) -> u32 {
    let bounded = if value.is_nan() { -1.0 } else { value.clamp(-1.0, 1.0) };
    (0.5 + scale * bounded).floor() as i32 as u32
}

/// The true value, and how far from it the result may be. Nothing for an input that is not to be checked.
type Bounded = fn(f64, f64, f64) -> Option<(f64, f64)>;

fn ulps(count: f64, value: f64) -> Option<(f64, f64)> {
    let magnitude = (value as f32).abs();
    Some((value, count * f64::from(magnitude.next_up() - magnitude)))
}

/// Each bound is the one that docs/reproducible.md gives, and is within Vulkan's.
pub const BOUNDED: &[(&str, Bounded)] = &[
    ("inverseSqrt(a)", |a, _, _| ulps(2.0, 1.0 / a.sqrt())),
    ("exp2(a)", |a, _, _| ulps(2.0, a.exp2())),
    ("exp(a)", |a, _, _| ulps(2.0 + 2.0 * a.abs(), a.exp())),
    ("log2(a)", |a, _, _| ulps(2.0, a.log2())),
    ("log(a)", |a, _, _| ulps(3.0, a.ln())),
    ("pow(a, b)", |a, b, _| {
        ulps(2.0 + 4.0 * (b * a.abs().log2()).abs(), a.powf(b)).filter(|_| a.is_finite() && b.is_finite())
    }),
    ("sin(a)", |a, _, _| (a.abs() <= 65536.0).then(|| (a.sin(), 2e-7))),
    ("cos(a)", |a, _, _| (a.abs() <= 65536.0).then(|| (a.cos(), 2e-7))),
    ("tan(a)", |a, _, _| ulps(6.0, a.tan()).filter(|_| a.abs() <= 1.57)),
    ("asin(a)", |a, _, _| ulps(6.0, a.asin())),
    ("acos(a)", |a, _, _| ulps(6.0, a.acos())),
    ("atan(a)", |a, _, _| ulps(6.0, a.atan())),
    ("atan2(a, b)", |a, b, _| ulps(6.0, a.atan2(b)).filter(|_| a.is_finite() || b.is_finite())),
    ("sinh(a)", |a, _, _| ulps(4.0 + 2.0 * a.abs(), a.sinh()).filter(|_| a.abs() < 88.0)),
    ("cosh(a)", |a, _, _| ulps(4.0 + 2.0 * a.abs(), a.cosh()).filter(|_| a.abs() < 88.0)),
    ("tanh(a)", |a, _, _| ulps(6.0, a.tanh())),
    ("asinh(a)", |a, _, _| (a.abs() < 1e38).then(|| (a.asinh(), 3e-7 * a.asinh().abs().max(1.0)))),
    ("acosh(a)", |a, _, _| (a.abs() < 1e38).then(|| (a.acosh(), 3e-7 * a.acosh().abs().max(1.0)))),
    ("atanh(a)", |a, _, _| Some((a.atanh(), 3e-7 * a.atanh().abs().max(1.0)))),
    ("radians(a)", |a, _, _| ulps(2.0, a.to_radians())),
    ("degrees(a)", |a, _, _| ulps(2.0, a.to_degrees())),
    ("smoothstep(a, b, c)", |a, b, c| {
        let t = ((c - a) / (b - a)).clamp(0.0, 1.0);
        is_ordinary([a, b, c]).then_some((t * t * (3.0 - 2.0 * t), 1e-6))
    }),
    ("length(v)", |a, b, c| ulps(3.0, DVec3::new(a, b, c).length()).filter(|_| is_ordinary([a, b, c]))),
    ("normalize(v).y", |a, b, c| {
        ulps(5.0, DVec3::new(a, b, c).normalize().y).filter(|_| is_ordinary([a, b, c]))
    }),
];

/// Whether no square of theirs overflows or vanishes.
fn is_ordinary(values: [f64; 3]) -> bool {
    values.iter().all(|value| (1e-15..1e15).contains(&value.abs()))
}

pub fn expressions() -> Vec<&'static str> {
    EXACT.iter().map(|row| row.0).chain(BOUNDED.iter().map(|row| row.0)).collect()
}

/// For each of [`expressions`], its bits at each of [`INPUTS`].
pub static RESULTS: LazyLock<Vec<Vec<u32>>> =
    LazyLock::new(|| evaluate(&reproducible_device(), "", &expressions(), &INPUTS));

/// The first input at which an exact function's results are not the reference's.
pub fn first_difference(reference: Exact, results: &[u32]) -> Option<String> {
    INPUTS.iter().zip(results).find_map(|(input, &actual)| {
        let [a, b, c] = input.map(flush);
        let expected = reference(a, b, c);
        (actual != expected).then(|| format!("{actual:#x} and not {expected:#x}, at {input:?}"))
    })
}

#[test]
fn basic_operations_are_ieee_with_denormals_flushed_and_nothing_fused_or_reordered() {
    let fault = |(&(name, reference), results): (_, &Vec<u32>)| {
        first_difference(reference, results).map(|difference| format!("{name} is {difference}"))
    };
    let faults: Vec<String> = EXACT.iter().zip(RESULTS.iter()).filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn other_functions_are_within_their_bounds_of_f64() {
    let mut faults = Vec::new();
    for (&(name, reference), results) in BOUNDED.iter().zip(&RESULTS[EXACT.len()..]) {
        let (mut checked, mut worst) = (0, (0.0, String::new()));
        for (input, &bits) in INPUTS.iter().zip(results) {
            let [a, b, c] = input.map(|value| f64::from(flush(value)));
            let Some((expected, bound)) = reference(a, b, c) else { continue };
            let actual = f32::from_bits(bits);
            let share = match expected as f32 {
                rounded if float(rounded) == bits => 0.0,
                // Next to the ends of the range, a result within its bound may fall off either.
                rounded if actual == 0.0 && rounded.abs() < 1.001 * f32::MIN_POSITIVE => 0.0,
                rounded if actual.is_infinite() && rounded / actual.signum() > 0.999 * f32::MAX => 0.0,
                rounded if !rounded.is_finite() || !actual.is_finite() => f64::INFINITY,
                _ => (f64::from(actual) - expected).abs() / bound,
            };
            if share > worst.0 {
                worst = (share, format!("{name} is {actual:e} and not {expected:e}, at {input:?}"));
            }
            checked += usize::from(expected.is_finite());
        }
        assert!(checked > 4000, "{name} was checked at only {checked} inputs");
        faults.extend((worst.0 > 1.0).then(|| format!("{}: {} times its bound", worst.1, worst.0)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn vector_and_matrix_functions_are_those_of_linear_algebra() {
    type Reference = fn(DVec3, DVec3, DMat4) -> f64;
    let rows: [(&str, Reference); 16] = [
        ("cross(v, m[1].xyz).y", |v, w, _| v.cross(w).y),
        ("distance(v, m[1].xyz)", |v, w, _| v.distance(w)),
        ("reflect(v, m[1].xyz).z", |v, w, _| (v - 2.0 * v.dot(w) * w).z),
        ("refract(normalize(v), normalize(m[1].xyz), 1.25).x", |v, w, _| {
            v.normalize().refract(w.normalize(), 1.25).x
        }),
        ("faceForward(v, m[1].xyz, m[2].xyz).x", |v, w, m| -v.x * w.dot(m.z_axis.truncate()).signum()),
        ("mix(v, m[1].xyz, 0.25).y", |v, w, _| v.lerp(w, 0.25).y),
        ("(m * m[2]).y", |_, _, m| (m * m.z_axis).y),
        ("(m[2] * m).y", |_, _, m| m.z_axis.dot(m.y_axis)),
        ("(m * transpose(m))[1].z", |_, _, m| (m * m.transpose()).y_axis.z),
        ("(m * a - b * m + m)[2].x", |v, _, m| m.z_axis.x * (v.x - v.y + 1.0)),
        ("(mat2x3(v, m[1].xyz) * v.zy).y", |v, w, _| v.y * v.z + w.y * v.y),
        ("(v * mat2x3(v, m[1].xyz)).y", |v, w, _| v.dot(w)),
        ("determinant(mat2x2(v.xy, m[1].xy))", |v, w, _| v.x * w.y - v.y * w.x),
        ("determinant(mat3x3(v, m[1].xyz, m[2].xyz))", |v, w, m| v.cross(w).dot(m.z_axis.truncate())),
        ("determinant(m)", |_, _, m| m.determinant()),
        ("(v / a + 1.0 / (2.0 + v)).x", |v, _, _| 1.0 + 1.0 / (2.0 + v.x)),
    ];
    let mut random = fastrand::Rng::with_seed(2);
    let inputs: Vec<[f32; 3]> = (0..64).map(|_| [(); 3].map(|()| random.f32() * 2.0 - 1.0)).collect();
    let input = |at: usize| -> DVec4 { Vec3::from(inputs[at % inputs.len()]).as_dvec3().extend(1.0) };
    let results = evaluate(&reproducible_device(), "", &rows.map(|row| row.0), &inputs);
    for ((name, reference), results) in rows.into_iter().zip(results) {
        for (at, bits) in results.into_iter().enumerate() {
            let m = DMat4::from_cols(input(at), input(at + 1), input(at + 2), input(at + 3));
            let expected = reference(m.x_axis.truncate(), m.y_axis.truncate(), m);
            let actual = f64::from(f32::from_bits(bits));
            assert!((actual - expected).abs() < 4e-6, "{name} is {actual} and not {expected}, at {at}");
        }
    }
}
