//! Translates one entry point, and all that it reaches.
//!
//! | In SPIR-V | In the IR | See |
//! |---|---|---|
//! | an integer of either signedness | a `u32`, which the opcode casts where sign matters | `arithmetic` |
//! | a number of 8 or 16 bits | one of 32, which each operation cuts or rounds | `narrow` |
//! | a pointer, image or sampler | nothing: it is a `Place`, which is resolved where it is used | `place`, `memory` |
//! | a function | one copy for each choice of the places that it is given | `functions` |
//! | a graph of blocks | nested statements, with a variable for each phi | `control_flow`, `joins` |
//! | a block in a buffer | an array of words, read at offsets that follow the decorations | `buffers` |
//! | a variable in workgroup memory | an array of words too, with no padding | `buffers` |
//! | a subgroup | one invocation | `compute` |
//! | inputs and outputs | private variables, which a new entry point fills and returns | `interface` |
//!
//! Some things must be known before the code that shows them is reached, such as that a value is used
//! outside the block that computes it. A first pass collects these [`Facts`], and a second uses them.
//! Both leave out any sampling that naga's validator would reject. If there is some, a last pass writes it.

mod arithmetic;
mod atomics;
mod buffers;
mod composites;
mod compute;
mod control_flow;
mod descriptors;
mod dot_products;
mod extended;
mod functions;
mod images;
mod interface;
mod joins;
mod memory;
mod narrow;
mod place;
mod sampling;
mod switches;
mod values;
mod varyings;
mod writer;

use std::collections::{BTreeMap, HashMap, HashSet};

use naga::proc::Layouter;
use naga::valid::{Capabilities, ValidationError, ValidationFlags, Validator};
use naga::{Constant, Function, GlobalVariable, Handle, Module, ShaderStage, Span, Type, WithSpan};
use spirv::Op;

use self::descriptors::Half;
use self::functions::{Body, Instance};
use self::writer::Writer;
use super::Id;
use super::program::{EntryPoint, Program, Target};
use crate::shader::front::annotations::{Annotations, Placeholder};
use crate::shader::source::{Code, Source, causes};
use crate::shader::{ShaderError, limits};

/// What one pass finds out for the next.
#[derive(Clone, Default, PartialEq)]
struct Facts {
    /// Values that are used outside the scope of their expression, and so are kept in variables.
    spilled: HashSet<Id>,
    /// Storage images that are read.
    read: HashSet<Id>,
    /// Buffers and storage images that are written.
    written: HashSet<Id>,
    /// Buffers and workgroup variables that have atomic operations.
    atomic: HashSet<Id>,
    /// Textures that are sampled with comparison.
    compared: HashSet<Id>,
}

struct Translator<'a> {
    program: &'a Program<'a>,
    stage: ShaderStage,
    /// All zeros outside a compute shader.
    workgroup_size: [u32; 3],
    out: &'a Writer,
    facts: &'a mut Facts,
    /// Whether sampling that naga's validator rejects gives zero, so that all else can be validated.
    for_validation: bool,
    /// Whether any such sampling has been met.
    samples_beyond_wgsl: bool,
    annotations: Annotations,
    layouter: Layouter,
    /// What has been declared so far.
    types: HashMap<Id, Handle<Type>>,
    constants: HashMap<Id, Handle<Constant>>,
    privates: BTreeMap<Id, Handle<GlobalVariable>>,
    bound: HashMap<(Id, u32, Half), Handle<GlobalVariable>>,
    instances: HashMap<Instance, Handle<Function>>,
    placeholders: HashMap<(Placeholder, Vec<Handle<Type>>), Handle<Function>>,
    /// The inputs and outputs, or their members, that are read or written.
    touched: HashSet<Target>,
    /// Private variables that the entry point must fill, if the code has asked for them.
    fragment_position: Option<Handle<GlobalVariable>>,
    indexed_push_constants: Option<(Handle<GlobalVariable>, Handle<GlobalVariable>)>,
    /// The functions that are being translated, of which the last is in `body`.
    calls: Vec<Id>,
    body: Body,
}

pub(super) fn translate(
    source: &Source,
    program: &Program,
    entry_point: &EntryPoint,
) -> Result<(Module, Annotations), ShaderError> {
    let pass = |facts: &mut Facts, for_validation| {
        let out = Writer::default();
        let mut translator = Translator::new(program, entry_point.stage, &out, facts, for_validation);
        translator.entry_point(entry_point).map_err(|problem| problem.report(source, out.span.get()))?;
        let module = std::mem::take(&mut *out.module());
        Ok::<_, ShaderError>((module, translator.annotations, translator.samples_beyond_wgsl))
    };
    let mut facts = Facts::default();
    let mut outcome = pass(&mut facts, true)?;
    if facts != Facts::default() {
        outcome = pass(&mut facts, true)?;
    }
    let (module, _, samples_beyond_wgsl) = &outcome;
    limits::check_nesting(source, module)?;
    let mut validator =
        Validator::new(ValidationFlags::all() - ValidationFlags::BINDINGS, Capabilities::all());
    validator.validate(module).map_err(|error| untranslatable(source, &error))?;
    let (module, annotations, _) = if *samples_beyond_wgsl { pass(&mut facts, false)? } else { outcome };
    Ok((module, annotations))
}

/// naga's rules are stricter than Vulkan's, so what it rejects may well be valid.
fn untranslatable(source: &Source, error: &WithSpan<ValidationError>) -> ShaderError {
    let span = error.spans().map(|(span, _)| *span).filter(Span::is_defined).last().unwrap_or_default();
    let op = match &source.code {
        Code::Spirv(words) => span.to_range().and_then(|bytes| Op::from_u32(words[bytes.start / 4] & 0xffff)),
        _ => None,
    };
    let what = op.map_or("this entry point".to_owned(), |op| format!("this use of Op{op:?}"));
    let construct = format!("{what}, which naga's IR cannot hold ({})", causes(error.as_inner()));
    source
        .unsupported(span, (&construct, "check the module with spirv-val, or write that part in another way"))
}

impl<'a> Translator<'a> {
    fn new(
        program: &'a Program<'a>,
        stage: ShaderStage,
        out: &'a Writer,
        facts: &'a mut Facts,
        for_validation: bool,
    ) -> Self {
        Self {
            program,
            stage,
            workgroup_size: [0; 3],
            out,
            facts,
            for_validation,
            samples_beyond_wgsl: false,
            annotations: Annotations::default(),
            layouter: Layouter::default(),
            types: HashMap::new(),
            constants: HashMap::new(),
            privates: BTreeMap::new(),
            bound: HashMap::new(),
            instances: HashMap::new(),
            placeholders: HashMap::new(),
            touched: HashSet::new(),
            fragment_position: None,
            indexed_push_constants: None,
            calls: Vec::new(),
            body: Body::default(),
        }
    }

    fn add_global(
        &self,
        name: Option<String>,
        space: naga::AddressSpace,
        ty: Handle<Type>,
        span: Span,
    ) -> Handle<GlobalVariable> {
        let memory_decorations = naga::MemoryDecorations::empty();
        let global = GlobalVariable { name, space, binding: None, ty, init: None, memory_decorations };
        self.out.module().global_variables.append(global, span)
    }
}
