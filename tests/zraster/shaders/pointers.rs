//! Pointers to members, elements and columns, passed to functions.

use super::canvas::{Canvas, wgsl};

const TWICE: &str = "fn twice(value: ptr<function, f32>) { *value *= 2; }";

#[test]
fn a_function_changes_the_member_element_or_column_that_it_is_given() {
    let declarations = format!(
        "{TWICE}
        struct Ray {{ start: vec2f, length: f32, hits: array<f32, 8> }}
        fn shift(column: ptr<function, vec2f>, by: f32) -> f32 {{ (*column).y += by; return (*column).x; }}"
    );
    let body = "var ray = Ray(vec2(1, 2), p.x, array(0, 1, 2, 3, 4, 5, 6, 7));
        var turn = mat2x2f(1, 2, 3, 4);
        twice(&ray.length);
        twice(&ray.hits[i32(p.x)]);
        twice(&ray.hits[u32(p.y)]);
        let first = shift(&turn[u32(p.y) % 2], 10) + shift(&turn[0], 20) + shift(&ray.start, 5);
        return vec4(ray.length, ray.hits[3], turn[0].y + first, ray.start.y);";
    Canvas::new(&wgsl(&declarations, body), |_| ()).expect(|x, y| {
        let hit = 3.0 * (1.0 + f32::from(x == 3.0)) * (1.0 + f32::from(y == 3.0));
        [2.0 * x + 1.0, hit, if y % 2.0 == 0.0 { 32.0 + 3.0 } else { 22.0 + 5.0 }, 7.0]
    });
}

#[test]
fn a_pointer_into_a_private_variable_is_passed_on_and_narrowed_through_several_calls() {
    let declarations = "struct Cell { counts: array<u32, 4>, total: u32 }
        var<private> grid: array<Cell, 8>;
        var<private> lone: u32;
        fn add(count: ptr<private, u32>, amount: u32) -> u32 { *count += amount; return *count; }
        fn add_at(counts: ptr<private, array<u32, 4>>, at: u32) -> u32 { return add(&(*counts)[at], at + 1); }
        fn fill(cell: ptr<private, Cell>, last: u32) {
            for (var at = 0u; at <= last; at++) { _ = add(&(*cell).total, add_at(&(*cell).counts, at)); }
        }";
    let body = "fill(&grid[u32(p.x)], u32(p.y) % 4);
        fill(&grid[2], 1);
        return vec4f(vec4(grid[u32(p.x)].total, grid[2].counts[1], grid[5].counts[0], add(&lone, 9)));";
    Canvas::new(&wgsl(declarations, body), |_| ()).expect(|x, y| {
        let (last, is_third) = (y % 4.0, f32::from(x == 2.0));
        let second = 2.0 + 2.0 * is_third * f32::from(last >= 1.0);
        [(last + 1.0) * (last + 2.0) / 2.0 + is_third * (2.0 + second), second, f32::from(x == 5.0), 9.0]
    });
}

#[test]
fn a_pointer_keeps_the_index_that_it_was_made_with_and_may_share_a_variable_with_another() {
    let declarations = format!(
        "{TWICE}
        fn swap(a: ptr<function, f32>, b: ptr<function, f32>) {{ let old = *a; *a = *b; *b = old; }}"
    );
    let body = "var list = array(1f, 2f, 3f, 4f);
        var at = u32(p.x) % 4;
        let chosen = &list[at];
        at = u32(p.y) % 4;
        twice(chosen);
        swap(&list[0], &list[at]);
        return vec4(list[0], list[1], list[2], list[3]);";
    Canvas::new(&wgsl(&declarations, body), |_| ()).expect(|x, y| {
        let mut list = [1.0, 2.0, 3.0, 4.0];
        list[x as usize % 4] *= 2.0;
        list.swap(0, y as usize % 4);
        list
    });
}

#[test]
fn a_function_that_is_given_a_part_may_take_derivatives_and_discard() {
    let declarations =
        "fn slope(value: ptr<function, f32>) { *value = dpdxFine(*value); if *value > 20 { discard; } }";
    let body = "var values = array(p.x * 3, p.x * floor(p.y) * 4);
        for (var at = 0; at < 2; at++) { slope(&values[at]); }
        return vec4(values[0], values[1], 0, 1);";
    Canvas::new(&wgsl(declarations, body), |_| ())
        .expect(|_, y| if y > 5.0 { [0.0; 4] } else { [3.0, 4.0 * y, 0.0, 1.0] });
}
