//! The algorithms that are tables for Super Harmonic.

use super::{Harmonics, SuperHarmonic};
use crate::description::{Description, Needs};
use crate::drive::{OneByOne, builders};
use crate::guarantees::{Guarantee, fraction, whole};
use crate::{ItemLimit, Rule};

/// They differ only in their tables and their names.
macro_rules! describe {
    ($tables:ident, $name:literal, $title:literal, $summary:literal) => {
        Description {
            name: $name,
            title: $title,
            summary: $summary,
            needs: Needs::KFromTo(*Harmonics::$tables.limits().start(), *Harmonics::$tables.limits().end()),
            bytes: |_, workload| 4 * workload.n + 4096,
            guarantee: |_, k| guarantee(Harmonics::$tables, k),
            build: Some(|_| builders!(|items| OneByOne(SuperHarmonic::new(items, Harmonics::$tables)))),
            rule: |_| Some(Rule::SuperHarmonic(Harmonics::$tables)),
            ..Description::BLANK
        }
    };
}

pub static EPSTEIN: Description = describe!(
    Epstein,
    "epstein",
    "Epstein's Super Harmonic",
    "Super Harmonic with a table for each k from 3 to 6, after Epstein"
);
pub static EPSTEIN_TUNED: Description = describe!(
    EpsteinTuned,
    "epstein-tuned",
    "Tuned Super Harmonic",
    "The same with better tables, for k = 5 and 6"
);
pub static RH: Description = describe!(Refined, "rh", "Refined Harmonic", "Refined Harmonic, without k");
pub static MH: Description = describe!(Modified, "mh", "Modified Harmonic", "Modified Harmonic, without k");
pub static HPP: Description = describe!(PlusPlus, "hpp", "Harmonic++", "Harmonic++, without k");
pub static HPP_TUNED: Description = describe!(
    PlusPlusTuned,
    "hpp-tuned",
    "Tuned Harmonic++",
    "Harmonic++ as Heydrich and van Stee retuned it, without k"
);

/// `verify` proves each ratio from the table's weights.
fn guarantee(harmonics: Harmonics, k: ItemLimit) -> Option<Guarantee> {
    let table = harmonics.table(k)?;
    let (source, ratio) = match (harmonics, k.slots()) {
        (Harmonics::Refined, _) => ("after Lee, Lee", fraction(373, 228)),
        (Harmonics::Modified, _) => ("after Ramanan et al.", fraction(538, 333)),
        (Harmonics::PlusPlus, _) => ("after Seiden", fraction(158_889, 100_000)),
        (Harmonics::PlusPlusTuned, _) => ("after Heydrich, van Stee", fraction(15_884, 10_000)),
        (Harmonics::Epstein, 3) => ("after Epstein", fraction(7, 4)),
        (Harmonics::Epstein, 4) => ("after Epstein", fraction(71, 38)),
        (Harmonics::Epstein, 5) => ("after Epstein", fraction(771, 398)),
        (Harmonics::Epstein, _) => ("after Epstein", fraction(287, 144)),
        (Harmonics::EpsteinTuned, 5) => ("Tuned tables", fraction(1171, 608)),
        (Harmonics::EpsteinTuned, _) => ("Tuned tables", fraction(491, 250)),
    };
    // The last group of each type and colour may be short, and so may the last bin of sand.
    let red_types = table.types.iter().filter(|kind| kind.need > 0).count();
    let short_groups = table.types.len() + red_types + usize::from(table.has_sand());
    Guarantee::proved(source, ratio, whole(short_groups as u32))
}
