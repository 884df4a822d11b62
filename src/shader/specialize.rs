//! From a module to one entry point with its constants fixed.

use std::collections::BTreeMap;

use naga::back::pipeline_constants::{PipelineConstantError, process_overrides};
use naga::compact::{KeepUnused, compact};
use naga::valid::Capabilities;
use naga::{Module, Scalar};

use super::front::annotations::Annotations;
use super::front::{Declared, combined};
use super::source::{Code, Source, causes};
use super::{ShaderError, ShaderInfo, ShaderStage, front};

/// The index of the entry point that `info` asks for.
pub(super) fn find_entry_point(
    source: &Source,
    module: &Module,
    info: &ShaderInfo,
) -> Result<usize, ShaderError> {
    let of_stage = module.entry_points.iter().enumerate().filter(|(_, e)| e.stage == info.stage);
    let mut matches =
        of_stage.clone().filter(|(_, e)| info.entry_point.as_ref().is_none_or(|name| *name == e.name));
    match (matches.next(), matches.next()) {
        (Some((index, _)), None) => Ok(index),
        _ => {
            let available = of_stage.map(|(_, entry_point)| entry_point.name.clone()).collect();
            let (name, requested) = (source.name.clone(), info.entry_point.clone());
            Err(match ShaderStage::from_naga(info.stage) {
                Some(stage) => ShaderError::EntryPoint { name, stage, requested, available },
                None => ShaderError::ComputeEntryPoint { name, requested, available },
            })
        }
    }
}

/// The values given for a module's constants, checked against their types.
#[derive(Default, Hash)]
pub(super) struct Constants {
    /// Keyed as naga wants it: by the ID in decimal where there is one, else by name.
    values: BTreeMap<String, Value>,
}

#[derive(Clone, Copy, Hash)]
enum Value {
    FloatBits(u32),
    Sint(i32),
    /// Also a Boolean, as 0 or 1.
    Uint(u32),
}

impl Value {
    fn new(scalar: Option<Scalar>, value: f64) -> Result<Self, &'static str> {
        let (converted, expected) = match scalar {
            Some(Scalar::F32) if (value as f32).is_finite() => {
                return Ok(Self::FloatBits((value as f32).to_bits()));
            }
            Some(Scalar::F32) => return Err("a finite 32-bit float"),
            Some(Scalar::I32) => (Self::Sint(value as i32), "a signed 32-bit integer"),
            Some(Scalar::U32) => (Self::Uint(value as u32), "an unsigned 32-bit integer"),
            Some(Scalar::BOOL) => (Self::Uint(u32::from(value != 0.0)), "a Boolean, 0 or 1"),
            _ => return Err("not a 32-bit scalar"),
        };
        if converted.number() == value { Ok(converted) } else { Err(expected) }
    }

    fn number(self) -> f64 {
        match self {
            Self::FloatBits(bits) => f32::from_bits(bits).into(),
            Self::Sint(value) => value.into(),
            Self::Uint(value) => value.into(),
        }
    }

    fn bits(self) -> u32 {
        match self {
            Self::FloatBits(bits) | Self::Uint(bits) => bits,
            Self::Sint(value) => value as u32,
        }
    }
}

impl Constants {
    pub fn resolve(source: &Source, declared: &[Declared], info: &ShaderInfo) -> Result<Self, ShaderError> {
        let declared = || declared.iter().filter_map(|constant| Some((constant.key()?, constant)));
        let mut values = BTreeMap::new();
        for (given, &number) in &info.constants {
            let found = declared().find(|(key, c)| key == given || c.name.as_ref() == Some(given));
            let Some((key, constant)) = found else {
                let known: Vec<_> = declared().map(|(key, c)| c.name.clone().unwrap_or(key)).collect();
                let known = if known.is_empty() { "none".into() } else { known.join(", ") };
                return Err(source.bad_constant(given, format!("does not exist; the module has {known}")));
            };
            let value = Value::new(constant.scalar, number)
                .map_err(|kind| source.bad_constant(given, format!("is {kind}, and cannot hold {number}")))?;
            if values.insert(key, value).is_some() {
                return Err(source.bad_constant(given, "is set twice, by its name and by its ID"));
            }
        }
        Ok(Self { values })
    }

    pub fn bits_by_id(&self) -> impl Iterator<Item = (u32, u32)> {
        self.values.iter().filter_map(|(key, value)| Some((key.parse().ok()?, value.bits())))
    }
}

/// A module with only the given entry point and what it uses, and with no overrides.
pub(super) fn entry_point(
    source: &Source,
    parsed: &front::Parsed,
    index: usize,
    constants: &Constants,
) -> Result<(Module, Annotations), ShaderError> {
    if let Code::Spirv(words) = &source.code {
        return front::translate_spirv(source, words, index, &constants.bits_by_id().collect());
    }
    let mut whole = parsed.ir.clone();
    whole.entry_points = vec![whole.entry_points.swap_remove(index)];
    let mut module = if whole.overrides.is_empty() {
        whole.clone()
    } else {
        resolve_overrides(source, &whole, constants)?
    };
    compact(&mut module, KeepUnused::No);
    if !source.is_wgsl() {
        combined::restore_unused_samplers(&whole, &mut module);
    }
    Ok((module, Annotations::default()))
}

fn resolve_overrides(source: &Source, module: &Module, constants: &Constants) -> Result<Module, ShaderError> {
    let analysis = front::validate(source, module, Capabilities::all())?;
    let values = constants.values.iter().map(|(key, value)| (key.clone(), value.number())).collect();
    match process_overrides(module, &analysis, None, &values) {
        Ok((resolved, _)) => Ok(resolved.into_owned()),
        Err(PipelineConstantError::MissingValue(key)) => {
            Err(source.bad_constant(&key, "has no default, so it must be given a value"))
        }
        Err(PipelineConstantError::ValidationError(error)) => Err(source.rejected(&error)),
        Err(error) => Err(source.invalid(None, format!("with these constants: {}", causes(&error)))),
    }
}
