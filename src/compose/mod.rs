//! Puts a kernel together from the files of `wgsl/`. Users' shaders never pass through here.
//!
//! The files are written in a part of [WESL](https://wesl-lang.dev), which is WGSL with `import` and `@if`. A kernel is
//! the declarations of its root file and all that they name, with three changes:
//!
//! - An `override` becomes a constant, with the value that the [`Source`] gives it. One that is a `bool`
//!   can be the condition of an `@if`, and so can `COUNT > 2` for one that is a `u32`.
//! - A loop that is marked `@unroll` is unrolled.
//! - Every other `for` and `while` loop is made to test its condition at its end.
//!
//! [`loops`] gives the reasons for the last two. All this works on tokens, and builds no syntax tree. The `wesl` crate
//! does, and takes longer over a snapshot's kernels than a driver takes for the whole snapshot.
//!
//! Nothing here knows of a device.

mod files;
mod loops;
#[cfg(test)]
mod tests;
mod tokens;
mod values;
mod writer;

use std::fmt::Display;

use self::files::{File, Files};
use self::values::{Value, Values};
use self::writer::Writer;
use crate::error::{Error, Result};

/// A file of `wgsl/`, and the values that specialize it.
pub(crate) struct Source {
    files: &'static Files,
    /// A path from `wgsl/`, without its extension.
    root: &'static str,
    values: Values,
    kept: Vec<&'static str>,
}

impl Source {
    pub fn new(root: &'static str) -> Self {
        Self { files: &files::PROJECT, root, values: Values::default(), kept: Vec::new() }
    }

    /// Gives an `override` of type `bool` its value.
    pub fn flag(&mut self, name: &'static str, value: bool) -> &mut Self {
        self.values.set(name, Value::Flag(value));
        self
    }

    /// Like [`Self::flag`], but a flag that is already true stays so.
    pub fn flag_any(&mut self, name: &'static str, value: bool) -> &mut Self {
        let value = value || self.values.holds(name).unwrap_or(false);
        self.flag(name, value)
    }

    /// Gives an `override` of type `u32` its value.
    pub fn count(&mut self, name: &'static str, value: u32) -> &mut Self {
        self.values.set(name, Value::Count(value));
        self
    }

    /// Gives any other `override` its value, which may use the names that its file declares or imports.
    pub fn value(&mut self, name: &'static str, expression: impl Display) -> &mut Self {
        self.values.set(name, Value::Expression(expression.to_string()));
        self
    }

    /// Gives the array `name` its elements, and `count` their number. WGSL has no empty arrays, so a kernel
    /// may name the array only within a loop that is unrolled to that count.
    pub fn table(&mut self, name: &'static str, count: &'static str, elements: &[String]) -> &mut Self {
        if !elements.is_empty() {
            self.value(name, format_args!("array({})", elements.join(", ")));
        }
        self.count(count, elements.len() as u32)
    }

    /// Keeps every function of a file, for the linker to call. Otherwise only the root's declarations are
    /// kept, with what they use.
    pub fn keep(&mut self, file: &'static str) -> &mut Self {
        self.kept.push(file);
        self
    }

    /// The kernel as plain WGSL. Names stay as they are written, so that the linker can find them.
    pub fn compose(&self) -> Result<Composed> {
        let mut roots = Vec::new();
        for path in [&self.root].into_iter().chain(&self.kept) {
            let file = self
                .files
                .get(path)
                .ok_or_else(|| Error::Internal(format!("there is no wgsl/{path}.wgsl")))?;
            let kept =
                file.declarations.iter().filter(|declaration| declaration.is_function || *path == self.root);
            roots.extend(kept.map(|declaration| (file, declaration.name)));
        }
        Writer::run(self.files, &self.values, roots).map_err(Error::Internal)
    }
}

/// A kernel's WGSL, and where each part of it came from.
#[derive(Default)]
pub(crate) struct Composed {
    pub wgsl: String,
    /// The offset at which each line of it begins, with the file and the line that it is from.
    lines: Vec<(usize, &'static File, u32)>,
}

impl Composed {
    /// The kernel in naga's IR.
    pub fn parse(&self) -> Result<naga::Module> {
        naga::front::wgsl::parse_str(&self.wgsl).map_err(|error| {
            let offset = error.location(&self.wgsl).map_or(0, |at| at.offset as usize);
            Error::Internal(format!("{}: {}", self.place_of(offset), error.message()))
        })
    }

    /// The file and line that a byte of `wgsl` came from.
    pub fn place_of(&self, offset: usize) -> String {
        let found = self.lines.iter().rfind(|(start, ..)| *start <= offset);
        found.map_or("wgsl".into(), |(_, file, line)| file.place(*line))
    }
}
