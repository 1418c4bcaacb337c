//! The cactus plot: how many problems each system decides within a given time.

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 420.0;
const LEFT: f64 = 70.0;
const RIGHT: f64 = 560.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 365.0;
/// The time axis starts at 10⁻³ s.
const LEAST_EXPONENT: i32 = -3;
/// Okabe and Ito's colours, which colour-blind readers can tell apart, and a dash pattern for print.
const STYLES: [(&str, &str); 5] =
    [("#0072b2", "none"), ("#d55e00", "8 3"), ("#e69f00", "3 3"), ("#009e73", "10 3 2 3"), ("#cc79a7", "1 3")];

/// An SVG picture of each system's seconds on the problems that it decided, out of `problems`.
pub fn draw(series: Vec<(&str, Vec<f64>)>, problems: usize, limit: f64) -> String {
    let (least, most) = (f64::from(LEAST_EXPONENT), limit.log10().max(0.0));
    let x = |count: usize| LEFT + (RIGHT - LEFT) * count as f64 / problems.max(1) as f64;
    let y = |seconds: f64| BOTTOM - (BOTTOM - TOP) * (seconds.log10().max(least) - least) / (most - least);
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="13">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
    ];
    for seconds in (LEAST_EXPONENT..=most as i32).map(|exponent| 10f64.powi(exponent)) {
        parts.push(line(&[(LEFT, y(seconds)), (RIGHT, y(seconds))], r##"stroke="#ddd""##));
        parts.push(text(LEFT - 8.0, y(seconds) + 4.0, "end", &seconds.to_string()));
    }
    for count in (0..=problems).step_by(tick_step(problems)) {
        parts.push(line(&[(x(count), TOP), (x(count), BOTTOM)], r##"stroke="#ddd""##));
        parts.push(text(x(count), BOTTOM + 18.0, "middle", &count.to_string()));
    }
    parts.push(text((LEFT + RIGHT) / 2.0, HEIGHT - 12.0, "middle", &format!("problems decided, of {problems}")));
    let title = text(-(TOP + BOTTOM) / 2.0, 18.0, "middle", "CPU seconds for each problem");
    parts.push(format!(r#"<g transform="rotate(-90)">{title}</g>"#));
    for (row, ((name, mut times), (colour, dashes))) in series.into_iter().zip(STYLES).enumerate() {
        times.sort_by(f64::total_cmp);
        let style = format!(r#"stroke="{colour}" stroke-width="2.2" stroke-dasharray="{dashes}""#);
        let points: Vec<_> = (1..).zip(&times).map(|(count, &seconds)| (x(count), y(seconds))).collect();
        let legend = TOP + 10.0 + 22.0 * row as f64;
        parts.push(line(&points, &style));
        parts.push(line(&[(RIGHT + 10.0, legend), (RIGHT + 36.0, legend)], &style));
        parts.push(text(RIGHT + 42.0, legend + 4.0, "start", &format!("{name} {}", times.len())));
    }
    parts.push("</svg>\n".to_owned());
    parts.join("\n")
}

/// The least of 1, 2, 5, 10, 20, … that gives at most eight ticks.
fn tick_step(range: usize) -> usize {
    let steps = (0..).flat_map(|exponent| [1, 2, 5].map(|digit| digit * 10usize.pow(exponent)));
    steps.into_iter().find(|step| range / step < 8).unwrap_or(1)
}

fn line(points: &[(f64, f64)], style: &str) -> String {
    let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!(r#"<polyline fill="none" {style} points="{}"/>"#, points.join(" "))
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{content}</text>"#)
}
