//! Kinds of file that users hold, each with its right result.

use std::io::Write;
use std::path::Path;

use packbench_reader::{InstanceFile, read_bytes};

use crate::{C10, options, read, shown};

fn read_case(name: &str, flags: &str) -> Result<InstanceFile, String> {
    let bytes =
        std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/cases").join(name)).unwrap();
    let file = read_bytes(&bytes, Path::new(name), &options(flags));
    file.and_then(|file| file.in_one_dimension(Path::new(name), "this test"))
        .map_err(|error| error.to_string())
}

/// A file, its flags, the end of its summary, and words of a note. Without words it must have no note.
pub const READ: &[(&str, &str, &str, &str)] = &[
    ("weight-and-x.csv", "capacity=100", "n = 5, total 8, capacity 100", "2 ('X') are not used"),
    ("weight-and-cut.csv", "capacity=2400", "n = 10, total 16.8, capacity 2400", "('cut_mm') are not used"),
    ("negative-column.csv", "capacity=7000 column=X", "n = 3, total 3300, capacity 7000", "NESTING_LENGTH"),
    (
        "pieces.csv",
        "capacity=2400",
        "csv (sizes 'length', counts 'pieces', labels 'part'): n = 10, total 7200, capacity 2400",
        "took 'pieces' as the counts",
    ),
    ("word-count.csv", "capacity=20", "n = 2, total 19, capacity 20", "as the header"),
    ("stock-column.csv", "", "n = 5, total 225, capacity 100", ""),
    ("stock-column.csv", "capacity=70", "n = 5, total 225, capacity 70", "('StockLength') are not used"),
    ("units-no-header.csv", "capacity=2400 column=2 count=3", "in mm: n = 6, total 4800, capacity 2400", ""),
    ("millimetres.csv", "capacity=2400", "in mm: n = 6, total 4800, capacity 2400", ""),
    ("inches.csv", "capacity=96", "n = 6, total 207, capacity 96", ""),
    ("mixed-fractions.csv", "capacity=96", "n = 2, total 35.25, capacity 96", "as one number"),
    ("mixed-fractions.txt", "capacity=96", "n = 4, total 193, capacity 96", "as one number"),
    ("durations.csv", "capacity=4:00:00", "n = 2, total 15300, capacity 14400", ""),
    ("thousands.csv", "capacity=5000 spaces=join", "n = 2, total 3700, capacity 5000", ""),
    (
        "thousands.csv",
        "capacity=5000 spaces=part",
        "n = 2, total 700, capacity 5000",
        "column 1 are not used",
    ),
    ("millions.csv", "capacity=5000000", "n = 3, total 4650000, capacity 5000000", "as one number"),
    (
        "capacity-then-count.txt",
        "capacity=100",
        "n = 5, total 259, capacity 100",
        "100 and 3 could be a header",
    ),
    ("count-alone.txt", "capacity=100", "n = 4, total 203, capacity 100", "3 could be the count"),
    ("truncated-bpp.txt", "capacity=150", "n = 6, total 205, capacity 150", "5 and 100 could be a header"),
    ("one-dimension.vbp", "", "as vbp: n = 5, total 225, capacity 100", ""),
    ("orlib-single.txt", "", "n = 3, total 156, capacity 100", "third number"),
    (
        "orlib-numeric-names.txt",
        "capacity=100",
        "2 instances, n = 2 to 3, total 30 to 150, capacity 100",
        "third number",
    ),
    ("esicup-double-quotes.txt", "", "2 instances, n = 3, total 90 to 120, capacity 100", ""),
    ("counts-by-key.json", "", "n = 101, total 109, capacity 10", ""),
    ("items-are-indices.json", "", "n = 4, total 184, capacity 100", ""),
    ("array-of-instances.json", "", "2 instances, n = 2 to 3, total 12 to 14, capacity 10 to 12", ""),
    ("map-of-instances.json", "", "2 instances, n = 2 to 3, total 110 to 156, capacity 100", ""),
    (
        "lengths.jsonl",
        "capacity=2048",
        "as jsonl (sizes 'length', labels 'id'): n = 3, total 2700, capacity 2048",
        "",
    ),
    ("label-map.json", "capacity=20", "n = 3, total 21.75, capacity 20", "each key as a label"),
    ("max-length.json", "capacity=2048", "n = 3, total 2700, capacity 2048", "'max_length' is not used"),
    ("comment.json", "", "n = 2, total 10, capacity 10", ""),
    ("lengths.npy", "capacity=2048", "as npy: n = 3, total 2700, capacity 2048", ""),
];

/// A file, its flags, and words of the message.
const REFUSED: &[(&str, &str, &str)] = &[
    ("negative-column.csv", "capacity=7000", "column 4 ('NESTING_LENGTH'), and --column"),
    ("units-no-header.csv", "capacity=2400", "columns 2, 3 could each hold the sizes"),
    ("thousands.csv", "capacity=5000", "--spaces join or --spaces part"),
    ("capacity-then-count.txt", "", "(capacity, items); to read only what follows line 2"),
    ("count-alone.txt", "", "the count of the sizes that follow; to read only what follows line 1"),
    ("truncated-bpp.txt", "", "cut short"),
    ("two-dimensions.vbp", "capacity=100", "2 dimensions"),
    ("two-dimensions.vbp", "capacity=100 column=1", "2 dimensions"),
    ("arrays.dzn", "", "MiniZinc, which packbench does not read"),
    ("arrays.dzn", "capacity=100", "MiniZinc, which packbench does not read"),
];

