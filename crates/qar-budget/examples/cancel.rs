//! Stops a loop that would never end.

use std::time::Duration;

use qar_budget::Budget;

fn main() {
    let budget = Budget::unlimited().with_timeout(Duration::from_millis(10));
    let mut ticker = budget.ticker();
    if let Err(stop) = (0u64..).try_for_each(|_| ticker.tick()) {
        println!("{stop}");
    }
}
