//! Draws packings as rows of bins, with the items stacked in the order in which they went in.

use packbench_core::{End, Step, bins_of, with_sizes};
use packbench_instances::Instance;
use packbench_output::write::Provenance;

use crate::markup::{escape, shortened};

/// More rectangles than this make a file that no browser opens in comfort.
const MAX_ITEMS: usize = 200_000;

const BINS_PER_ROW: usize = 24;
const MARGIN: f64 = 16.0;
const BIN_WIDTH: f64 = 40.0;
const BIN_HEIGHT: f64 = 160.0;
const COLUMN: f64 = BIN_WIDTH + 6.0;
const ROW: f64 = BIN_HEIGHT + 26.0;
const HEADING: f64 = 30.0;
/// An item shows its name if it is this tall, and so many characters of it.
const NAMED_FROM_HEIGHT: f64 = 11.0;
const NAME_LENGTH: usize = 7;

const STYLE: &str = "text{font:10px sans-serif;text-anchor:middle}.heading{font-size:14px;text-anchor:start}\
                     .bin{fill:#f4f4f4;stroke:#555}.head,.item{fill:#56b4e9;stroke:#fff;stroke-width:.5}\
                     .tail{fill:#e69f00;stroke:#fff;stroke-width:.5}";

/// The drawing would be too large to open.
#[derive(Debug, thiserror::Error)]
#[error("--svg draws at most {MAX_ITEMS} items in all; choose fewer instances, algorithms or k")]
pub struct TooManyToDraw;

/// One SVG image with a panel for each packing.
#[derive(Default)]
pub struct BinDrawing {
    body: String,
    height: f64,
    items: usize,
}

impl BinDrawing {
    /// The most memory that a drawing of so many items takes.
    pub fn bytes(items: u64) -> u64 {
        items.min(MAX_ITEMS as u64) * 1500
    }

    /// Adds a packing whose steps give the instance's items as their positions.
    pub fn add(
        &mut self,
        instance: &Instance,
        provenance: Provenance<'_>,
        steps: &[Step],
    ) -> Result<(), TooManyToDraw> {
        self.items += steps.len();
        if self.items > MAX_ITEMS {
            return Err(TooManyToDraw);
        }
        let bins = bins_of(steps);
        let uses_both_ends = steps.iter().any(|step| step.end == End::Tail);
        self.heading(instance, provenance, bins, uses_both_ends);
        let top = self.height;
        let corner = |bin: usize| {
            (MARGIN + (bin % BINS_PER_ROW) as f64 * COLUMN, top + (bin / BINS_PER_ROW) as f64 * ROW)
        };
        for (bin, (x, y)) in (0..bins).map(corner).enumerate() {
            self.body +=
                &format!(r#"<rect class="bin" x="{x}" y="{y}" width="{BIN_WIDTH}" height="{BIN_HEIGHT}"/>"#);
            self.body += &format!(
                "<text x=\"{}\" y=\"{}\">{bin}</text>\n",
                x + BIN_WIDTH / 2.0,
                y + BIN_HEIGHT + 12.0
            );
        }

        let mut loads = vec![0; bins];
        let scale = BIN_HEIGHT / instance.capacity as f64;
        for &Step { position: item, bin, end } in steps {
            let size = with_sizes!(&instance.sizes, sizes => packbench_core::Size::to_u128(sizes[item]));
            loads[bin] += size;
            let (x, bin_top) = corner(bin);
            let height = size as f64 * scale;
            let y = bin_top + BIN_HEIGHT - loads[bin] as f64 * scale;
            let class = match (uses_both_ends, end) {
                (false, _) => "item",
                (true, End::Head) => "head",
                (true, End::Tail) => "tail",
            };
            let label = instance.labels.of(item);
            let size = instance.units.show(size).to_string();
            let tooltip = escape(&format!("{class} {item}: {label} {size}"));
            self.body += &format!(
                "<rect class=\"{class}\" x=\"{x}\" y=\"{y:.2}\" width=\"{BIN_WIDTH}\" height=\"{height:.2}\"><title>{tooltip}</title></rect>\n"
            );
            if height >= NAMED_FROM_HEIGHT {
                let name = shortened(if label.is_empty() { &size } else { label }, NAME_LENGTH);
                self.body += &format!(
                    "<text x=\"{}\" y=\"{:.2}\">{}</text>\n",
                    x + BIN_WIDTH / 2.0,
                    y + height / 2.0 + 3.5,
                    escape(&name)
                );
            }
        }
        self.height += bins.div_ceil(BINS_PER_ROW) as f64 * ROW;
        Ok(())
    }

    fn heading(
        &mut self,
        instance: &Instance,
        Provenance { k, algorithm, .. }: Provenance<'_>,
        bins: usize,
        with_key: bool,
    ) {
        let capacity = instance.units.show(instance.capacity);
        let heading = escape(&format!("{}: {algorithm}, k = {k}, {bins} bins of {capacity}", instance.name));
        let key = if with_key {
            r##"<tspan dx="24" fill="#56b4e9">■</tspan> head<tspan dx="12" fill="#e69f00">■</tspan> tail"##
        } else {
            ""
        };
        self.body += &format!(
            "<text class=\"heading\" x=\"{MARGIN}\" y=\"{}\">{heading}{key}</text>\n",
            self.height + HEADING - 10.0
        );
        self.height += HEADING;
    }

    /// Whether an SVG file with this start is such a drawing.
    pub fn is_start_of_one(start: &str) -> bool {
        start.contains(&format!("<style>{STYLE}</style>"))
    }

    /// The whole image.
    pub fn to_svg(&self) -> String {
        let width = 2.0 * MARGIN + BINS_PER_ROW as f64 * COLUMN;
        let height = self.height + MARGIN;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
             <style>{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.body
        )
    }
}
