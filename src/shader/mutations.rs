//! Sample shaders, and seeded mutations of them, through parsing and linking.
//!
//! A mutant may be refused, but only with a diagnosis: a panic fails the test even though it is caught.
//! One that is accepted must link into a valid kernel, and a fair share must go each way.
//! Set `PROPTEST_CASES` for a longer run, and `PROPTEST_RNG_SEED` for another one.

#[path = "../../tests/zraster/shaders/glslang.rs"]
mod glslang;

use std::cell::Cell;
use std::env;
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{RngSeed, TestRunner};

use super::link::tests::link_and_validate;
use super::{BuiltIns, ResourceKind, ShaderError, ShaderModule, ShaderStage};

const WGSL: &str = include_str!("../../tests/zraster/shaders/corpus/effects.wgsl");
const GLSL: [(&str, ShaderStage, &str); 2] = [
    ("skinned.vert", ShaderStage::Vertex, include_str!("../../tests/zraster/shaders/corpus/skinned.vert")),
    ("lit.frag", ShaderStage::Fragment, include_str!("../../tests/zraster/shaders/corpus/lit.frag")),
];

/// For each of [`GLSL`], a binary for each set of options.
static SPIRV: LazyLock<[[Vec<u8>; 5]; 2]> =
    LazyLock::new(|| GLSL.map(|(name, _, text)| glslang::OPTIONS.map(|o| glslang::compile(name, text, o))));

fn every_form(sample: usize) -> impl Iterator<Item = ShaderModule> {
    let (name, stage, text) = GLSL[sample];
    let binaries = SPIRV[sample].iter().map(move |bytes| ShaderModule::from_spirv(name, bytes));
    binaries.chain([ShaderModule::from_glsl(name, stage, text)]).map(Result::unwrap)
}

#[test]
fn every_form_of_a_vertex_shader_has_the_declared_interface() {
    for module in every_form(0) {
        let shader = module.vertex().unwrap();
        let interface = shader.interface();
        assert_eq!(Vec::from_iter(interface.inputs.iter().map(|v| v.components)), [3, 4, 4, 4, 4, 4, 4]);
        // The last output is the point size.
        assert_eq!(Vec::from_iter(interface.outputs.iter().map(|v| v.components)), [3, 2, 1, 4, 1]);
        assert_eq!(interface.built_ins, BuiltIns::VERTEX_INDEX);
        assert_eq!((interface.clip_distances, interface.push_constant_size), (1, 36));
        assert!(matches!(interface.resources[1].kind, ResourceKind::StorageBuffer { writable: false, .. }));
        link_and_validate(&shader);
    }
}

#[test]
fn every_form_of_a_fragment_shader_has_the_declared_interface() {
    for module in every_form(1) {
        let shader = module.fragment().unwrap();
        let interface = shader.interface();
        let bindings = Vec::from_iter(interface.resources.iter().map(|r| (r.set, r.binding)));
        assert_eq!(
            bindings,
            [(0, 1), (0, 2), (2, 0), (2, 0), (2, 1), (2, 1), (2, 2), (2, 2), (2, 3), (2, 4)]
        );
        let comparisons = interface.resources.iter().filter(|r| r.kind == ResourceKind::ComparisonSampler);
        assert_eq!(Vec::from_iter(comparisons.map(|resource| resource.name.as_str())), ["shadow_map"]);
        assert!(interface.discards && interface.writes_memory && interface.has_loops);
        link_and_validate(&shader);
    }
}

/// Requires that naga can write a linked kernel for Direct3D and for Metal.
fn assert_portable(kernel: &naga::Module) {
    use naga::back::{hlsl, msl};
    use naga::valid::{Capabilities, ValidationFlags, Validator};
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(kernel).unwrap();
    let (mut text, options, pipeline) = (String::new(), hlsl::Options::default(), Default::default());
    hlsl::Writer::new(&mut text, &options, &pipeline).write(kernel, &info, None).unwrap();
    let options = msl::Options { lang_version: (2, 4), ..Default::default() };
    msl::write_string(kernel, &info, &options, &Default::default()).unwrap();
}

#[test]
fn what_only_glsl_has_can_be_written_for_direct3d_and_metal() {
    let source = "#version 450
        layout(location = 0) in mat4 m; layout(location = 0) out vec4 color;
        void main() {
            color = inverse(m)[0] + outerProduct(m[1], m[2].xy)[1];
            switch (int(m[0].x)) { case 0: color.x++; default: color.y++; case 2: color.z++; }
        }";
    let binary = glslang::compile("test.frag", source, &[]);
    assert_portable(&link_and_validate(
        &ShaderModule::from_spirv("test", &binary).unwrap().fragment().unwrap(),
    ));
}

