//! Files as people save them give the same instance as clean ones, and bad ones a message that helps.

use std::path::Path;

use packbench_instances::read::{InstanceFile, ReadOptions, read_bytes};
use packbench_instances::{Instance, write};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// `flags` are pairs such as `capacity=10 format=list`.
fn read(bytes: impl AsRef<[u8]>, flags: &str) -> Result<InstanceFile, String> {
    let mut options = ReadOptions::default();
    for (name, value) in flags.split(' ').filter_map(|flag| flag.split_once('=')) {
        match name {
            "capacity" => options.capacity = Some(value.parse().unwrap()),
            "format" => options.format = Some(value.parse().unwrap()),
            "column" => options.column = Some(value.parse().unwrap()),
            "count" => options.count_column = Some(value.parse().unwrap()),
            "label" => options.label_column = Some(value.parse().unwrap()),
            "decimal" => options.decimal = Some(value.parse().unwrap()),
            "encoding" => options.encoding = Some(value.parse().unwrap()),
            "comments" => options.comments = Some(value.parse().unwrap()),
            _ => panic!("unknown flag {name}"),
        }
    }
    read_bytes(bytes.as_ref(), Path::new("input"), &options).map_err(|error| error.to_string())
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

/// A file, its flags, and what it holds.
const GOOD: &[(&str, &str, &str)] = &[
    ("3\n10\n6\n4\n3\n", "", "10: 6 4 3"),
    ("3 10\n6 4 3\n", "", "10: 6 4 3"),
    ("0\n10\n", "", "10:"),
    ("3\n100\n6\n4\n3\n", "capacity=20", "20: 6 4 3"),
    ("1\n10\n5\n", "capacity=10 format=bpp", "10: 5"),
    ("1\n10\n5\n", "capacity=10 format=list", "10: 1 10 5"),
    ("2\n10\n6 2\n3\t1\n", "", "10: 6 6 3"),
    ("1\n10\n6 0\n", "", "10:"),
    ("2\n a_0\n 100.0 2 1\n36.6\n26.8\n a_1\n 5 1 1\n4\n", "", "100: 36.6 26.8 | 5: 4"),
    ("'A 1'\n 1\n 10\n 6 2\n'A 1'\n 2\n 9\n 5 1\n 4 1\n", "", "10: 6 6 | 9: 5 4"),
    ("", C10, "10:"),
    ("size\n", C10, "10:"),
    ("name,size\n", C10, "10:"),
    ("5\n4\n4\n3\n", C10, "10: 5 4 4 3"),
    ("0 0 10\n", C10, "10: 0 0 10"),
    ("5,4,4,3\n", C10, "10: 5 4 4 3"),
    ("5, 4\n", C10, "10: 5 4"),
    ("5 4 4\n3 2\n", C10, "10: 5 4 4 3 2"),
    ("0.1 0.2\n", "capacity=0.3", "0.3: 0.1 0.2"),
    ("1/3\n0.5\n1e-1\n", "capacity=1", "1: 1/3 0.5 0.1"),
    (
        "1e30\n1\n",
        "capacity=1e38",
        "100000000000000000000000000000000000000: 1000000000000000000000000000000 1",
    ),
    ("5 # five\n4\n", C10, "10: 5 4"),
    ("1,234\n", "capacity=2000 decimal=point", "2000: 1234"),
    ("1,234\n", "capacity=2000 decimal=comma", "2000: 1.234"),
    ("1,234\n", "capacity=2000 format=list", "2000: 1 234"),
    ("Size\n3,5\n4\n", C10, "10: 3.5 4"),
    ("\"3,5\"\n4\n", C10, "10: 3.5 4"),
    ("bolt,6\nnut,4\nbolt,6\n", C10, "10: bolt=6 nut=4 bolt=6"),
    ("6\tbolt\n4\thex nut\n", C10, "10: bolt=6 hex nut=4"),
    ("2x4,6\n2x6,4\n", C10, "10: 2x4=6 2x6=4"),
    ("size,name\n6,3\" pipe\n4,a\n", C10, "10: 3\" pipe=6 a=4"),
    ("2,\n10,\n3,2\n4,1\n", "", "10: 3 3 4"),
    ("1,,\nu1,,\n10,2,1\n3,,\n4,,\n", "", "10: 3 4"),
    ("Stock length,6000\nname,length\na,3\n", C10, "10: a=3"),
    ("\"size\" \"qty\"\n\"1\" 3 2\n\"2\" 4 1\n", C10, "10: 3 3 4"),
    ("job,duration,cpu_count\na,3,4\n", C10, "10: a=3"),
    ("task,duration,frequency\na,3,daily\n", C10, "10: a=3"),
    ("name,size,qty\na,3,4\n", "capacity=10 count=none", "10: a=3"),
    (
        "{\"capacity\": 9, \"sizes\": [3, 4], \"counts\": [2, 1], \"labels\": [\"a\", \"b\"]}\n",
        "",
        "9: a=3 a=3 b=4",
    ),
    ("{\"size\": {\"0\": 3, \"1\": 4}, \"qty\": {\"0\": 2, \"1\": 1}}\n", C10, "10: 3 3 4"),
    ("bolt 6\nnut 4\n", C10, "10: bolt=6 nut=4"),
    ("name,size\n\"nut, hex\",4\n\"3\"\" pipe\",6\n", C10, "10: nut, hex=4 3\" pipe=6"),
    ("name,size\n\"nut, hex\",4\n", "capacity=10 column=2", "10: nut, hex=4"),
    ("name,size\n\"nut, hex\",4\n", "capacity=10 column=SIZE", "10: nut, hex=4"),
    ("name, size\n \"a, b\" , 4 \n", C10, "10: a, b=4"),
    ("NAME;Length (mm);Qty\nTür;2,5;2\nFuß;1.000,5;1\n", "capacity=2000", "2000: Tür=2.5 Tür=2.5 Fuß=1000.5"),
    ("sep=;\nname;size\na;1 234,5\n", "capacity=2000", "2000: a=1234.5"),
    ("name,size\na,\"1,234.5\"\nb,\"1,000\"\n", "capacity=2000", "2000: a=1234.5 b=1000"),
    ("Order 17 of 2026\n,,\nname,size,\na,5,\n,,\nb,4,\n", C10, "10: a=5 b=4"),
    (",name,weight\n0,a,5\n1,b,4\n", C10, "10: a=5 b=4"),
    ("id,size,price\n17,5,9\n18,4,9\n", C10, "10: 17=5 18=4"),
    ("teil,gewicht\na,5\n", C10, "10: a=5"),
    ("size,count\n5,2\n3,1\n", C10, "10: 5 5 3"),
    ("5,2\n3,1\n", "capacity=10 column=1 count=2", "10: 5 5 3"),
    ("a,x,5\nb,y,4\n", "capacity=10 label=2", "10: x=5 y=4"),
    ("name,size\n#4 screw,5\nnut,4\n", "capacity=10 comments=off", "10: #4 screw=5 nut=4"),
    ("name,size\n#bolt,5\nnut,4\n", "capacity=10 comments=on", "10: nut=4"),
    ("name,size\n\"#4 screw\",5\n", C10, "10: #4 screw=5"),
    ("[5, 0.1, \"1/3\", 1e0]\n", C10, "10: 5 0.1 1/3 1"),
    ("[]\n", C10, "10:"),
    ("{\"Capacity\": 0.3, \"items\": [0.1, 0.1, 0.1]}\n", "", "0.3: 0.1 0.1 0.1"),
    (
        "{\"items\": [{\"name\": \"a\", \"size\": 6, \"count\": 2}, {\"size\": 1}], \"capacity\": 9}\n",
        "",
        "9: a=6 a=6 1",
    ),
    ("{\"capacity\": 9, \"items\": {\"a\": 6, \"a\": 3}}\n", "", "9: a=6 a=3"),
];

/// A file, its flags, and words that the message must have.
const BAD: &[(&str, &str, &[&str])] = &[
    ("13\n4\n", C10, &["input, line 1", "item 0", "size 13", "capacity 10"]),
    ("name,size\na,4\nbig,10.5\n", C10, &["line 3", "item 1 ('big')", "size 10.5", "capacity 10"]),
    ("5\n-3\n", C10, &["line 2", "'-3' is negative"]),
    ("-3\n5\n", C10, &["line 1", "'-3' is negative"]),
    ("5\nabc\n4\n", C10, &["line 2", "'abc' is not a number"]),
    ("size\nabc\n4\n", C10, &["line 2", "'abc' is not a number"]),
    ("NaN\n4\n", C10, &["line 1", "'NaN' is not a number"]),
    ("5\n#N/A\n4\n", C10, &["line 2", "'#N/A' is not a number"]),
    ("a,6kg\nb,4\n", C10, &["line 1", "'6kg' is not a number"]),
    ("name,size\na,\nb,4\n", C10, &["line 2", "size is missing"]),
    ("bolt,6\nnut,4\n5\n", C10, &["line 3", "size is missing"]),
    ("bolt,about 6\nnut,4\n", C10, &["line 1", "'about 6' is not a number"]),
    ("bolt,#DIV/0!\nnut,4\n", C10, &["line 1", "is not a number"]),
    ("name,size,count\na,2,3\nb,4,1\nTotal,6,4\n", C10, &["line 4", "sum of the rows above"]),
    ("id,name,length\n1,a,2\n2,b,3\nTotal,,5\n3,Average,2.5\n", C10, &["line 4", "sum of the rows above"]),
    ("name,length\na,2\nb,3\n,5\n", C10, &["line 4", "sum of the rows above"]),
    ("Item sizes\n3 4\n5 6\n", C10, &["--column", "--format list"]),
    ("Capacity;10\na;3\n", C10, &["line 1", "looks like the capacity"]),
    ("10 3 2\n3\n4\n5\n", C10, &["line 1", "--format list"]),
    ("name,mass\na,\nb,4\n", C10, &["line 2", "size is missing"]),
    ("[{\"size\": 3, \"amount\": 2}]", "capacity=10 count=amont", &["no item has the key 'amont'"]),
    ("{\"sizes\": [3, 4], \"counts\": [2]}", C10, &["has 1 values, but there are 2 sizes"]),
    ("name,size\na,x\n", C10, &["line 2", "'x' is not a number"]),
    ("size,count\n5,1.5\n", C10, &["line 2", "'1.5' is not a whole number"]),
    ("3\n10\n6\n4\n", "", &["line 1", "says 3 items, but 2 follow"]),
    ("1\n10\n6\n4\n", "", &["line 1", "says 1 items, but 2 follow"]),
    ("3\n10\n6 1\n4 1\n", "", &["line 1", "says 3 sizes, but 2 follow"]),
    ("2\n a\n 10 3 1\n6\n4\n b\n 10 1 1\n4\n", "", &["line 3", "says 3 items, but 2 follow"]),
    ("2\n a\n 10 1 1\n6\n", "", &["line 1", "says 2 instances, but 1 follow"]),
    ("1\n0\n0\n", "", &["line 2", "capacity '0' must be positive"]),
    ("name,size\na,5\n", "", &["--capacity"]),
    ("5\n4\n4\n3\n", "", &["--capacity"]),
    ("1\n10\n5\n", C10, &["header", "--format bpp", "--format list"]),
    ("1,234\n", "capacity=2000", &["line 1", "'1,234'", "--decimal", "--format list"]),
    ("name;size\na;1.234\n", "capacity=2000", &["line 2", "ambiguous", "--decimal"]),
    ("name;size\na;1,5\nb;2.5\n", C10, &["line 3", "'2.5'", "--decimal"]),
    ("5 2\n3 1\n", C10, &["columns 1, 2", "--column"]),
    ("name,weight,length\na,1,2\n", C10, &["'weight'", "'length'", "--column"]),
    ("name,size\na,5\n", "capacity=10 column=mass", &["no column 'mass'", "'size'"]),
    ("name,size\nnut, hex,4\n", C10, &["line 2", "3 cells"]),
    ("size,name\n5,\"open\n4,b\n", C10, &["line 2", "never closed"]),
    ("name,size\n#4 screw,5\nnut,4\n", C10, &["line 2", "--comments"]),
    ("name,size\na,5\nb,4\nTotal,9\n", C10, &["line 4", "sum of the rows above"]),
    ("[1,\n2,\n\"x\"]", C10, &["line 3", "'x' is not a number"]),
    ("[1,\n2,,]", C10, &["line 2", "invalid JSON"]),
    ("{\"capacity\": 5, \"capacity\": 6, \"items\": []}", "", &["could mean the same"]),
    ("{\"capacity\": 5}", "", &["no \"items\""]),
    ("1000000000000000\n10\n5\n", "", &["line 1", "above the limit of 200000000 items"]),
    ("1\n10\n5 1e15\n", "", &["line 3", "above the limit"]),
    ("1/3\n1/340282366920938463463374607431768211454\n", C10, &["line 2", "too fine"]),
    ("5\n1e99\n", C10, &["line 2", "too many digits"]),
    ("PK\u{3}\u{4}rest", C10, &["save it as CSV"]),
];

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
    let cases: [(&[u8], &str); 9] = [
        (b"[{\"size\": 3, \"amount\": 2}]", "the key 'amount' is not used"),
        (b"9 mm\n2 m\n", "units are not converted"),
        (b"2x 3\n3x 4\n", "a count must be a bare number"),
        (b"a,1\nb,2\nc,3\nd,6\n", "line 4: took the last row as an item"),
        (b"My parts\n5\n4\n", "line 1: skipped 'My parts' as a title"),
        (b"teil,gewicht\na,5\n", "line 1: took 'teil gewicht' as the header"),
        (b"name,size\nT\xFCr,5\n", "line 2: not UTF-8"),
        (b"name,size,anzahl\na,5,2\n", "--count-column"),
        (b"3\n10\n4\n", "--format bpp"),
    ];
    for (bytes, note) in cases {
        let notes = read(bytes, C10).unwrap().notes;
        assert!(notes.iter().any(|found| found.contains(note)), "{notes:?}");
    }
    assert_eq!(shown(b"name,size\nT\xC3\xBCr\xC3\xA9,5\nFu\xDF,1\n", C10).unwrap(), "10: Türé=5 Fuß=1");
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
    let pieces = "0|1|2|10|3.5|1,234|1/3|1e9|-1|,|;|\t| |\n|\n|\n|\r|\"|'|#|[|]|{|}|:|size|count|name|\"items\"|\"capacity\"|é|sep=";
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
        let formats = "bpp csp orlib esicup list csv tsv json".split(' ').map(|format| format!("capacity=10 format={format}"));
        for flags in formats.chain(["", C10, "capacity=1/3 column=2", "capacity=10 decimal=comma"].map(String::from)) {
            match read(&bytes, &flags) {
                Ok(file) => prop_assert!(file.instances.iter().all(|i| i.sizes.iter().all(|size| size <= i.capacity))),
                Err(message) => prop_assert!(message.starts_with("input") && !message.contains('\n')),
            }
        }
    }
}
