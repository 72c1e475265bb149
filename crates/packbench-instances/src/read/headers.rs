//! What a header's words say of its column.

const SIZE_WORDS: [&str; 7] = ["size", "weight", "length", "len", "width", "volume", "duration"];
const COUNT_WORDS: [&str; 8] =
    ["count", "quantity", "qty", "demand", "copies", "multiplicity", "frequency", "pcs"];
const LABEL_WORDS: [&str; 7] = ["label", "name", "description", "sku", "part", "item", "id"];
/// Words that show a header to be about something other than one item.
const OTHER_WORDS: [&str; 4] = ["bin", "capacity", "total", "stock"];

/// Whether a header such as `Item size (mm)` has one of `words`, in the singular or the plural.
pub fn has_word(header: &str, words: &[&str]) -> bool {
    header.split(|c: char| !c.is_alphabetic()).any(|found| {
        let singular = found.strip_suffix(['s', 'S']).unwrap_or(found);
        words.iter().any(|word| found.eq_ignore_ascii_case(word) || singular.eq_ignore_ascii_case(word))
    })
}

pub fn names_sizes(header: &str) -> bool {
    has_word(header, &SIZE_WORDS) && !has_word(header, &OTHER_WORDS) && header.split_whitespace().count() <= 3
}

/// Every word must be about a number of items: `cpu count` counts something else.
pub fn names_counts(header: &str) -> bool {
    const FILLERS: [&str; 8] = ["item", "part", "piece", "of", "order", "ordered", "required", "needed"];
    let mut words = header.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    has_word(header, &COUNT_WORDS)
        && words.all(|word| has_word(word, &COUNT_WORDS) || has_word(word, &FILLERS))
}

/// The best of the headers that name labels: `name` goes before `id`.
pub fn label_among(headers: &[&str], is_free: impl Fn(usize) -> bool) -> Option<usize> {
    let with =
        |word: &str| (0..headers.len()).find(|&column| is_free(column) && has_word(headers[column], &[word]));
    LABEL_WORDS.into_iter().find_map(with)
}

pub fn same_name(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}
