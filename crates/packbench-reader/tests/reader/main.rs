//! Files as people save them give the same instance as clean ones, and bad ones a message that helps.

mod advice;
mod cases;
mod forms;
mod spellings;

use std::path::Path;

use packbench_instances::Instance;
use packbench_output::write;
use packbench_reader::{InstanceFile, ReadOptions, parse_capacity, read_bytes};
use proptest::test_runner::{Config, RngSeed};

use forms::{BAD, GOOD};
use proptest::prelude::*;

/// `flags` are pairs such as `capacity=10 format=list`.
fn options(flags: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for (name, value) in flags.split(' ').filter_map(|flag| flag.split_once('=')) {
        match name {
            "capacity" if value.contains(',') => {
                options.capacities =
                    value.split(',').map(|part| (parse_capacity(part).unwrap(), false)).collect()
            }
            "capacity" => {
                (options.capacity, options.capacity_is_time) =
                    (Some(parse_capacity(value).unwrap()), value.contains(':'))
            }
            "format" => options.format = Some(value.parse().unwrap()),
            "column" => options.column = Some(value.parse().unwrap()),
            "count" | "count-column" => options.count_column = Some(value.parse().unwrap()),
            "label" => options.label_column = Some(value.parse().unwrap()),
            "decimal" => options.decimal = Some(value.parse().unwrap()),
            "encoding" => options.encoding = Some(value.parse().unwrap()),
            "comments" => options.comments = Some(value.parse().unwrap()),
            "spaces" => options.spaces = Some(value.parse().unwrap()),
            "skip" => options.skip = value.parse().unwrap(),
            "skip-footer" => options.skip_footer = value.parse().unwrap(),
            "header" => options.header = Some(value.parse().unwrap()),
            "comment-mark" => options.comment_mark = Some(value.to_owned()),
            "rows" => options.rows = Some(value.parse().unwrap()),
            "weights" => options.counts_are_weights = true,
            "memory" => options.memory = Some(value.parse().unwrap()),
            _ => panic!("unknown flag {name}"),
        }
    }
    options
}

fn read(bytes: impl AsRef<[u8]>, flags: &str) -> Result<InstanceFile, String> {
    let file = read_bytes(bytes.as_ref(), Path::new("input"), &options(flags));
    file.and_then(|file| file.in_one_dimension(Path::new("input"), "this test"))
        .map_err(|error| error.to_string())
}

/// An instance as `capacity: label=size size …`, in the file's units.
fn show(instance: &Instance) -> String {
    let item = |(item, size)| match instance.labels.of(item) {
        "" => format!(" {}", instance.units.show(size)),
        label => format!(" {label}={}", instance.units.show(size)),
    };
    format!(
        "{}:{}",
        instance.units.show(instance.capacity),
        instance.sizes.iter().enumerate().map(item).collect::<String>()
    )
}

fn shown(bytes: impl AsRef<[u8]>, flags: &str) -> Result<String, String> {
    Ok(read(bytes, flags)?.instances.iter().map(show).collect::<Vec<_>>().join(" | "))
}

const C10: &str = "capacity=10";

#[test]
fn every_form_is_read() {
    for &(text, flags, expected) in GOOD {
        assert_eq!(shown(text, flags).as_deref(), Ok(expected), "{text:?} with {flags}");
    }
}

#[test]
fn every_fault_is_named_with_its_place() {
    for &(text, flags, words) in BAD {
        let message = shown(text, flags).expect_err(text);
        assert!(
            words.iter().all(|word| message.contains(word)) && !message.contains('\n'),
            "{text:?}: {message}"
        );
    }
}

