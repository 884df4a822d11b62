//! Finds the file and line that an error in a composed kernel came from.

use wesl::syntax::{CompoundStatement, GlobalDeclaration, GlobalDeclarationNode, Span, TranslationUnit};
use wesl::{BasicSourceMap, Diagnostic, ImportError, SourceMap};

use super::files::Files;
use super::walk;

/// One of `wesl`'s errors, after its place.
pub(super) fn describe(files: Files, error: wesl::Error) -> String {
    let Diagnostic { error, detail } = Diagnostic::from(error);
    let importer = match &*error {
        wesl::Error::ImportError(ImportError::MissingDecl(module, name)) => files.importer(module, name),
        _ => None,
    };
    let Some(path) = &importer.or(detail.module_path) else { return error.to_string() };
    // An import that fails has no span, but the message quotes the name that it lacks.
    let message = error.to_string();
    let name = message.rsplit('`').nth(1).and_then(|quoted| quoted.rsplit("::").next());
    let offset = detail.span.map(|span| span.start).or_else(|| files.text(path)?.find(name?));
    format!("{}: {message}", files.place(path, offset.unwrap_or(0)))
}

/// `offset` is that of a byte of `output`, which is `syntax` as text.
pub(super) fn place_in_output(
    files: Files,
    syntax: &TranslationUnit,
    map: &BasicSourceMap,
    output: &str,
    offset: usize,
) -> String {
    let start_of = |node: &GlobalDeclarationNode| output.find(&node.to_string());
    let holds = |node: &&GlobalDeclarationNode| start_of(node).is_some_and(|start| start <= offset);
    let Some(node) = syntax.global_declarations.iter().rfind(holds) else { return "wgsl".to_owned() };
    let line_start = output[..offset].rfind('\n').map_or(0, |newline| newline + 1);
    let line = output[line_start..].lines().next().unwrap_or_default().trim();
    let span = match node.node().clone() {
        GlobalDeclaration::Function(mut function) => statement_with(&mut function.body, line),
        _ => None,
    };
    place_of_declaration(files, map, node, span.unwrap_or(node.span()))
}

/// The place of `span`, which lies within a declaration.
pub(super) fn place_of_declaration(
    files: Files,
    map: &BasicSourceMap,
    node: &GlobalDeclaration,
    span: Span,
) -> String {
    let name = match node {
        GlobalDeclaration::Declaration(declaration) => declaration.ident.to_string(),
        GlobalDeclaration::TypeAlias(alias) => alias.ident.to_string(),
        GlobalDeclaration::Struct(structure) => structure.ident.to_string(),
        GlobalDeclaration::Function(function) => function.ident.to_string(),
        GlobalDeclaration::Void | GlobalDeclaration::ConstAssert(_) => String::new(),
    };
    map.get_decl(&name).map_or(node.to_string(), |(path, _)| files.place(path, span.start))
}

/// The innermost of the source's own statements whose text has `line`.
fn statement_with(body: &mut CompoundStatement, line: &str) -> Option<Span> {
    let node = body.statements.iter_mut().find(|node| node.to_string().contains(line))?;
    let own = Some(node.span()).filter(|span| span.end != 0);
    walk::blocks(node.node_mut()).into_iter().find_map(|block| statement_with(block, line)).or(own)
}
