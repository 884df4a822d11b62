// Shares the items of a dispatch out among its invocations: vertices, slots, cells or blocks.
//
// On a GPU, each invocation takes the item of its own number.
//
// A CPU driver gives each thread an equal run of workgroups, however long they take. So with TAKES_TICKETS, a
// few workgroups take tickets from a counter until none is left. A ticket stands for a few items that lie
// WORKGROUP_SIZE apart, so that neighbouring invocations touch neighbouring memory. No result depends on who
// gets which.

import package::config::shape::{ITEMS_PER_TICKET, TAKES_TICKETS, WORKGROUP_SIZE};
import package::memory::params::params;
import package::memory::scratch::scratch;

// The size of the dispatch comes from `params`, and not from the `num_workgroups` built-in: on Direct3D 12,
// naga gives that its right value only within the entry point itself.
struct Invocation {
    @builtin(workgroup_id) workgroup: vec3<u32>,
    // Every workgroup is one row. For `local_invocation_index`, lavapipe would divide four times in each lane.
    @builtin(local_invocation_id) local: vec3<u32>,
}

const NO_ITEM: u32 = 0xffffffffu;
// So that threads end together, a dispatch has about this many tickets for each lane, or more.
const LEAST_TICKETS: u32 = 32u;

// Workgroups fill a 2D grid, because one axis ends at 65,535.
fn workgroup_number(invocation: Invocation) -> u32 {
    return invocation.workgroup.y * params.workgroups.x + invocation.workgroup.x;
}

fn number_of(invocation: Invocation) -> u32 {
    return workgroup_number(invocation) * WORKGROUP_SIZE + invocation.local.x;
}

fn invocation_count() -> u32 {
    return params.workgroups.x * params.workgroups.y * WORKGROUP_SIZE;
}

// Every invocation must go on until it gets NO_ITEM. Its items come in no certain order.
fn first_item(invocation: Invocation, count: u32) -> u32 {
    @if(TAKES_TICKETS) {
        return take_ticket(count);
    } @else {
        let item = number_of(invocation);
        return select(NO_ITEM, item, item < count);
    }
}

fn next_item(item: u32, count: u32) -> u32 {
    @if(TAKES_TICKETS) {
        var next = item + WORKGROUP_SIZE;
        if (((next ^ item) >> ticket_shift(count)) != 0u) | (next >= count) {
            next = take_ticket(count);
        }
        return next;
    } @else {
        return NO_ITEM;
    }
}

// log2 of the items on one ticket of each invocation of a workgroup.
fn ticket_shift(count: u32) -> u32 {
    return firstLeadingBit(clamp(count / LEAST_TICKETS, WORKGROUP_SIZE, WORKGROUP_SIZE * ITEMS_PER_TICKET));
}

// Returns the ticket's first item.
fn take_ticket(count: u32) -> u32 {
    let ticket = atomicAdd(&scratch.next_ticket, 1u);
    let shift = ticket_shift(count);
    // Each invocation ends by taking one ticket that has no items. Whoever takes the last of those resets
    // the counter for the next dispatch.
    let whole = count >> shift;
    let good_tickets = whole * WORKGROUP_SIZE + min(count - (whole << shift), WORKGROUP_SIZE);
    if ticket == good_tickets + invocation_count() - 1u {
        atomicStore(&scratch.next_ticket, 0u);
    }
    return select(NO_ITEM, ((ticket / WORKGROUP_SIZE) << shift) + ticket % WORKGROUP_SIZE, ticket < good_tickets);
}
