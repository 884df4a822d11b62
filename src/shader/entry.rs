//! One entry point, ready to be linked.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use naga::valid::ModuleInfo;

use super::front::annotations::Annotations;
use super::front::glsl::shadow_levels;
use super::front::{combined, pointers};
use super::source::{Code, Source};
use super::specialize::{self, Constants};
use super::{Interface, ShaderError, ShaderInfo, ShaderStage, front, limits, reflect, support};

/// One entry point of a [`ShaderModule`](super::ShaderModule), with its constants fixed.
///
/// It belongs to no device, and clones are cheap.
#[derive(Clone)]
#[doc(alias = "VkShaderEXT")]
pub struct Shader(Arc<Inner>);

struct Inner {
    id: u64,
    source: Arc<Source>,
    #[cfg_attr(not(feature = "native"), allow(dead_code, reason = "only the native back end needs it"))]
    constants: Constants,
    ir: naga::Module,
    analysis: ModuleInfo,
    annotations: Annotations,
    info: ShaderInfo,
    interface: Interface,
}

/// A shader's SPIR-V, as a Vulkan driver takes it.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "native"), allow(dead_code, reason = "only the native back end needs it"))]
pub(crate) struct Spirv<'a> {
    pub words: &'a [u32],
    pub entry_point: &'a str,
    /// Each constant's ID and its 32 bits.
    pub specialization: Vec<(u32, u32)>,
}

impl Shader {
    pub(super) fn new(
        source: &Arc<Source>,
        parsed: &front::Parsed,
        info: &ShaderInfo,
    ) -> Result<Self, ShaderError> {
        let entry_point = specialize::find_entry_point(source, &parsed.ir, info)?;
        let constants = Constants::resolve(source, &parsed.constants, info)?;
        let (mut ir, annotations) = specialize::entry_point(source, parsed, entry_point, &constants)?;
        support::check(source, &ir)?;
        let mut analysis = front::validate(source, &ir, support::CAPABILITIES)?;
        let operations = limits::check_ir(source, &ir)?;
        if let Some(whole) = pointers::with_whole_pointers(&ir, &analysis) {
            (analysis, ir) = (front::validate(source, &whole, support::CAPABILITIES)?, whole);
        }
        if matches!(source.code, Code::Glsl(..)) {
            combined::share_bindings(&mut ir);
            shadow_levels::restore(&mut ir);
        }
        let interface = reflect::reflect(source, (&ir, &analysis), &annotations, info, operations)?;

        let mut hasher = DefaultHasher::new();
        (&source.code, entry_point, &constants, info.viewport_index_location).hash(&mut hasher);
        let (id, source) = (hasher.finish(), source.clone());
        Ok(Self(Arc::new(Inner {
            id,
            source,
            constants,
            ir,
            analysis,
            annotations,
            info: info.clone(),
            interface,
        })))
    }

    /// The stage that the entry point is for.
    pub fn stage(&self) -> ShaderStage {
        // Users hold a compute shader only as a `ComputeShader`.
        ShaderStage::from_naga(self.ir_stage()).unwrap_or(ShaderStage::Fragment)
    }

    /// The stage, which may be compute.
    pub(crate) fn ir_stage(&self) -> naga::ShaderStage {
        self.0.info.stage
    }

    /// The name of the module that it came from.
    pub fn name(&self) -> &str {
        &self.0.source.name
    }

    /// Why glslang's route failed, if this is GLSL that naga has read on a second try. Show it to the user: such a
    /// shader is not valid Vulkan GLSL, or uses something that zraster can take only by way of naga.
    pub fn glslang_error(&self) -> Option<&ShaderError> {
        self.0.source.glslang_error.as_ref()
    }

    /// A hash of all that decides the shader's behaviour, so that equal shaders share kernels.
    pub(crate) fn id(&self) -> u64 {
        self.0.id
    }

    pub(crate) fn interface(&self) -> &Interface {
        &self.0.interface
    }

    /// A compact module with this entry point alone and no overrides. Clip space is Vulkan's.
    pub(crate) fn ir(&self) -> (&naga::Module, &ModuleInfo) {
        (&self.0.ir, &self.0.analysis)
    }

    pub(super) fn annotations(&self) -> &Annotations {
        &self.0.annotations
    }

    /// What the shader was made from.
    pub(super) fn origin(&self) -> (&Source, &ShaderInfo) {
        (&self.0.source, &self.0.info)
    }

    /// Whether it is GLSL or SPIR-V, where a discard may end a loop and array layers are rounded.
    pub(super) fn has_vulkan_semantics(&self) -> bool {
        !self.0.source.is_wgsl()
    }

    /// The SPIR-V that the user gave, or that glslang wrote. There is none for a shader that naga read.
    #[cfg_attr(not(feature = "native"), allow(dead_code, reason = "only the native back end needs it"))]
    pub(crate) fn spirv(&self) -> Option<Spirv<'_>> {
        let Code::Spirv(words) = &self.0.source.code else { return None };
        let entry_point = &self.0.ir.entry_points[0].name;
        Some(Spirv { words, entry_point, specialization: self.0.constants.bits_by_id().collect() })
    }
}

impl fmt::Debug for Shader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shader")
            .field("name", &self.name())
            .field("stage", &self.ir_stage())
            .field("entry_point", &self.0.ir.entry_points[0].name)
            .finish_non_exhaustive()
    }
}
