//! Compares algorithms on fixed sets of instances.

mod contest;
mod measure;
mod order;
mod rows;
mod run;
mod sets;
mod statistics;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::PathBuf;

use packbench_core::Code;
use packbench_instances::VectorInstance;
use packbench_instances::random::shuffled_order;
use packbench_output::table_to_csv;
use packbench_sweep::{DEFAULT_EFFORT, Notes, Observer, TableFolder, keys};

use crate::keywords::{Keyword, bad_value};
use crate::{Algorithm, Bound, Error, ItemLimit, Measure, Registry, Settings, Shard, SweepPlan};
use contest::Contest;
pub use contest::Outcome;
use measure::check_suits;
pub use rows::{ComparisonResults, InstanceRow, SetPairRow, SetRow, Status};
pub use run::{Job, RunJobs, Workers};
pub use sets::InstanceSet;
use sets::Member;
#[cfg(feature = "cli")]
pub use sets::files_in;

/// Every instance of some sets, packed by each of some algorithms under each k.
///
/// Name what you need, and end with `..Default::default()`.
///
/// ```
/// use packbench::{Comparison, InstanceSet, Registry, Settings};
///
/// let mut set = InstanceSet::new("own");
/// set.add(&[5u32, 7, 5, 3], 10)?;
/// let algorithms = vec!["nf".to_owned(), "ffd".to_owned()];
/// let comparison = Comparison { sets: vec![set], algorithms, ..Default::default() };
/// let results = comparison.run(&Registry::new(), &Settings::default())?;
/// assert_eq!([results.summary[0].excess, results.summary[1].excess], [Some(0.5), Some(0.0)]);
/// # Ok::<(), packbench::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Comparison {
    /// The sets, in the order of their rows.
    pub sets: Vec<InstanceSet>,
    /// The algorithms' names; none means every default one that suits all instances of a set.
    pub algorithms: Vec<String>,
    /// The limits on the items in a bin, k.
    pub limits: Vec<ItemLimit>,
    /// What the excess is over. It is the optimum unless given, and cannot be `Grid`.
    pub bound: Bound,
    /// The solver's limit for each instance and k, in millions of steps.
    pub effort: u64,
    /// The order of items that have several dimensions.
    pub measure: Measure,
    /// A seed to shuffle the items of each instance by.
    pub shuffle: Option<u64>,
    /// Without that, an instance that is sorted, expanded from counts or listed bin by bin is shuffled by the seed 0, since
    /// online algorithms would gain from its order. This keeps the order all the same.
    pub keep_order: bool,
}

impl Default for Comparison {
    fn default() -> Self {
        Self {
            sets: Vec::new(),
            algorithms: Vec::new(),
            limits: vec![ItemLimit::NONE],
            bound: Bound::Unset,
            effort: DEFAULT_EFFORT,
            measure: Measure::Sum,
            shuffle: None,
            keep_order: false,
        }
    }
}

/// A comparison without sets and how to run it, from settings that are given by name.
pub fn comparison_of(keywords: &[Keyword]) -> Result<(Comparison, Settings), Error> {
    let mut sweep = SweepPlan { effort: DEFAULT_EFFORT, ..SweepPlan::default() };
    let mut settings = Settings::default();
    for (key, text) in keywords {
        let text = text.as_deref().unwrap_or_default();
        let set = match key.as_str() {
            "force" => {
                settings.force = true;
                continue;
            }
            _ if keys::is_of_sweep(key) => keys::set(&mut sweep, key, text),
            _ => keys::set_for_running(&mut settings, key, text),
        };
        set.map_err(|error| bad_value(key, error))?;
    }
    let SweepPlan { algorithms, limits, bound, effort, measures, .. } = sweep;
    let [measure] = measures[..] else { return Err(Error::Refused("measure: give only one".to_owned())) };
    Ok((Comparison { algorithms, limits, bound, effort, measure, ..Comparison::default() }, settings))
}

impl Comparison {
    /// Runs it with the algorithms of `registry`, and writes its tables into `settings.out`, if that is given.
    ///
    /// An algorithm that fails on a set is no error: its row there says so.
    pub fn run(&self, registry: &Registry, settings: &Settings) -> Result<ComparisonResults, Error> {
        let mut notes = Notes::default();
        let results =
            self.run_telling(registry, settings, None, &mut notes).map_err(keys::error_for_program)?;
        Ok(ComparisonResults { notes: notes.for_program(), ..results })
    }

