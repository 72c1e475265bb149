//! Gives each column of a table, or each key of a JSON item, its role.
//!
//! What gets no role is [`unused`](Roles::unused), and the caller names it in a note if it holds any number.
//! So a wrong choice here is never a silent one.

use packbench_instances::parse_count;

use super::decimal::is_number;
use super::error::{Fault, listed, quoted};
use super::lines::{holds_a_number, is_numberlike};
use super::measure::is_measure;
use super::names::{
    doubt_on_capacity, doubt_on_counts, likely_names_counts, likely_names_sizes, names_capacity,
    names_counts, names_element, names_only_labels, names_row_numbers, names_sizes, names_sum_of_sizes,
    names_summary, names_units, rank_as_label, same_name,
};
use super::{Column, ReadOptions};

/// What most cells of a column are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Numbers,
    /// Numbers with units, mixed fractions or times.
    Measures,
    /// Negative or garbled numbers, or labels such as `2x4`.
    NearlyNumbers,
    Other,
}

/// A column's name, and its first cells.
pub struct Profile<'a> {
    /// `None` in a table without a header.
    name: Option<&'a str>,
    cells: Vec<&'a str>,
    kind: Kind,
}

impl<'a> Profile<'a> {
    pub fn new(name: Option<&'a str>, cells: Vec<&'a str>) -> Self {
        let mostly =
            |test: fn(&str) -> bool| 2 * cells.iter().filter(|cell| test(cell)).count() >= cells.len().max(1);
        let kind = match () {
            _ if mostly(is_number) => Kind::Numbers,
            _ if mostly(is_measure) => Kind::Measures,
            _ if mostly(is_numberlike) => Kind::NearlyNumbers,
            _ => Kind::Other,
        };
        Self { name, cells, kind }
    }

    fn is_named(&self, test: impl Fn(&str) -> bool) -> bool {
        self.name.is_some_and(test)
    }

    fn is_all_text(&self) -> bool {
        !self.cells.is_empty() && self.cells.iter().all(|cell| !cell.is_empty() && !is_numberlike(cell))
    }

    fn has_only_measures(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_empty() || is_measure(cell))
    }

    fn has_likely_counts(&self) -> bool {
        self.is_named(likely_names_counts) && self.cells.iter().all(|cell| parse_count(cell).is_ok())
    }
}

/// The columns that flags have chosen.
#[derive(Clone, Copy, Default)]
pub struct Chosen<'a> {
    /// Those of the other dimensions.
    pub other_sizes: &'a [usize],
    pub size: Option<usize>,
    pub count: Option<usize>,
    pub label: Option<usize>,
    pub has_no_counts: bool,
}

#[derive(Clone, Copy)]
pub struct Roles {
    pub size: usize,
    pub count: Option<usize>,
    pub capacity: Option<usize>,
    pub label: Option<usize>,
}

impl Roles {
    pub fn unused(self, width: usize) -> impl Iterator<Item = usize> {
        (0..width).filter(move |&column| {
            ![Some(self.size), self.count, self.capacity, self.label].contains(&Some(column))
        })
    }
}

pub struct Columns<'a> {
    profiles: Vec<Profile<'a>>,
    has_plain_numbers: bool,
}

impl<'a> Columns<'a> {
    pub fn new(profiles: Vec<Profile<'a>>) -> Self {
        Self { has_plain_numbers: profiles.iter().any(|profile| profile.kind == Kind::Numbers), profiles }
    }

    pub fn width(&self) -> usize {
        self.profiles.len()
    }

    pub fn name(&self, column: usize) -> &str {
        self.profiles.get(column).and_then(|profile| profile.name).unwrap_or("")
    }

    /// `2 ('length')`.
    pub fn show(&self, column: usize) -> String {
        match self.name(column) {
            "" => (column + 1).to_string(),
            name => format!("{} ({})", column + 1, quoted(name)),
        }
    }

    pub fn show_all(&self, columns: impl IntoIterator<Item = usize>) -> String {
        listed(columns.into_iter().map(|column| self.show(column)))
    }

    /// `sizes 'length', counts 'qty'`.
    pub fn describe(&self, roles: Roles) -> String {
        let uses = [
            ("sizes", Some(roles.size)),
            ("counts", roles.count),
            ("labels", roles.label),
            ("capacity", roles.capacity),
        ];
        let name = |column: usize| match self.name(column) {
            "" => format!("column {}", column + 1),
            name => quoted(name),
        };
        listed(uses.into_iter().filter_map(|(role, column)| Some(format!("{role} {}", name(column?)))))
    }

