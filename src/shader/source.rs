//! A module as the user gave it, and errors that point into it.

use std::error::Error;

use naga::{Span, WithSpan};

use super::ShaderError;

/// The way round the gaps in naga's GLSL.
pub(super) const USE_GLSLANG: &str =
    "turn on the `glslang` feature, or compile the shader with glslang and load the SPIR-V";

#[derive(Hash)]
pub(super) enum Code {
    Wgsl(String),
    /// GLSL that naga reads.
    Glsl(naga::ShaderStage, String),
    /// The user's own words, or glslang's.
    Spirv(Vec<u32>),
}

pub(super) struct Source {
    pub name: String,
    pub code: Code,
    /// Maps the offsets in spans to lines. In GLSL, they are offsets into the simplified text that naga read.
    pub lines: Lines,
    /// For GLSL that naga reads on a second try.
    pub glslang_error: Option<ShaderError>,
}

/// A line of the user's source, from 1, if it is known.
pub(super) type Line = Option<u32>;

/// The byte offsets at which the line changes, in increasing order.
#[derive(Default)]
pub(super) struct Lines(pub Vec<(usize, Line)>);

impl Lines {
    pub fn of_text(text: &str) -> Self {
        let starts = [0].into_iter().chain(text.match_indices('\n').map(|(offset, _)| offset + 1));
        Self(starts.zip((1..).map(Some)).collect())
    }

    pub fn at(&self, offset: usize) -> Line {
        self.0[..self.0.partition_point(|&(start, _)| start <= offset)].last()?.1
    }
}

/// Something that an error can point at.
pub(super) trait Place {
    fn line(self, lines: &Lines) -> Line;
}

impl Place for Span {
    fn line(self, lines: &Lines) -> Line {
        lines.at(self.to_range()?.start)
    }
}

impl Place for Line {
    fn line(self, _: &Lines) -> Line {
        self
    }
}

impl Source {
    pub fn new(name: &str, code: Code) -> Self {
        Self { name: name.to_owned(), code, lines: Lines::default(), glslang_error: None }
    }

    /// WGSL is naga's own language, and needs no mending.
    pub fn is_wgsl(&self) -> bool {
        matches!(self.code, Code::Wgsl(_))
    }

    pub fn invalid(&self, at: impl Place, message: impl Into<String>) -> ShaderError {
        ShaderError::Invalid { name: self.name.clone(), line: at.line(&self.lines), message: message.into() }
    }

    /// An error that, in GLSL, may be naga's and not the user's.
    pub fn doubted(&self, at: impl Place, message: String) -> ShaderError {
        match self.code {
            Code::Glsl(..) => self.invalid(at, format!("{message}; if this is valid GLSL, {USE_GLSLANG}")),
            _ => self.invalid(at, message),
        }
    }

    pub fn unsupported(&self, at: impl Place, (construct, advice): (&str, &str)) -> ShaderError {
        ShaderError::Unsupported {
            name: self.name.clone(),
            line: at.line(&self.lines),
            construct: construct.to_owned(),
            advice: advice.to_owned(),
        }
    }

    pub fn bad_constant(&self, constant: &str, problem: impl Into<String>) -> ShaderError {
        let (name, constant) = (self.name.clone(), constant.to_owned());
        ShaderError::Constant { name, constant, problem: problem.into() }
    }

    /// Reports one of naga's validation errors at its innermost span.
    pub fn rejected(&self, error: &WithSpan<impl Error>) -> ShaderError {
        let line = error.spans().filter_map(|(span, _)| span.line(&self.lines)).last();
        self.doubted(line, causes(error.as_inner()))
    }
}

/// An error and its causes on one line, outermost first.
pub(super) fn causes(error: &dyn Error) -> String {
    let chain = std::iter::successors(Some(error), |&error| error.source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}
