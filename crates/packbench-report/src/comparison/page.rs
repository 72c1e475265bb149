//! A comparison's `report.html`.

use super::{SetRecord, Standing};
use crate::markup::escape;
use crate::page::{document, figure, name, table};
use crate::palette::Palette;
use crate::plots::Figure;

const SIGNIFICANT_BELOW: f64 = 0.05;

pub fn render(sections: &[(Standing<'_>, Vec<Figure>)], palette: &Palette) -> String {
    let mut body = "<h1>Bin packing on fixed sets</h1>\n".to_owned();
    for (standing, figures) in sections {
        body += &format!("<h2>Bins above {}, in %, at k = {}</h2>\n", escape(&standing.bound()), standing.k);
        body += &excesses(standing, palette);
        body += "<p class=\"note\">The least of each set is bold.";
        if standing.summary.iter().any(|row| row.least_excess().is_some()) {
            body += " Where the optimum is not known, a range goes from the best packing to the bound.";
        }
        if !standing.pairs_by_set.is_empty() {
            body += " A ≈ marks no significant difference from it, by Wilcoxon's signed-rank test at 5% with Holm's correction. \
 A set of few instances cannot show one among many algorithms.";
        }
        body += "</p>\n";
        body.extend(figures.iter().map(figure));
        body += &failures(standing, palette);
    }
    document(&body)
}

fn excesses(standing: &Standing<'_>, palette: &Palette) -> String {
    let sets = standing.sets();
    let mut header = vec!["algorithm".to_owned()];
    header.extend(sets.iter().map(|set| escape(set)));
    let line = |algo: &str| {
        let cells = sets
            .iter()
            .map(|set| standing.row(set, algo).map(|row| excess(standing, row)).unwrap_or_default());
        [name(algo, palette)].into_iter().chain(cells).collect()
    };
    table(&header.iter().map(String::as_str).collect::<Vec<_>>(), standing.algorithms().into_iter().map(line))
}

fn excess(standing: &Standing<'_>, row: &SetRecord) -> String {
    let Some(own) = row.excess else { return escape(&row.status) };
    let rivals = standing.by_set[row.set.as_str()].iter();
    let best =
        rivals.fold(
            row,
            |best, &other| if other.excess.is_some() && other.excess < best.excess { other } else { best },
        );
    let mut percent = format!("{:.2}", 100.0 * own);
    if let Some(least) = row.least_excess() {
        percent = format!("{:.2}–{percent}", 100.0 * least);
    }
    if best.excess == row.excess {
        return format!("<b>{percent}</b>");
    }
    let names = [(&row.algo, &best.algo), (&best.algo, &row.algo)];
    let mut pairs = standing.pairs_by_set.get(row.set.as_str()).into_iter().flatten();
    let pair = pairs.find(|pair| names.contains(&(&pair.algo, &pair.versus)));
    if pair.is_some_and(|pair| pair.p_holm >= SIGNIFICANT_BELOW) { percent + "&nbsp;≈" } else { percent }
}

fn failures(standing: &Standing<'_>, palette: &Palette) -> String {
    let line = |row: &&SetRecord| {
        let cause = row.cause.as_deref().unwrap_or_default();
        vec![name(&row.algo, palette), escape(&row.set), escape(&row.status), escape(cause)]
    };
    let lines: Vec<Vec<String>> =
        standing.summary.iter().filter(|row| row.excess.is_none()).map(line).collect();
    if lines.is_empty() {
        return String::new();
    }
    "<h3>Failures</h3>\n".to_owned() + &table(&["algorithm", "set", "status", "cause"], lines.into_iter())
}
