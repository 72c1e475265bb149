//! What the words of a header or a key say of its column.
//!
//! Sizes and counts each have *usual* names, which settle the matter, and *likely* ones, which count only where
//! no column has a usual name and the values agree.

use crate::error::quoted;
use crate::measure::Unit;

const SIZE_WORDS: [&str; 7] = ["size", "weight", "length", "len", "width", "volume", "duration"];
const LIKELY_SIZE_WORDS: [&str; 8] =
    ["token", "ntoken", "seqlen", "byte", "mass", "runtime", "elapsed", "länge"];
const COUNT_WORDS: [&str; 8] =
    ["count", "quantity", "qty", "demand", "copies", "multiplicity", "frequency", "pcs"];
const LIKELY_COUNT_WORDS: [&str; 14] = [
    "pieces",
    "quantities",
    "stk",
    "qnty",
    "cnt",
    "occurrences",
    "repeats",
    "repetitions",
    "anzahl",
    "stück",
    "stückzahl",
    "quantité",
    "cantidad",
    "aantal",
];
/// Words that may stand beside one for counts, as in `qty of parts ordered`.
const FILLERS: [&str; 8] = ["item", "part", "piece", "of", "order", "ordered", "required", "needed"];
const LABEL_WORDS: [&str; 7] = ["label", "name", "description", "sku", "part", "item", "id"];
/// Words that show a header to be about something other than one item.
const OTHER_WORDS: [&str; 4] = ["bin", "capacity", "total", "stock"];
const SUMMARY_WORDS: [&str; 7] = ["max", "maximum", "min", "minimum", "mean", "avg", "average"];

fn is_among(found: &str, words: &[&str]) -> bool {
    let singular = found.strip_suffix(['s', 'S']).unwrap_or(found);
    words.iter().any(|word| found.eq_ignore_ascii_case(word) || singular.eq_ignore_ascii_case(word))
}

pub fn words_of(name: &str) -> impl DoubleEndedIterator<Item = &str> {
    name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

/// Whether a name such as `Item size (mm)` has one of `words`, in the singular or the plural.
pub fn has_word(name: &str, words: &[&str]) -> bool {
    words_of(name).any(|found| is_among(found, words))
}

/// `StockLength` as `stock length`.
fn spelt_out(name: &str) -> String {
    let (mut spelt, mut follows_small_letter) = (String::new(), false);
    for letter in name.chars() {
        if follows_small_letter && letter.is_uppercase() {
            spelt.push(' ');
        }
        spelt.extend(letter.to_lowercase());
        follows_small_letter = letter.is_lowercase();
    }
    spelt
}

pub fn names_sizes(name: &str) -> bool {
    has_word(name, &SIZE_WORDS) && !has_word(name, &OTHER_WORDS) && name.split_whitespace().count() <= 3
}

pub fn likely_names_sizes(name: &str) -> bool {
    let name = spelt_out(name);
    (has_word(&name, &SIZE_WORDS) || has_word(&name, &LIKELY_SIZE_WORDS)) && !has_word(&name, &OTHER_WORDS)
}

/// Beside `prompt_tokens` and `completion_tokens`, `total_tokens` may be the size too.
pub fn names_sum_of_sizes(name: &str) -> bool {
    has_word(name, &["total"]) && has_word(&spelt_out(name), &LIKELY_SIZE_WORDS)
}

/// `max_length` is about the sizes, and not one of them.
pub fn names_summary(name: &str) -> bool {
    // A last `min` is minutes.
    words_of(&spelt_out(name))
        .enumerate()
        .any(|(place, word)| is_among(word, &SUMMARY_WORDS) && (place == 0 || word != "min"))
}

/// Every word must be about a number of items: `cpu count` counts something else.
pub fn names_counts(name: &str) -> bool {
    has_word(name, &COUNT_WORDS)
        && words_of(name).all(|word| is_among(word, &COUNT_WORDS) || is_among(word, &FILLERS))
}

/// `demand.2` is one of a list of numbers, and so no count.
pub fn names_element(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, index)| index.parse::<usize>().is_ok())
}

