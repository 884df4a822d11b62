//! The files in `wgsl/`, each cut into its imports and its declarations when it is first needed.

use std::collections::HashMap;
use std::sync::{LazyLock, OnceLock};

use super::tokens::{Token, first, joined, split_at_brackets, statements, tokens};

/// By each file's path from `wgsl/`, without its extension.
pub(super) struct Files(HashMap<&'static str, (&'static str, OnceLock<File>)>);

/// build/main.rs makes the list.
pub(super) const TEXTS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/wgsl_files.rs"));
pub(super) static PROJECT: LazyLock<Files> = LazyLock::new(|| Files::new(TEXTS));

#[derive(Default)]
pub(super) struct File {
    pub path: &'static str,
    /// For each name: the path of its file, and the line that imports it.
    pub imports: HashMap<&'static str, (String, u32)>,
    /// A name may have several, of which conditions keep one.
    pub declarations: Vec<Declaration>,
}

pub(super) struct Declaration {
    pub name: &'static str,
    pub is_function: bool,
    pub tokens: Vec<Token>,
}

impl Files {
    pub fn new(texts: &[(&'static str, &'static str)]) -> Self {
        Self(texts.iter().map(|&(path, text)| (path, (text, OnceLock::new()))).collect())
    }

    pub fn get(&self, path: &str) -> Option<&File> {
        let (path, (text, file)) = self.0.get_key_value(path)?;
        Some(file.get_or_init(|| File::read(path, text)))
    }
}

impl File {
    fn read(path: &'static str, text: &'static str) -> Self {
        let mut file = Self { path, ..Self::default() };
        for statement in statements(&tokens(text)) {
            if let ["import", "package", ":", ":"] = first(statement) {
                file.add_imports(&statement[4..statement.len() - 1]);
            } else {
                file.declarations.extend(Declaration::of(statement));
            }
        }
        file
    }

    /// From `a::b::name` or `a::b::{first, second}`.
    fn add_imports(&mut self, tokens: &[Token]) {
        let (path, names) = match split_at_brackets(tokens, ["{", "}"]) {
            Some([path, names, _]) => (path, names),
            None => tokens.split_at(tokens.len().saturating_sub(1)),
        };
        let path = joined(path).trim_end_matches(':').replace("::", "/");
        let names = names.iter().filter(|name| name.text != ",");
        self.imports.extend(names.map(|name| (name.text, (path.clone(), name.line))));
    }

    /// The name, if this file declares it.
    pub fn declared(&self, name: &str) -> Option<&'static str> {
        self.declarations.iter().map(|declaration| declaration.name).find(|own| *own == name)
    }

    /// Such as `wgsl/depth/stencil.wgsl:12`.
    pub fn place(&self, line: u32) -> String {
        format!("wgsl/{}.wgsl:{line}", self.path)
    }
}

impl Declaration {
    fn of(tokens: &[Token]) -> Option<Self> {
        let is_keyword =
            |token: &Token| matches!(token.text, "fn" | "struct" | "const" | "alias" | "override" | "var");
        let [keyword, rest @ ..] = &tokens[tokens.iter().position(is_keyword)?..] else { return None };
        // A variable's address space comes before its name.
        let name = if first(rest) == ["<"] {
            rest.iter().skip_while(|token| token.text != ">").nth(1)
        } else {
            rest.first()
        };
        Some(Self { name: name?.text, is_function: keyword.text == "fn", tokens: tokens.to_vec() })
    }
}
