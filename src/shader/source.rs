//! A module as the user gave it, and errors that point into it.

use std::error::Error;

use naga::{Span, WithSpan};

use super::{ShaderError, ShaderStage};

#[derive(Hash)]
pub(super) enum Code {
    Wgsl(String),
    Glsl(ShaderStage, String),
    Spirv(Vec<u32>),
}

pub(super) struct Source {
    pub name: String,
    pub code: Code,
}

impl Source {
    fn line(&self, span: Span) -> Option<u32> {
        let start = span.to_range()?.start;
        match &self.code {
            Code::Wgsl(text) | Code::Glsl(_, text) => {
                let before = text.as_bytes().get(..start)?;
                Some(1 + before.iter().filter(|&&byte| byte == b'\n').count() as u32)
            }
            Code::Spirv(_) => None,
        }
    }

    pub fn invalid(&self, span: Span, message: impl Into<String>) -> ShaderError {
        ShaderError::Invalid { name: self.name.clone(), line: self.line(span), message: message.into() }
    }

    pub fn unsupported(&self, span: Span, construct: impl Into<String>, advice: &str) -> ShaderError {
        ShaderError::Unsupported {
            name: self.name.clone(),
            line: self.line(span),
            construct: construct.into(),
            advice: advice.to_owned(),
        }
    }

    pub fn bad_constant(&self, constant: &str, problem: impl Into<String>) -> ShaderError {
        let (name, constant) = (self.name.clone(), constant.to_owned());
        ShaderError::Constant { name, constant, problem: problem.into() }
    }

    /// Reports one of naga's validation errors at its innermost span.
    pub fn rejected(&self, error: &WithSpan<impl Error>) -> ShaderError {
        let span = error.spans().last().map_or(Span::UNDEFINED, |(span, _)| *span);
        self.invalid(span, causes(error.as_inner()))
    }
}

/// An error and its causes on one line, outermost first.
pub(super) fn causes(error: &dyn Error) -> String {
    let chain = std::iter::successors(Some(error), |&error| error.source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}
