//! The trace of a function for one size.

use std::sync::OnceLock;

use super::interval::Interval;

/// Applies an operation to each value of an operand, or of two. An operand may have one value for all.
pub type Unary = fn(&[Interval], &mut [Interval]);
pub type Binary = fn(&[Interval], &[Interval], &mut [Interval]);

#[derive(Clone)]
pub enum Operation {
    Constant(f64),
    /// A value for each room from the item's size up.
    Table(Box<[f64]>),
    /// Each candidate's place among them.
    Place,
    Unary(Unary),
    Binary(Binary),
    Where,
    /// The value of the candidate before or after, round the ends.
    Previous,
    Next,
    /// The number of candidates in a mask.
    Count,
    /// These take the values of the first operand, in the mask that is the second.
    Sum,
    Min,
    Max,
    Quantile(f64),
    /// The way that the trace went at an `if`, and the trace that goes the other way once that is needed.
    Branch(bool, OnceLock<Box<Program>>),
}

#[derive(Clone)]
pub struct Instruction {
    pub operation: Operation,
    /// The numbers of earlier instructions.
    pub operands: [usize; 3],
}

#[derive(Clone)]
pub enum Outcome {
    /// The rank of each room from the item's size up.
    Ranks(Box<[u16]>),
    /// The number of the instruction that gives the scores.
    Scores(usize),
    /// Why the function must be called.
    Declined(String),
}

/// One path through the function. Its branches lead to the others.
#[derive(Clone)]
pub struct Program {
    pub instructions: Vec<Instruction>,
    pub outcome: Outcome,
    /// Whether it is only assumed that a score depends on its own room alone.
    pub is_assumed: bool,
    /// How many bins at each end of a run of empty ones are likely to differ from the rest. With 0, no order matters.
    pub edge: usize,
    /// The instructions up to its last branch.
    pub branching: usize,
}

impl Program {
    pub fn new(instructions: Vec<Instruction>, outcome: Outcome, is_assumed: bool) -> Self {
        // How far away the candidates are that each instruction depends on.
        let mut reaches: Vec<usize> = Vec::new();
        let mut uses_places = false;
        let mut branching = 0;
        for (number, Instruction { operation, operands }) in instructions.iter().enumerate() {
            let reach =
                operands.iter().filter_map(|&operand| reaches.get(operand)).copied().max().unwrap_or(0);
            reaches.push(reach + usize::from(matches!(operation, Operation::Previous | Operation::Next)));
            uses_places |= matches!(operation, Operation::Place);
            if let Operation::Branch(..) = operation {
                branching = number + 1;
            }
        }
        let edge = reaches.into_iter().max().unwrap_or(0).max(uses_places.into());
        Self { instructions, outcome, is_assumed, edge, branching }
    }

    /// The ways that it goes before the branch at `number`, and then the other one.
    pub fn branches_to_other_way(&self, number: usize) -> Vec<bool> {
        let mut branches = Vec::new();
        for (earlier, instruction) in self.instructions[..=number].iter().enumerate() {
            if let Operation::Branch(taken, _) = instruction.operation {
                branches.push(taken != (earlier == number));
            }
        }
        branches
    }

    /// Where the trace along these branches belongs, if all but the last lead to traces that are there.
    pub fn slot_for(&self, branches: &[bool]) -> Option<&OnceLock<Box<Self>>> {
        let mut program = self;
        for (depth, &way) in branches.iter().enumerate() {
            let mut own =
                program.instructions.iter().filter_map(|instruction| match &instruction.operation {
                    Operation::Branch(taken, other_way) => Some((*taken, other_way)),
                    _ => None,
                });
            match own.nth(depth)? {
                (taken, _) if taken == way => {}
                (_, other_way) if depth + 1 == branches.len() => return Some(other_way),
                (_, other_way) => program = other_way.get()?,
            }
        }
        None
    }

