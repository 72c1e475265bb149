//! Following the reader's advice ends at the right instance or at a new question, and never at a wrong instance or in a circle.

use std::path::Path;

use itertools::{Itertools, iproduct};
use packbench_reader::read_bytes;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::cases::{READ, npy};
use crate::forms::{BAD, GOOD};
use crate::options;

/// Each dimension's capacity and sizes, or else the error. Then all that the reader said.
fn read(bytes: &[u8], name: &str, flags: &str) -> (Option<String>, String) {
    match read_bytes(bytes, Path::new(name), &options(flags)) {
        Err(error) => (None, error.to_string()),
        Ok(file) => {
            let dimensions = file.instances.iter().flat_map(|instance| &instance.dimensions);
            let mut shown = dimensions.map(|one| {
                format!(
                    "{}: {}",
                    one.units.show(one.capacity),
                    one.sizes.iter().map(|size| one.units.show(size)).join(" ")
                )
            });
            (Some(shown.join("; ")), file.notes.join("\n"))
        }
    }
}

/// A flag, and its value if the message gives one.
type Flag<'a> = (&'a str, Option<&'a str>);

/// The pieces of advice in a message. Flags that follow one another, as in `--skip 2 and --capacity`, are one piece.
fn advice_in(message: &str) -> Vec<Vec<Flag<'_>>> {
    const VALUES: &str = "bpp list orlib jsonl none key value point comma on off join part items instances";
    let is_value = |word: &&str| word.parse::<u32>().is_ok() || VALUES.split(' ').contains(word);
    let mut pieces = Vec::new();
    for clause in message.split([',', ';', '\n']) {
        let mut words = clause.split(' ').map(|word| word.trim_end_matches(['.', '?'])).peekable();
        let mut piece: Vec<Flag<'_>> = Vec::new();
        while let Some(word) = words.next() {
            if let Some(flag) = word.strip_prefix("--") {
                piece.push((flag, words.next_if(is_value)));
            } else if word != "and" && !piece.is_empty() {
                // `--comments on or off`
                if word == "or"
                    && let Some(other) = words.next_if(is_value)
                {
                    pieces.push(vec![(piece[0].0, Some(other))]);
                }
                pieces.push(std::mem::take(&mut piece));
            }
        }
        pieces.push(piece);
    }
    pieces
}

/// Someone who knows what a file holds, but gives a flag only once a message has named it.
pub struct User<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
    /// The flags that are true of the file. Advice that contradicts them is not for this file.
    pub facts: &'a str,
    pub right: &'a str,
}

/// The errors at which the advice ran out.
#[derive(Debug, Default)]
pub struct Ends(Vec<String>);

impl Ends {
    pub fn are_all_right(&self) -> bool {
        self.0.is_empty()
    }
}

impl User<'_> {
    /// Follows each piece of advice in each error and note, and then each piece that that leads to.
    pub fn follow_advice(&self, flags: &str) -> Result<Ends, String> {
        let (found, said) = read(self.bytes, self.name, flags);
        let shown =
            format!("{:?} with {flags} gives {found:?}: {said:?}", String::from_utf8_lossy(self.bytes));
        let is_advised = |fact: &str, piece: &[Flag<'_>]| {
            let (name, value) = fact.split_once('=').unwrap();
            piece
                .iter()
                .any(|&(flag, advised)| flag == name && advised.is_none_or(|advised| advised == value))
        };
        let unused = self.facts.split_whitespace().filter(|fact| !flags.split(' ').contains(fact));
        let step = |piece: &Vec<Flag<'_>>| unused.clone().filter(|fact| is_advised(fact, piece)).join(" ");
        // What a user knows of the header is about the first line after the titles.
        let has_titles = unused.clone().any(|fact| fact.starts_with("skip") && fact != "skip=0");
        let is_true = |step: &String| {
            !step.is_empty() && (!has_titles || !step.contains("header") || step.contains("skip"))
        };
        let steps = advice_in(&said).iter().map(step).filter(is_true).unique().collect_vec();
        let mut ends = Ends::default();
        match found {
            Some(instance) if steps.is_empty() && instance != self.right => {
                return Err(format!("wrong: {shown}"));
            }
            None if steps.is_empty() => ends.0.push(shown.clone()),
            _ => {}
        }
        for step in steps {
            let next = format!("{flags} {step}");
            if read(self.bytes, self.name, &next) == (None, said.clone()) {
                return Err(format!("{step} changes nothing: {shown}"));
            }
            ends.0.extend(self.follow_advice(&next)?.0);
        }
        Ok(ends)
    }

    /// What went wrong, unless every way ends at the right instance.
    fn failure(&self, given: &str) -> Option<String> {
        self.follow_advice(given).map_or_else(Some, |ends| ends.0.into_iter().next())
    }
}

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/cases").join(name)).unwrap()
}

