//! One line on what was read, by which a user can see that it is what they meant.

use itertools::Itertools;
use packbench_instances::{Instance, Number};

use super::builder::Reading;

/// `csv (sizes 'length', counts 'qty') in mm: n = 6, total 4800, capacity 2400`.
pub fn summarise(instances: &[Instance], reading: &Reading<'_>) -> String {
    let mut line = reading.format.to_string();
    if !reading.columns.is_empty() {
        line += &format!(" ({})", reading.columns);
    }
    if let Some(unit) = reading.unit() {
        line += &format!(" in {unit}");
    }
    line += ": ";
    let total = |instance: &Instance| {
        Some(instance.units.show(instance.sizes.iter().try_fold(0, u128::checked_add)?))
    };
    let totals: Option<Vec<Number>> = instances.iter().map(total).collect();
    if reading.dimensions > 1 {
        return line
            + &format!(
                "{} dimensions, n = {}, totals {}, capacities {}",
                instances.len(),
                instances[0].sizes.len(),
                totals.map_or("beyond 128 bits".to_owned(), |totals| totals.iter().join(" ")),
                instances.iter().map(|instance| instance.units.show(instance.capacity)).join(" "),
            );
    }
    if instances.len() != 1 {
        line += &format!("{} instances, ", instances.len());
    }
    line + &format!(
        "n = {}, total {}, capacity {}",
        span(instances.iter().map(|instance| Number::whole(instance.sizes.len() as u128))),
        totals.map_or("beyond 128 bits".to_owned(), |totals| span(totals.into_iter())),
        span(instances.iter().map(|instance| instance.units.show(instance.capacity))),
    )
}

/// `120`, or `57 to 239`.
fn span(numbers: impl Iterator<Item = Number> + Clone) -> String {
    let least = numbers.clone().reduce(|least, next| if least.exceeds(next) { next } else { least });
    let greatest = numbers.reduce(|greatest, next| if next.exceeds(greatest) { next } else { greatest });
    match least.zip(greatest) {
        Some((least, greatest)) if least != greatest => format!("{least} to {greatest}"),
        Some((only, _)) => only.to_string(),
        None => "none".to_owned(),
    }
}
