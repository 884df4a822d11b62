// Counts the samples that pass all tests. A sum does not depend on the order of its terms.

import package::config::fragment::QUERY;
import package::memory::params::params;

@group(0) @binding(7) var<storage, read_write> queries: array<atomic<u32>>;

fn report_samples_passed(count: u32) {
    @if(QUERY) if count != 0u {
        let before = atomicAdd(&queries[params.query], count);
        // A result has 64 bits.
        if before + count < before {
            atomicAdd(&queries[params.query + 1u], 1u);
        }
    }
}