#[test]
fn each_case_gives_its_values() {
    for &(name, flags, summary, note) in READ {
        let file = read_case(name, flags).unwrap();
        assert!(file.summary.ends_with(summary), "{}", file.summary);
        let notes = file.notes.join("\n");
        assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{name}: {notes}");
    }
}

#[test]
fn a_refusal_gives_no_advice_that_would_misread() {
    for &(name, flags, words) in REFUSED {
        let message = read_case(name, flags).unwrap_err();
        assert!(message.contains(words), "{message}");
        assert!(name.ends_with(".csv") || !message.contains("list"), "{message}");
    }
}

#[test]
fn a_vbp_file_is_known_without_its_extension() {
    assert_eq!(shown("1\n10\n2\n6 2\n3 1\n", C10).unwrap(), "10: 6 6 3");
    assert!(shown("2\n9 9\n1\n6 2 1\n", C10).unwrap_err().contains("2 dimensions"));
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn gzip_is_unpacked_whole_and_within_the_limits() {
    assert_eq!(shown([gzip(b"5\n4\n"), gzip(b"3\n")].concat(), C10).unwrap(), "10: 5 4 3");
    assert_eq!(shown([gzip(b"5\n4\n"), vec![0; 500]].concat(), C10).unwrap(), "10: 5 4");
    assert!(shown([gzip(b"5\n4\n"), vec![0, 0, 7]].concat(), C10).unwrap_err().contains("gzip"));
    let packed = gzip(&b"1\n".repeat(1 << 20));
    assert!(shown(&packed[..packed.len() - 9], C10).unwrap_err().contains("gzip"));
    assert!(shown(gzip(&packed), C10).unwrap_err().contains("gzip twice"));
    assert!(shown(&packed, "capacity=10 memory=1000000").unwrap_err().contains("more memory than the 1 MB"));
}

pub fn npy(element: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{element}', 'fortran_order': False, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

#[test]
fn numpy_arrays_are_read_exactly_or_refused() {
    let floats = [0.1f32.to_le_bytes(), 0.2f32.to_le_bytes()].concat();
    assert_eq!(shown(npy("<f4", "2,", &floats), "capacity=0.3").unwrap(), "0.3: 0.1 0.2");
    assert_eq!(shown(npy("<f2", "2,", &[0x66, 0x2E, 0x66, 0x32]), "capacity=0.3").unwrap(), "0.3: 0.1 0.2");
    assert_eq!(shown(npy("<f2", "2,", &[0x04, 0x6C, 0, 0x70]), "capacity=8192").unwrap(), "8192: 4112 8192");
    assert_eq!(shown(npy(">u2", "2, 1", &[1, 0, 0, 7]), "capacity=300").unwrap(), "300: 256 7");
    assert_eq!(shown(npy("<i8", "0,", &[]), C10).unwrap(), "10:");
    for (file, words) in [
        (npy("|i1", "2,", &[3, 0xFF]), "at index 1, size '-1' is negative"),
        (npy("<f8", "1,", &f64::NAN.to_le_bytes()), "'NaN' is not a number"),
        (npy("|u1", "2, 2", &[1; 4]), "the shape '2, 2'"),
        (npy("|u1", "3,", &[1; 2]), "says 3 numbers"),
        (npy("|O", "1,", &[1]), "type '|O'"),
        (b"\x93NUMPY\x01\0\xFF\0{".to_vec(), "no whole .npy header"),
    ] {
        let message = shown(file, C10).unwrap_err();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn other_formats_are_refused_by_name() {
    let cases: [(&[u8], &str); 7] = [
        (b"PAR1\x15\x04", "Parquet"),
        (b"\x80\x04\x95", "pickle"),
        (b"\x28\xB5\x2F\xFD\x20", "zstd"),
        (b"BZh91AY&SY", "bzip2"),
        (b"\x89HDF\r\n", "HDF5"),
        (b"<items>\n<item size=\"3\"/>\n</items>\n", "XML"),
        (b"param c := 10;\nparam w := 1 3, 2 4;\n", "AMPL"),
    ];
    for (bytes, name) in cases {
        assert!(read(bytes, C10).unwrap_err().contains(name), "{name}");
    }
}

#[test]
fn a_number_that_comes_late_is_accounted_for_too() {
    let rows = "a,5,\n".repeat(300);
    assert!(
        read(format!("name,size,extra\n{rows}b,4,7\n"), C10).unwrap().notes[0]
            .contains("('extra') are not used")
    );
    let file = read(format!("size\n{}1 200\n", "950\n".repeat(300)), "capacity=5000").unwrap();
    assert!(file.summary.ends_with("n = 301, total 286200, capacity 5000"), "{}", file.summary);
}
