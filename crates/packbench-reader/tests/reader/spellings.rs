//! Random instances in every format and spelling come back as they were, or not at all.

use std::collections::BTreeMap;

use packbench_reader::InstanceFile;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::advice::User;
use crate::cases::{gzip, npy};
use crate::read;

/// Sizes are in quarters, so that a spelling can have decimals or a fraction.
struct Written {
    capacity: u64,
    /// Each size with its count.
    rows: Vec<(u64, u64)>,
    spell: Spelling,
}

type Spelling = fn(u64) -> String;

fn point(quarters: u64) -> String {
    (quarters as f64 / 4.0).to_string()
}

fn grouped(quarters: u64, between: &str, mark: &str) -> String {
    let whole = (quarters / 4).to_string();
    let groups: Vec<&str> =
        whole.as_bytes().rchunks(3).rev().map(|group| str::from_utf8(group).unwrap()).collect();
    groups.join(between) + &point(quarters % 4)[1..].replace('.', mark)
}

fn mixed(quarters: u64, between: &str) -> String {
    match (quarters / 4, ["", "1/4", "1/2", "3/4"][quarters as usize % 4]) {
        (whole, "") => whole.to_string(),
        (0, fraction) => fraction.to_owned(),
        (whole, fraction) => format!("{whole}{between}{fraction}"),
    }
}

const SPELLINGS: [(&str, Spelling); 14] = [
    ("point", point),
    ("comma", |quarters| point(quarters).replace('.', ",")),
    ("exponent", |quarters| format!("{:e}", quarters as f64 / 4.0)),
    ("fraction", |quarters| format!("{quarters}/4")),
    ("grouped by commas", |quarters| grouped(quarters, ",", ".")),
    ("grouped by spaces", |quarters| grouped(quarters, " ", ".")),
    ("grouped by no-break spaces", |quarters| grouped(quarters, "\u{202F}", ",")),
    ("grouped by apostrophes", |quarters| grouped(quarters, "'", ".")),
    ("mixed", |quarters| mixed(quarters, " ")),
    ("mixed with a hyphen", |quarters| mixed(quarters, "-")),
    ("inches", |quarters| mixed(quarters, " ") + "\""),
    ("unit", |quarters| point(quarters) + "kg"),
    ("unit apart", |quarters| point(quarters) + " mm"),
    ("clock", |quarters| {
        format!(
            "{}:{:02}:{:02}{}",
            quarters / 14_400,
            quarters / 240 % 60,
            quarters / 4 % 60,
            &point(quarters % 4)[1..]
        )
    }),
];

impl Written {
    fn sizes(&self) -> Vec<String> {
        self.rows.iter().flat_map(|&(size, count)| vec![(self.spell)(size); count as usize]).collect()
    }

    fn n(&self) -> usize {
        self.sizes().len()
    }

    fn c(&self) -> String {
        (self.spell)(self.capacity)
    }

    /// Each row by `pattern`, with S for its size, Q for its count, I for its number and C for the capacity.
    fn each(&self, pattern: &str, size: impl Fn(String) -> String, between: &str) -> String {
        let row = |(number, &(quarters, count)): (usize, &(u64, u64))| {
            let row = pattern
                .replace('Q', &count.to_string())
                .replace('I', &number.to_string())
                .replace('C', &size(self.c()));
            row.replace('S', &size((self.spell)(quarters)))
        };
        self.rows.iter().enumerate().map(row).collect::<Vec<_>>().join(between)
    }

    fn lines(&self, pattern: &str) -> String {
        self.each(pattern, |size| size, "\n")
    }

    fn csv(&self, pattern: &str) -> String {
        self.each(pattern, cell, "\n")
    }

    fn json(&self, pattern: &str, between: &str) -> String {
        self.each(pattern, json, between)
    }

    fn array(&self) -> String {
        format!("[{}]", self.sizes().into_iter().map(json).collect::<Vec<_>>().join(","))
    }
}

