//! Counts the objects of which a driver allows only so many at once.

use std::sync::atomic::{AtomicU32, Ordering};

/// Going past such a limit is undefined behaviour, and not an error that the driver reports.
pub(crate) struct Quota {
    /// The objects and their limit, as an error names them.
    pub name: &'static str,
    pub limit: u32,
    used: AtomicU32,
}

impl Quota {
    pub fn new(name: &'static str, limit: u32) -> Self {
        Self { name, limit, used: AtomicU32::new(0) }
    }

    /// Counts one more object, unless that would pass the limit.
    pub fn take(&self) -> bool {
        let taken = self.used.fetch_add(1, Ordering::Relaxed) < self.limit;
        if !taken {
            self.give_back(1);
        }
        taken
    }

    pub fn give_back(&self, count: u32) {
        self.used.fetch_sub(count, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quota_refuses_at_its_limit_until_something_is_given_back() {
        let quota = Quota::new("things", 2);
        assert_eq!([quota.take(), quota.take(), quota.take()], [true, true, false]);
        quota.give_back(1);
        assert_eq!([quota.take(), quota.take()], [true, false]);
    }
}
