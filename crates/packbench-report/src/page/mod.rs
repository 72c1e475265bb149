//! `report.html`: one page that needs no other file, no script and no network.

mod overview;
mod winners;

use packbench_sweep::report_files::TITLE;

use crate::asymptotics::{Extrapolation, Interval, TOO_SHORT};
use crate::exact::ExactLimits;
use crate::markup::escape;
use crate::palette::Palette;
use crate::plots::Figure;
use crate::results::{Seeds, SummaryRecord};

const STYLE: &str = "body{font:16px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:80rem;margin:1rem auto;padding:0 1rem}\
    h1{font-size:1.6rem;margin:0}h2{border-top:1px solid #ccc;padding-top:1rem;overflow-wrap:anywhere}figure{margin:2rem 0;max-width:60rem}p{max-width:60rem}\
    nav{font-size:.9rem}nav a{display:inline-block;margin-right:1.2rem;overflow-wrap:anywhere}.limit{color:#666;font-size:.8rem;white-space:nowrap}\
    .overview{display:flex;flex-wrap:wrap;gap:0 2rem}.overview>div{max-width:100%;min-width:0}.overview .note{width:0;min-width:100%}\
    .overview>figure{flex:1 1 32rem;min-width:0;margin:0 0 1rem}.overview td,.overview th{padding:.1rem .8rem .1rem 0}.overview table{font-size:.9rem;min-width:18rem}\
    .overview tr>:first-child{position:sticky;left:0;background:#fff}details details{margin-left:1rem}svg{width:100%;height:auto}\
    figcaption,.note{color:#555;font-size:.9rem}.wide{overflow-x:auto}table{border-collapse:collapse;font-variant-numeric:tabular-nums}\
    th,td{text-align:left;vertical-align:top;padding:.15rem 1.2rem .15rem 0;border-bottom:1px solid #e4e4e4}\
    .algo{white-space:nowrap}summary{cursor:pointer}\
    .wins{font-size:.8rem;margin:.5rem 0 1rem}.wins th,.wins td{text-align:right;padding:.2rem .35rem;border:1px solid #fff}\
    .wins td{min-width:2.3rem;background:#f2f2f2}.wins .a{background:#9ecae1;font-weight:600}.wins .b{background:#fde0c0}\
    @media(max-width:34rem){.overview table{font-size:.75rem}.overview .algo{white-space:normal}.overview td,.overview th{padding-right:.4rem}.limit{font-size:.7rem}}";

const ABOUT_RATIOS: &str = "<p>A ratio is an algorithm's bins over the optimum or over a lower bound, each summed over the same \
    instances. An estimated optimum comes from solving a sample of them. The true ratio, which is that to the optimum, lies from \
    the ratio to the best packing that was found to the ratio to the bound. The plots show that range as a pale band.</p>\n\
    <p>k is the most items that a bin may hold, and inf is no limit.</p>\n";

pub struct Section<'a> {
    pub seeds: &'a Seeds,
    pub exact: &'a ExactLimits,
    /// The overview comes first.
    pub figures: Vec<Figure>,
    /// For each seed.
    pub estimates: Vec<Vec<Extrapolation<'a>>>,
}

/// A table of cells that are HTML already.
pub fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let body: String = rows.map(|cells| format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"))).collect();
    format!(
        "<div class=\"wide\"><table>\n<tr><th>{}</th></tr>\n{body}</table></div>\n",
        header.join("</th><th>")
    )
}

/// An algorithm's name beside its colour.
pub fn name(algorithm: &str, palette: &Palette) -> String {
    let colour = palette.look(algorithm).css();
    let name = escape(&palette.full_name(algorithm));
    format!("<span class=\"algo\"><span style=\"color:{colour}\">●</span> {name}</span>")
}

fn names<'a>(rows: impl IntoIterator<Item = &'a SummaryRecord>, palette: &Palette) -> String {
    rows.into_iter().map(|row| name(&row.algo, palette)).collect::<Vec<_>>().join(" ")
}

