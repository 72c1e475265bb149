//! The distributions that are given by a formula.

use super::frozen_math::{exp, exp_slope, ln, normal_cdf, pow};

/// Zipf's terms are summed one by one this far. Beyond it an integral is as good.
const ZIPF_TERMS: usize = 4096;

#[derive(Clone, Copy, Debug)]
pub enum Curve {
    Normal { mean: f64, sd: f64 },
    LogNormal { median: f64, sigma: f64 },
    Exponential { mean: f64 },
    Weibull { scale: f64, shape: f64 },
    Zipf { exponent: f64 },
    Bimodal { means: [f64; 2], sd: f64 },
}

impl Curve {
    /// The family's number and its parameters, for the stream's key.
    pub fn identity(self) -> [u64; 4] {
        let (family, parameters) = match self {
            Self::Normal { mean, sd } => (2, [mean, sd, 0.0]),
            Self::LogNormal { median, sigma } => (3, [median, sigma, 0.0]),
            Self::Exponential { mean } => (4, [mean, 0.0, 0.0]),
            Self::Weibull { scale, shape } => (5, [scale, shape, 0.0]),
            Self::Zipf { exponent } => (6, [exponent, 0.0, 0.0]),
            Self::Bimodal { means: [first, second], sd } => (7, [first, second, sd]),
        };
        let [a, b, c] = parameters.map(f64::to_bits);
        [family, a, b, c]
    }

    /// The weight of all sizes below a given one, which is at least 1. Values round to the nearest size.
    pub fn weight_below(self) -> Box<dyn Fn(u128) -> f64> {
        let edge = |size: u128| size as f64 - 0.5;
        match self {
            Self::Normal { mean, sd } => Box::new(move |size| normal_cdf((edge(size) - mean) / sd)),
            Self::LogNormal { median, sigma } => {
                Box::new(move |size| normal_cdf(ln(edge(size) / median) / sigma))
            }
            Self::Exponential { mean } => Box::new(move |size| 1.0 - exp(-edge(size) / mean)),
            Self::Weibull { scale, shape } => {
                Box::new(move |size| 1.0 - exp(-pow(edge(size) / scale, shape)))
            }
            Self::Bimodal { means, sd } => Box::new(move |size| {
                means.iter().map(|mean| normal_cdf((edge(size) - mean) / sd) / 2.0).sum()
            }),
            Self::Zipf { exponent } => {
                let mut sums = vec![0.0];
                for size in 1..=ZIPF_TERMS {
                    sums.push(sums[size - 1] + pow(size as f64, -exponent));
                }
                Box::new(move |size| {
                    if size <= ZIPF_TERMS as u128 + 1 {
                        return sums[size as usize - 1];
                    }
                    let start = ZIPF_TERMS as f64 + 0.5;
                    let rise = 1.0 - exponent;
                    let span = ln(edge(size) / start);
                    sums[ZIPF_TERMS] + pow(start, rise) * span * exp_slope(rise * span)
                })
            }
        }
    }
}
