// The box of pixels that the primitives of a run may touch. Binning finds it, and the later passes look at no
// block outside it. So a small draw costs the same on a target of any size.

import package::memory::scratch::scratch;

// A box is its first pixel with all bits flipped, and then the pixel after its last, both counted from the
// start of the region. So zeros are an empty box, and the box around two is their maximum.
alias Touched = vec4<u32>;

fn touched_box(first: vec2<u32>, last: vec2<u32>) -> Touched {
    return Touched(~first, last + 1u);
}

fn report_touched(box: Touched) {
    if box.w != 0u {
        @unroll for (var side: u32 = 0u; side < 4u; side++) {
            atomicMax(&scratch.touched[side], box[side]);
        }
    }
}

// A rectangle of equal cells.
struct Grid {
    first: vec2<u32>,
    across: u32,
    count: u32,
}

// The cells of `size` pixels that the box reaches into.
fn touched_grid(size: vec2<u32>) -> Grid {
    var box: Touched;
    @unroll for (var side: u32 = 0u; side < 4u; side++) {
        box[side] = atomicLoad(&scratch.touched[side]);
    }
    let first = ~box.xy / size;
    let extent = select((box.zw + size - 1u) / size - first, vec2(1u, 0u), box.w == 0u);
    return Grid(first, extent.x, extent.x * extent.y);
}

// Cells are numbered row by row.
fn grid_cell(grid: Grid, number: u32) -> vec2<u32> {
    let row = number / grid.across;
    return grid.first + vec2(number - row * grid.across, row);
}
