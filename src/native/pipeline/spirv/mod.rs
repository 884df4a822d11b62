//! A shader as a driver takes it.
//!
//! The driver gets the words that the user or glslang wrote wherever it can, so that a comparison also tests
//! how zraster read them. Those words have passed zraster's own reader, which checks the structure of the
//! whole module and the types of the entry point. They must also pass `spirv-val`, if it is installed. WGSL
//! has no words of its own, and naga writes them.

mod capabilities;
pub(super) mod patch;
mod validate;
pub(super) mod words;

use std::collections::HashSet;
use std::ffi::CString;

use naga::back::spv::{Options, WriterFlags};
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Expression, SampleLevel};

use self::validate::Verdict;
use crate::command::Program;
use crate::native::error::{Error, Result};
use crate::native::setup::physical::Physical;
use crate::shader::{Shader, check_for_adapter, location};

pub(crate) struct Code {
    pub words: Vec<u32>,
    pub entry_point: CString,
    /// Each constant's ID and its 32 bits.
    pub specialization: Vec<(u32, u32)>,
}

pub(super) struct Translator {
    /// The optional block layouts that the driver has, as `spirv-val` names them.
    layouts: Vec<&'static str>,
    /// The shaders whose own words have passed.
    valid: HashSet<u64>,
    /// The names of those that passed only for want of `spirv-val`.
    pub unvalidated: Vec<String>,
}

impl Translator {
    pub fn new(physical: &Physical) -> Self {
        let features = &physical.chain.v12;
        let layouts = [
            (features.scalar_block_layout, "--scalar-block-layout"),
            (features.uniform_buffer_standard_layout, "--uniform-buffer-standard-layout"),
        ];
        let layouts = layouts.into_iter().filter_map(|(has, option)| (has != 0).then_some(option)).collect();
        Self { layouts, valid: HashSet::new(), unvalidated: Vec::new() }
    }

    /// The code of each of the program's shaders.
    pub fn translate(&mut self, physical: &Physical, program: &Program) -> Result<Vec<Code>> {
        let viewport_index =
            program.vertex.interface().viewport_index_location.filter(|at| !location::is_built_in(*at));
        program.shaders().map(|shader| self.translate_one(physical, shader, viewport_index)).collect()
    }

    /// `viewport_index` is the location of an ordinary output that chooses the viewport.
    pub fn translate_one(
        &mut self,
        physical: &Physical,
        shader: &Shader,
        viewport_index: Option<u32>,
    ) -> Result<Code> {
        check_for_adapter(shader, shader.ir().0, &physical.adapter.name, false)
            .map_err(|error| failure(shader.name(), error))?;
        let mut code = self.code(shader)?;
        if let Some(location) = viewport_index {
            code.words = patch::with_viewport_index(&code.words, shader.stage(), location);
        }
        capabilities::check(physical, &code.words)?;
        Ok(code)
    }

    fn code(&mut self, shader: &Shader) -> Result<Code> {
        let (words, entry_point, specialization) = match shader.spirv() {
            Some(own) => {
                let words = patch::without_source_language(own.words);
                self.check(shader, &words)?;
                (words, own.entry_point, own.specialization)
            }
            None => {
                let (module, info) = shader.ir();
                (write(shader.name(), module, info)?, module.entry_points[0].name.as_str(), Vec::new())
            }
        };
        let entry_point = CString::new(entry_point).map_err(|error| failure(shader.name(), error))?;
        Ok(Code { words, entry_point, specialization })
    }

    fn check(&mut self, shader: &Shader, words: &[u32]) -> Result<()> {
        if self.valid.contains(&shader.id()) {
            return Ok(());
        }
        match validate::validate(words, &self.layouts) {
            Verdict::Invalid(message) => {
                return Err(Error::InvalidSpirv { name: shader.name().to_owned(), message });
            }
            Verdict::NotInstalled => self.unvalidated.push(shader.name().to_owned()),
            Verdict::Valid => {}
        }
        self.valid.insert(shader.id());
        Ok(())
    }
}

/// One of the back end's own shaders.
pub(crate) fn from_wgsl(source: &str) -> Result<Vec<u32>> {
    const NAME: &str = "the readback shader";
    let module = naga::front::wgsl::parse_str(source).map_err(|error| failure(NAME, error))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module);
    write(NAME, &module, &info.map_err(|error| failure(NAME, error))?)
}

fn write(name: &str, module: &naga::Module, info: &ModuleInfo) -> Result<Vec<u32>> {
    // naga's writer takes a depth texture's level for an integer.
    let compares_at_level = |(_, expression): (_, &Expression)| {
        matches!(expression, Expression::ImageSample { depth_ref: Some(_), level: SampleLevel::Exact(_), .. })
    };
    if module.functions.iter().any(|(_, function)| function.expressions.iter().any(compares_at_level)) {
        return Err(failure(
            name,
            "naga cannot write textureLod on a shadow sampler; make the shader one that glslang reads",
        ));
    }
    let options = Options {
        lang_version: (1, 3),
        flags: WriterFlags::empty(),
        force_loop_bounding: false,
        // The driver's robust access guards buffers and images. Nothing else guards a local array.
        bounds_check_policies: BoundsCheckPolicies {
            index: BoundsCheckPolicy::Restrict,
            ..Default::default()
        },
        ..Default::default()
    };
    naga::back::spv::write_vec(module, info, &options, None).map_err(|error| failure(name, error))
}

fn failure(name: &str, error: impl ToString) -> Error {
    Error::Shader { name: name.to_owned(), message: error.to_string() }
}