#[test]
fn a_built_in_that_is_declared_but_never_read_is_not_asked_for() {
    let source = "struct In { @builtin(position) p: vec4f, @builtin(sample_mask) mask: u32 }
        @fragment fn main(in: In, @builtin(front_facing) front: bool) -> @location(0) u32 { return in.mask; }";
    let shader = ShaderModule::from_wgsl("test.wgsl", source).unwrap().fragment().unwrap();
    assert_eq!(shader.interface().built_ins, BuiltIns::SAMPLE_MASK_IN);
}

#[derive(Clone, Debug)]
enum Edit {
    Remove(Index),
    Swap(Index, Index),
    Insert {
        at: Index,
        from: Index,
    },
    /// With a piece of the same kind, which leaves more mutants valid.
    Replace {
        at: Index,
        from: Index,
    },
}

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let edit = any::<(u8, Index, Index)>().prop_map(|(choice, at, from)| match choice % 8 {
        0 => Edit::Remove(at),
        1 => Edit::Swap(at, from),
        2 => Edit::Insert { at, from },
        _ => Edit::Replace { at, from },
    });
    prop::collection::vec(edit, 1..3)
}

fn mutate<T: Copy>(mut pieces: Vec<T>, edits: &[Edit], kind: impl Fn(T) -> u32) -> Vec<T> {
    for edit in edits {
        let count = pieces.len();
        match edit {
            Edit::Remove(at) => _ = pieces.remove(at.index(count)),
            Edit::Swap(a, b) => pieces.swap(a.index(count), b.index(count)),
            Edit::Insert { at, from } => pieces.insert(at.index(count), *from.get(&pieces)),
            Edit::Replace { at, from } => {
                let alike =
                    Vec::from_iter(pieces.iter().copied().filter(|&p| kind(p) == kind(*at.get(&pieces))));
                pieces[at.index(count)] = *from.get(&alike);
            }
        }
    }
    pieces
}

/// Edits whole lines, or else words and punctuation.
fn mutate_text(text: &str, edits: &[Edit], by_line: bool) -> String {
    if by_line {
        let indentation = |line: &str| (line.len() - line.trim_start().len()) as u32;
        return mutate(text.split_inclusive('\n').collect(), edits, indentation).concat();
    }
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let pieces = text.as_bytes().chunk_by(|a, b| is_word(a) && is_word(b)).collect();
    let kind = |piece: &[u8]| u32::from(is_word(&piece[0])) + u32::from(piece[0].is_ascii_digit());
    String::from_utf8_lossy(&mutate(pieces, edits, kind).concat()).into_owned()
}

/// Whether any entry point of a mutant is accepted.
fn link_if_accepted(module: Result<ShaderModule, ShaderError>) -> bool {
    let shaders =
        module.map_or_else(|error| vec![Err(error)], |module| vec![module.vertex(), module.fragment()]);
    for shader in &shaders {
        match shader {
            Ok(shader) => _ = link_and_validate(shader),
            Err(error) => assert!(!matches!(error, ShaderError::Compiler { .. }), "{error}"),
        }
    }
    shaders.iter().any(Result::is_ok)
}

fn config() -> ProptestConfig {
    let mut config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if env::var_os("PROPTEST_RNG_SEED").is_none() {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}

/// Loads many mutants. At least one in twenty must be accepted, and as many refused.
fn check_mutants<S: Strategy>(mutations: S, load: impl Fn(S::Value) -> Result<ShaderModule, ShaderError>) {
    let (config, accepted) = (config(), Cell::new(0));
    let outcome = TestRunner::new(config.clone()).run(&mutations, |mutation| {
        accepted.set(accepted.get() + u32::from(link_if_accepted(load(mutation))));
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    let (accepted, all) = (accepted.get(), config.cases);
    assert!(accepted.min(all - accepted) * 20 >= all, "{accepted} of {all} mutants were accepted");
}

#[test]
fn mutated_wgsl_is_refused_or_links() {
    check_mutants((edits(), any::<bool>()), |(edits, by_line)| {
        ShaderModule::from_wgsl("mutant", &mutate_text(WGSL, &edits, by_line))
    });
}

#[test]
fn mutated_glsl_is_refused_or_links() {
    check_mutants((edits(), any::<bool>(), 0..GLSL.len()), |(edits, by_line, sample)| {
        let (_, stage, text) = GLSL[sample];
        ShaderModule::from_glsl("mutant", stage, &mutate_text(text, &edits, by_line))
    });
}

#[test]
fn mutated_spirv_is_refused_or_links() {
    check_mutants((edits(), any::<Index>()), |(edits, sample)| {
        let words = sample.get(SPIRV.as_flattened()).as_chunks::<4>().0.to_vec();
        // An instruction's first word has its length in the upper half. IDs and small numbers have 0.
        let words = mutate(words, &edits, |word| u32::from_le_bytes(word) >> 16);
        ShaderModule::from_spirv("mutant", words.as_flattened())
    });
}
