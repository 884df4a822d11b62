// Which pixel an invocation of the general path owns.
//
// A workgroup's pixels are one patch, and so lie in one tile. What is loaded for them depends on the workgroup's
// number alone, and a driver that sees this loads it once and not for each lane.

import package::config::shape::{PATCH_WIDTH, WORKGROUP_SIZE};
import package::lists::bins::{Cursor, NO_NODE};
import package::lists::blocks::{block_at, blocks_to_visit, open_lists};
import package::schedule::items::{Invocation, workgroup_number};
import package::schedule::region::{Place, is_in_region, place_at};

struct OwnPixel {
    // False past the edge of the region.
    exists: bool,
    place: Place,
    // The start of its tile's lists.
    cursor: Cursor,
}

// The dispatch begins with the pixel of number `first`.
fn own_pixel(first: u32, invocation: Invocation) -> OwnPixel {
    let pixels = blocks_to_visit();
    let number = first + workgroup_number(invocation) * WORKGROUP_SIZE;
    let corner = block_at(pixels, number);
    // Each eight lanes take 4x2 pixels, which fewer edges pass through than a row of eight.
    const ACROSS: u32 = PATCH_WIDTH / 4u;
    let eight = invocation.local.x / 8u;
    let offset = vec2(4u, 2u) * vec2(eight % ACROSS, eight / ACROSS) + vec2(invocation.local.x % 4u, invocation.local.x / 4u % 2u);
    let start = place_at(corner);
    let place = Place(start.origin + vec2<i32>(offset), start.layer, start.row + offset.y);
    let cursor = select(Cursor(NO_NODE), open_lists(number, corner), (number < pixels.count) & is_in_region(corner));
    return OwnPixel(is_in_region(corner + offset), place, cursor);
}
