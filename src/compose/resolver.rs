//! Hands `wesl` each file that it asks for, specialized for one kernel.

use std::borrow::Cow;

use wesl::syntax::{GlobalDeclaration, ModulePath, TranslationUnit};
use wesl::{Diagnostic, Error, ResolveError, Resolver};

use super::files::{self, Files};
use super::loops;
use super::values::Values;

/// A function that is added to the root, and names the functions to keep. `wesl` drops what nothing names.
pub(super) const KEEPER: &str = "keep_for_the_linker";

pub(super) struct Specializer<'a> {
    pub files: Files,
    pub root: &'a ModulePath,
    pub values: &'a Values,
    pub kept: &'a [&'static str],
}

impl Resolver for Specializer<'_> {
    fn resolve_source<'a>(&'a self, path: &ModulePath) -> Result<Cow<'a, str>, ResolveError> {
        let missing =
            || ResolveError::ModuleNotFound(path.clone(), format!("no file {}", files::file_name(path)));
        self.files.text(path).map(Cow::from).ok_or_else(missing)
    }

    fn resolve_module(&self, path: &ModulePath) -> Result<TranslationUnit, ResolveError> {
        let mut text = self.resolve_source(path)?;
        if path == self.root {
            text += Cow::from(self.keeper()?);
        }
        let mut module = parse(&text, path)?;
        for node in &mut module.global_declarations {
            let span = node.span();
            let result = match node.node_mut() {
                GlobalDeclaration::Declaration(declaration) => {
                    self.values.fill_in(declaration).map_err(|message| (span, message))
                }
                GlobalDeclaration::Function(function) => loops::rewrite(&mut function.body, self.values)
                    .map_err(|(span, message)| (span, message.to_owned())),
                _ => Ok(()),
            };
            result.map_err(|(span, message)| {
                Diagnostic::from(Error::Custom(message)).with_span(span).with_module_path(path.clone(), None)
            })?;
        }
        Ok(module)
    }
}

impl Specializer<'_> {
    fn keeper(&self) -> Result<String, ResolveError> {
        let mut names = String::new();
        for path in self.kept.iter().map(|file| files::module_path(file)) {
            for node in parse(&self.resolve_source(&path)?, &path)?.global_declarations {
                if let GlobalDeclaration::Function(function) = node.node() {
                    names += &format!("_ = {path}::{}; ", function.ident);
                }
            }
        }
        Ok(format!("fn {KEEPER}() {{ {names}}}"))
    }
}

fn parse(text: &str, path: &ModulePath) -> Result<TranslationUnit, ResolveError> {
    Ok(text.parse().map_err(|error| Diagnostic::from(error).with_module_path(path.clone(), None))?)
}
