//! Keeps the driver's pipelines, so that later replays compile nothing.

use std::collections::HashMap;
use std::sync::Arc;

use ash::vk;

use super::create::{compile, compile_compute};
use super::key::Key;
use super::layout::{self, Layout};
use super::spirv::{Code, Translator};
use crate::command::Program;
use crate::native::error::Result;
use crate::native::setup::arena::Arena;
use crate::native::setup::context::Context;
use crate::shader::Shader;

pub(crate) struct Pipelines {
    programs: HashMap<(u64, Option<u64>), Variants>,
    compute: HashMap<u64, (vk::Pipeline, Arc<Layout>)>,
    translator: Translator,
    arena: Arena,
}

struct Variants {
    /// One for each of the program's shaders.
    codes: Vec<Code>,
    layout: Arc<Layout>,
    pipelines: Vec<(Key, vk::Pipeline)>,
}

impl Pipelines {
    pub fn new(context: &Arc<Context>) -> Self {
        Self {
            programs: HashMap::new(),
            compute: HashMap::new(),
            translator: Translator::new(&context.physical),
            arena: Arena::new(context),
        }
    }

    pub fn context(&self) -> &Arc<Context> {
        &self.arena.context
    }

    pub fn unvalidated_shaders(&self) -> &[String] {
        &self.translator.unvalidated
    }

    pub fn get(&mut self, program: &Program, key: &Key) -> Result<(vk::Pipeline, Arc<Layout>)> {
        use std::collections::hash_map::Entry;
        let variants =
            match self.programs.entry((program.vertex.id(), program.fragment.as_ref().map(Shader::id))) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let codes = self.translator.translate(&self.arena.context.physical, program)?;
                    let slots = layout::slots(program.shaders(), &codes, &self.arena.context.physical)?;
                    let layout = Arc::new(Layout::new(&mut self.arena, slots)?);
                    new.insert(Variants { codes, layout, pipelines: Vec::new() })
                }
            };
        if let Some((_, pipeline)) = variants.pipelines.iter().find(|(known, _)| known == key) {
            return Ok((*pipeline, variants.layout.clone()));
        }
        let pipeline = compile(&mut self.arena, program, &variants.codes, key, variants.layout.raw)?;
        variants.pipelines.push((key.clone(), pipeline));
        Ok((pipeline, variants.layout.clone()))
    }

    pub fn get_compute(&mut self, shader: &Shader) -> Result<(vk::Pipeline, Arc<Layout>)> {
        if !self.compute.contains_key(&shader.id()) {
            let codes = [self.translator.translate_one(&self.arena.context.physical, shader, None)?];
            let slots = layout::slots([shader].into_iter(), &codes, &self.arena.context.physical)?;
            let layout = Arc::new(Layout::new(&mut self.arena, slots)?);
            self.compute
                .insert(shader.id(), (compile_compute(&mut self.arena, &codes[0], layout.raw)?, layout));
        }
        Ok(self.compute[&shader.id()].clone())
    }
}
