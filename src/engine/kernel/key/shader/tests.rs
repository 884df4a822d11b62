//! Keys for the tests that translate every kind of kernel.

use super::*;
use crate::state::{CompareOp, Filter, SamplerAddressMode};

impl UserShader {
    /// A vertex and a fragment shader that between them use all that the linker can ask of a kernel.
    pub fn examples() -> [Self; 2] {
        const SHADERS: &str = "
    @group(0) @binding(0) var colors: texture_2d<f32>;
    @group(0) @binding(1) var filtering: sampler;
    @group(0) @binding(2) var shadows: texture_depth_2d;
    @group(0) @binding(3) var comparing: sampler_comparison;
    struct Vertex { @builtin(position) position: vec4<f32>, @location(0) uv: vec2<f32> }
    @vertex fn vertex(@location(0) position: vec4<f32>, @location(1) uv: vec2<f32>) -> Vertex {
        return Vertex(position, uv);
    }
    @fragment fn fragment(in: Vertex) -> @location(0) vec4<f32> {
        var color = textureSample(colors, filtering, in.uv) * textureSampleCompare(shadows, comparing, in.uv, in.position.z);
        while color.a > 2.0 { color *= 0.5; }
        if color.a == 0.0 { discard; }
        return color;
    }";

        let module = crate::ShaderModule::from_wgsl("shaders.wgsl", SHADERS).unwrap();
        [module.vertex().unwrap(), module.fragment().unwrap()].map(|shader| Self::example(shader, false))
    }

    /// A key for any shader. With `all_ours`, our own sampler serves even where the adapter's could.
    pub fn example(shader: Shader, all_ours: bool) -> Self {
        let interface = shader.interface();
        let key = |access: &ImageAccess| {
            let stored = |kind| {
                let formats = [crate::Format::R8G8B8A8Unorm, crate::Format::R32Sint, crate::Format::R32Uint];
                AccessKey::Stored(StoredKey { format: formats[kind as usize], writable: true })
            };
            let (dimension, kind, multisampled) = match interface.resources[access.image].kind {
                ResourceKind::Texture { dimension, kind, multisampled, .. } => {
                    (dimension, kind, multisampled)
                }
                ResourceKind::StorageImage { kind, .. } | ResourceKind::TexelBuffer { kind, .. } => {
                    return stored(kind);
                }
                ref other => panic!("{other:?} is no image"),
            };
            let is_float = kind == NumericType::Float;
            let special = shader::Operations::COMPARE | shader::Operations::QUERY_LOD;
            let plain = is_float && dimension == TextureDimension::D2 && !multisampled;
            if plain && !all_ours && !access.operations.intersects(special) {
                return AccessKey::Adapter { uses_lod: true, filterable: true };
            }
            let filter = if is_float { Filter::Linear } else { Filter::Nearest };
            let sampler = SamplerKey {
                uses_lod: true,
                mag_filter: Filter::Nearest,
                min_filter: filter,
                mipmap_mode: Some(filter),
                address_modes: match dimension.is_cube() {
                    true => [SamplerAddressMode::ClampToEdge; 3],
                    false => [
                        SamplerAddressMode::Repeat,
                        SamplerAddressMode::ClampToBorder,
                        SamplerAddressMode::MirroredRepeat,
                    ],
                },
                gathers: plain && !all_ours,
                anisotropic: is_float && all_ours,
                unnormalized: false,
                compare_op: access
                    .operations
                    .contains(shader::Operations::COMPARE)
                    .then_some(CompareOp::Less),
                clamps_reference: true,
            };
            let (codes, samples) = (is_float.then_some(Codes::Srgb8), if multisampled { 4 } else { 1 });
            AccessKey::Texture(TextureKey {
                samples,
                panels: if multisampled { 2 } else { 1 },
                codes,
                tames_floats: is_float && all_ours,
                loads_by_sampler: false,
                sampler: access.sampler.map(|_| sampler),
            })
        };
        let accesses = interface.image_accesses.iter().map(key).collect();
        let memory = vec![Memory::AsDeclared; interface.resources.len()];
        Self { shader, memory, accesses, writes_own_input: false }
    }
}

const EVERY_IMAGE: &str = "
    @group(0) @binding(0) var plain: sampler;
    @group(0) @binding(1) var less: sampler_comparison;
    @group(0) @binding(2) var line: texture_1d<f32>;
    @group(0) @binding(3) var layers: texture_2d_array<f32>;
    @group(0) @binding(4) var volume: texture_3d<f32>;
    @group(0) @binding(5) var cubes: texture_depth_cube_array;
    @group(0) @binding(6) var integers: texture_cube<i32>;
    @group(0) @binding(7) var samples: texture_multisampled_2d<u32>;
    @group(0) @binding(8) var colors: texture_storage_2d_array<rgba8unorm, read_write>;
    @group(0) @binding(9) var counts: texture_storage_3d<r32sint, atomic>;
    @fragment fn main(@location(0) p: vec3f) -> @location(0) vec4f {
        textureStore(colors, vec2u(p.xy), 1, textureLoad(colors, vec2i(p.xy), 0u));
        textureAtomicMax(counts, vec3i(p), i32(textureNumLayers(cubes) + textureDimensions(line)));
        return textureSample(line, plain, p.x) + textureSampleBias(layers, plain, p.xy, 1u, p.z, vec2(1, 2))
            + textureSampleLevel(volume, plain, p, p.x) * textureSampleCompare(cubes, less, p, 1, p.z)
            + vec4f(textureGather(2, integers, plain, p)) + vec4f(textureLoad(samples, vec2i(p.xy), 3));
    }";

fn with_every_image() -> UserShader {
    UserShader::example(
        crate::ShaderModule::from_wgsl("images.wgsl", EVERY_IMAGE).unwrap().fragment().unwrap(),
        true,
    )
}

fn routines(user: &UserShader) -> impl Iterator<Item = naga::Module> {
    let sources = (0..)
        .zip(&user.accesses)
        .map(|(index, key)| key.routines(user.shader.interface(), index, &Shape::GENERAL).unwrap());
    sources.map(|source| source.compose().unwrap().parse().unwrap())
}

#[test]
fn the_routines_of_every_kind_of_image_need_no_capability() {
    use naga::valid::{Capabilities, ValidationFlags, Validator};
    for module in routines(&with_every_image()) {
        Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
    }
}

#[test]
fn image_facts_are_the_same_in_rust_and_wgsl() {
    use encase::ShaderType;

    use crate::engine::kernel::layout::ImageFacts;
    let module = routines(&with_every_image()).next().unwrap();
    let (_, ty) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some("ImageFacts")).unwrap();
    let naga::TypeInner::Struct { members, span } = &ty.inner else { panic!("ImageFacts is no struct") };
    assert_eq!(u64::from(*span), ImageFacts::min_size().get());
    assert_eq!(
        Vec::from_iter(members.iter().map(|m| u64::from(m.offset))),
        ImageFacts::METADATA.extra.offsets
    );
}
