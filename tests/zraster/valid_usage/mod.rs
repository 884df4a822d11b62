//! Each valid-usage rule, triggered by its id. docs/valid-usage.md has the table.

mod bindings;
mod lifecycle;
mod state;
mod values;

use std::path::Path;

use zraster::{CommandEncoder, Result};

use crate::common::*;

/// Records `commands` in an open pass, with everything set for a draw of three vertices. A refusal must
/// come back from `end` too, so that the buffer cannot be drawn.
#[track_caller]
fn in_pass(commands: impl FnOnce(&mut CommandEncoder) -> Result<()>) -> Result<()> {
    in_pass_of(&Target::small(), commands)
}

#[track_caller]
fn in_pass_of(target: &Target, commands: impl FnOnce(&mut CommandEncoder) -> Result<()>) -> Result<()> {
    let mut cmd = target.begin();
    bind_vertices(&mut cmd, &colored(&flat(0.5), RED));
    let result = commands(&mut cmd);
    let ended = cmd.end_rendering().and(cmd.end().map(drop));
    if let Err(error) = &result {
        assert!(ended.is_err(), "the buffer ended well after: {error}");
    }
    result.and(ended)
}

fn triangle(cmd: &mut CommandEncoder) -> Result<()> {
    cmd.draw(0..3, 0..1)
}

fn read_all(path: &Path) -> String {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| read_all(&entry.unwrap().path())).collect(),
        Err(_) => String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned(),
    }
}

#[test]
fn every_id_in_the_library_has_a_test_and_a_place_in_the_docs() {
    let read = |path| read_all(&Path::new(env!("CARGO_MANIFEST_DIR")).join(path));
    let [library, tests, docs] = ["src", "tests/zraster", "docs/valid-usage.md"].map(read);
    let ids: Vec<_> = library.split("\"VUID-").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert!(ids.len() > 100);
    let missing: Vec<_> =
        ids.iter().filter(|id| !tests.contains(&format!("\"{id}\"")) || !docs.contains(*id)).collect();
    assert!(missing.is_empty(), "{missing:#?}");
}