/// The caption ends with the file's name, by which a later report knows that file as ours.
pub fn figure(Figure { file_name, caption, svg }: &Figure) -> String {
    format!(
        "<figure>\n{svg}<figcaption>{} <code>{file_name}</code></figcaption>\n</figure>\n",
        escape(caption)
    )
}

pub fn document(body: &str) -> String {
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         {TITLE}\n<style>{STYLE}</style>\n</head>\n<body>\n{body}</body>\n</html>\n"
    )
}

fn limits(estimates: &[Extrapolation<'_>], palette: &Palette) -> String {
    if estimates.iter().all(|estimate| estimate.status == TOO_SHORT) {
        return "<p class=\"note\">There are too few values of n to extrapolate. That takes four with 30 instances \
                or more, each at least 8 times the one before, and the largest at least 10,000.</p>\n"
            .to_owned();
    }
    let row = |estimate: &Extrapolation<'_>| {
        let show = |interval: Option<Interval>, places: usize| {
            let text =
                |i: Interval| format!("{:.places$} ({:.places$} to {:.places$})", i.value, i.low, i.high);
            interval.map_or(estimate.status.to_owned(), text)
        };
        let top = estimate.top();
        vec![
            top.k.to_string(),
            names([top], palette),
            estimate.exact.and_then(|limit| limit.ratio()).map(overview::exact_ratio).unwrap_or_default(),
            show(estimate.limit_over_best, 4),
            show(estimate.limit, 4),
            show(estimate.waste_exponent, 2),
        ]
    };
    let header = [
        "k",
        "algorithm",
        "exact limit",
        "estimate over the best packing",
        "estimate over the bound",
        "waste grows as n to the power",
    ];
    table(&header, estimates.iter().map(row))
        + "<p class=\"note\">The limit of the true ratio lies between the two estimates, which are extrapolations. \
           Their intervals cover sampling error and an allowance for the model. There are none where the limit is \
           exact, or where the ratio or the growth of the waste has not settled.</p>\n"
}

fn folded(title: &str, content: &str) -> String {
    format!("<details><summary>{}</summary>\n{content}</details>\n", escape(title))
}

/// One part for each seed, each folded if there are several.
fn by_seed(seeds: &Seeds, parts: impl Iterator<Item = String>) -> String {
    if seeds.each.len() == 1 {
        return parts.collect();
    }
    seeds
        .each
        .iter()
        .zip(parts)
        .map(|(study, part)| folded(&format!("Seed {}", study.rows[0].seed), &part))
        .collect()
}

fn section(Section { seeds, exact, figures, estimates }: &Section<'_>, palette: &Palette) -> String {
    let study = &seeds.pooled;
    let winners = by_seed(seeds, seeds.each.iter().map(|study| winners::render(study, palette)));
    let limits = by_seed(seeds, estimates.iter().map(|estimates| limits(estimates, palette)));
    format!(
        "<h2 id=\"s-{}\">{}</h2>\n<div class=\"overview\">\n{}{}</div>\n{}{}{}",
        study.slug,
        escape(&study.title),
        overview::render(study, seeds.each.len(), exact, palette),
        figure(&figures[0]),
        folded("More plots", &figures[1..].iter().map(figure).collect::<String>()),
        folded("Which differences are significant", &winners),
        folded("As n grows", &limits),
    )
}

pub fn render(about: &[String], sections: &[Section<'_>], palette: &Palette) -> String {
    let mut page = "<h1>Bin packing ratios</h1>\n".to_owned();
    if sections.len() > 1 {
        let link = |Section { seeds, .. }: &Section<'_>| {
            format!("<a href=\"#s-{}\">{}</a>\n", seeds.pooled.slug, escape(&seeds.pooled.title))
        };
        let links = format!("<nav>\n{}</nav>\n", sections.iter().map(link).collect::<String>());
        page += &folded(&format!("Go to one of {} distributions", sections.len()), &links);
    }
    page.extend(sections.iter().map(|each| section(each, palette)));
    page += &format!("<h2>About these figures</h2>\n{ABOUT_RATIOS}<p>{}</p>\n", escape(&about.join(" ")));
    document(&page)
}
