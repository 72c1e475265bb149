//! The table of winners, and who beats whom.

use super::{names, table};
use crate::contest::{Contest, Duel, Standing, contests};
use crate::markup::{escape, grouped};
use crate::palette::Palette;
use crate::results::{Study, SummaryRecord};

const ABOUT_WINNERS: &str = "<p class=\"note\">Each row compares algorithms that ran on the same instances. The winner \
    has the fewest bins, and shares its place with those that had the same bins on every instance. Another differs \
    significantly if the conservative interval of their paired difference excludes 0, or if it loses on more instances than it \
    wins by the sign test at 5%. Without pairs, the intervals of their ratios must lie apart. Each test stands alone: \
    among many comparisons, a few are significant by chance.</p>\n";
const ABOUT_MATRICES: &str = "<h3>Who beats whom</h3>\n<p class=\"note\">The percentage of instances on which the \
    row's algorithm used fewer bins than the column's. A cell is blue and bold where the row's is the better one, \
    orange where it is worse, and grey where the difference may be chance.</p>\n";

pub fn render(study: &Study, palette: &Palette) -> String {
    let contests = contests(study);
    let header = [
        "n",
        "k",
        "instances",
        "winner",
        "its ratio",
        "no significant difference",
        "next, and its extra bins",
    ];
    let rows = contests.iter().map(|contest| winners(contest, palette));
    let mut html = format!("<h3>Winners</h3>\n{}{ABOUT_WINNERS}", table(&header, rows));
    let is_paired = |contest: &&Contest<'_>| {
        contest.rows.iter().any(|ours| contest.rows.iter().any(|theirs| contest.duel(ours, theirs).is_some()))
    };
    for (place, contest) in contests.iter().filter(is_paired).enumerate() {
        let SummaryRecord { n, k, instances, .. } = *contest.rows[0];
        if place == 0 {
            html += ABOUT_MATRICES;
        }
        html += &format!(
            "<details{}><summary>n = {}, k = {k}, {} instances</summary>\n{}</details>\n",
            if (n, k) == study.focus() { " open" } else { "" },
            grouped(n),
            grouped(instances),
            matrix(contest)
        );
    }
    html
}

fn winners(contest: &Contest<'_>, palette: &Palette) -> Vec<String> {
    let leader = contest.rows[0];
    let standing = |standing: Standing| {
        contest.rows.iter().copied().filter(move |row| contest.standing(row) == standing)
    };
    let next = standing(Standing::Behind).next().map(|row| {
        let behind = contest.duel(row, leader).and_then(extra_bins);
        let behind =
            behind.unwrap_or_else(|| format!("{:+.3} (not paired)", row.mean_bins - leader.mean_bins));
        format!("{} {behind}", names([row], palette))
    });
    vec![
        grouped(leader.n),
        leader.k.to_string(),
        grouped(leader.instances),
        names(standing(Standing::Level), palette),
        format!("{:.6}&nbsp;over&nbsp;{}", leader.ratio, escape(&leader.bound)),
        names(standing(Standing::Close), palette),
        next.unwrap_or_default(),
    ]
}

/// The mean difference and its interval, to the second digit of the interval's half-width.
fn extra_bins(duel: Duel) -> Option<String> {
    let (low, high) = duel.interval?;
    let places = (1.0 - ((high - low) / 2.0).log10().floor()).clamp(0.0, 12.0) as usize;
    Some(format!("{:+.places$} ({low:.places$}&nbsp;to&nbsp;{high:.places$})", duel.mean))
}

/// End tags that HTML does not need are left out, since a page can have tens of thousands of these cells.
fn matrix(contest: &Contest<'_>) -> String {
    let name = |row: &&SummaryRecord| format!("<th class=algo>{}", escape(&row.algo));
    let header: String = contest.rows.iter().map(name).collect();
    let mut html = format!("<div class=wide><table class=wins>\n<tr><th>{header}\n");
    for ours in &contest.rows {
        let cells =
            contest.rows.iter().map(|theirs| contest.duel(ours, theirs).map_or("<td>".to_owned(), cell));
        html += &format!("<tr>{}{}\n", name(ours), cells.collect::<String>());
    }
    html + "</table></div>"
}

fn cell(duel: Duel) -> String {
    let class = match (duel.reversed().is_lost(), duel.is_lost()) {
        (true, _) => " class=a",
        (_, true) => " class=b",
        _ => "",
    };
    // Only "never" reads 0, and only "always" 100.
    let percent = 100.0 * duel.wins as f64 / duel.instances as f64;
    let shown = match duel.wins {
        0 => "0".to_owned(),
        wins if wins == duel.instances => "100".to_owned(),
        _ if percent < 0.01 => "&lt;0.01".to_owned(),
        _ if percent < 1.0 => format!("{percent:.2}"),
        _ if percent > 99.9 => "&gt;99.9".to_owned(),
        _ => format!("{percent:.1}"),
    };
    format!("<td{class}>{shown}")
}