    /// The same, but the notes go to `observer`, and any `workers` run the scored heuristics.
    #[doc(hidden)]
    pub fn run_telling(
        &self,
        registry: &Registry,
        settings: &Settings,
        workers: Option<&Workers<'_>>,
        observer: &mut dyn Observer,
    ) -> Result<ComparisonResults, Error> {
        self.check(settings)?;
        let mut contests = self.contests(registry)?;
        let inputs: Vec<PathBuf> = self.sets.iter().flat_map(|set| set.files.clone()).collect();
        let folder = settings
            .out
            .as_ref()
            .map(|path| TableFolder::open(path, &inputs, settings.force, observer))
            .transpose()?;
        self.sets.iter().flat_map(|set| &set.notes).for_each(|note| observer.note(note));

        if let Some(workers) = workers {
            self.run_on_workers(&mut contests, workers, settings.threads, observer)?;
        }
        self.run_on_threads(&mut contests, settings, observer)?;

        let cut_short =
            contests.iter().flat_map(|contest| &contest.optima).filter(|one| one.is_cut_short).count();
        if cut_short > 0 && self.bound.needs_solver() {
            observer.note(&format!(
                "the solver stopped short on {cut_short} of the instances, so their bound may be weaker; a higher \
                 --effort may settle them"
            ));
        }
        let mut results = ComparisonResults::default();
        for contest in &mut contests {
            contest.add_rows(self, &mut results);
        }
        if let Some(folder) = folder {
            folder.write(
                &table_to_csv(&rows::SET_FIELDS, &results.summary),
                &table_to_csv(&rows::INSTANCE_FIELDS, &results.instances),
                &table_to_csv(&rows::PAIR_FIELDS, &results.pairs),
            )?;
        }
        Ok(results)
    }

    fn check(&self, settings: &Settings) -> Result<(), Error> {
        let refuse = |cause: &str| Err(Error::Refused(cause.to_owned()));
        if settings.shard != Shard::WHOLE {
            return refuse("a comparison has no shards");
        }
        settings.check(false)?;
        let lacks = [
            (self.sets.is_empty(), "at least one set"),
            (self.limits.is_empty(), "at least one k"),
            (self.effort == 0, "an effort of at least 1"),
        ];
        if let Some((_, lacking)) = lacks.into_iter().find(|(is_lacking, _)| *is_lacking) {
            return refuse(&format!("a comparison needs {lacking}"));
        }
        if self.keep_order && self.shuffle.is_some() {
            return refuse("a comparison cannot both shuffle and keep the order");
        }
        if self.bound == Bound::Grid {
            return refuse(
                "the bound grid needs a distribution; for fixed sets, choose from estimate, l1, l2, lp, exact",
            );
        }
        let mut names = BTreeSet::new();
        for set in &self.sets {
            let name = set.name.escape_debug();
            if !names.insert(set.name.trim()) {
                return refuse(&format!("two sets are named '{name}'"));
            }
            if set.members.is_empty() {
                return refuse(&format!("the set '{name}' has no instances"));
            }
            if self.bound.needs_solver() && set.has_several_dimensions() {
                return refuse(&format!(
                    "the set '{name}' has several dimensions, where the bound is estimate, l1 or l2"
                ));
            }
        }
        Ok(())
    }

    /// An algorithm that is named but has no meaning for an instance has failed already.
    fn contests(&self, registry: &Registry) -> Result<Vec<Contest<'_>>, Error> {
        let named = registry.find_all(&self.algorithms)?;
        let mut contests = Vec::new();
        for set in &self.sets {
            let algorithms = if named.is_empty() { defaults(set, registry)? } else { named.clone() };
            for (place, &k) in self.limits.iter().enumerate() {
                if self.limits[..place].contains(&k) {
                    continue;
                }
                let mut entries: Vec<_> =
                    algorithms.iter().map(|one| (one.clone(), unsuited(one, set, k))).collect();
                // A user's own algorithm is never left out in silence.
                let is_wanted =
                    |algorithm: &Algorithm| !named.is_empty() || !matches!(algorithm.code(), Code::BuiltIn);
                entries.retain(|(algorithm, outcome)| outcome.is_none() || is_wanted(algorithm));
                contests.push(Contest { set, k, entries, optima: Vec::new() });
            }
        }
        Ok(contests)
    }

    fn bound_for(&self, set: &InstanceSet) -> Bound {
        match self.bound {
            Bound::Unset if set.has_several_dimensions() => Bound::Estimate,
            Bound::Unset => Bound::Exact,
            given => given,
        }
    }

    /// The seed that it is shuffled by, if it is.
    fn shuffle_of(&self, member: &Member) -> Option<u64> {
        self.shuffle.or((member.is_arranged && !self.keep_order).then_some(0))
    }

    /// An instance as the algorithms get it.
    fn in_order<'a>(&self, member: &'a Member) -> Cow<'a, VectorInstance> {
        let instance = &member.instance;
        match self.shuffle_of(member) {
            Some(seed) => Cow::Owned(instance.in_order(&shuffled_order(seed, instance.n()))),
            None => Cow::Borrowed(instance),
        }
    }
}

fn defaults(set: &InstanceSet, registry: &Registry) -> Result<Vec<Algorithm>, Error> {
    let dimensions = set.instances().map(|instance| instance.dimensions.len()).max().unwrap_or(1);
    if dimensions == 1 {
        return Ok(registry.defaults().collect());
    }
    let selected = Registry::select_for_vectors(
        &[],
        dimensions,
        set.instances().map(VectorInstance::n).max().unwrap_or(0),
    )?;
    Ok(selected.into_iter().map(|(algorithm, _)| algorithm).collect())
}

fn unsuited(algorithm: &Algorithm, set: &InstanceSet, k: ItemLimit) -> Option<Outcome> {
    set.instances().enumerate().find_map(|(position, instance)| {
        check_suits(algorithm, instance, k).err().map(|cause| Outcome::Error { position, cause })
    })
}
