//! The formats whose headers count their numbers, known by the widths of their lines. A count that is wrong is
//! left for the format's reader to name.

use packbench_instances::parse_count;

use super::shape::Shape;
use crate::Format;
use crate::benchmark::{is_quoted_name, starts_esicup_instance, starts_or_library_instance};
use crate::lines::Line;

fn count_at(line: Line<'_>, place: usize) -> Option<usize> {
    parse_count(line.words().nth(place)?).ok()?.try_into().ok()
}

/// d, then d capacities, then m, then rows of d sizes and a count.
pub fn is_vbp(shape: &Shape<'_>, extension: &str) -> bool {
    let Some(dimensions) = shape.sample.first().and_then(|&line| count_at(line, 0)) else { return false };
    let row = dimensions.saturating_add(1);
    let has_rows = shape.sample.iter().skip(3).all(|line| line.width() == row);
    extension == "vbp" || dimensions > 0 && shape.starts_with_widths(&[1, dimensions, 1, row]) && has_rows
}

pub fn with_names(shape: &Shape<'_>) -> Option<Format> {
    if let Some(&name) = shape.titles.last() {
        let is_quoted = is_quoted_name(name) && shape.sample.iter().any(|line| line.width() == 2);
        if is_quoted || shape.starts_with_widths(&[1, 1, 2]) && has_second_name(shape) {
            return Some(Format::Esicup);
        }
    }
    let mut below_total = shape.data.clone();
    below_total.next();
    let is_named = shape.starts_with_widths(&[1]) && starts_or_library_instance(below_total);
    (is_named || is_named_by_numbers(shape)).then_some(Format::OrLibrary)
}

/// Any list could start with these widths, so the first instance must also have the sizes that it claims.
fn is_named_by_numbers(shape: &Shape<'_>) -> bool {
    if !shape.starts_with_widths(&[1, 1, 3, 1]) || is_bpp(shape) {
        return false;
    }
    let (Some(instances), Some(n)) = (count_at(shape.sample[0], 0), count_at(shape.sample[2], 1)) else {
        return false;
    };
    // The next instance's name stands alone on its line too.
    shape.data.clone().skip(3).take_while(|line| line.width() == 1).count().checked_sub(n)
        == Some(usize::from(instances > 1))
}

/// A name without single quotes may be a mere title, unless another follows the first instance.
fn has_second_name(shape: &Shape<'_>) -> bool {
    let mut rest = shape.data.clone();
    let rows = rest.clone().skip(2).take_while(|line| !line.is_title()).count();
    rest.nth(rows + 1);
    starts_esicup_instance(rest)
}

pub fn without_names(shape: &Shape<'_>) -> Option<Format> {
    let rows = shape.sample.get(2..).unwrap_or_default();
    if shape.starts_with_widths(&[1, 1, 2])
        && 2 * rows.iter().filter(|line| line.width() == 2).count() > rows.len()
    {
        return Some(Format::Csp);
    }
    is_lone_or_library_instance(shape).then_some(Format::OrLibrary)
}

/// `capacity n best` or `capacity n`, and then n sizes on a line each.
fn is_lone_or_library_instance(shape: &Shape<'_>) -> bool {
    let (header, sizes) = (shape.sample[0], &shape.sample[1..]);
    (2..=3).contains(&header.width())
        && !sizes.is_empty()
        && sizes.iter().all(|line| line.width() == 1)
        && count_at(header, 1) == Some(shape.words().count() - header.width())
        && (header.width() == 3 || !is_bpp(shape))
}

fn is_bpp(shape: &Shape<'_>) -> bool {
    count_at(shape.sample[0], 0) == shape.words().count().checked_sub(2)
}