#[test]
fn advice_leads_to_the_right_instance_of_each_case() {
    let cases = [
        ("header-joined.txt", "", "skip=1 capacity=100", "100: 60 40 70"),
        ("header-orlib.txt", "", "skip=1 capacity=10 format=list", "10: 1 2 3"),
        ("id-size.txt", "capacity=100 column=2", "skip=1", "100: 60 30"),
        ("wide-rows.txt", "", "skip=1 capacity=100 column=4", "100: 35 31"),
        ("pandas-series.csv", "capacity=100", "header=on", "100: 12 30 7"),
        ("pandas-frame.csv", "column=1,2 capacity=8,16", "header=on", "8: 2 4; 16: 6 5"),
        ("sample-rate.csv", "capacity=30", "count-column=none", "30: 2.5"),
        (
            "replicas.csv",
            "column=cpu,ram capacity=8,16",
            "count-column=nb_instances",
            "8: 2 2 2 4 4; 16: 6 6 6 5 5",
        ),
        ("nested-priority.json", "capacity=8", "column=needs.cpu", "8: 6"),
        ("nested-one.json", "capacity=8 column=length", "column=cuts", "8: 5"),
        ("nested.json", "capacity=8", "column=vms column=vms.cpu", "8: 2 4"),
        ("nested.json", "capacity=8,16 column=vms.cpu,vms.ram", "", "8: 2 4; 16: 6 5"),
        ("records.json", "column=cpu,ram capacity=8,16", "", "8: 2 4; 16: 6 5"),
        ("pairs.json", "capacity=8", "", "8: 1.5 2"),
        ("rows.npy", "capacity=10", "rows=instances", "10: 5 6 7; 10: 3 4 5"),
        ("rows.npy", "capacity=10,9 column=1,3", "", "10: 5 3; 9: 7 5"),
        ("jobs.swf", "capacity=16 column=5", "skip=1 comment-mark=;", "16: 4 8"),
        ("tokens.csv", "capacity=100", "column=total_tokens", "100: 40 25"),
        ("elapsed.txt", "capacity=48:00:00", "", "172800: 4200 93600"),
        ("no-gpu.csv", "column=cpu,gpu capacity=8,0", "", "8: 2"),
        ("probs.csv", "count=prob capacity=9 weights=yes", "", "9: 2 2 2 2 3"),
    ];
    let follow =
        |(name, given, facts, right)| User { name, bytes: &fixture(name), facts, right }.failure(given);
    let failures = cases.into_iter().filter_map(follow).join("\n");
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn advice_leads_past_the_header_or_footer_of_another_format() {
    const CONFLICTS: &str = "capacity=100 column=2 spaces=part";
    let cases = [
        ("3 100\n1 40 2\n2 55 1 3\n3 30 2\n", "", &*format!("skip=1 {CONFLICTS}"), "100: 40 55 30"),
        ("3\n100\n1 40 2\n2 55\n3 30\n", "", &format!("skip=2 {CONFLICTS}"), "100: 40 55 30"),
        (",0\n0,40\n1,55\n", "capacity=100 column=2", "header=on", "100: 40 55"),
        ("length,0\n40,2\n55,1\n", "capacity=100 column=length count=2", "header=on", "100: 40 40 55"),
        ("2 100 0 0\n0 1 5 40\n1 2 6 55\n", "capacity=100 column=4", "skip=1", "100: 40 55"),
        ("100 2\n40 2\n55 1\n", "capacity=100 column=1 count=2", "skip=1", "100: 40 40 55"),
        ("n 2\nc 100\n1 40\n2 55\n", "capacity=100 column=2", "skip=2", "100: 40 55"),
        ("2\n3\n40\n55\n30\n", "capacity=100", "skip=2", "100: 40 55 30"),
        ("2\n100 100\n40 20\n55 10\n", "capacity=100,100 column=1,2", "skip=2", "100: 40 55; 100: 20 10"),
        ("name,size\na,5\nb,4\nTotal,9\n\n", "capacity=10", "skip-footer=1", "10: 5 4"),
        ("{\"n\": 2}\n{\"size\": 4}\n{\"size\": 5}\n", "capacity=10", "column=size skip=1", "10: 4 5"),
        (r#"[{"id": "a", "demand": [4, 8]}]"#, "capacity=9", "column=demand.2", "9: 8"),
    ];
    let follow = |(text, given, facts, right): (&str, _, _, _)| {
        User { name: "input", bytes: text.as_bytes(), facts, right }.failure(given)
    };
    let failures = cases.into_iter().filter_map(follow).join("\n");
    assert!(failures.is_empty(), "{failures}");
}

/// Other tests pin what these files hold when all their flags are given.
#[test]
fn advice_leads_to_the_flags_of_each_fixture_and_form() {
    let fixtures = READ.iter().map(|&(name, flags, ..)| (name, fixture(name), flags));
    let forms = GOOD.iter().map(|&(text, flags, _)| ("input", text.into(), flags));
    let mut failures = Vec::new();
    for (name, bytes, flags) in fixtures.chain(forms) {
        let right = read(&bytes, name, flags).0.unwrap();
        let facts = flags.replace("count=", "count-column=");
        let given = flags.split(' ').find(|flag| flag.starts_with("capacity")).unwrap_or("");
        // A file that is read without a word comes with no advice.
        if !read(&bytes, name, given).1.is_empty() {
            failures.extend(User { name, bytes: &bytes, facts: &facts, right: &right }.failure(given));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Follows all advice that comes with a value, true of the file or not. No error may come twice on the way.
fn find_circle(bytes: &[u8], name: &str, flags: &str, earlier: &[String]) -> Option<String> {
    let (None, said) = read(bytes, name, flags) else { return None };
    if earlier.contains(&said) {
        return Some(format!("{:?} with {flags}: {said}", String::from_utf8_lossy(bytes)));
    }
    let way = [earlier, std::slice::from_ref(&said)].concat();
    let spelt =
        |(flag, value): Flag<'_>| Some(format!("{flag}={}", value.or((flag == "capacity").then_some("10"))?));
    let steps = advice_in(&said)
        .into_iter()
        .filter_map(|piece| piece.into_iter().map(spelt).collect::<Option<Vec<_>>>());
    steps
        .filter(|step| !step.is_empty())
        .find_map(|step| find_circle(bytes, name, &format!("{flags} {}", step.join(" ")), &way))
}

#[test]
fn no_advice_goes_round_in_a_circle() {
    let mut files = Vec::new();
    for entry in
        std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/cases")).unwrap()
    {
        let name = entry.unwrap().file_name().into_string().unwrap();
        files.push((fixture(&name), name));
    }
    let texts = GOOD.iter().map(|form| form.0).chain(BAD.iter().map(|form| form.0));
    files.extend(texts.map(|text| (text.into(), "input".to_owned())));
    let circles = files.iter().filter_map(|(bytes, name)| find_circle(bytes, name, "", &[])).join("\n");
    assert!(circles.is_empty(), "{circles}");
}

#[test]
fn a_flag_is_heeded_or_refused() {
    let order = br#"{"capacity": 99, "order": {"capacity": 10, "cuts": [5, 4], "qty": [2, 1]}}"#;
    let vms = br#"{"vms": [{"needs": {"cpu": 2}, "o": {"n": 3}}]}"#;
    let matrix = npy("|u1", "2, 3", &[1, 2, 2, 4, 5, 1]);
    let by_columns = String::from_utf8_lossy(&matrix[10..]).replace("False", "True ");
    let fortran = [&matrix[..10], by_columns.as_bytes()].concat();
    let cases: [(&[u8], &str, Result<&str, &str>); _] = [
        (order, "column=order.cuts", Ok("10: 5 5 4")),
        (order, "column=order.cuts count=order.qty", Ok("10: 5 5 4")),
        (vms, "capacity=9 column=vms.needs.cpu count=vms.o.n", Ok("9: 2 2 2")),
        (
            br#"{"a": {"x": 1, "y": 9}, "b": {"x": 2, "y": 3}}"#,
            "capacity=9,9 column=a,b",
            Ok("9: 1 9; 9: 2 3"),
        ),
        (
            br#"{"a": {"x": 1, "y": 9}, "b": {"y": 3, "x": 2}}"#,
            "capacity=9,9 column=a,b",
            Err("the same order"),
        ),
        (br#"{"a": [1], "b": [1, 2]}"#, "capacity=9,9 column=a,b", Err("1 and 2 items")),
        (br#"[{"cost": 5, "meta": {"width": 3}}]"#, "capacity=9", Err("could each hold the sizes")),
        (br#"[{"cost": 5, "order": {"qty": 3}}]"#, "capacity=9", Err("could each hold the sizes")),
        (b"[5, 2, 3]", "capacity=9,9 column=a,b", Err("has no key 'a'")),
        (b"[5, 2, 3]", "capacity=9 format=jsonl rows=items column=1", Ok("9: 5")),
        (b"[[5, 2], [4]]", "capacity=9 rows=instances", Ok("9: 5 2; 9: 4")),
        (b"[[5, 2], [4]]", "capacity=9 rows=instances column=1", Err("has no key 1")),
        (&matrix, "capacity=9 column=2 count=3", Ok("9: 2 2 5")),
        (&fortran, "capacity=9 column=2", Ok("9: 2 4")),
        (&matrix, "capacity=9 column=2 count=qty", Err("numbers from 1 to 3")),
        (&matrix, "capacity=9 column=2 skip=1", Err("no lines to skip")),
        (&npy("|u1", "1, 2", &[5, 3]), "capacity=9 rows=items", Err("--column")),
        (b"7\n1\n2\n", "capacity=9 format=list header=on", Err("has no header")),
        (b"size\n1\n2\n", "capacity=9 header=off", Err("'size' is not a number")),
        (b"a,5\n", "capacity=9 rows=instances", Err("no rows that are instances")),
        (b"2\n6 000\n450 2\n200 1\n", "", Ok("6000: 450 450 200")),
        (b"2\n100 100\n40 20\n55 10\n", "", Err("--spaces join")),
        (b"2\n100 100\n40 2\n55 1\n", "spaces=join", Ok("100100: 40 40 55")),
        (
            br#"{"capacity": [9, 8], "items": [[4, 2], [5, 1]]}"#,
            "capacity=9,8 column=1,2",
            Ok("9: 4 5; 8: 2 1"),
        ),
        (
            br#"{"pods": [{"c": [{"cpu": 2}]}, {"c": [{"cpu": 5}]}]}"#,
            "capacity=9 column=pods.c.1.cpu",
            Ok("9: 2 5"),
        ),
        (br#"[{"demand": [4, 8]}]"#, "capacity=9,9 column=demand.1,demand.2", Ok("9: 4; 9: 8")),
        (br#"[{"demand": [4, 8]}]"#, "capacity=9 column=demand.3", Err("and has 'demand.1', 'demand.2'")),
        (br#"[{"size": 4}]"#, "capacity=9 rows=instances", Err("its objects are items")),
        (b"[1] 4 5\n", "capacity=9 rows=items column=1", Err("'4' is a size alone")),
        (b"[4 5 3]\n", "capacity=9 format=list", Err("'[4' is not a number")),
        (b"5\n4\n", "capacity=9 skip-footer=3", Err("no 3 lines to skip")),
        (b" id | size\n----+-----\n  1 |    8\n(1 row)\n", "capacity=9 skip-footer=1", Ok("9: 8")),
        (b"tokens,total_bytes\n5,15\n", "capacity=99", Ok("99: 5")),
    ];
    for (bytes, flags, expected) in cases {
        let (found, said) = read(bytes, "input", flags);
        let is_expected = match expected {
            Ok(instance) => found.as_deref() == Some(instance),
            Err(words) => found.is_none() && said.contains(words),
        };
        assert!(is_expected, "{} with {flags}: {found:?}, {said}", String::from_utf8_lossy(bytes));
    }
    assert_eq!(read(b"[[5, 2], [4, 3]]", "input", "capacity=9,9 column=1,2").1, "");
}

#[test]
fn weights_of_any_magnitude_keep_their_proportions() {
    for weights in [["8e9", "2e9", "1"], ["0.8", "0.2", "1.2345678901234567e-25"]] {
        let text = format!("size,weight\n1,{}\n2,{}\n3,{}\n", weights[0], weights[1], weights[2]);
        let file =
            read_bytes(text.as_bytes(), Path::new("input"), &options("capacity=9 count=2 weights=yes"))
                .unwrap();
        assert!(file.summary.contains("n = 10000000, total 12000000"), "{}", file.summary);
        assert!(file.notes[0].contains("rounded"));
    }
}

#[test]
fn a_refusal_names_the_true_cause() {
    for (name, flags, words) in [
        ("grand-total.csv", "capacity=100 column=length", "is a total"),
        ("tokens.csv", "capacity=100", "3 ('total_tokens')"),
        ("nested-one.json", "capacity=8 column=length", "arrays 'stock', 'cuts'"),
        ("nested-priority.json", "capacity=8", "'needs.cpu'"),
        (
            "pods.csv",
            "column=cpu,memory capacity=4,8192",
            "'2' differs in its unit from the numbers before it",
        ),
        ("records.json", "column=cpu,ram capacity=8,0", "above the capacity 0"),
        ("probs.csv", "count=prob capacity=9", "not a whole number"),
    ] {
        let (found, said) = read(&fixture(name), name, flags);
        assert!(found.is_none() && said.contains(words), "{name}: {said}");
    }
    for name in ["brackets.dat", "wide-rows.txt"] {
        assert!(!read(&fixture(name), name, "").1.contains("list"), "{name}");
    }
}

const DELIMITERS: [&str; 5] = [",", ";", "\t", " ", "|"];

/// Random rows of numbers, and one of their columns.
struct Table {
    rows: Vec<Vec<u32>>,
    column: usize,
}

impl Table {
    fn random(rng: &mut impl Rng, least_width: usize, most: u32) -> Self {
        let (width, height) = (rng.random_range(least_width..5), rng.random_range(3..8));
        let rows = (0..height).map(|_| (0..width).map(|_| rng.random_range(1..most)).collect()).collect();
        Self { rows, column: rng.random_range(0..width) }
    }

    /// `row_end` is written after each row.
    fn text(&self, titles: &str, header: &str, delimiter: &str, row_end: &str) -> String {
        let mut text = titles.to_owned();
        if !header.is_empty() {
            text += &(header.split(' ').take(self.rows[0].len()).join(delimiter) + "\n");
        }
        text + &self.rows.iter().map(|row| row.iter().join(delimiter) + row_end).join("")
    }

    fn facts(&self, titles: &str, header: &str) -> String {
        let has_header = if header.is_empty() { "off" } else { "on" };
        format!("skip={} header={has_header} column={}", titles.lines().count(), self.column + 1)
    }

    fn instance(&self) -> String {
        format!("1000: {}", self.rows.iter().map(|row| row[self.column]).join(" "))
    }
}

#[test]
fn any_ordinary_table_is_read_by_saying_how() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let titles = ["", "Jobs of March\n", "3 1000\n", "size,7\n\n12\n"];
    let headers = ["", "a b c d", "0 1 2 3", "2021 2022 2023 2024", "size weight length width"];
    for (titles, header, delimiter, mark, _) in
        iproduct!(titles, headers, DELIMITERS, ["%", ";", "c", "--"], 0..4)
    {
        let table = Table::random(&mut rng, 1, 999);
        let text = table.text(titles, header, delimiter, &format!("\n{mark} 5, 6\n"));
        let flags = format!("capacity=1000 comment-mark={mark} {}", table.facts(titles, header));
        let (found, said) = read(text.as_bytes(), "table", &flags);
        assert_eq!(found, Some(table.instance()), "{text:?} with {flags}: {said}");
    }
}

#[test]
fn advice_leads_to_the_column_of_any_ordinary_table() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    let titles = [
        "",
        "Jobs of March\n",
        "% version 2 of the trace\n",
        "Run 7 on 12 large nodes\n",
        "2026\n",
        "Jobs\nof March\n",
    ];
    let mut failures = Vec::new();
    for (titles, header, delimiter) in
        iproduct!(titles, ["", "a b c d", "0 1 2 3", "cpu ram disk gpu"], DELIMITERS)
    {
        failures.extend((0..10).find_map(|_| {
            let table = Table::random(&mut rng, 2, 99);
            let (text, facts) = (table.text(titles, header, delimiter, "\n"), table.facts(titles, header));
            User { name: "table", bytes: text.as_bytes(), facts: &facts, right: &table.instance() }
                .failure("capacity=1000")
        }));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