fn cell(text: String) -> String {
    if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

fn json(text: String) -> String {
    if text.parse::<f64>().is_ok() { text } else { format!("\"{}\"", text.replace('"', "\\\"")) }
}

/// A name, whether the file has its capacity, and how it is written. Some hold the instance twice.
type Format = (&'static str, bool, fn(&Written) -> String);

const FORMATS: [Format; 29] = [
    ("bpp", true, |w| format!("{}\n{}\n{}", w.n(), w.c(), w.sizes().join("\n"))),
    ("csp", true, |w| format!("{}\n{}\n{}", w.rows.len(), w.c(), w.lines("S Q"))),
    ("vbp", true, |w| format!("1\n{}\n{}\n{}", w.c(), w.rows.len(), w.lines("S Q"))),
    ("lone orlib", true, |w| format!("{} {} 1\n{}", w.c(), w.n(), w.sizes().join("\n"))),
    ("orlib twice", true, |w| {
        format!("2\n{}", format!("u_1\n{} {} 1\n{}\n", w.c(), w.n(), w.sizes().join("\n")).repeat(2))
    }),
    ("numbered orlib twice", true, |w| {
        format!("2\n{}", format!("7\n{} {} 1\n{}\n", w.c(), w.n(), w.sizes().join("\n")).repeat(2))
    }),
    ("esicup twice", true, |w| format!("'A'\n{}\n{}\n{}\n", w.rows.len(), w.c(), w.lines("S Q")).repeat(2)),
    ("bare esicup twice", true, |w| {
        format!("TEST\n{}\n{}\n{}\n", w.rows.len(), w.c(), w.lines("S Q")).repeat(2)
    }),
    ("list", false, |w| w.sizes().join("\n")),
    ("list with commas", false, |w| w.sizes().join(", ")),
    ("list with semicolons", false, |w| w.sizes().join(";")),
    ("column", false, |w| format!("length\n{}", w.sizes().join("\n"))),
    ("labelled", false, |w| w.sizes().into_iter().map(|size| format!("part,{}\n", cell(size))).collect()),
    ("csv", false, |w| format!("name,size,qty\n{}", w.csv("aI,S,Q"))),
    ("pandas", false, |w| format!(",pieces,num_tokens,price\n{}", w.csv("I,Q,S,9I"))),
    ("semicolons", false, |w| format!("Teil;Anzahl;Length\n{}", w.lines("aI;Q;S"))),
    ("tsv", false, |w| format!("weight\tcount\n{}", w.lines("S\tQ"))),
    ("bars", false, |w| format!("weight|count\n{}", w.lines("S|Q"))),
    ("stock", true, |w| format!("Item,Length,Demand,StockLength\n{}", w.csv("I,S,Q,C"))),
    ("array", false, Written::array),
    ("object", true, |w| format!("{{\"capacity\": {}, \"items\": {}}}", json(w.c()), w.array())),
    ("objects", true, |w| format!("[{}]", w.json("{\"size\": S, \"count\": Q, \"capacity\": C}", ","))),
    ("jsonl", false, |w| w.json("{\"id\": I, \"tokens\": S, \"qty\": Q}", "\n")),
    ("lists", false, |w| {
        format!(
            "{{\"items\": [{}], \"weights\": [{}], \"counts\": [{}]}}",
            w.json("\"aI\"", ","),
            w.json("S", ","),
            w.json("Q", ",")
        )
    }),
    ("maps", false, |w| {
        let counts: Vec<String> = w.json("\"aI\": Q", ",").rsplit(',').map(str::to_owned).collect();
        format!("{{\"items\": {{{}}}, \"counts\": {{{}}}}}", w.json("\"aI\": S", ","), counts.join(","))
    }),
    ("bare map", false, |w| {
        format!(
            "{{{}}}",
            w.sizes()
                .into_iter()
                .enumerate()
                .map(|(i, size)| format!("\"a{i}\": {}", json(size)))
                .collect::<Vec<_>>()
                .join(",")
        )
    }),
    ("array twice", true, |w| {
        format!("[{0},{0}]", format!("{{\"capacity\": {}, \"sizes\": {}}}", json(w.c()), w.array()))
    }),
    ("map twice", true, |w| {
        format!(
            "{{\"capacity\": {}, \"a\": {1}, \"b\": {1}}}",
            json(w.c()),
            format!("{{\"items\": {}}}", w.array())
        )
    }),
    ("jsonl twice", true, |w| {
        format!("{{\"capacity\": {}, \"items\": {}}}\n", json(w.c()), w.array()).repeat(2)
    }),
];

fn random_rows(rng: &mut impl Rng) -> (u64, Vec<(u64, u64)>) {
    let capacity = 4 * *[10, 150, 2400, 60_000, 5_000_000].choose(rng).unwrap();
    let (step, most_count) = (*[1, 4].choose(rng).unwrap(), *[1, 1, 4].choose(rng).unwrap());
    let rows = rng.random_range(2..8);
    (
        capacity,
        (0..rows)
            .map(|_| (step * rng.random_range(1..=capacity / step), rng.random_range(1..=most_count)))
            .collect(),
    )
}

fn holds(file: &InstanceFile, written: &Written, copies: usize) -> bool {
    let expected: Vec<String> = Written { spell: point, rows: written.rows.clone(), ..*written }.sizes();
    file.instances.len() == copies
        && file.instances.iter().all(|instance| {
            let shown = |size: u128| instance.units.show(size).to_string();
            shown(instance.capacity) == point(written.capacity)
                && instance.sizes.iter().map(shown).eq(expected.iter().cloned())
        })
}

#[test]
fn every_format_and_spelling_gives_the_instance_or_a_message() {
    const ROUNDS: usize = 60;
    let (mut rng, mut read_back, mut misread) =
        (Xoshiro256PlusPlus::seed_from_u64(13), BTreeMap::new(), Vec::new());
    for (format, has_capacity, write) in FORMATS {
        for (spelling, spell) in SPELLINGS.into_iter().cycle().take(ROUNDS * SPELLINGS.len()) {
            let (capacity, rows) = random_rows(&mut rng);
            let written = Written { capacity, rows, spell };
            let text = write(&written).replace('\n', ["\n", "\r\n"].choose(&mut rng).unwrap());
            let bytes =
                if rng.random_ratio(1, 20) { gzip(text.as_bytes()) } else { text.clone().into_bytes() };
            let flags = if has_capacity && rng.random() {
                String::new()
            } else {
                format!("capacity={}", capacity / 4)
            };
            let Ok(file) = read(&bytes, &flags) else { continue };
            if holds(&file, &written, if format.ends_with("twice") { 2 } else { 1 }) {
                [format, spelling].into_iter().for_each(|name| *read_back.entry(name).or_insert(0) += 1);
            } else {
                misread.push(format!(
                    "{format}, {spelling}, {flags}: {text:?} {} {:?}",
                    file.summary, file.notes
                ));
            }
        }
    }
    assert!(misread.is_empty(), "{} files were misread:\n{}", misread.len(), misread.join("\n"));
    // A reader that refused everything would have passed so far.
    for (format, ..) in FORMATS {
        assert!(read_back[format] > ROUNDS * SPELLINGS.len() / 3, "{format}: {read_back:?}");
    }
    for (spelling, _) in SPELLINGS {
        assert!(read_back[spelling] > ROUNDS * FORMATS.len() / 2, "{spelling}: {read_back:?}");
    }
}

#[test]
fn advice_on_any_format_and_spelling_never_misleads() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(15);
    let (mut failures, mut helped) = (Vec::new(), 0);
    for (format, has_capacity, write) in FORMATS {
        for (spelling, spell) in SPELLINGS.into_iter().cycle().take(20 * SPELLINGS.len()) {
            let (capacity, rows) = random_rows(&mut rng);
            let sizes = Written { capacity, rows: rows.clone(), spell: point }.sizes().join(" ");
            let copies = if format.ends_with("twice") { 2 } else { 1 };
            let right = vec![format!("{}: {sizes}", point(capacity)); copies].join("; ");
            let mark =
                if matches!(spelling, "comma" | "grouped by no-break spaces") { "comma" } else { "point" };
            let has_spaces = ["grouped by spaces", "mixed", "inches", "unit apart"].contains(&spelling);
            let spaces = if has_spaces { "join" } else { "part" };
            let mut facts = format!("decimal={mark} spaces={spaces}");
            for known in
                ["bpp", "csp", "vbp", "orlib", "esicup"].iter().filter(|known| format.contains(**known))
            {
                facts += &format!(" format={known}");
            }
            let given = if has_capacity { String::new() } else { format!("capacity={}", capacity / 4) };
            let text = write(&Written { capacity, rows, spell });
            let user = User { name: "input", bytes: text.as_bytes(), facts: &facts, right: &right };
            match user.follow_advice(&given) {
                Ok(ends) => helped += usize::from(read(&text, &given).is_err() && ends.are_all_right()),
                Err(failure) => failures.push(failure),
            }
        }
    }
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures.join("\n"));
    assert!(helped > 100, "only {helped} refused files were read after advice");
}

#[test]
fn every_array_of_numpy_gives_the_instance() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(14);
    for _ in 0..200 {
        let (capacity, rows) = random_rows(&mut rng);
        let written = Written { capacity, rows, spell: point };
        let data: Vec<u8> =
            written.sizes().iter().flat_map(|size| size.parse::<f64>().unwrap().to_le_bytes()).collect();
        let file =
            read(npy("<f8", &format!("{},", written.n()), &data), &format!("capacity={}", capacity / 4));
        assert!(holds(&file.unwrap(), &written, 1));
    }
}
