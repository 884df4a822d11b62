//! The three languages, each brought to valid IR.

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, Span};

use super::ShaderError;
use super::source::{Code, Source, causes};

pub(super) fn parse(source: &Source) -> Result<Module, ShaderError> {
    match &source.code {
        Code::Wgsl(text) => naga::front::wgsl::parse_str(text).map_err(|error| {
            let span = error.labels().next().map_or(Span::UNDEFINED, |(span, _)| span);
            source.invalid(span, error.message())
        }),
        Code::Glsl(stage, text) => {
            naga::front::glsl::Frontend::default().parse(&stage.to_naga().into(), text).map_err(|errors| {
                let span = errors.errors.first().map_or(Span::UNDEFINED, |error| error.meta);
                source.invalid(span, errors.to_string())
            })
        }
        Code::Spirv(words) => {
            let options = naga::front::spv::Options { adjust_coordinate_space: false, ..Default::default() };
            let parsed = naga::front::spv::Frontend::new(words.iter().copied(), &options).parse();
            parsed.map_err(|error| source.invalid(Span::UNDEFINED, causes(&error)))
        }
    }
}

pub(super) fn validate(
    source: &Source,
    module: &Module,
    capabilities: Capabilities,
) -> Result<ModuleInfo, ShaderError> {
    let mut validator = Validator::new(ValidationFlags::all(), capabilities);
    validator.validate(module).map_err(|error| source.rejected(&error))
}
