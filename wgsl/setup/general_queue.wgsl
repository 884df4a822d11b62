// The slots that the setup pass leaves to general setup, in no certain order.
//
// They lie at the start of `scratch.words`, which binning does not use yet. Filled triangles are queued from one
// end and all else from the other, so that room for every slot serves both.

import package::config::geometry::FILLED;
import package::memory::params::params;
import package::memory::scratch::scratch;
import package::schedule::dispatch_sizes::{SIZE_OF_GENERAL_SETUP, grow_dispatch, workgroups_for};
import package::setup::corners::Assembled;

const QUEUED_WORDS: u32 = 7u;
const OWN_QUEUE: u32 = select(1u, 0u, FILLED);

fn queued_address(index: u32) -> u32 {
    return QUEUED_WORDS * select(params.slots - 1u - index, index, FILLED);
}

fn queue_for_general_setup(primitive: Assembled) {
    let index = atomicAdd(&scratch.queue_lengths[OWN_QUEUE], 1u);
    grow_dispatch(SIZE_OF_GENERAL_SETUP + OWN_QUEUE, workgroups_for(index), workgroups_for(index + 1u));
    let address = queued_address(index);
    scratch.words[address] = primitive.slot;
    scratch.words[address + 1u] = primitive.info;
    scratch.words[address + 2u] = primitive.index;
    scratch.words[address + 3u] = (primitive.layer << 4u) | (primitive.provoking << 2u) | primitive.part;
    @unroll for (var corner: u32 = 0u; corner < 3u; corner++) {
        scratch.words[address + 4u + corner] = primitive.addresses[corner];
    }
}

fn queue_length() -> u32 {
    return atomicLoad(&scratch.queue_lengths[OWN_QUEUE]);
}

fn load_queued(index: u32) -> Assembled {
    var words: array<u32, QUEUED_WORDS>;
    @unroll for (var word: u32 = 0u; word < 7u; word++) {
        words[word] = scratch.words[queued_address(index) + word];
    }
    let addresses = vec3(words[4], words[5], words[6]);
    return Assembled(words[0], words[1], words[3] >> 4u, addresses, words[2], (words[3] >> 2u) & 3u, words[3] & 3u);
}