#[test]
fn how_a_file_was_saved_changes_nothing() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for &(text, flags, expected) in GOOD.iter().filter(|(text, ..)| !text.is_empty()) {
        let mut variants: Vec<Vec<u8>> = vec![
            format!("\u{FEFF}{text}").into(),
            utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
            utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            encoding_rs::WINDOWS_1252.encode(text).0.into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', "\n\n").into(),
            text.trim_end().into(),
            format!("{text}\u{1A}").into(),
        ];
        if !text.starts_with(['[', '{']) && !text.starts_with("sep=") && !flags.contains("comments=off") {
            variants.push(text.replace('\n', " \n ").into());
            variants.push(format!("# made by hand, in a hurry\n{text}# the end\n").into());
        }
        for variant in variants {
            assert_eq!(
                shown(&variant, flags).as_deref(),
                Ok(expected),
                "{:?}",
                String::from_utf8_lossy(&variant)
            );
        }
    }
}

#[test]
fn what_the_reader_decides_by_itself_is_noted() {
    let cases: [(&[u8], &str); _] = [
        (b"box,weight,pieces\nA,3,4\n", "took 'pieces' as the counts"),
        (b"[{\"weight\": 3, \"num_items\": 4}]", "took 'num_items' as the counts"),
        (b"{\"sizes\": [3], \"pieces\": [4]}", "took 'pieces' as the counts"),
        (b"Length,Parts required\n6,2\n4,4\n", "('Parts required') are not used"),
        (b"[{\"length\": 3, \"parts\": 4}]", "under 'parts' are not used"),
        (b"[{\"size\": 3, \"items\": [6, 4, 5]}]", "under 'items' are not used"),
        (b"{\"weights\": [1, 2], \"item_values\": [60, 100]}", "'item_values' is not used"),
        (b"1,Foo,3:45\n2,Bar,4:10\n", "column 3 are not used"),
        (b"Part,Width,Cut\nA,3.5,3'-6\"\n", "('Cut') are not used"),
        (b"6 x2\n4 x3\n", "column 2 are not used"),
        (b"Part,Length,Menge\nA,6,2 Stk\n", "('Menge') are not used"),
        (b"Stock length,10\nA,6\nB,3\n", "line 1: took 'Stock length' as an item"),
        (b"[{\"name\": \"total\", \"size\": 7}]", "took 'total' as an item"),
        (b"3\n10\n1 3\n2 4\n3 5\n", "count up as the items' numbers"),
        (b"[{\"size\": 3, \"amount\": 2}]", "the numbers under 'amount' are not used"),
        (b"[{\"size\": 3, \"count\": 2, \"x\": 1, \"y\": \"2\"}]", "'x', 'y' are not used"),
        (b"{\"items\": [3], \"num_items\": 2}", "'num_items' is not used"),
        (b"{\"capacity\": 9, \"items\": [3]}", "--capacity 10 replaces the file's capacity 9"),
        (b"{\"jobs\": [3]}", "took the only array"),
        (b"items,length\n3,5\n1,4\n", "column 1 ('items') are not used"),
        (b"length 10\n5\n4\n", "skipped 'length 10' as a title"),
        (b"2x 3\n3x 4\n", "a count must be a bare number"),
        (b"a,1\nb,2\nc,3\nd,6\n", "line 4: took the last row as an item"),
        (b"My parts\n5\n4\n", "line 1: skipped 'My parts' as a title"),
        (b"teil,gewicht\na,5\n", "line 1: took 'teil,gewicht' as the header"),
        (b"name,size\nT\xFCr,5\n", "line 2: not UTF-8"),
        (b"name,size,menge\na,5,2\n", "--count-column"),
        (b"3\n10\n4\n", "could be a header"),
        (b"size,demand2\n5,3\n", "took 'demand2' as the counts"),
        (b"5\n3\n7 8 9\n4 5 3 2 7\n", "the lines differ in width"),
        (b"job size queue\na 8 gpu\nb 4\n", "line 3: 'b 4' has fewer cells than the header"),
        (b"{\"length\": 4}\n{\"weight\": 5}\n", "line 2: took 'weight' as the key"),
    ];
    for (bytes, note) in cases {
        let notes = read(bytes, C10).unwrap().notes;
        assert!(notes.iter().any(|found| found.contains(note)), "{notes:?}");
    }
    assert!(
        read("2 10\n3 2\n4 1\n", "capacity=10 column=1 count=2").unwrap().notes[0]
            .contains("could be a header")
    );
    assert_eq!(shown(b"name,size\nT\xC3\xBCr\xC3\xA9,5\nFu\xDF,1\n", C10).unwrap(), "10: Türé=5 Fuß=1");
    for text in ["weight,mem_capacity\n4,50\n", r#"{"mem_capacity": 50, "items": [4]}"#] {
        assert!(read(text, "").unwrap().notes[0].contains("took 'mem_capacity' as the capacity"), "{text}");
    }
    assert_eq!(shown("#,length\n1,6\n2,4\n", C10).unwrap(), "10: 6 4");
    assert_eq!(read("name,size\na,5\n", C10).unwrap().notes, [""; 0]);
    assert_eq!(
        shown(b"name,size\n\xE1\xEE\xEB\xF2,5\n", "capacity=10 encoding=windows-1251").unwrap(),
        "10: болт=5"
    );
}

