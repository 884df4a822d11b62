//! What can be wrong with a shader.

use super::ShaderStage;

/// Why a shader was refused.
///
/// `name` is the name that the module was given. `line` counts from 1 in the user's source; SPIR-V
/// has lines only if it was compiled with debug information.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ShaderError {
    /// The source does not parse, or breaks a rule of its language.
    #[error("{}: {message}", place(name, *line))]
    #[non_exhaustive]
    Invalid {
        /// The module's name.
        name: String,
        /// The line at fault, if known.
        line: Option<u32>,
        /// What is wrong.
        message: String,
    },
    /// The shader may be valid, but uses something that zraster cannot run, or exceeds a limit.
    #[error("{}: {construct} is not supported; {advice}", place(name, *line))]
    #[non_exhaustive]
    Unsupported {
        /// The module's name.
        name: String,
        /// The line at fault, if known.
        line: Option<u32>,
        /// What the shader uses.
        construct: String,
        /// The way round.
        advice: String,
    },
    /// The module has no such entry point, or has several and none was named.
    #[error("{name}: {}", entry_point_problem(*stage, requested.as_deref(), available))]
    #[non_exhaustive]
    EntryPoint {
        /// The module's name.
        name: String,
        /// The stage asked for.
        stage: ShaderStage,
        /// The name asked for, if any.
        requested: Option<String>,
        /// The module's entry points of that stage.
        available: Vec<String>,
    },
    /// The same for a compute shader.
    #[error("{name}: {}", entry_point_problem("compute", requested.as_deref(), available))]
    #[non_exhaustive]
    ComputeEntryPoint {
        /// The module's name.
        name: String,
        /// The name asked for, if any.
        requested: Option<String>,
        /// The module's compute entry points.
        available: Vec<String>,
    },
    /// A constant does not exist, has no value, or cannot hold the value given.
    #[error("{name}: constant `{constant}` {problem}")]
    #[non_exhaustive]
    Constant {
        /// The module's name.
        name: String,
        /// The constant's name or ID.
        constant: String,
        /// What is wrong with it.
        problem: String,
    },
    /// The shader compiler failed without a diagnosis, most often on malformed input.
    #[error("{name}: the shader compiler failed on this module: {message}")]
    #[non_exhaustive]
    Compiler {
        /// The module's name.
        name: String,
        /// What the compiler said.
        message: String,
    },
}

fn place(name: &str, line: Option<u32>) -> String {
    line.map_or_else(|| name.to_owned(), |line| format!("{name}:{line}"))
}

fn entry_point_problem(
    stage: impl std::fmt::Display,
    requested: Option<&str>,
    available: &[String],
) -> String {
    let list = available.join("`, `");
    match requested {
        _ if available.is_empty() => format!("there is no {stage} entry point"),
        Some(requested) => format!("there is no {stage} entry point `{requested}`, only `{list}`"),
        None => format!("there are several {stage} entry points (`{list}`); name the one to use"),
    }
}
