//! The text of the files in `wgsl/`.

use wesl::syntax::{ModulePath, PathOrigin};

use super::hex_floats;

/// Each file's path from `wgsl/`, without its extension, and its text.
#[derive(Clone, Copy)]
pub(super) struct Files(pub &'static [(&'static str, &'static str)]);

impl Files {
    /// build.rs makes the list.
    pub const PROJECT: Self = Self(include!(concat!(env!("OUT_DIR"), "/wgsl_files.rs")));

    pub fn text(self, path: &ModulePath) -> Option<String> {
        let wanted = path.components.join("/");
        self.0.iter().find(|(name, _)| *name == wanted).map(|(_, text)| hex_floats::spell_out(text))
    }

    /// The first file that imports `name` from `module`.
    pub fn importer(self, module: &ModulePath, name: &str) -> Option<ModulePath> {
        let start = format!("import {module}::");
        let imports = |text: &str| {
            text.split(&start).skip(1).any(|rest| rest.split(';').take(1).any(|list| list.contains(name)))
        };
        self.0.iter().find(|(_, text)| imports(text)).map(|(file, _)| module_path(file))
    }

    /// Such as `wgsl/depth/stencil.wgsl:12`, for the byte at `offset`.
    pub fn place(self, path: &ModulePath, offset: usize) -> String {
        let text = self.text(path).unwrap_or_default();
        let before = text.get(..offset).unwrap_or_default();
        format!("{}:{}", file_name(path), 1 + before.matches('\n').count())
    }
}

pub(super) fn module_path(name: &str) -> ModulePath {
    ModulePath::new(PathOrigin::Absolute, name.split('/').map(String::from).collect())
}

pub(super) fn file_name(path: &ModulePath) -> String {
    format!("wgsl/{}.wgsl", path.components.join("/"))
}
