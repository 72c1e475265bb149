//! A name, a colour and a marker for each algorithm, the same in every plot.
//!
//! The colours are Okabe and Ito's and Paul Tol's, chosen for colour-blind readers. No palette keeps this
//! many apart, so algorithms whose colours are close differ in their markers.

use std::collections::HashMap;

use packbench_core::Registry;
use plotters::style::RGBColor;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Circle,
    Square,
    Triangle,
    Diamond,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Look {
    rgb: u32,
    pub shape: Shape,
    pub is_filled: bool,
}

impl Look {
    pub fn colour(self) -> RGBColor {
        let [_, red, green, blue] = self.rgb.to_be_bytes();
        RGBColor(red, green, blue)
    }

    /// Max-Min often has the ratios of its variants, and must not lie hidden under them.
    pub fn is_in_front(self) -> bool {
        self == MAX_MIN
    }

    pub fn css(self) -> String {
        format!("#{:06X}", self.rgb)
    }
}

const fn filled(rgb: u32, shape: Shape) -> Look {
    Look { rgb, shape, is_filled: true }
}

const fn hollow(rgb: u32, shape: Shape) -> Look {
    Look { rgb, shape, is_filled: false }
}

const MAX_MIN: Look = filled(0xD55E00, Shape::Circle);

/// Algorithms that sort have filled markers, and online ones hollow markers.
const LOOKS: &[(&str, Look)] = &[
    ("mm", MAX_MIN),
    ("nf", hollow(0x000000, Shape::Circle)),
    ("nfd", filled(0x777777, Shape::Diamond)),
    ("ff", hollow(0x56B4E9, Shape::Square)),
    ("ffd", filled(0x0072B2, Shape::Square)),
    ("bf", hollow(0x44AA99, Shape::Triangle)),
    ("bfd", filled(0x117733, Shape::Triangle)),
    ("wf", hollow(0xCC79A7, Shape::Diamond)),
    ("wfd", filled(0x882255, Shape::Diamond)),
    ("harmonic", hollow(0x999933, Shape::Square)),
    ("cch", hollow(0x666633, Shape::Triangle)),
    ("nkf:2", hollow(0x332288, Shape::Diamond)),
    ("bbf:2", hollow(0x009E73, Shape::Circle)),
    ("ss", hollow(0xAA4499, Shape::Triangle)),
    ("mmb:2", filled(0xE69F00, Shape::Triangle)),
    ("mmu", filled(0xCC6677, Shape::Square)),
    ("best-max-min", filled(0x663333, Shape::Circle)),
    ("mm-weighted", filled(0xAA4499, Shape::Circle)),
    ("mm-tails", filled(0x332288, Shape::Square)),
    ("mffd", filled(0x88CCEE, Shape::Diamond)),
    ("thin-fat", hollow(0xE69F00, Shape::Circle)),
    ("bckk", hollow(0xD55E00, Shape::Square)),
    ("rff", hollow(0x0072B2, Shape::Triangle)),
    ("rh", hollow(0x882255, Shape::Circle)),
    ("mh", hollow(0x882255, Shape::Square)),
    ("hpp", hollow(0xD55E00, Shape::Triangle)),
    ("hpp-tuned", hollow(0xD55E00, Shape::Diamond)),
    ("epstein", hollow(0x117733, Shape::Square)),
    ("epstein-tuned", hollow(0x117733, Shape::Diamond)),
    ("funsearch-or", hollow(0x0072B2, Shape::Circle)),
    ("funsearch-weibull", hollow(0xE69F00, Shape::Diamond)),
    ("ab-ff:5:24", hollow(0x777777, Shape::Square)),
    ("ab-bf:5:24", hollow(0x777777, Shape::Triangle)),
    ("ab-wf:1:21", hollow(0x777777, Shape::Diamond)),
];

const OTHER_COLOURS: [u32; 5] = [0xEE3377, 0x33BBEE, 0x222255, 0xEE7733, 0x225555];
const SHAPES: [Shape; 4] = [Shape::Diamond, Shape::Circle, Shape::Square, Shape::Triangle];

pub struct Palette {
    looks: HashMap<String, Look>,
    registry: Registry,
}

fn other_look(place: usize) -> Look {
    filled(OTHER_COLOURS[place % OTHER_COLOURS.len()], SHAPES[place % SHAPES.len()])
}

impl Palette {
    /// The algorithms that are not among [`LOOKS`] are given one in turn.
    pub fn new<'a>(algorithms: impl Iterator<Item = &'a String>) -> Self {
        let mut looks: HashMap<String, Look> =
            LOOKS.iter().map(|&(name, look)| (name.to_owned(), look)).collect();
        for algorithm in algorithms {
            let next = other_look(looks.len() - LOOKS.len());
            looks.entry(algorithm.clone()).or_insert(next);
        }
        Self { looks, registry: Registry::new() }
    }

    pub fn look(&self, algorithm: &str) -> Look {
        self.looks.get(algorithm).copied().unwrap_or(other_look(0))
    }

    pub fn full_name(&self, algorithm: &str) -> String {
        self.registry.full_name(algorithm)
    }
}