/// A note, unless the name leaves no doubt. A frequency may be in hertz, and `demand2` a second size.
pub fn doubt_on_counts(name: &str) -> Option<String> {
    let is_sure = names_counts(name) && !has_word(name, &["frequency"]) && !name.contains(char::is_numeric);
    (!is_sure)
        .then(|| format!("took {} as the counts; --count-column none makes each one item", quoted(name)))
}

/// The same for the capacity: `mem_capacity` may be that of another column.
pub fn doubt_on_capacity(name: &str) -> Option<String> {
    let is_plain = |word: &str| {
        names_capacity(word)
            || is_among(word, &OTHER_WORDS)
            || is_among(word, &SIZE_WORDS)
            || Unit::named(word).is_some()
    };
    let is_sure = words_of(&spelt_out(name)).all(is_plain);
    (!is_sure).then(|| format!("took {} as the capacity; --capacity sets another", quoted(name)))
}

pub fn likely_names_counts(name: &str) -> bool {
    let name = spelt_out(name);
    let is_count_word = |word: &str| is_among(word, &COUNT_WORDS) || LIKELY_COUNT_WORDS.contains(&word);
    let is_count = words_of(&name).any(is_count_word)
        && words_of(&name).all(|word| is_count_word(word) || is_among(word, &FILLERS));
    is_count || names_number_of_items(&name)
}

/// `num_items` or `no. of parts`, but not `part number`.
pub fn names_number_of_items(name: &str) -> bool {
    let name = spelt_out(&name.replacen('#', "no ", 1));
    let words: Vec<&str> = words_of(&name).filter(|&word| word != "of").collect();
    matches!(
        words[..],
        ["n" | "no" | "nb" | "num" | "number", "items" | "parts" | "pieces" | "cuts" | "copies"]
    )
}

/// `capacity`, `bin size` or `StockLength`.
pub fn names_capacity(name: &str) -> bool {
    let name = spelt_out(name);
    has_word(&name, &["capacity", "bincapacity", "binsize", "stocklength"])
        || has_word(&name, &["bin", "stock"]) && has_word(&name, &SIZE_WORDS)
}

/// pandas and R write row numbers under an empty header.
pub fn names_row_numbers(name: &str) -> bool {
    ["", "#", "index"].iter().any(|word| word.eq_ignore_ascii_case(name))
        || words_of(&spelt_out(name)).next_back() == Some("id")
}

/// `id` or `part no.`, whose numbers only tell the items apart. `parts` and `part qty` may mean more.
pub fn names_only_labels(name: &str) -> bool {
    let is_label_word = |word: &str| {
        LABEL_WORDS.contains(&word)
            || ["no", "nr", "number", "code", "ids", "labels", "names"].contains(&word)
    };
    names_row_numbers(name) || words_of(&spelt_out(name)).all(is_label_word)
}

/// A list under `tokens` or `token_ids` holds a document's tokens, and no lengths.
pub fn likely_names_list_of_sizes(name: &str) -> bool {
    likely_names_sizes(name) && !has_word(name, &["id"]) && !same_name(name, "tokens")
}

pub fn names_units(name: &str) -> bool {
    has_word(name, &["unit", "uom", "einheit"]) && words_of(name).count() <= 2
}

/// A label that says that its row is a total or the stock, and no item.
#[inline]
pub fn names_no_item(label: &str) -> bool {
    const LABELS: [&str; 9] = [
        "total",
        "subtotal",
        "sum",
        "grand total",
        "capacity",
        "bin capacity",
        "bin size",
        "stock",
        "stock length",
    ];
    let label = label.strip_suffix(':').unwrap_or(label);
    LABELS.iter().any(|known| label.eq_ignore_ascii_case(known))
}

/// How good a name is for labels, if at all. The least is the best: `name` goes before `id`.
pub fn rank_as_label(name: &str) -> Option<usize> {
    LABEL_WORDS.iter().position(|word| has_word(name, &[word]))
}

pub fn same_name(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}
