//! Wavefront OBJ. Vertices keep the file's order, so that a draw's `colors` can follow it.

use std::borrow::Cow;
use std::path::Path;

use super::polygon;
use super::triangles::Mesh;
use crate::scene::error::{Cause, Error, invalid};
use crate::scene::input::excerpt;
use crate::scene::limits;
use crate::scene::warning::Warning;

/// The statements that add no geometry of their own.
const ATTRIBUTES: &str = "vt vn vp vc o g s mg mtllib usemtl maplib usemap lod bevel c_interp d_interp \
    shadow_obj trace_obj cstype deg bmat step parm ctech stech end";

/// The statements for geometry other than faces, with what each one makes.
const WITHOUT_FACES: [(&str, &str); 5] =
    [("l", "lines"), ("p", "points"), ("curv", "curves"), ("curv2", "curves"), ("call", "other files")];

/// A text with more kinds of unknown statement than this is something other than OBJ.
const SKIPPED_KINDS: usize = 32;

pub(super) fn parse(text: &str, file: &Path) -> Result<Mesh, Error> {
    let on_line = |line| move |cause| Error::new(file, cause).on_line(line);
    let mut reader = Reader::default();
    for (line, statement) in statements(text) {
        reader.statement(line, &statement).map_err(on_line(line))?;
    }

    // Faces are cut last, because one may name a vertex that comes after it.
    let warnings = reader.skipped.iter().map(|skipped| skipped.warning(file)).collect();
    let mut mesh = Mesh { positions: reader.positions, warnings, ..Mesh::default() };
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

/// All the statements of one keyword that were left out.
struct Skipped {
    keyword: String,
    first_line: usize,
    count: usize,
}

impl Skipped {
    fn warning(&self, file: &Path) -> Warning {
        let Self { keyword, first_line, count } = self;
        let reason = match WITHOUT_FACES.iter().find(|(known, _)| known.eq_ignore_ascii_case(keyword)) {
            Some((_, geometry)) => format!("{geometry} are not drawn"),
            None => "OBJ has no such statement".to_owned(),
        };
        let message = format!("skipped {count} `{}` statement(s): {reason}", excerpt(keyword));
        Warning::new(file, Some(*first_line), message)
    }
}

#[derive(Default)]
struct Reader {
    positions: Vec<[f32; 3]>,
    corners: Vec<u32>,
    faces: Vec<Face>,
    skipped: Vec<Skipped>,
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
            // These two are so common that they skip the search of `ATTRIBUTES`.
            None | Some("vt" | "vn") => {}
            Some(other) if ATTRIBUTES.split(' ').any(|known| known.eq_ignore_ascii_case(other)) => {}
            Some(other) => self.skip(line, other)?,
        }
        Ok(())
    }

    fn skip(&mut self, line: usize, keyword: &str) -> Result<(), Cause> {
        if let Some(skipped) = self.skipped.iter_mut().find(|skipped| skipped.keyword == keyword) {
            skipped.count += 1;
        } else if could_be_a_keyword(keyword) && self.skipped.len() < SKIPPED_KINDS {
            self.skipped.push(Skipped { keyword: keyword.to_owned(), first_line: line, count: 1 });
        } else {
            invalid!("`{}` is not an OBJ statement", excerpt(keyword));
        }
        Ok(())
    }
}

/// Tells an exporter's own statement, such as `vw`, from a damaged one, such as `v1`. Skipping a damaged
/// vertex would renumber all that follow it.
fn could_be_a_keyword(word: &str) -> bool {
    let name = word.trim_end_matches(|letter: char| letter.is_ascii_digit());
    word.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && word.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
        && !matches!(name, "v" | "V" | "f" | "F")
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