    /// The column that a flag names, if there is one.
    pub fn locate(&self, wanted: &Column) -> Result<Option<usize>, Fault> {
        match wanted {
            Column::Numbered(number) => Ok((*number <= self.profiles.len()).then(|| number - 1)),
            Column::Named(wanted) => {
                let is_wanted = |name: &str| {
                    same_name(wanted, name) || same_name(wanted, name.trim_start_matches(['#', ' ']))
                };
                self.only(self.all(|_, profile| profile.is_named(is_wanted)), "that name", "its number")
            }
        }
    }

    /// The roles, or `None` if no column holds sizes.
    pub fn assign(&self, chosen: Chosen<'_>) -> Result<Option<Roles>, Fault> {
        let size = match chosen.size {
            Some(size) => size,
            None => match self.sizes(|column| ![chosen.count, chosen.label].contains(&Some(column)))? {
                Some(size) => size,
                None => return Ok(None),
            },
        };
        let is_free = |column: usize| {
            column != size && Some(column) != chosen.label && !chosen.other_sizes.contains(&column)
        };
        let count =
            if chosen.count.is_some() || chosen.has_no_counts { chosen.count } else { self.counts(is_free)? };
        let is_free = |column: usize| is_free(column) && Some(column) != count;
        let capacity = match self.all(|column, profile| {
            is_free(column) && profile.is_named(names_capacity) && profile.has_only_measures()
        })[..]
        {
            [only] => Some(only),
            _ => None,
        };
        let label =
            chosen.label.or_else(|| self.labels(|column| is_free(column) && Some(column) != capacity));
        Ok(Some(Roles { size, count, capacity, label }))
    }

    /// The columns whose values could be sizes. Garbled numbers pass only if no column has good ones.
    pub fn numeric(&self) -> Vec<usize> {
        let is_data = |profile: &Profile<'_>| !profile.is_named(names_row_numbers);
        self.all(|column, profile| {
            is_data(profile) && (profile.kind == Kind::Measures || self.is_plain(column))
        })
    }

    fn is_plain(&self, column: usize) -> bool {
        match self.profiles[column].kind {
            Kind::Numbers => true,
            Kind::Measures | Kind::NearlyNumbers => !self.has_plain_numbers,
            Kind::Other => false,
        }
    }

    pub fn has_units(&self, column: usize) -> bool {
        self.profiles[column].kind == Kind::Measures
    }

    /// Whether the labels have numbers that may be something else. Ids are named so, and rise.
    pub fn has_numbers_as_labels(&self, label: usize) -> bool {
        let Profile { name, cells, .. } = &self.profiles[label];
        let rises = cells.iter().map(|cell| parse_count(cell).ok()).is_sorted_by(|a, b| a < b);
        let are_ids = name.is_some_and(names_only_labels)
            && !self.has_units(label)
            && (rises || self.profiles[label].kind != Kind::Numbers);
        !are_ids && 2 * cells.iter().filter(|cell| holds_a_number(cell)).count() >= cells.len().max(1)
    }

    /// The column that may give each size's unit. Of those with such a name it is the one that names the sizes too, as
    /// `weight_unit` does, or else the one behind them. Without names it is any column behind them.
    pub fn units(&self, size: usize, other_sizes: &[usize]) -> Option<usize> {
        let named = self.all(|_, profile| profile.is_named(names_units));
        let sizes_name = self.name(size).to_lowercase();
        let names_sizes = |&column: &usize| {
            !sizes_name.is_empty() && self.name(column).to_lowercase().contains(&sizes_name)
        };
        let is_behind = |&column: &usize| column == size + 1;
        let nameless = Some(size + 1).filter(|&column| column < self.width() && self.name(column).is_empty());
        let own = named.iter().copied().find(names_sizes).or(named.iter().copied().find(is_behind));
        // With several dimensions, any other is likely to be another's.
        own.or(named.first().copied().filter(|_| other_sizes.is_empty())).or(nameless)
    }

