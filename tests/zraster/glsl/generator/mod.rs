//! Writes random GLSL programs whose every result is defined.
//!
//! Compiling costs far more than running, so one fragment shader holds many programs. A pixel's row
//! chooses the program and its column the inputs. The programs work on one set of global variables,
//! and the pixel is a hash of those and of the path that the program took.
//!
//! An expression has no side effect, except at the sequence points of `&&`, `||` and `?:`. Loops
//! count to a small bound. Divisors, shift counts and indices are masked into range.

mod expressions;
mod statements;

use std::ops::Range;

/// How many sets of inputs each program runs on.
pub const COLUMNS: u32 = 16;

/// What the programs do with floats.
#[derive(Clone, Copy, PartialEq)]
pub enum Floats {
    /// They stay small whole numbers, on which every driver agrees.
    Whole,
    /// Any value and any function, with every bit hashed.
    Any,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Int,
    Uint,
    Float,
}

/// A scalar or a vector.
#[derive(Clone, Copy, PartialEq)]
struct Type(Kind, usize);

impl Type {
    fn name(self) -> String {
        let (scalar, prefix) = match self.0 {
            Kind::Int => ("int", "i"),
            Kind::Uint => ("uint", "u"),
            Kind::Float => ("float", ""),
        };
        if self.1 == 1 { scalar.into() } else { format!("{prefix}vec{}", self.1) }
    }
}

#[derive(Clone)]
struct Function {
    name: String,
    /// Each is `in`, `out` or `inout`.
    parameters: Vec<(&'static str, Type)>,
}

struct Generator {
    random: fastrand::Rng,
    floats: Floats,
    /// The functions that the one being written may call.
    functions: Vec<Function>,
    /// Its parameters and variables that are in scope.
    locals: Vec<(String, Type)>,
    /// How many more statements it may have.
    budget: u32,
    names: u32,
}

const DECLARATIONS: &str = "#version 450
layout(location = 0) out vec4 color;
// Only glslang defines GL_core_profile. naga refuses to negate a uint, and an outer product that is not square.
#ifdef GL_core_profile
#define NEGATE(v) (-v)
#define OUTER outerProduct
#else
#define NEGATE(v) (0 - v)
#define OUTER(c, r) mat3x2(c * r.x, c * r.y, c * r.z)
#endif
struct Record { int list[3]; uint word; };
ivec4 iv; uvec4 uv; vec4 fv; mat2 m2; mat3x2 m32; Record record;
uint path;
bool note(uint mark) { path = path * 33u + mark; return (path & 4u) != 0u; }
uint fold(uvec4 v) { return ((v.x * 31u + v.y) * 31u + v.z) * 31u + v.w; }
";

const INPUTS: &str = "
  uv = (uvec4(1u, 2u, 3u, 4u) + uint(gl_FragCoord.x) * 5u) * 2654435761u;
  uv ^= uv >> 13u;
  iv = ivec4(uv.yzwx * 40503u) >> ivec4(0, 12, 24, 28);
  fv = vec4(ivec4(uv >> 28u) - 8) * SCALE;
  m2 = mat2(fv.wz, fv.xy);
  m32 = mat3x2(fv.zx, fv.yw, fv.wx);
  record.list[0] = iv.w; record.list[1] = -iv.z; record.list[2] = 7; record.word = uv.z >> 20u;
  path = 1u;
";

const OUTPUTS: &str = "
  uvec4 hash = uvec4(path, fold(uv) ^ fold(uvec4(iv)), fold(BITS(fv)), fold(BITS(vec4(m2[0], m2[1]))));
  hash.y += fold(uvec4(record.list[0], record.list[1], record.list[2], record.word));
  hash.w += fold(BITS(vec4(m32[0], m32[1]))) * 7u + fold(BITS(m32[2].xyxx));
  color = vec4((hash ^ (hash >> 11u)) & 0xffffffu);
";

/// A fragment shader with a program for each seed, in rows from the top.
pub fn shader(seeds: Range<u64>, floats: Floats) -> String {
    let macros = match floats {
        Floats::Whole => "#define SCALE 1.0\n#define BITS(v) uvec4(ivec4(v))\n",
        Floats::Any => "#define SCALE 0.37\n#define BITS(v) floatBitsToUint(v)\n",
    };
    let programs: String = seeds.clone().map(|seed| program(seed, floats)).collect();
    let case = |(row, seed)| format!("    case {row}: note(program{seed}()); break;\n");
    let cases: String = seeds.enumerate().map(case).collect();
    format!(
        "{DECLARATIONS}{macros}{programs}void main() {{{INPUTS}  switch (int(gl_FragCoord.y)) {{\n{cases}  }}{OUTPUTS}}}\n"
    )
}

/// A function named after its seed, and the one that it calls.
pub fn program(seed: u64, floats: Floats) -> String {
    let random = fastrand::Rng::with_seed(seed);
    let mut generator =
        Generator { random, floats, functions: Vec::new(), locals: Vec::new(), budget: 0, names: 0 };
    let count = generator.below(3) + 1;
    let parameters =
        (0..count).map(|_| (generator.pick(&["in", "out", "inout"]), generator.any_type())).collect();
    let helper = generator.function(Function { name: format!("helper{seed}"), parameters }, 3);
    let statements = 4 + generator.below(9) as u32;
    helper
        + &generator.function(Function { name: format!("program{seed}"), parameters: Vec::new() }, statements)
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.random.u32(..bound as u32) as usize
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    fn shuffled<T>(&mut self, mut items: Vec<T>) -> Vec<T> {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
        items
    }

    fn any_type(&mut self) -> Type {
        let kinds = match self.floats {
            Floats::Whole => [Kind::Int, Kind::Uint, Kind::Float],
            Floats::Any => [Kind::Int, Kind::Float, Kind::Float],
        };
        Type(self.pick(&kinds), self.pick(&[1, 1, 1, 2, 2, 3]))
    }

    fn new_name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }
}
