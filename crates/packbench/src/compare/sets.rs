//! A named set of instances.

use std::path::{Path, PathBuf};

use packbench_instances::{Instance, VectorInstance};
use packbench_machine::MemoryLimits;
use packbench_reader::{ReadOptions, read_file};
use packbench_sweep::{Notes, Observer, keys};

use super::order::is_arranged;
use crate::packer::validate;
use crate::vectors::{check_dimensions, instance_of};
use crate::{Error, Limits, Size};

/// Instances that are summed up together in a [`Comparison`](crate::Comparison).
#[derive(Clone, Debug)]
pub struct InstanceSet {
    pub(super) name: String,
    pub(super) members: Vec<Member>,
    /// Those that it was read from.
    pub(super) files: Vec<PathBuf>,
    /// The reader's.
    pub(super) notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Member {
    pub instance: VectorInstance,
    pub file: Option<String>,
    /// Whether its order is no order of arrival.
    pub is_arranged: bool,
}

impl InstanceSet {
    /// A set without instances.
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), members: Vec::new(), files: Vec::new(), notes: Vec::new() }
    }

    /// The instances in a file, or in the files of a folder.
    pub fn read(name: &str, path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let mut notes = Notes::default();
        let set =
            Self::read_telling(name, path.as_ref(), options, &mut notes).map_err(keys::error_for_program)?;
        Ok(Self { notes: notes.0, ..set })
    }

    pub(crate) fn read_telling(
        name: &str,
        path: &Path,
        options: &ReadOptions,
        observer: &mut dyn Observer,
    ) -> Result<Self, Error> {
        let mut set = Self::new(name);
        let mut options = options.clone();
        let mut memory = options.memory.unwrap_or_else(|| MemoryLimits::find(None).bytes());
        for path in files_in(path, observer)? {
            options.memory = Some(memory);
            let file = read_file(&path, &options).map_err(Error::input)?;
            memory = memory.saturating_sub(file.instances.iter().map(VectorInstance::bytes).sum());
            observer.file_was_read(&file.summary);
            file.notes.iter().for_each(|note| observer.note(note));
            for instance in file.instances {
                let is_arranged = file.has_counts || is_arranged(&instance);
                set.members.push(Member { instance, file: Some(path.display().to_string()), is_arranged });
            }
            set.files.push(path);
        }
        Ok(set)
    }

    /// Adds an instance, which is named by its position.
    pub fn add<S: Size>(&mut self, sizes: &[S], capacity: S) -> Result<(), Error> {
        validate(sizes, Limits::new(capacity))?;
        let instance = Instance::new("", capacity.to_u128(), sizes.iter().map(|size| size.to_u128()));
        self.add_named(&self.members.len().to_string(), instance.into())
    }

    /// The same for items that have a size for each of the `capacities`.
    pub fn add_vectors(&mut self, items: &[impl AsRef<[u64]>], capacities: &[u64]) -> Result<(), Error> {
        self.add_named(&self.members.len().to_string(), instance_of(items, capacities)?)
    }

    /// Adds an instance whose sizes have been checked.
    #[doc(hidden)]
    pub fn add_named(&mut self, name: &str, mut instance: VectorInstance) -> Result<(), Error> {
        check_dimensions(instance.dimensions.len())?;
        instance.dimensions.iter_mut().for_each(|dimension| name.clone_into(&mut dimension.name));
        self.members.push(Member { is_arranged: is_arranged(&instance), instance, file: None });
        Ok(())
    }

    /// The memory that it holds.
    #[cfg(feature = "cli")]
    pub(crate) fn bytes(&self) -> u64 {
        self.instances().map(VectorInstance::bytes).sum()
    }

    pub(super) fn has_several_dimensions(&self) -> bool {
        self.instances().any(|instance| instance.dimensions.len() > 1)
    }

    pub(super) fn instances(&self) -> impl Iterator<Item = &VectorInstance> {
        self.members.iter().map(|member| &member.instance)
    }

    /// Names an instance, to start a message with.
    pub(super) fn place_of(&self, position: usize) -> String {
        let Member { instance, file, .. } = &self.members[position];
        match file {
            Some(file) => format!("{file}, instance {}", instance.name()),
            None => format!("instance {}", instance.name()),
        }
    }
}

/// A file itself, or the files in a folder in order of name. Hidden ones are left out.
pub fn files_in(path: &Path, observer: &mut dyn Observer) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> =
        entries.map_err(|error| Error::Refused(format!("cannot read {}: {error}", path.display())))?;
    entries.retain(|entry| !entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")));
    entries.sort();
    let (folders, files): (Vec<PathBuf>, Vec<PathBuf>) =
        entries.into_iter().partition(|entry| entry.is_dir());
    if files.is_empty() {
        let hint =
            if folders.is_empty() { "" } else { "; those in its subfolders are not read, so name these" };
        return Err(Error::Refused(format!("the folder {} has no files in it{hint}", path.display())));
    }
    folders.iter().for_each(|folder| observer.note(&format!("skipped the folder {}", folder.display())));
    Ok(files)
}