#[test]
fn instances_that_share_a_name_are_told_apart() {
    let file = read("'A'\n1\n9\n6 1\n'A'\n1\n9\n5 1\n'A#2'\n1\n9\n4 1\n", "").unwrap();
    assert!(file.instances.iter().map(|instance| &instance.name).eq(["A", "A#2", "A#2#2"].iter()));
}

#[test]
fn limits_are_refused_at_once() {
    assert!(shown("[".repeat(100_000), C10).unwrap_err().contains("nested deeper than 64"));
    assert!(
        shown(format!("name,size\n{},5\n", "x".repeat(2 << 20)), C10)
            .unwrap_err()
            .contains("line 2: the row is longer")
    );
    assert_eq!(read("1 ".repeat(2 << 20), C10).unwrap().instances[0].sizes.len(), 2 << 20);
}

fn fragments() -> impl Strategy<Value = String> {
    let pieces = "0|1|2|10|3.5|1,234|1/3|1e9|-1|,|;|\t| |\n|\n|\n|\r|\"|'|#|[|]|{|}|:|size|count|name|\"items\"|\"capacity\"|é|sep=|mm|½|1:00:00|//|000";
    prop::collection::vec(prop::sample::select(pieces.split('|').collect::<Vec<_>>()), 0..24)
        .prop_map(|parts| parts.concat())
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn what_is_written_reads_back(
        fractions in prop::collection::vec((0..1000u64, 1..13u64), 0..20),
        capacity in 1000..u64::MAX,
    ) {
        let list: String = fractions.iter().map(|(above, below)| format!("{above}/{below}\n")).collect();
        let instance = read(list, &format!("capacity={capacity} format=list")).unwrap().instances.remove(0);
        let mut written = Vec::new();
        write::bpp(&instance, &mut written).unwrap();
        prop_assert_eq!(read(written, "").unwrap().instances, [instance]);
    }

    #[test]
    fn labels_survive_a_csv_writer(rows in prop::collection::vec(("[a-z=é][a-z0-9,;\" \n#]{0,9}[a-z]", 0..=100u32), 1..9)) {
        let mut writer = csv::Writer::from_writer(b"label,size\n".to_vec());
        rows.iter().for_each(|row| writer.serialize(row).unwrap());
        let expected: String = rows.iter().map(|(label, size)| format!(" {label}={size}")).collect();
        prop_assert_eq!(shown(writer.into_inner().unwrap(), "capacity=100"), Ok(format!("100:{expected}")));
    }

    #[test]
    fn any_bytes_give_an_instance_or_one_line(
        bytes in prop_oneof![prop::collection::vec(any::<u8>(), 0..60), fragments().prop_map(String::into_bytes)],
    ) {
        let formats = "bpp csp orlib esicup list csv tsv json jsonl vbp npy".split(' ').map(|format| format!("capacity=10 format={format}"));
        for flags in formats.chain(["", C10, "capacity=1/3 column=2", "capacity=10 decimal=comma"].map(String::from)) {
            match read(&bytes, &flags) {
                Ok(file) => prop_assert!(file.instances.iter().all(|i| i.sizes.iter().all(|size| size <= i.capacity))),
                Err(message) => prop_assert!(message.starts_with("input") && !message.contains('\n')),
            }
        }
    }
}