    pub fn bytes(&self) -> usize {
        let bytes = |instruction: &Instruction| match &instruction.operation {
            Operation::Table(values) => size_of::<Instruction>() + size_of_val(&**values),
            _ => size_of::<Instruction>(),
        };
        let ranks = if let Outcome::Ranks(ranks) = &self.outcome { size_of_val(&**ranks) } else { 0 };
        ranks + self.instructions.iter().map(bytes).sum::<usize>()
    }
}

#[inline(always)]
fn each(values: &[Interval], results: &mut [Interval], operation: impl Fn(Interval) -> Interval) {
    for (result, &value) in results.iter_mut().zip(values) {
        *result = operation(value);
    }
}

#[inline(always)]
fn each_pair(
    a: &[Interval],
    b: &[Interval],
    results: &mut [Interval],
    operation: impl Fn(Interval, Interval) -> Interval,
) {
    match (a, b) {
        (&[a], _) => each(b, results, |b| operation(a, b)),
        (_, &[b]) => each(a, results, |a| operation(a, b)),
        _ => results.iter_mut().zip(a.iter().zip(b)).for_each(|(result, (&a, &b))| *result = operation(a, b)),
    }
}

/// Each operation gets a loop of its own.
macro_rules! unary {
    ($operation:expr) => {
        Operation::Unary(|values, results| each(values, results, $operation))
    };
}

macro_rules! binary {
    ($operation:expr) => {
        Operation::Binary(|a, b, results| each_pair(a, b, results, $operation))
    };
}

/// Any but a table.
pub fn operation(name: &str, parameter: f64) -> Option<Operation> {
    Some(match name {
        "constant" => Operation::Constant(parameter),
        "place" => Operation::Place,
        "where" => Operation::Where,
        "previous" => Operation::Previous,
        "next" => Operation::Next,
        "count" => Operation::Count,
        "sum" => Operation::Sum,
        "min" => Operation::Min,
        "max" => Operation::Max,
        "quantile" => Operation::Quantile(parameter),
        "branch" => Operation::Branch(parameter != 0.0, OnceLock::new()),
        "add" => binary!(Interval::add),
        "subtract" => binary!(Interval::subtract),
        "multiply" => binary!(Interval::multiply),
        "divide" => binary!(Interval::divide),
        "power" => binary!(Interval::power),
        "minimum" => binary!(Interval::minimum),
        "maximum" => binary!(Interval::maximum),
        "less" => binary!(Interval::less),
        "less_equal" => binary!(Interval::less_equal),
        "equal" => binary!(Interval::equal),
        "not_equal" => binary!(Interval::not_equal),
        "absolute" => unary!(Interval::absolute),
        "square" => unary!(Interval::square),
        "integer" => unary!(Interval::integer),
        "floor" => unary!(|x| x.rising(f64::floor)),
        "ceil" => unary!(|x| x.rising(f64::ceil)),
        "rint" => unary!(|x| x.rising(f64::round_ties_even)),
        "trunc" => unary!(|x| x.rising(f64::trunc)),
        "sqrt" => unary!(|x| x.rising(f64::sqrt)),
        "exp" => unary!(|x| x.rising_roughly(f64::exp)),
        "expm1" => unary!(|x| x.rising_roughly(f64::exp_m1)),
        "log" => unary!(|x| x.rising_roughly(f64::ln)),
        "log1p" => unary!(|x| x.rising_roughly(f64::ln_1p)),
        "log2" => unary!(|x| x.rising_roughly(f64::log2)),
        "log10" => unary!(|x| x.rising_roughly(f64::log10)),
        "tanh" => unary!(|x| x.rising_roughly(f64::tanh)),
        "arctan" => unary!(|x| x.rising_roughly(f64::atan)),
        "cbrt" => unary!(|x| x.rising_roughly(f64::cbrt)),
        "sin" => unary!(|x| x.wave(f64::sin)),
        "cos" => unary!(|x| x.wave(f64::cos)),
        _ => return None,
    })
}
