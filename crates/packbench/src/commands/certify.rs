use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use packbench_output::{Value, refuse_input, row};
use packbench_theory::{Certificate, Flaw, Gap, UpperCertificate, rounded_down, rounded_up};

use crate::Error;
use crate::cli::outputs::Outputs;
use crate::cli::rows::OutputFlag;
use crate::cli::signals::clean_up_on_signal;
use crate::cli::tell;

const MAX_BYTES: u64 = 16 << 20;

/// Check certificates of lower and of upper bounds on an algorithm's ratio
#[derive(Args)]
#[command(
    after_help = "Example:\n  packbench certify datasets/certificates/mm-k5.json datasets/certificates/upper/mm-k5.json"
)]
pub struct Certify {
    /// Certificates in JSON, or - for stdin
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write one with fewer sizes and smaller numbers, whose limit is no lower to four places
    #[arg(long, value_name = "OUT.json")]
    shrink: Option<PathBuf>,
    /// Let an output replace a file that packbench did not write as such
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    output: OutputFlag,
}

enum Claim {
    Lower(Certificate),
    Upper(UpperCertificate),
}

fn read(path: &Path) -> Result<Claim, Error> {
    let refuse = |cause: &dyn std::fmt::Display| Error::Refused(format!("{}: {cause}", path.display()));
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ => Box::new(std::fs::File::open(path).map_err(|error| refuse(&error))?),
    };
    let mut bytes = Vec::new();
    if source.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(|error| refuse(&error))? as u64 > MAX_BYTES
    {
        return Err(refuse(&format_args!("a certificate has at most {MAX_BYTES} bytes")));
    }
    let claim = if UpperCertificate::is_kind_of(&bytes) {
        UpperCertificate::from_json(&bytes).map(Claim::Upper)
    } else {
        Certificate::from_json(&bytes).map(Claim::Lower)
    };
    claim.map_err(|error| refuse(&error))
}

/// A certificate's row, and what is wrong with it.
type Checked = (Vec<Value>, Option<String>);

fn verdict(fault: Option<&String>) -> &'static str {
    if fault.is_some() { "wrong" } else { "holds" }
}

fn check_lower(
    file: String,
    Certificate { witness, limit: claimed }: &Certificate,
) -> Result<Checked, Error> {
    let (limit, fault) = match witness.limit() {
        Ok(limit) if limit == *claimed => (Some(limit), None),
        Ok(limit) => (Some(limit.clone()), Some(format!("the limit is {limit}, and not {claimed}"))),
        Err(flaw @ Flaw::TooLarge(_)) => return Err(Error::Refused(format!("{file}: {flaw}"))),
        Err(flaw) => (None, Some(flaw.to_string())),
    };
    let row = row![
        file,
        witness.subject.name(),
        witness.limits.k,
        witness.limits.capacity,
        witness.sizes().len(),
        witness.planted_bins(),
        limit.as_ref().map(|limit| format!("{}/{}", limit.numer(), limit.denom())),
        Value::rounded(limit.as_ref().map(rounded_down), 6),
        verdict(fault.as_ref()),
        "lower",
    ];
    Ok((row, fault))
}

fn check_upper(file: String, certificate: &UpperCertificate) -> Result<Checked, Error> {
    let fault = match certificate.check() {
        Err(gap @ Gap::TooLarge(_)) => return Err(Error::Refused(format!("{file}: {gap}"))),
        checked => checked.err().map(|gap| gap.to_string()),
    };
    let proved = fault.is_none().then_some(&certificate.ratio);
    let row = row![
        file,
        "mm",
        certificate.k,
        certificate.denominator,
        certificate.grid.len(),
        None::<u64>,
        proved.map(|ratio| format!("{}/{}", ratio.numer(), ratio.denom())),
        Value::rounded(proved.map(rounded_up), 6),
        verdict(fault.as_ref()),
        "upper",
    ];
    Ok((row, fault))
}

impl Certify {
    pub fn run(self) -> Result<(), Error> {
        if self.shrink.is_some() && self.files.len() > 1 {
            return Err(Error::Refused("--shrink takes one certificate at a time".to_owned()));
        }
        let certificates: Vec<Claim> =
            self.files.iter().map(|path| read(path)).collect::<Result<_, Error>>()?;
        if self.shrink.is_some() && matches!(certificates[..], [Claim::Upper(_)]) {
            return Err(Error::Refused(
                "--shrink takes the certificate of a lower bound, and this is of an upper one".to_owned(),
            ));
        }
        clean_up_on_signal()?;
        self.shrink.iter().try_for_each(|path| refuse_input(path, &self.files))?;

        let columns =
            ["file", "algo", "k", "capacity", "sizes", "planted_bins", "limit", "ratio", "verdict", "bound"];
        let mut rows = self.output.rows(&columns);
        let mut wrong = 0;
        for (path, certificate) in self.files.iter().zip(&certificates) {
            let file = path.display().to_string();
            let (row, fault) = match certificate {
                Claim::Lower(certificate) => check_lower(file, certificate)?,
                Claim::Upper(certificate) => check_upper(file, certificate)?,
            };
            rows.push(row)?;
            if let Some(fault) = fault {
                tell("wrong", format_args!("{}: {fault}", path.display()));
                wrong += 1;
            }
        }
        rows.finish()?;
        if wrong > 0 {
            return Err(Error::Failed(format!("{wrong} of {} certificates are wrong", certificates.len())));
        }
        if let Some((path, Claim::Lower(certificate))) = self.shrink.zip(certificates.into_iter().next()) {
            let shrunk = certificate.shrunk();
            // Any other certificate may well be one that was meant as an input.
            let text = shrunk.to_string();
            let outputs = Outputs { inputs: &self.files, force: self.force };
            let mut file = outputs.create(&path, "this certificate, shrunk", |start| start == text)?;
            file.write(|draft| draft.write_all(text.as_bytes()))?;
            file.finish()?;
            let sizes = shrunk.witness.sizes().len();
            let capacity = shrunk.witness.limits.capacity;
            tell(
                "note",
                format_args!(
                    "the shrunk one has {sizes} sizes, the capacity {capacity} and the limit {}",
                    shrunk.limit
                ),
            );
        }
        Ok(())
    }
}
