mod one_dimension;
mod vector;

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use packbench_core::with_sizes;
use packbench_instances::VectorInstance;
use packbench_machine::MemoryLimits;
use packbench_output::write::Provenance;
use packbench_output::{Value, row};
use packbench_report::BinDrawing;
use packbench_sweep::values::parse_count;

use crate::cli::flags::{InputFlags, ItemLimits, item_limits};
use crate::cli::outputs::{OutputFile, Outputs, stdout_is_closed};
use crate::cli::rows::{OutputFlag, Rows};
use crate::cli::signals::clean_up_on_signal;
use crate::cli::{inputs, tell};
use crate::{Algorithm, Error, ItemLimit, Measure, Registry};

/// Pack the instances in files
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  packbench pack parts.csv --capacity 2.5 --algo mm,ffd --assignment bins.csv --svg bins.svg\n  packbench pack jobs.csv --column cpu,memory --capacity 128,768 --algo mm,dot"
)]
pub struct Pack {
    /// Instance files. A folder means its files, and - is stdin
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Algorithms [default: the main algorithms that support the instances and k]
    #[arg(long, value_name = "A,…", value_delimiter = ',')]
    algo: Vec<String>,
    /// Limits on the items in a bin, such as 2..5,inf
    #[arg(long, value_name = "K,…", default_value = "inf", value_parser = item_limits)]
    k: ItemLimits,
    /// What orders the items in several dimensions: sum, max or l2
    #[arg(long, value_name = "M", default_value = "sum")]
    measure: Measure,
    /// Shuffle the items first. Most public files are sorted, which flatters online algorithms
    #[arg(long, value_name = "SEED", value_parser = parse_count)]
    shuffle: Option<u64>,
    /// Write each item's bin to this file
    #[arg(long, value_name = "OUT.csv")]
    assignment: Option<PathBuf>,
    /// Draw the bins into this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Let an output replace a file that packbench did not write as such
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    output: OutputFlag,
    #[command(flatten)]
    input: InputFlags,
}

struct Session<'a> {
    registry: &'a Registry,
    named: Vec<Algorithm>,
    measure: Measure,
    limits: Vec<ItemLimit>,
    shuffle: Option<u64>,
    rows: Rows,
    assignment: Option<OutputFile>,
    drawing: Option<BinDrawing>,
}

impl Pack {
    pub fn run(self, registry: &Registry) -> Result<(), Error> {
        let named = registry.find_all(&self.algo)?;
        let paths = inputs::expand(&self.files)?;
        if self.svg.is_some() || self.assignment.is_some() {
            clean_up_on_signal()?;
        }
        let outputs = Outputs { inputs: &paths, force: self.force };
        let create_svg =
            |path: PathBuf| outputs.create(&path, "a drawing of packbench", BinDrawing::is_start_of_one);
        let svg = self.svg.map(create_svg).transpose()?;
        let mut packing = Session {
            registry,
            named,
            measure: self.measure,
            limits: self.k.0,
            shuffle: self.shuffle,
            rows: self
                .output
                .rows(&[
                    "instance",
                    "n",
                    "capacity",
                    "k",
                    "algo",
                    "bins",
                    "lower_bound",
                    "file",
                    "position",
                    "capacity_decimal",
                    "dimensions",
                    "measure",
                ])
                .hide_in_table(&["file", "position"]),
            assignment: self.assignment.map(|path| outputs.assignment(&path)).transpose()?,
            drawing: svg.is_some().then(BinDrawing::default),
        };
        // One bad file in a folder should not hide the results of the others.
        let options = self.input.options();
        let memory = self.input.memory.limits();
        let mut refused = 0;
        for path in &paths {
            if !packing.needs_items() && stdout_is_closed() {
                return Ok(());
            }
            match inputs::read(path, &options)
                .and_then(|instances| packing.pack_file(path, &instances, &memory))
            {
                Err(error) if error.is_bad_input() && paths.len() > 1 => {
                    tell("error", error);
                    refused += 1;
                }
                outcome => outcome?,
            }
        }
        packing.rows.finish()?;
        if refused > 0 {
            return Err(Error::Refused(format!(
                "{refused} of {} files were not packed, so no file was written",
                paths.len()
            )));
        }
        packing.assignment.map_or(Ok(()), OutputFile::finish)?;
        let (Some(mut file), Some(drawing)) = (svg, packing.drawing) else { return Ok(()) };
        file.write(|draft| draft.write_all(drawing.to_svg().as_bytes()))?;
        file.finish()
    }
}

/// An instance, and where it is from.
#[derive(Clone, Copy)]
struct FileInstance<'a> {
    file: &'a str,
    position: usize,
    instance: &'a VectorInstance,
}

impl FileInstance<'_> {
    /// A message that names it.
    fn with(self, cause: impl std::fmt::Display) -> String {
        format!("{}, instance {}: {cause}", self.file, self.instance.name())
    }
}

impl Session<'_> {
    fn pack_file(
        &mut self,
        path: &Path,
        instances: &[VectorInstance],
        memory: &MemoryLimits,
    ) -> Result<(), Error> {
        let file = path.display().to_string();
        let in_use: u64 = instances.iter().map(VectorInstance::bytes).sum();
        let bytes_to_pack = |instance: &VectorInstance| {
            if Registry::needs_vector_code(&self.named, instance.dimensions.len()) {
                self.bytes_for_vectors(instance)
            } else {
                self.bytes_for_one_dimension(&instance.dimensions[0])
            }
        };
        if let Some(largest) = instances.iter().max_by_key(|instance| bytes_to_pack(instance)) {
            let checked = memory.check(in_use + bytes_to_pack(largest));
            checked.map_err(|shortage| {
                Error::Refused(format!("{file}: packing {} items {shortage}", largest.n()))
            })?;
        }
        for (position, instance) in instances.iter().enumerate() {
            let origin = FileInstance { file: &file, position, instance };
            if Registry::needs_vector_code(&self.named, instance.dimensions.len()) {
                self.pack_vectors(origin)?;
            } else {
                with_sizes!(&instance.dimensions[0].sizes, sizes => self.pack_one_dimension(origin, sizes))?;
            }
        }
        Ok(())
    }

    fn needs_items(&self) -> bool {
        self.assignment.is_some() || self.drawing.is_some()
    }

    fn print(
        &mut self,
        origin: FileInstance<'_>,
        provenance: Provenance<'_>,
        bins: usize,
        bound: usize,
    ) -> Result<(), Error> {
        let FileInstance { file, position, instance } = origin;
        let Provenance { k, algorithm, .. } = provenance;
        let [capacity, decimal] = Value::of_capacities(instance.capacities());
        let dimensions = instance.dimensions.len();
        let name = instance.name();
        let measure = (dimensions > 1).then(|| self.measure.to_string());
        self.rows.push(row![
            name,
            instance.n(),
            capacity,
            k,
            algorithm,
            bins,
            bound,
            file,
            position,
            decimal,
            dimensions,
            measure
        ])
    }
}
