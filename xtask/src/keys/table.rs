//! The figures of the benchmark, as Markdown tables.

use crate::measure::Measurement;

#[derive(Clone, Copy)]
pub struct Cost {
    seconds: f64,
    mebibytes: f64,
}

/// One scenario at one size.
pub struct Figures {
    pub facts: usize,
    /// Without the keys, and with them.
    pub answers: [usize; 2],
    pub without: Cost,
    pub with: Cost,
}

impl Cost {
    /// There must be a run.
    pub fn median(runs: &[Measurement]) -> Self {
        let median = |figure: fn(&Measurement) -> f64| {
            let mut figures = Vec::from_iter(runs.iter().map(figure));
            figures.sort_by(f64::total_cmp);
            figures[(figures.len() - 1) / 2]
        };
        let bytes = median(|run| run.peak_bytes as f64);
        Self { seconds: median(|run| run.wall.as_secs_f64()), mebibytes: bytes / f64::from(1 << 20) }
    }

    fn cell(self) -> String {
        format!("{:.2} s, {:.0} MiB", self.seconds, self.mebibytes)
    }

    /// The time and the memory as multiples of those of `base`.
    fn ratios(self, base: Self) -> String {
        format!("{:.1}×, {:.1}×", self.seconds / base.seconds, self.mebibytes / base.mebibytes)
    }
}

pub fn print_header() {
    println!("| scenario | facts | answers without, with | without keys | with keys | with ÷ without |");
    println!("|---|--:|--:|--:|--:|--:|");
}

pub fn print_row(name: &str, figures: &Figures) {
    let Figures { facts, answers: [fewer, more], without, with } = figures;
    let costs = [without.cell(), with.cell(), with.ratios(*without)].join(" | ");
    println!("| {name} | {facts} | {fewer}, {more} | {costs} |");
}

pub fn print_growth(scenarios: &[(String, [Figures; 2])]) {
    println!("\n| {} times the facts | without keys | with keys |\n|---|--:|--:|", super::GROWTH);
    for (name, [small, large]) in scenarios {
        println!("| {name} | {} | {} |", large.without.ratios(small.without), large.with.ratios(small.with));
    }
    println!("\nMedian wall time and peak memory; a pair of ratios is of time, then of memory.");
}
