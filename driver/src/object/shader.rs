//! `VkShaderModule`, and the specialization of its constants.

use std::collections::{BTreeMap, HashMap};
use std::sync::Mutex;

use spirv::{Decoration, Op};
use zraster::spirv_words::{instructions, is_whole};
use zraster::{Shader, ShaderInfo, ShaderStage};

use crate::error::{Error, Result};
use crate::lock;

/// An entry point's name, and the words of each specialization constant by its ID.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct EntryPoint {
    pub name: String,
    pub constants: BTreeMap<u32, [u32; 2]>,
}

pub struct ShaderModule {
    words: Vec<u32>,
    /// Many pipelines share a shader, which is translated once.
    shaders: Mutex<HashMap<(ShaderStage, EntryPoint), Shader>>,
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

    pub fn shader(&self, stage: ShaderStage, entry: EntryPoint) -> Result<Shader> {
        let key = (stage, entry);
        if let Some(shader) = lock(&self.shaders).get(&key) {
            return Ok(shader.clone());
        }
        let words = self.specialized(&key.1);
        let name = format!("the {stage} shader");
        let module = zraster::ShaderModule::from_spirv(&name, zraster::bytemuck::cast_slice(&words))?;
        let info = if stage == ShaderStage::Vertex { ShaderInfo::vertex() } else { ShaderInfo::fragment() };
        let shader = module.shader(&info.entry_point(&key.1.name))?;
        lock(&self.shaders).insert(key, shader.clone());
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
