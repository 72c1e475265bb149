//! The algorithms that are made for several dimensions. Their code is in `packbench-vector`.

use crate::description::{Description, Needs, Parameter};
use crate::{Class, Match, VectorRule};

pub static MMW: Description = Description {
    name: "mmw",
    title: "Max-Min with a window",
    summary: "Max-Min with a window: of the W largest and W smallest items, the greatest dot product",
    parameters: &[Parameter { letter: 'W', least: 1, default: 8, spelt_out: true }],
    vector_rule: |[width, _]| Some(VectorRule::WindowMaxMin { width }),
    ..DOT
};

pub static MMD: Description = Description {
    name: "mmd",
    title: "Max-Min by dimension",
    summary: "Max-Min with a list for each dimension: of their heads and tails, the greatest dot product",
    vector_rule: |_| Some(VectorRule::MaxMinByDimension),
    ..DOT
};

pub static DOT: Description = Description {
    name: "dot",
    title: "Dot Product",
    summary: "of all items, the one that has the greatest dot product with the open bin's room",
    class: Class::Offline,
    is_default: true,
    needs: Needs::VectorCode,
    open_bins: |_, _| Some(1),
    vector_rule: |_| Some(VectorRule::BinByBin(Match::Dot)),
    ..Description::BLANK
};

pub static L2NORM: Description = Description {
    name: "l2norm",
    title: "L2 Norm",
    summary: "of all items, the one that is nearest to the open bin's room",
    vector_rule: |_| Some(VectorRule::BinByBin(Match::Distance)),
    ..DOT
};
