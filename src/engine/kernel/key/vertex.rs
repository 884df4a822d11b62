//! The key of a vertex kernel, and the layout of the vertices that it writes.

use super::attributes::attribute_format;
use super::shader::{UserShader, declare_shader};
use crate::command::Program;
use crate::compose::Source;
use crate::shader::{Interface, location, words};
use crate::state::VertexFormat;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VertexKey {
    pub shader: UserShader,
    /// For each of the shader's inputs, its format and which of the bound buffers it lies in.
    pub attributes: Vec<(VertexFormat, u32)>,
    /// The size of a shaded vertex.
    pub texels: u32,
    pub restarts: bool,
    pub has_divisors: bool,
}

impl VertexKey {
    pub(super) fn declare(&self, source: &mut Source) {
        let (shader, attributes) = (self.shader.shader.interface(), &self.attributes);
        let buffers = attributes.iter().map(|(_, buffer)| buffer + 1).max().unwrap_or(0);
        let mut words: Vec<u32> = vertex_words(shader).collect();
        // A word past the end of `shader_out` is stored as zero.
        words.resize(4 * self.texels as usize, u32::MAX);
        let texel =
            |words: &[u32]| format!("vec4({}u, {}u, {}u, {}u)", words[0], words[1], words[2], words[3]);
        let output_words: Vec<String> = words.chunks(4).map(texel).collect();
        declare_shader(source, Some(&self.shader));
        source.table(
            "ATTRIBUTES",
            "ATTRIBUTE_COUNT",
            &attributes.iter().map(attribute_format).collect::<Vec<_>>(),
        );
        source.table("OUTPUT_WORDS", "VERTEX_TEXELS", &output_words);
        source
            .count("VERTEX_BUFFERS", buffers)
            .flag("RESTARTS", self.restarts)
            .flag("HAS_DIVISORS", self.has_divisors);
    }

    /// Keys that between them use all of this kernel's code.
    #[cfg(test)]
    pub fn examples() -> Vec<Self> {
        let [shader, _] = UserShader::examples();
        let attributes = vec![(VertexFormat::R16G16B16A16Sfloat, 0), (VertexFormat::R8G8Snorm, 1)];
        let texels = vertex_words(shader.shader.interface()).count() as u32 / 4 + 1;
        vec![Self { shader, attributes, texels, restarts: true, has_divisors: true }]
    }
}

/// A shaded vertex holds its position, its clip distances and then its outputs, with no gaps.
/// Returns the word of `shader_out` that each of its words comes from.
fn vertex_words(shader: &Interface) -> impl Iterator<Item = u32> {
    let outputs = shader.outputs.iter().enumerate();
    (words::POSITION..words::POSITION + 4)
        .chain(words::CLIP_DISTANCES..words::CLIP_DISTANCES + shader.clip_distances)
        .chain(
            outputs
                .flat_map(|(index, output)| words::output(index)..words::output(index) + output.components),
        )
}

/// Where the value for a fragment input at `location` begins in a shaded vertex.
///
/// If the vertex shader does not write it, that is the zero after its outputs.
pub(crate) fn vertex_word_of(shader: &Interface, location: u32) -> u32 {
    if (location::CLIP_DISTANCES..location::CLIP_DISTANCES + shader.clip_distances).contains(&location) {
        return 4 + location - location::CLIP_DISTANCES;
    }
    let before = shader.outputs.iter().take_while(|output| output.location != location);
    4 + shader.clip_distances + before.map(|output| output.components).sum::<u32>()
}

/// The size of a shaded vertex, with room for that zero if the fragment shader reads it.
pub(crate) fn vertex_texels(program: &Program) -> u32 {
    let vertex = program.vertex.interface();
    let inputs = program.fragment.iter().flat_map(|shader| &shader.interface().inputs);
    let ends = inputs.map(|input| vertex_word_of(vertex, input.location) + input.components);
    ends.fold(vertex_words(vertex).count() as u32, u32::max).div_ceil(4)
}