    /// A note for each role that was found by a doubtful word.
    pub fn doubts(&self, roles: Roles, chosen: Chosen<'_>, options: &ReadOptions) -> Vec<String> {
        let mut notes = Vec::new();
        if chosen.size.is_none() && names_counts(self.name(roles.size)) {
            notes.push(format!("no other column holds sizes, so they are column {}", self.show(roles.size)));
        }
        if let Some(column) = roles.count.filter(|_| chosen.count.is_none()) {
            notes.extend(doubt_on_counts(self.name(column)));
        }
        if let Some(column) = roles.capacity.filter(|_| options.capacity.is_none()) {
            notes.extend(doubt_on_capacity(self.name(column)));
        }
        notes
    }

    fn all(&self, test: impl Fn(usize, &Profile<'_>) -> bool) -> Vec<usize> {
        (0..self.profiles.len()).filter(|&column| test(column, &self.profiles[column])).collect()
    }

    pub fn only(&self, columns: Vec<usize>, what: &str, advice: &str) -> Result<Option<usize>, Fault> {
        if columns.len() > 1 {
            let columns = self.show_all(columns);
            return Err(Fault::new(format!(
                "columns {columns} could each hold {what}; choose one with {advice}"
            )));
        }
        Ok(columns.first().copied())
    }

    /// Drops the candidates that fail `test`, unless none would be left.
    fn prefer(&self, candidates: &mut Vec<usize>, test: impl Fn(&Profile<'_>) -> bool) {
        if candidates.iter().any(|&column| test(&self.profiles[column])) {
            candidates.retain(|&column| test(&self.profiles[column]));
        }
    }

    /// The candidates are the columns with a usual name, or else the numeric ones. Each preference narrows them.
    fn sizes(&self, is_free: impl Fn(usize) -> bool) -> Result<Option<usize>, Fault> {
        let mut candidates = self.all(|column, profile| is_free(column) && profile.is_named(names_sizes));
        if candidates.is_empty() {
            candidates = self.numeric().into_iter().filter(|&column| is_free(column)).collect();
            // Counts can be the sizes, as in `word,count`, but not beside sizes that could not be read.
            let is_garbled = |profile: &Profile<'_>| {
                profile.kind != Kind::Numbers
                    && profile.cells.iter().any(|cell| cell.starts_with(char::is_numeric))
            };
            if self
                .profiles
                .iter()
                .any(|profile| is_garbled(profile) && !profile.is_named(|name| rank_as_label(name).is_some()))
            {
                candidates.retain(|&column| !self.profiles[column].is_named(names_counts));
            }
            self.prefer(&mut candidates, |profile| !profile.is_named(names_counts));
            self.prefer(&mut candidates, |profile| !profile.has_likely_counts());
            self.prefer(&mut candidates, |profile| !profile.is_named(names_capacity));
            let has_parts = candidates
                .iter()
                .filter(|&&column| self.profiles[column].is_named(likely_names_sizes))
                .count()
                > 1;
            self.prefer(&mut candidates, |profile| {
                profile.is_named(|name| likely_names_sizes(name) || has_parts && names_sum_of_sizes(name))
            });
            // Under a header, a column with units is often a description. Without one, nothing says so.
            self.prefer(&mut candidates, |profile| profile.name.is_some() && profile.kind == Kind::Numbers);
        }
        self.prefer(&mut candidates, |profile| !profile.is_named(names_summary));
        if candidates.is_empty() && self.profiles.len() == 1 {
            return Ok(Some(0));
        }
        self.only(candidates, "the sizes", "--column, and any counts with --count-column")
    }

    fn counts(&self, is_free: impl Fn(usize) -> bool) -> Result<Option<usize>, Fault> {
        let is_free = |column: usize| is_free(column) && !names_element(self.name(column));
        let usual = self.all(|column, profile| {
            is_free(column) && profile.is_named(names_counts) && !profile.is_all_text()
        });
        match self.all(|column, profile| is_free(column) && profile.has_likely_counts())[..] {
            [likely] if usual.is_empty() => Ok(Some(likely)),
            _ => self.only(usual, "counts", "--count-column"),
        }
    }

    fn labels(&self, is_free: impl Fn(usize) -> bool) -> Option<usize> {
        let free = || (0..self.profiles.len()).filter(|&column| is_free(column));
        let named =
            free().filter_map(|column| Some((rank_as_label(self.profiles[column].name?)?, column))).min();
        named.map(|(_, column)| column).or_else(|| free().find(|&column| !self.is_plain(column)))
    }
}
