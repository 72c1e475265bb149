//! The first lines of a file, split into titles and data, and whether they are a table's.

use crate::decimal::is_number;
use crate::lines::{Line, Lines, MAX_TITLES, SAMPLE, Words, is_numberlike, trim};
use crate::measure::Unit;
use crate::names::names_sizes;

pub const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

pub struct Shape<'a> {
    /// The lines above the first one of bare numbers.
    pub titles: Vec<Line<'a>>,
    /// The lines from there on, and the first of those.
    pub data: Lines<'a>,
    pub sample: Vec<Line<'a>>,
    pub has_commas: bool,
}

/// The words of a line, also split at commas and bars.
fn parts(line: Line<'_>) -> impl Iterator<Item = &str> {
    line.words().take(SAMPLE).flat_map(|word| word.split([',', '|']).take(SAMPLE))
}

/// Whether a line holds only numbers, or attempts at them.
fn is_numeric(line: Line<'_>) -> bool {
    parts(line).all(is_numberlike)
}

fn heads_one_column(title: Line<'_>) -> bool {
    names_sizes(title.text) && !title.text.contains(DELIMITERS)
}

impl<'a> Shape<'a> {
    pub fn of(text: &'a str) -> Self {
        let mut data = Lines::new(text);
        let titles: Vec<Line<'_>> =
            data.clone().take(MAX_TITLES).take_while(|&line| !is_numeric(line)).collect();
        data.by_ref().take(titles.len()).for_each(drop);
        Self { titles, sample: data.clone().take(SAMPLE).collect(), data, has_commas: text.contains(',') }
    }

    pub fn starts_with_numbers(&self) -> bool {
        self.sample.first().is_some_and(|&line| is_numeric(line))
    }

    /// Whether the first lines of data have so many words.
    pub fn starts_with_widths(&self, widths: &[usize]) -> bool {
        self.sample.iter().take(widths.len()).map(|line| line.width()).eq(widths.iter().copied())
    }

    /// Every word of the data, with its line.
    pub fn words(&self) -> impl Iterator<Item = (usize, &'a str)> + Clone + use<'a> {
        self.data.clone().flat_map(|line| line.words().map(move |word| (line.number, word)))
    }

    /// Whether the last title is the header of a single column of sizes.
    pub fn is_one_column(&self) -> bool {
        self.titles.last().is_some_and(|&title| heads_one_column(title))
    }

    /// The words of the last title, if every line has as many and none of them is a unit.
    pub fn word_for_each_column(&self) -> Option<Words<'a>> {
        let title =
            self.titles.last().filter(|title| title.width() > 1 && Unit::of_header(title.text).is_none())?;
        self.sample.iter().all(|line| line.width() == title.width()).then(|| title.words())
    }

    /// Whether the lines above the first bare number are a table's, and so must not be skipped as titles.
    pub fn has_rows_as_titles(&self) -> bool {
        let rows_with = |test: fn(&str) -> bool| {
            let has_cell = |line: &&Line<'_>| {
                let cells =
                    line.text.split([',', ';', '\t']).take(SAMPLE).map(trim).filter(|cell| !cell.is_empty());
                cells.clone().count() > 1 && cells.clone().any(test)
            };
            self.titles.iter().filter(has_cell).count()
        };
        rows_with(names_sizes) > 0 || rows_with(is_number) > 1
    }

    /// Whether lines that start with bare numbers are a table all the same.
    pub fn is_table(&self) -> bool {
        let has_labels = self.sample.iter().any(|&line| !is_numeric(line) && parts(line).count() > 1);
        let has_empty_cells = self.sample.iter().any(|line| line.text.starts_with([',', ';']));
        parts(self.sample[0]).count() > 1 && (self.has_wide_header() || has_labels)
            || has_empty_cells
            || self.has_text_below_header()
    }

    fn has_wide_header(&self) -> bool {
        let (Some(&title), first) = (self.titles.last(), self.sample[0]) else { return false };
        let is_as_wide = parts(title).count() == parts(first).count() || title.text.contains(DELIMITERS);
        is_as_wide && !(heads_one_column(title) && first.width() == 1)
    }

    /// Text between a header of one word and the first number is a bad size, and no title.
    fn has_text_below_header(&self) -> bool {
        let Some((last, earlier)) = self.titles.split_last() else { return false };
        !names_sizes(last.text) && earlier.iter().any(|&title| heads_one_column(title) && title.width() == 1)
    }
}
