//! Seeded property tests: quick by default, longer on request.

use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// Runs `cases` cases, or `ZRASTER_CASES`, from the seed `ZRASTER_SEED`.
pub fn runner(cases: u32) -> TestRunner {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse().expect(name));
    seeded_runner(setting("ZRASTER_CASES").unwrap_or(cases), setting("ZRASTER_SEED").unwrap_or(0))
}

pub fn seeded_runner(cases: u32, seed: u32) -> TestRunner {
    let config = Config { cases, failure_persistence: None, max_shrink_iters: 2000, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(8)))
}
