//! `VkShaderModule`, and the specialization of its constants.

use std::collections::{BTreeMap, HashMap};
use std::sync::Mutex;

use ash::vk::ShaderStageFlags as Stage;
use spirv::{Decoration, Op};
use zraster::spirv_words::{instructions, is_whole};
use zraster::{ComputeShader, ComputeShaderInfo, Shader, ShaderInfo};

use crate::error::{Error, Result};
use crate::lock;

/// An entry point's stage and name, and the words of each specialization constant by its ID.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct EntryPoint {
    pub stage: Stage,
    pub name: String,
    pub constants: BTreeMap<u32, [u32; 2]>,
}

/// A translated entry point.
#[derive(Clone)]
pub enum StageShader {
    Vertex(Shader),
    Fragment(Shader),
    Compute(ComputeShader),
}

pub struct ShaderModule {
    words: Vec<u32>,
    /// Many pipelines share a shader, which is translated once.
    shaders: Mutex<HashMap<EntryPoint, StageShader>>,
}

impl ShaderModule {
    pub fn new(words: &[u32]) -> Result<Self> {
        if words.first() != Some(&spirv::MAGIC_NUMBER)
            || instructions(words).next().is_none()
            || !is_whole(words)
        {
            return Err(Error::invalid("the shader is not SPIR-V, or is cut short"));
        }
        Ok(Self { words: words.to_vec(), shaders: Mutex::default() })
    }

    pub fn has_translated(&self, entry: &EntryPoint) -> bool {
        lock(&self.shaders).contains_key(entry)
    }

    pub fn shader(&self, entry: &EntryPoint) -> Result<StageShader> {
        if let Some(shader) = lock(&self.shaders).get(entry) {
            return Ok(shader.clone());
        }
        let (words, name) = (self.specialized(entry), &entry.name);
        let module =
            |label: &str| zraster::ShaderModule::from_spirv(label, zraster::bytemuck::cast_slice(&words));
        let shader = match entry.stage {
            Stage::VERTEX => StageShader::Vertex(
                module("the vertex shader")?.shader(&ShaderInfo::vertex().entry_point(name))?,
            ),
            Stage::FRAGMENT => StageShader::Fragment(
                module("the fragment shader")?.shader(&ShaderInfo::fragment().entry_point(name))?,
            ),
            Stage::COMPUTE => {
                let info = ComputeShaderInfo::new().entry_point(name);
                StageShader::Compute(module("the compute shader")?.compute_shader(&info)?)
            }
            other => return Err(Error::unsupported(format_args!("the shader stage {other:?}"))),
        };
        lock(&self.shaders).insert(entry.clone(), shader.clone());
        Ok(shader)
    }

    /// The module with other defaults for its constants. Vulkan gives bits and no types, and this needs none.
    pub fn specialized(&self, entry: &EntryPoint) -> Vec<u32> {
        let (mut words, mut values) = (self.words.clone(), HashMap::new());
        for (op, operands, first) in instructions(&self.words) {
            match (op, operands) {
                (Op::Decorate, &[id, decoration, number]) if decoration == Decoration::SpecId as u32 => {
                    values.extend(entry.constants.get(&number).map(|value| (id, *value)));
                }
                (Op::SpecConstantTrue | Op::SpecConstantFalse, [_, id]) if values.contains_key(id) => {
                    let op = if values[id][0] == 0 { Op::SpecConstantFalse } else { Op::SpecConstantTrue };
                    words[first] = 3 << 16 | op as u32;
                }
                (Op::SpecConstant, [_, id, ..]) if values.contains_key(id) => {
                    words[first + 3..=first + operands.len()]
                        .iter_mut()
                        .zip(values[id])
                        .for_each(|(word, new)| *word = new);
                }
                _ => {}
            }
        }
        words
    }
}
