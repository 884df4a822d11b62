// The top-left rule: a sample on an edge belongs to the side that the edge is the top or left of.

// What to add to an edge function with these slopes, so that "not negative" follows the rule.
fn fill_rule_bias(a: i32, b: i32) -> i32 {
    return select(-1, 0, (a > 0) | ((a == 0) & (b > 0)));
}
