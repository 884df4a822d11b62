//! The OBJ reader.

use super::{Folder, assert_mentions};

const SQUARE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";

fn indices(text: impl AsRef<[u8]>) -> Vec<u32> {
    Folder::new().mesh("mesh.obj", text).unwrap().indices
}

#[test]
fn a_convex_polygon_becomes_a_fan() {
    assert_eq!(indices(format!("{SQUARE}f 1 2 3 4")), [0, 1, 2, 0, 2, 3]);
}

#[test]
fn a_concave_polygon_keeps_its_area_and_winding() {
    // An L of three unit squares, starting at a corner from which a fan would leave it.
    let corners = "v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\n";
    for (face, sign) in [("f 1 2 3 4 5 6", 1.0), ("f 1 6 5 4 3 2", -1.0)] {
        let mesh = Folder::new().mesh("l.obj", format!("{corners}{face}")).unwrap();
        let areas = Vec::from_iter(mesh.indices.as_chunks().0.iter().map(|triangle| {
            let [a, b, c] = triangle.map(|index| mesh.positions[index as usize]);
            sign * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2.0
        }));
        assert!(areas.iter().all(|&area| area >= 0.0), "{areas:?}");
        assert_eq!(areas.iter().sum::<f32>(), 3.0);
    }
}

#[test]
fn a_negative_index_counts_back_from_its_own_line() {
    assert_eq!(indices(format!("o a\n{SQUARE}f -4 -3 -2\no b\n{SQUARE}f -4 -3 -1")), [0, 1, 2, 4, 5, 7]);
}

#[test]
fn materials_normals_tabs_and_legacy_comments_do_not_matter() {
    let text =
        b"# caf\xE9\r\nmtllib absent.mtl\r\nv\t0 0 0 1\r\nv 1 0 0 .5 .5 .5 # red\r\n  v +1. 1e0 \\\r\n 0\r\n\
        vt 0 0\r\nvn 0 0 1\r\nusemtl x\r\ns off\r\nl 1 2\r\nf 1/1/1\t2//1 3/1\r\n";
    let mesh = Folder::new().mesh("mesh.obj", text).unwrap();
    assert_eq!(mesh.positions, [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0]]);
    assert_eq!(mesh.indices, [0, 1, 2]);
}

#[test]
fn a_broken_statement_is_refused_with_its_line() {
    for (statement, cause) in [
        ("f 1 2 5", "vertex 5, but the file has only 4"),
        ("f 0 1 2", "counts from 1"),
        ("f -5 1 2", "only 4 come before"),
        ("f 1 2", "three or more corners"),
        ("f 1 2 x", "not a vertex index"),
        ("v 1 2", "three coordinates"),
        ("v 1,5 2 3", "decimal point"),
        ("v 1 2 nan", "not a finite number"),
        ("v1 2 3", "not an OBJ statement"),
        ("surf 0 1 0 1 1 2 3 4", "free-form"),
    ] {
        let error = Folder::new().mesh("mesh.obj", format!("{SQUARE}{statement}\nf 1 2 3")).unwrap_err();
        assert_mentions(error, &["mesh.obj, line 5", cause]);
    }
    assert_mentions(Folder::new().mesh("mesh.obj", SQUARE).unwrap_err(), &["no faces"]);
}

#[test]
fn skipped_geometry_and_unknown_statements_get_a_warning_for_each_keyword() {
    let text = format!("{SQUARE}vw 0 0 1.0\nf 1 2 3\nl 1 2\nvt 0 0\nl 2 3\np 4\nt crease 2/1/0 0 1 2.0\n");
    let mesh = Folder::new().mesh("mesh.obj", text).unwrap();
    assert_eq!((mesh.positions.len(), &mesh.indices[..]), (4, &[0, 1, 2][..]));
    let expected = [(5, "1 `vw`"), (7, "2 `l` statement(s): lines"), (10, "points"), (11, "1 `t`")];
    assert_eq!(mesh.warnings.len(), expected.len());
    for (warning, (line, part)) in mesh.warnings.iter().zip(expected) {
        assert_mentions(warning, &[&format!("mesh.obj, line {line}"), part]);
    }
    let only_lines = Folder::new().mesh("mesh.obj", format!("{SQUARE}l 1 2")).unwrap_err();
    assert_mentions(only_lines, &["no faces", "lines are not drawn"]);
}
