//! Wavefront OBJ. Vertices keep the file's order, so that a draw's `colors` can follow it.

use std::borrow::Cow;
use std::path::Path;

use super::{Mesh, polygon};
use crate::scene::error::invalid;
use crate::scene::input::excerpt;
use crate::scene::{Cause, Error, limits};

/// Statements that add no faces. An unknown one is refused, since it may be a damaged `v` or `f`.
const IGNORED: &[&str] = &[
    "vt",
    "vn",
    "vp",
    "vc",
    "o",
    "g",
    "s",
    "mg",
    "l",
    "p",
    "mtllib",
    "usemtl",
    "maplib",
    "usemap",
    "lod",
    "bevel",
    "c_interp",
    "d_interp",
    "shadow_obj",
    "trace_obj",
    "cstype",
    "deg",
    "bmat",
    "step",
    "curv",
    "curv2",
    "parm",
    "ctech",
    "stech",
    "end",
];

pub(super) fn parse(text: &str, file: &Path) -> Result<Mesh, Error> {
    let on_line = |line| move |cause| Error::new(file, cause).on_line(line);
    let mut reader = Reader::default();
    for (line, statement) in statements(text) {
        reader.statement(line, &statement).map_err(on_line(line))?;
    }

    // Faces are cut last, because one may name a vertex that comes after it.
    let mut mesh = Mesh { positions: reader.positions, indices: Vec::new() };
    let mut start = 0;
    for Face { line, end } in reader.faces {
        add_face(&mut mesh, &reader.corners[start..end]).map_err(on_line(line))?;
        start = end;
    }
    Ok(mesh)
}

/// Each statement with its first line, without its comment, and joined across `\` at a line's end.
fn statements(text: &str) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
    // Files that were joined keep a byte-order mark in the middle; DOS ends a file with Ctrl-Z.
    let is_padding = |letter: char| letter.is_whitespace() || matches!(letter, '\u{FEFF}' | '\u{1A}' | '\0');
    let lines = text.lines().map(move |line| line.split('#').next().unwrap_or(line).trim_matches(is_padding));
    let mut lines = (1..).zip(lines);
    std::iter::from_fn(move || {
        let (number, first) = lines.next()?;
        let mut statement = Cow::Borrowed(first);
        while statement.ends_with('\\') {
            let joined = statement.to_mut();
            joined.pop();
            joined.extend([" ", lines.next().map_or("", |(_, line)| line)]);
        }
        Some((number, statement))
    })
}

struct Face {
    line: usize,
    /// Where its corners end in [`Reader::corners`].
    end: usize,
}

#[derive(Default)]
struct Reader {
    positions: Vec<[f32; 3]>,
    corners: Vec<u32>,
    faces: Vec<Face>,
}

impl Reader {
    fn statement(&mut self, line: usize, statement: &str) -> Result<(), Cause> {
        let mut words = statement.split_whitespace();
        match words.next() {
            Some("v" | "V") => {
                limits::MESH_VERTICES.check(self.positions.len() + 1)?;
                // A weight or a colour may follow.
                let [x, y, z] = std::array::from_fn(|_| coordinate(words.next()));
                self.positions.push([x?, y?, z?]);
                words.try_for_each(|word| coordinate(Some(word)).map(drop))?;
            }
            Some("f" | "F" | "fo") => {
                for word in words {
                    limits::MESH_INDICES.check(self.corners.len() + 1)?;
                    self.corners.push(corner(word, self.positions.len())?);
                }
                self.faces.push(Face { line, end: self.corners.len() });
            }
            Some("surf") => invalid!("free-form surfaces are not supported; export the model as polygons"),
            Some(other) if !IGNORED.iter().any(|known| known.eq_ignore_ascii_case(other)) => {
                invalid!("`{}` is not an OBJ statement", excerpt(other))
            }
            _ => {}
        }
        Ok(())
    }
}

fn coordinate(word: Option<&str>) -> Result<f32, Cause> {
    let Some(word) = word else { invalid!("a vertex needs three coordinates") };
    match word.parse::<f32>() {
        Ok(value) if value.is_finite() => Ok(value),
        _ if word.contains(',') => invalid!("`{}` has a comma; numbers take a decimal point", excerpt(word)),
        _ => invalid!("`{}` is not a finite number", excerpt(word)),
    }
}

/// The vertex, counted from 0, of a corner written `v`, `v/vt`, `v//vn` or `v/vt/vn`.
fn corner(word: &str, vertices_so_far: usize) -> Result<u32, Cause> {
    match word.split('/').next().unwrap_or(word).parse::<i32>() {
        Ok(index @ 1..) => Ok(index as u32 - 1),
        Ok(0) => invalid!("a face names vertex 0, but OBJ counts from 1"),
        Ok(index) => match (vertices_so_far as u32).checked_add_signed(index) {
            Some(index) => Ok(index),
            None => invalid!("a face names vertex {index}, but only {vertices_so_far} come before it"),
        },
        Err(_) => invalid!("`{}` is not a vertex index", excerpt(word)),
    }
}

fn add_face(mesh: &mut Mesh, corners: &[u32]) -> Result<(), Cause> {
    if corners.len() < 3 {
        invalid!("a face needs three or more corners, but has {}", corners.len());
    }
    if let Some(index) = corners.iter().find(|&&index| index as usize >= mesh.positions.len()) {
        invalid!("a face names vertex {}, but the file has only {}", index + 1, mesh.positions.len());
    }
    limits::MESH_INDICES.check(mesh.indices.len() + 3 * (corners.len() - 2))?;
    polygon::triangulate(corners, &mesh.positions, &mut mesh.indices)
}
