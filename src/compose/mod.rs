//! Puts a kernel together from the files of `wgsl/`. Users' shaders never pass through here.
//!
//! The files are written in [WESL](https://wesl-lang.dev), which is WGSL with `import` and `@if`, and the
//! `wesl` crate resolves those. Before it does, three things happen to each file's syntax tree:
//!
//! - An `override` becomes a constant, with the value that the [`Source`] gives it. One that is a `bool`
//!   can be the condition of an `@if`, and so can `COUNT > 2` for one that is a `u32`.
//! - A loop that is marked `@unroll` is unrolled.
//! - Every other `for` and `while` loop is made to test its condition at its end.
//!
//! [`loops`] gives the reasons for the last two. Nothing here knows of a device.

mod files;
mod hex_floats;
mod locate;
mod loops;
mod resolver;
#[cfg(test)]
mod tests;
mod values;
mod walk;

use std::fmt::Display;

use wesl::syntax::{DeclarationKind, GlobalDeclaration, TranslationUnit};
use wesl::{BasicSourceMap, CompileOptions, NoMangler, SourceMapper};

use self::files::Files;
use self::resolver::{KEEPER, Specializer};
use self::values::{Value, Values};
use crate::error::{Error, Result};

/// A file of `wgsl/`, and the values that specialize it.
pub(crate) struct Source {
    files: Files,
    /// A path from `wgsl/`, without its extension.
    root: &'static str,
    values: Values,
    kept: Vec<&'static str>,
}

impl Source {
    pub fn new(root: &'static str) -> Self {
        Self { files: Files::PROJECT, root, values: Values::default(), kept: Vec::new() }
    }

    /// Gives an `override` of type `bool` its value.
    pub fn flag(&mut self, name: &'static str, value: bool) -> &mut Self {
        self.values.set(name, Value::Flag(value));
        self
    }

    /// Like [`Self::flag`], but a flag that is already true stays so.
    pub fn flag_any(&mut self, name: &'static str, value: bool) -> &mut Self {
        let value = value || self.values.is_true(name);
        self.flag(name, value)
    }

    /// Gives an `override` of type `u32` its value.
    pub fn count(&mut self, name: &'static str, value: u32) -> &mut Self {
        self.values.set(name, Value::Count(value));
        self
    }

    /// Gives any other `override` its value, which may use the names that its file imports.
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

    /// The kernel as plain WGSL.
    pub fn compose(&self) -> Result<Composed> {
        let root = files::module_path(self.root);
        let resolver = Specializer { files: self.files, root: &root, values: &self.values, kept: &self.kept };
        // Names stay as they are written, so that the linker can find them. A clash is an error.
        let mapper = SourceMapper::new(&root, &resolver, &NoMangler);
        let features = self.values.features();
        // naga checks all that wesl would, and the checks take a tenth of a second.
        let validate = cfg!(test);
        let options =
            CompileOptions { keep_root: true, mangle_root: true, features, validate, ..Default::default() };
        let mut syntax = wesl::compile(&root, &resolver, &mapper, &options)
            .map_err(|error| broken(locate::describe(self.files, error)))?
            .syntax;
        syntax.global_declarations.retain(|declaration| {
            !matches!(declaration.node(), GlobalDeclaration::Function(function) if *function.ident.name() == KEEPER)
        });
        let composed = Composed { files: self.files, wgsl: syntax.to_string(), syntax, map: mapper.finish() };
        composed.check_values()?;
        Ok(composed)
    }
}

/// A kernel's WGSL, and where each part of it came from.
pub(crate) struct Composed {
    pub wgsl: String,
    files: Files,
    syntax: TranslationUnit,
    map: BasicSourceMap,
}

impl Composed {
    /// The kernel in naga's IR.
    pub fn parse(&self) -> Result<naga::Module> {
        naga::front::wgsl::parse_str(&self.wgsl).map_err(|error| {
            let offset = error.location(&self.wgsl).map_or(0, |at| at.offset as usize);
            broken(format!("{}: {}", self.place_of(offset), error.message()))
        })
    }

    /// The file and line that a byte of `wgsl` came from.
    pub fn place_of(&self, offset: usize) -> String {
        locate::place_in_output(self.files, &self.syntax, &self.map, &self.wgsl, offset)
    }

    fn check_values(&self) -> Result<()> {
        for node in &self.syntax.global_declarations {
            if let GlobalDeclaration::Declaration(declaration) = node.node()
                && declaration.kind == DeclarationKind::Override
            {
                let place = locate::place_of_declaration(self.files, &self.map, node, node.span());
                return Err(broken(format!("{place}: the host gave `{}` no value", declaration.ident)));
            }
        }
        Ok(())
    }
}

/// No input of a user's can cause this.
fn broken(message: String) -> Error {
    Error::Wgpu(format!("one of zraster's own kernels is broken: {message}"))
}
