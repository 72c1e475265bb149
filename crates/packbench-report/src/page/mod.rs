//! `report.html`: one page that needs no other file, no script and no network.

mod winners;

use packbench_sweep::report_files::TITLE;

use crate::asymptotics::{Extrapolation, Interval};
use crate::markup::escape;
use crate::palette::Palette;
use crate::plots::Figure;
use crate::results::{Study, SummaryRecord};

const STYLE: &str = "body{font:16px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:60rem;margin:2rem auto;padding:0 1rem}\
    h2{border-top:1px solid #ccc;padding-top:1.5rem;overflow-wrap:anywhere}figure{margin:2rem 0}svg{width:100%;height:auto}\
    figcaption,.note{color:#555;font-size:.9rem}.wide{overflow-x:auto}table{border-collapse:collapse;font-variant-numeric:tabular-nums}\
    th,td{text-align:left;vertical-align:top;padding:.15rem 1.2rem .15rem 0;border-bottom:1px solid #e4e4e4}\
    .algo{white-space:nowrap}summary{cursor:pointer}\
    .wins{font-size:.8rem;margin:.5rem 0 1rem}.wins th,.wins td{text-align:right;padding:.2rem .35rem;border:1px solid #fff}\
    .wins td{min-width:2.3rem;background:#f2f2f2}.wins .a{background:#9ecae1;font-weight:600}.wins .b{background:#fde0c0}";

pub struct Section<'a> {
    pub study: &'a Study,
    pub figures: Vec<Figure>,
    pub estimates: Vec<Extrapolation<'a>>,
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
    let (colour, name) = (palette.look(algorithm).css(), escape(algorithm));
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
    if estimates.iter().all(|estimate| estimate.limit.is_none()) {
        return "<p class=\"note\">The ladder is too short to tell the limits. That takes four values of n with two instances \
                or more each, the largest at least 1,000 and 100 times the smallest.</p>\n"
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
            show(estimate.limit_over_best, 4),
            show(estimate.limit, 4),
            show(estimate.waste_exponent, 2),
        ]
    };
    let header = [
        "k",
        "algorithm",
        "limit over the best packing",
        "limit over the bound",
        "waste grows as n to the power",
    ];
    table(&header, estimates.iter().map(row))
        + "<p class=\"note\">The limit of the true ratio lies between the two. These are extrapolations. \
           The intervals cover sampling error and an allowance for the model.</p>\n"
}

pub fn render(about: &[String], sections: &[Section<'_>], palette: &Palette) -> String {
    let mut page = format!(
        "<h1>Bin packing ratios</h1>\n\
         <p>A ratio is an algorithm's bins over a bound, each summed over the same instances. A lower bound is below the \
         optimum at times, so a ratio over one overstates the ratio over the optimum. The ratio over the best \
         packing that was found understates it. Those two are the ends of the bracket around the true ratio. {}</p>\n<ul>\n",
        escape(&about.join(" "))
    );
    for Section { study, .. } in sections {
        page += &format!("<li><a href=\"#s-{}\">{}</a></li>\n", study.slug, escape(&study.title));
    }
    page += "</ul>\n";
    for Section { study, figures, estimates } in sections {
        page += &format!(
            "<h2 id=\"s-{}\">{}</h2>\n<h3>Winners</h3>\n{}",
            study.slug,
            escape(&study.title),
            winners::render(study, palette)
        );
        page.extend(figures.iter().map(figure));
        page += &format!("<h3>As n grows</h3>\n{}", limits(estimates, palette));
    }
    document(&page)
}
