//! The table that a study opens with: the ratio by algorithm and k.

use itertools::Itertools;
use packbench_limit::Bracket;

use super::{name, table};
use crate::exact::ExactLimits;
use crate::markup::{escape, grouped};
use crate::palette::Palette;
use crate::plots::denominators;
use crate::results::{Study, SummaryRecord};

/// To four places, as one number if the two ends agree that far.
pub fn exact_ratio(ratio: Bracket) -> String {
    if ratio.high - ratio.low < 5e-5 {
        return format!("{:.4}", ratio.low);
    }
    let Bracket { low, high } = ratio.rounded(4);
    format!("{low:.4}–{high:.4}")
}

/// Whether an estimate leaves so much open that one number would mislead.
fn has_range(row: &SummaryRecord) -> bool {
    row.is_estimate() && row.ratio - row.ratio_over_best > 0.001
}

pub fn render(study: &Study, seeds: usize, exact: &ExactLimits, palette: &Palette) -> String {
    let n = study.greatest_complete_length();
    let mut lines = study.by_algorithm(|row| row.n == n);
    let limits: Vec<_> = lines.iter().flatten().map(|row| row.k).sorted().dedup().collect();
    let mut least = vec![f64::MAX; limits.len()];
    let column = |row: &SummaryRecord| limits.partition_point(|&k| k < row.k);
    for row in lines.iter().flatten() {
        least[column(row)] = row.ratio.min(least[column(row)]);
    }
    let mean = |rows: &[&SummaryRecord]| rows.iter().map(|row| row.ratio).sum::<f64>() / rows.len() as f64;
    lines.sort_by(|a, b| mean(a).total_cmp(&mean(b)));

    let cells = |rows: &Vec<&SummaryRecord>| {
        let mut cells = vec![String::new(); limits.len()];
        for row in rows {
            let cell = &mut cells[column(row)];
            *cell = format!("{:.4}", row.ratio);
            let is_least = *cell == format!("{:.4}", least[column(row)]);
            if has_range(row) {
                *cell = format!("{:.4}–{cell}", row.ratio_over_best);
            }
            if is_least {
                *cell = format!("<b>{cell}</b>");
            }
            if let Some(ratio) = exact.of(row).and_then(|limit| limit.ratio()) {
                *cell += &format!("<div class=\"limit\">{}</div>", exact_ratio(ratio));
            }
        }
        [vec![name(&rows[0].algo, palette)], cells].concat()
    };
    let header: Vec<String> = limits.iter().map(|k| format!("k&nbsp;=&nbsp;{k}")).collect();
    let header: Vec<&str> = ["algorithm"].into_iter().chain(header.iter().map(String::as_str)).collect();

    let instances =
        lines.iter().flatten().map(|row| row.instances).sorted().dedup().map(grouped).join(" or ");
    let of_seeds = if seeds > 1 { format!(" of {} seeds", grouped(seeds as u64)) } else { String::new() };
    let about_limits =
        if exact.is_empty() { "" } else { " Grey is the exact limit over the optimum, as n grows." };
    let has_ranges = lines.iter().flatten().any(|row| has_range(row));
    let about_ranges = if has_ranges { " A range goes from the best packing to the bound." } else { "" };
    format!(
        "<div>\n{}<p class=\"note\">Bins over {} at n&nbsp;=&nbsp;{}, from {instances} instances{of_seeds}. \
         The lowest is bold.{about_ranges}{about_limits}</p>\n</div>\n",
        table(&header, lines.iter().map(cells)),
        escape(&denominators(&lines)),
        grouped(n)
    )
}
