//! A flag may name a key by its path. `vms.needs.cpu` goes through the array `vms` to `needs.cpu` in each of its items.

use crate::names::same_name;
use crate::{Column, ReadOptions};

/// The keys that flags name, as seen from the value that is being read.
#[derive(Clone, Default)]
pub struct Wanted {
    pub size: Option<Column>,
    pub count: Option<Column>,
    pub label: Option<Column>,
    /// Those of the other dimensions.
    pub other_sizes: Vec<Column>,
    /// The way to that value, with a dot after each key.
    pub path: String,
}

/// The rest of a path that starts with `key` and a dot.
pub fn within(path: &Column, key: &str) -> Option<Column> {
    let Column::Named(path) = path else { return None };
    let (start, rest) = path.split_at_checked(key.len())?;
    rest.strip_prefix('.').filter(|_| same_name(start, key))?.parse().ok()
}

pub fn starts_with_index(path: &Column) -> bool {
    path.as_given().split('.').next().is_some_and(|step| step.parse::<usize>().is_ok())
}

impl Wanted {
    pub fn by(options: &ReadOptions) -> Self {
        Self {
            size: options.column.clone(),
            count: options.counts().cloned(),
            label: options.label_column.clone(),
            other_sizes: options.other_dimensions.clone(),
            path: String::new(),
        }
    }

    pub fn leads_into(&self, key: &str) -> bool {
        let mut paths = self.size.iter().chain(&self.count).chain(&self.label).chain(&self.other_sizes);
        paths.any(|path| within(path, key).is_some())
    }

    /// From inside the value that the size's path leads to next. The count and the label need not repeat that path.
    pub fn inside(&self, key: &str) -> Self {
        let shortened = |column: &Column| within(column, key).unwrap_or_else(|| column.clone());
        Self {
            size: self.size.as_ref().and_then(|size| within(size, key)),
            count: self.count.as_ref().map(shortened),
            label: self.label.as_ref().map(shortened),
            other_sizes: self.other_sizes.iter().filter_map(|other| within(other, key)).collect(),
            path: format!("{}{key}.", self.path),
        }
    }
}
