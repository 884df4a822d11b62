// Shares the items of a dispatch out among its invocations: vertices, slots, cells or blocks.
//
// On a GPU, each invocation takes the one item of its own number. A CPU driver gives each thread an equal
// run of workgroups, however long they take. So with DRAWS_TICKETS, a few workgroups draw tickets from a
// counter until none is left. A ticket stands for ITEMS_PER_TICKET items that lie WORKGROUP_SIZE apart, so
// that neighbouring invocations touch neighbouring memory. No result depends on who gets which.

// import batch

struct Invocation {
    @builtin(workgroup_id) workgroup: vec3<u32>,
    // They fill a 2D grid, as one axis ends at 65,535.
    @builtin(num_workgroups) workgroups: vec3<u32>,
    @builtin(local_invocation_index) index: u32,
}

const NO_ITEM: u32 = 0xffffffffu;
// The items of a whole workgroup's tickets.
const RUN: u32 = WORKGROUP_SIZE * ITEMS_PER_TICKET;

var<private> item_count: u32;
var<private> invocation_count: u32;

// Every invocation must go on until it gets NO_ITEM. Its items come in no certain order.
fn first_item(invocation: Invocation, count: u32) -> u32 {
    if DRAWS_TICKETS {
        item_count = count;
        invocation_count = invocation.workgroups.x * invocation.workgroups.y * WORKGROUP_SIZE;
        return draw_ticket();
    } else {
        let workgroup = invocation.workgroup.y * invocation.workgroups.x + invocation.workgroup.x;
        let item = workgroup * WORKGROUP_SIZE + invocation.index;
        return select(NO_ITEM, item, item < count);
    }
}

fn next_item(item: u32) -> u32 {
    if DRAWS_TICKETS {
        var next = item + WORKGROUP_SIZE;
        if (next % RUN < WORKGROUP_SIZE) | (next >= item_count) {
            next = draw_ticket();
        }
        return next;
    } else {
        return NO_ITEM;
    }
}

// Returns the ticket's first item.
fn draw_ticket() -> u32 {
    let ticket = atomicAdd(&tiles.next_ticket, 1u);
    // Each invocation ends on one blank. Whoever draws the last leaves the counter ready for the next dispatch.
    let good_tickets = item_count / RUN * WORKGROUP_SIZE + min(item_count % RUN, WORKGROUP_SIZE);
    if ticket == good_tickets + invocation_count - 1u {
        atomicStore(&tiles.next_ticket, 0u);
    }
    return select(NO_ITEM, ticket / WORKGROUP_SIZE * RUN + ticket % WORKGROUP_SIZE, ticket < good_tickets);
}
